namespace Natorb;

/// <summary>
/// Some basis functions M, and the orthogonal projection c̃ = S_MM⁻¹ (S c)_M on them. Merely to cut off the other coefficients would
/// let a descent gain exchange without bound, along combinations that nearly cancel across the cut.
/// </summary>
internal sealed class Support(int[] functions, Matrix overlap)
{
    // It tames functions that depend on each other.
    private const double Shift = 1e-12;

    private readonly CholeskyFactor factor = new(overlap, functions, Shift);

    public int[] Functions => functions;

    /// <summary>The projections of some orbitals, from the overlaps S C of all.</summary>
    public Matrix Project(Matrix overlaps, int[] orbitals) =>
        Solve(Matrix.Of(functions.Length, orbitals.Length, (mu, p) => overlaps[functions[mu], orbitals[p]]));

    /// <summary>S_MM⁻¹ times some columns, in place.</summary>
    public Matrix Solve(Matrix columns) => factor.Solve(columns);
}
