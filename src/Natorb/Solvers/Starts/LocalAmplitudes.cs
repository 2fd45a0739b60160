namespace Natorb;

/// <summary>
/// Each pair's first-order amplitudes T_ab = (ia|ib)/(x_a + x_b), with x = ε − F_ii, as an operator that is never formed. The integrals
/// are over the functions near the pair, and the denominator is taken as 2x₀/((x_a + x₀)(x_b + x₀)), which is exact where either is x₀.
/// </summary>
internal sealed class LocalAmplitudes
{
    // In Eh: a usual x for a weak orbital, and the least that counts.
    private const double UsualGap = 1.4;
    private const double LeastGap = 0.1;

    // Among many pairs, some start nearly orthogonal to their eigenvector, and a wrong weak orbital leads to a higher minimum.
    private const int Iterations = 24;

    private readonly LocalOperator[] exchange;
    private readonly Matrix virtuals;
    private readonly double[] own, levels;

    /// <summary>The virtual orbitals are eigenvectors of the Fock matrix, with the given levels.</summary>
    public LocalAmplitudes(Hamiltonian hamiltonian, Matrix strong, Matrix fock, Matrix virtuals, double[] levels, Resources resources)
    {
        this.virtuals = hamiltonian.Space.Overlap * virtuals;
        this.levels = levels;
        own = Matrix.ColumnDots(strong, fock * strong);
        using var repulsion = (ILocalContractions)hamiltonian.Repulsion.Open(hamiltonian.Levels.Cheapest, resources);
        exchange = repulsion.ExchangeOperators(strong);
    }

    /// <summary>
    /// Turns each row into its pair's leading eigenvector, among some orthonormal columns if those are given. Gives the values.
    /// </summary>
    public double[] Leading(int[] pairs, Matrix rows, Matrix? among)
    {
        Matrix roots = Matrix.Of(pairs.Length, levels.Length,
            (i, a) => Math.Sqrt(2 * UsualGap) / (Math.Max(levels[a] - own[pairs[i]], LeastGap) + UsualGap));
        Matrix Scaled(Matrix x) => Matrix.Of(x.Rows, x.Columns, (i, a) => roots[i, a] * x[i, a]);
        var values = new double[pairs.Length];
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            // The last product is in double precision, since rounding would give the orbitals tails.
            bool rough = iteration < Iterations - 1;
            Matrix spatial = Scaled(among is null ? rows : rows.TimesTranspose(among, rough)).TimesTranspose(virtuals, rough);
            Team.For(pairs.Length, (_, i) => exchange[pairs[i]].Apply(spatial.Row(i), spatial.Row(i)));
            Matrix images = Scaled(spatial.Times(virtuals, rough));
            if (among is not null) images = images.Times(among, rough);
            for (int i = 0; i < pairs.Length; i++)
            {
                values[i] = Vectors.Norm(images.Row(i));
                if (values[i] > 1e-30) Vectors.Unit(images.Row(i).ToArray()).CopyTo(rows.Row(i));
            }
        }
        return values;
    }
}
