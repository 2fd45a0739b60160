namespace Natorb;

/// <summary>
/// How a file format orders the functions of a shell, as data: the Cartesian components by their letters, and the spherical
/// ones by m. All formats here have the phases of the real solid harmonics, and p shells in the order x, y, z.
/// </summary>
internal sealed record FunctionOrder(string Format, string[] Cartesian, Func<int, int> SphericalM)
{
    /// <summary>m = 0, +1, −1, +2, −2, …</summary>
    public static int Alternating(int place) => (place + 1) / 2 * (place % 2 == 1 ? 1 : -1);

    /// <summary>Refuses a basis with shells that the format cannot hold.</summary>
    public void Check(MolecularBasis basis)
    {
        if (basis.MostL >= Cartesian.Length)
        {
            throw new InputException($"the {Format} format has no {Contraction.Letters[basis.MostL]} functions; "
                + "choose a smaller basis set, or leave that file out");
        }
    }

    /// <summary>For each function of the file, in its order, the index of ours.</summary>
    public int[] Functions(MolecularBasis basis) => [.. basis.Shells.SelectMany(shell =>
        Enumerable.Range(0, shell.Radial.Rows)
            .SelectMany(f => Components(shell.L, basis.Cartesian).Select(m => shell.FirstFunction + f * shell.Angular.Rows + m)))];

    /// <summary>For each component of the file's shell, the index of ours.</summary>
    public IEnumerable<int> Components(int l, bool cartesian) => cartesian || l < 2
        ? Cartesian[l].Split(' ').Select(letters => Harmonics.Index(letters.Count('y'), letters.Count('z')))
        : Enumerable.Range(0, 2 * l + 1).Select(place => l + SphericalM(place));
}
