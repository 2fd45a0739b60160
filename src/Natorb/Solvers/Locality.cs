namespace Natorb;

/// <summary>Where orbitals are: the dipole matrices, and the first function of each atom or site, followed by their number.</summary>
internal sealed record Locality(Matrix[] Position, int[] FirstFunctionOfSite)
{
    public static Locality Of(MolecularBasis basis, Machine machine) =>
        new(OneElectron.Multipoles(basis, 1, default, machine), basis.FirstFunctionOfAtom);

    /// <summary>Mulliken's charge matrix of each site, between the given orbitals.</summary>
    public Matrix[] Charges(Matrix orbitals, Matrix overlap)
    {
        Matrix dual = overlap * orbitals;
        Matrix Rows(Matrix of, int site) =>
            of.Block(FirstFunctionOfSite[site], FirstFunctionOfSite[site + 1] - FirstFunctionOfSite[site], 0, of.Columns);
        return Array.ConvertAll(
            Vectors.Range(0, FirstFunctionOfSite.Length - 1),
            site => Rows(orbitals, site).TransposeTimes(Rows(dual, site)).Symmetrized());
    }
}
