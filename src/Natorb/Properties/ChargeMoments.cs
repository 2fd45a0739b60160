namespace Natorb;

/// <summary>Moments of the whole charge, nuclei and electrons: ⟨f⟩ = Σ_A Z_A f(R_A) − Σ P_μν ⟨μ|f|ν⟩.</summary>
internal sealed class ChargeMoments(MolecularBasis basis, Matrix density, Vector3D origin, Machine machine)
{
    public Vector3D Dipole => Vector3D.At(OfDegree(1), 0);

    // The monomials of one degree, in the order of Cartesian components.
    private double[] OfDegree(int degree)
    {
        Matrix[] integrals = OneElectron.Multipoles(basis, degree, origin, machine);
        return Vectors.Of(integrals.Length, component =>
        {
            (int x, int y, int z) = Harmonics.Powers(degree, component);
            return basis.Atoms.Select(atom => atom.Position - origin).Select((r, i) => basis.NuclearCharges[i] * Math.Pow(r.X, x) * Math.Pow(r.Y, y) * Math.Pow(r.Z, z)).Sum()
                - density.Dot(integrals[component]);
        });
    }
}
