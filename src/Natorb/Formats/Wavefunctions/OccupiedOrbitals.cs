namespace Natorb;

/// <summary>The natural orbitals of a result that are not empty: all that its density needs.</summary>
internal sealed class OccupiedOrbitals
{
    public OccupiedOrbitals(Result result)
    {
        Orbitals = [.. result.Orbitals.Where(orbital => orbital.Occupation > 0)];
        Occupations = [.. Orbitals.Select(orbital => orbital.Occupation)];
        Coefficients = Matrix.Of(result.Basis.Size, Orbitals.Length, (function, p) => Orbitals[p].Coefficients[function]);
    }

    public NaturalOrbital[] Orbitals { get; }

    /// <summary>From 0 to 2.</summary>
    public double[] Occupations { get; }

    /// <summary>[function, orbital].</summary>
    public Matrix Coefficients { get; }

    /// <summary>The density matrix of both spins.</summary>
    public Matrix Density() => Coefficients.WeightedOuter(Occupations);
}
