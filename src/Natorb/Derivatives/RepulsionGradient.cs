namespace Natorb;

/// <summary>
/// The repulsion's share of the gradient, 2 Σ Γ^P_μν (μν|P)^x − Σ M_PQ (P|Q)^x, where Γ = T⁻ᵀ C Z Cᵀ and M = T⁻ᵀ (Z · b) T⁻¹.
/// With exact integrals the Cholesky pivots serve as the auxiliary functions P.
/// </summary>
internal static unsafe class RepulsionGradient
{
    private const int Stripe = 192;

    public static void Add(CoulombIntegrals products, MolecularBasis? auxiliary, Hamiltonian hamiltonian, Point point, double[] gradient, Machine machine)
    {
        (Factors factors, int[] pivots) = (hamiltonian.Factors, hamiltonian.Fit!.Pivots);
        int count = factors.Count, length = factors.Pairs.RowLength, m = point.Occupations.Length;
        using var buffer = new NativeBuffer();
        double* rows = buffer.Take<double>((long)Tile.RoundUp(count, Factors.Padding) * length);
        using (var kernels = FactorKernels.Create(hamiltonian, Accuracy.Full, machine))
            kernels.PairDensities(2 * point.Coulomb.Times(kernels.Repulsion(point.Orbitals, m, false).Densities, machine), 2 * point.Exchange, rows);

        Matrix triangle = hamiltonian.Fit.Triangle ?? Matrix.Of(count, count, (p, factor) => factor <= p ? factors.At(factor)[(nint)Factors.BlockSize * pivots[p]] : 0);
        Matrix metric = MetricWeights(factors, rows, triangle, machine);
        Triangular.SolveTransposed(triangle, new(rows, length), length, machine);
        if (auxiliary is null)
        {
            for (int p = 0; p < count; p++)
                for (int q = 0; q < count; q++) rows[(nint)p * length + pivots[q]] += metric[p, q];
            products.AddSlopes(Sources(products, pivots), rows, gradient, machine);
            return;
        }
        using var functions = CoulombIntegrals.OverFunctions(auxiliary, machine);
        List<WeightedSource> sources = Sources(functions, pivots);
        products.AddSlopes(sources, rows, gradient, machine);
        var spread = new Matrix(count, auxiliary.Size);
        spread.SetColumns(pivots, metric);
        fixed (double* weights = spread.Data) functions.AddSlopes(sources, weights, gradient, machine);
    }

    // −M, from rows that hold 2 C Z Cᵀ. Z · b is symmetric, so only its lower half is computed.
    private static Matrix MetricWeights(Factors factors, double* rows, Matrix triangle, Machine machine)
    {
        int count = factors.Count, length = factors.Pairs.RowLength;
        var lower = new Matrix(count, count);
        using var buffer = new NativeBuffer(8L * Stripe * length);
        fixed (double* target = lower.Data)
        {
            for (int first = 0; first < count; first += Stripe)
            {
                int width = Math.Min(Stripe, count - first);
                factors.CopyRows(first, width, buffer.As<double>());
                Gemm.Multiply(machine, count - first, width, length, -0.5, new(rows + (nint)first * length, length), new(buffer.As<double>(), 1, length),
                    new Strided(target, count).From(first, first), false);
            }
        }
        Matrix weights = Matrix.Of(count, count, (i, j) => lower[Math.Max(i, j), Math.Min(i, j)]);
        for (int side = 0; side < 2; side++, weights = weights.Transpose())
            fixed (double* data = weights.Data) Triangular.SolveTransposed(triangle, new(data, count), count, machine);
        return weights;
    }

    // The columns that hold pivots, each with the factor of each of them.
    private static List<WeightedSource> Sources(CoulombIntegrals owner, int[] pivots)
    {
        var factorOf = new int[owner.RowLength];
        for (int factor = 0; factor < pivots.Length; factor++) factorOf[pivots[factor]] = factor + 1;
        var sources = new List<WeightedSource>();
        foreach (Density column in owner.Columns)
        {
            int[] functions = Array.FindAll(Vectors.Range(0, column.Targets.Length), f => column.Targets[f] >= 0 && factorOf[column.Targets[f]] > 0);
            if (functions.Length == 0) continue;
            sources.Add(new(new(column.Distribution, functions), Array.ConvertAll(functions, f => factorOf[column.Targets[f]] - 1), column.First.Atom,
                column.Second is null ? null : column));
        }
        return sources;
    }
}
