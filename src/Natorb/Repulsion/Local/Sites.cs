namespace Natorb;

/// <summary>Up to <see cref="Sites.SliceWidth"/> auxiliary functions of one site, which the kernels take along their vectors.</summary>
/// <param name="First">The place of the first in the order of the sites.</param>
/// <param name="Pieces">Whole shells, or parts of a larger one.</param>
internal sealed record Slice(int First, (Shell Shell, int[] Functions)[] Pieces)
{
    public int Count { get; } = Pieces.Sum(piece => piece.Functions.Length);
}

/// <summary>A molecule in the units that domains are made of: each heavy atom with its hydrogens, and each other hydrogen.</summary>
internal sealed class Sites
{
    public const int SliceWidth = 32;

    // In bohr: the longest bond to a hydrogen that joins it to a site.
    private const double Bond = 3;

    // Per bohr: about how fast a localised orbital's weight falls off, along bonds and through space.
    private const double Falloff = 1.3;

    private readonly int[] ofAtom;

    public Sites(MolecularBasis basis, MolecularBasis auxiliary)
    {
        IReadOnlyList<Atom> atoms = basis.Atoms;
        double Apart(int a, int b) => (atoms[a].Position - atoms[b].Position).Length;
        int[] all = Vectors.Range(0, atoms.Count);
        int[] heavy = Array.FindAll(all, atom => atoms[atom].AtomicNumber > 1);
        int[] leaders = Array.ConvertAll(all, atom => atoms[atom].AtomicNumber > 1 ? atom
            : heavy.Where(other => Apart(atom, other) < Bond).OrderBy(other => Apart(atom, other)).FirstOrDefault(atom));
        int[] centres = Array.FindAll(all, atom => leaders[atom] == atom);
        ofAtom = Array.ConvertAll(leaders, leader => Array.BinarySearch(centres, leader));
        Count = centres.Length;
        Decay = Matrix.Of(Count, Count, (a, b) => Math.Exp(-Falloff * Apart(centres[a], centres[b])));
        ILookup<int, int> shells = Vectors.Range(0, basis.Shells.Length).ToLookup(s => Of(basis.Shells[s]));
        Shells = Array.ConvertAll(Vectors.Range(0, Count), site => shells[site].ToArray());
        ILookup<int, Shell> fitting = auxiliary.Shells.ToLookup(Of);
        FirstAuxiliary = new int[Count + 1];
        Slices = new Slice[Count][];
        for (int site = 0; site < Count; site++)
        {
            Slices[site] = Cut(fitting[site], FirstAuxiliary[site]);
            FirstAuxiliary[site + 1] = FirstAuxiliary[site] + Slices[site].Sum(slice => slice.Count);
        }
        Places = new int[auxiliary.Size];
        foreach ((int place, int function) in Slices.SelectMany(own => own).SelectMany(slice => slice.Pieces)
            .SelectMany(piece => piece.Functions, (piece, f) => piece.Shell.FirstFunction + f).Index()) Places[function] = place;
    }

    public int Count { get; }

    /// <summary>The share of a weight on one site that an orbital is expected to have on another.</summary>
    public Matrix Decay { get; }

    /// <summary>Each site's shells of the orbital basis.</summary>
    public int[][] Shells { get; }

    public Slice[][] Slices { get; }

    /// <summary>Where each site's auxiliary functions begin, followed by their number.</summary>
    public int[] FirstAuxiliary { get; }

    /// <summary>The place of each auxiliary function in the order of the sites.</summary>
    public int[] Places { get; }

    public bool AreBonded(int site, int other) => Decay[site, other] > Math.Exp(-Falloff * 1.2 * Bond);

    public int Of(Shell shell) => ofAtom[shell.Atom];

    public int AuxiliaryCount(int site) => FirstAuxiliary[site + 1] - FirstAuxiliary[site];

    /// <summary>The places of the auxiliary functions of some sites.</summary>
    public int[] AuxiliaryOf(int[] domain) => [.. domain.SelectMany(site => Vectors.Range(FirstAuxiliary[site], FirstAuxiliary[site + 1]))];

    // The largest shells first and the tightest of those, each into the first slice with room for it.
    private static Slice[] Cut(IEnumerable<Shell> shells, int first)
    {
        List<List<(Shell, int[] Functions)>> bins = [];
        foreach ((Shell, int[] Functions) piece in shells.OrderByDescending(shell => shell.Size).ThenBy(shell => shell.Atom)
            .ThenByDescending(shell => shell.Exponents.Min())
            .SelectMany(shell => Vectors.Range(0, shell.Size).Chunk(SliceWidth), (shell, functions) => (shell, functions)))
        {
            if (bins.Find(bin => bin.Sum(own => own.Functions.Length) + piece.Functions.Length <= SliceWidth) is { } open) open.Add(piece);
            else bins.Add([piece]);
        }
        var slices = new Slice[bins.Count];
        for (int k = 0; k < slices.Length; first += slices[k++].Count) slices[k] = new(first, [.. bins[k]]);
        return slices;
    }
}
