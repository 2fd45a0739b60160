using System.Runtime.InteropServices;

namespace Natorb;

/// <summary>Some functions of a distribution, which give one row of integrals each.</summary>
internal sealed record Selection(Distribution Distribution, int[] Functions)
{
    public static Selection All(Distribution distribution) => new(distribution, Vectors.Range(0, distribution.Size));
}

/// <summary>Two shells, or one, with their distribution and the place of each of its functions in a row; −1 for a repeat.</summary>
internal sealed record Density(Shell First, Shell? Second, Distribution Distribution, int[] Targets);

/// <summary>
/// Coulomb integrals of any distribution with a fixed list of them, the columns: the products of a basis set's functions,
/// which gives three- and four-centre integrals and the nuclear attraction, or the functions of an auxiliary set.
/// </summary>
internal sealed unsafe class CoulombIntegrals : IDisposable
{
    /// <summary>Products whose √(μν|μν) is surely below this are dropped, unless another bound is given.</summary>
    public const double NegligibleProduct = 1e-12;

    private const int TasksPerThread = 48;

    private readonly Resources resources;
    private readonly CoulombEngine?[] engines;

    private CoulombIntegrals(List<Density> columns, int rowLength, int mostKetL, Resources resources, Func<Shell, int>? region = null)
    {
        Columns = columns;
        RowLength = rowLength;
        this.resources = resources;
        Batches = BraBatch.Of(columns.ConvertAll(c => c.Distribution), columns.ConvertAll(c => c.Targets), resources.Lanes,
            column => region?.Invoke(columns[column].First) ?? 0);
        int mostL = columns.Max(c => c.Distribution.L);
        Cube = new(mostL + Math.Max(mostL, mostKetL) + 1);
        engines = new CoulombEngine[Team.Size];
    }

    public List<Density> Columns { get; }
    public int RowLength { get; }
    public BraBatch[] Batches { get; }

    /// <summary>It has room for one more degree than the integrals need, for their derivatives.</summary>
    public HermiteCube Cube { get; }

    /// <summary>Given the regions of the shells, the first shells of each batch lie in one.</summary>
    public static CoulombIntegrals OverProducts(
        MolecularBasis basis, Resources resources, out PairIndex pairs, double negligible = NegligibleProduct,
        Func<Shell, int>? region = null)
    {
        Shell[] shells = basis.Shells;
        var found = new List<Density>[shells.Length];
        var matters = new bool[basis.Size * basis.Size];
        Team.For(shells.Length, (_, item) =>
        {
            int s = shells.Length - 1 - item;
            found[s] = [];
            foreach (Shell b in shells.AsSpan(0, s + 1))
            {
                Distribution product = Distribution.Of(shells[s], b);
                if (product.Bound < negligible) continue;
                found[s].Add(new(shells[s], b, product, new int[product.Size]));
                for (int i = 0; i < shells[s].Size; i++)
                    matters.AsSpan((shells[s].FirstFunction + i) * basis.Size + b.FirstFunction, b.Size).Fill(true);
            }
        });
        pairs = new(basis.Size, (mu, nu) => matters[mu * basis.Size + nu]);
        List<Density> columns = [.. found.SelectMany(list => list)];
        foreach ((Shell a, Shell? b, _, int[] targets) in columns)
        {
            for (int f = 0; f < targets.Length; f++)
            {
                int mu = a.FirstFunction + f / b!.Size;
                int nu = b.FirstFunction + f % b.Size;
                targets[f] = mu >= nu ? pairs[mu, nu] : -1;
            }
        }
        return new(columns, pairs.RowLength, Harmonics.MostL, resources, region);
    }

    /// <summary>The functions may be given other places in a row than their own.</summary>
    public static CoulombIntegrals OverFunctions(MolecularBasis basis, Resources resources, int[]? places = null) => new(
        [.. basis.Shells.Select(s => new Density(s, null, Distribution.Of(s),
            places?[s.FirstFunction..(s.FirstFunction + s.Size)] ?? Vectors.Range(s.FirstFunction, s.FirstFunction + s.Size)))],
        basis.Size, 0, resources);

    /// <summary>Fills one row for each selected function, from each selection's first row on.</summary>
    public void Rows(IReadOnlyList<Selection> selections, long[] firstRows, double* rows)
    {
        var kets = new Ket[selections.Count];
        Team.For(kets.Length, (_, i) =>
        {
            kets[i] = new(selections[i].Distribution, selections[i].Functions, Cube);
            Team.ForRanges(kets[i].Size, RowLength, (first, end) =>
                NativeMemory.Clear(rows + (firstRows[i] + first) * RowLength, (nuint)(end - first) * (nuint)RowLength * sizeof(double)));
        });

        // The selections are few and uneven, so with more threads each is cut by its columns, of which the costly ones come first.
        int free = Team.Free;
        int parts = free == 1 ? 1 : Math.Clamp(TasksPerThread * free / Math.Max(kets.Length, 1), 1, Batches.Length);
        Team.For(parts * kets.Length, (slot, task) =>
        {
            (int part, int i) = Math.DivRem(task, kets.Length);
            for (long bras = (long)Batches.Length * part / parts; bras < Batches.Length * (part + 1L) / parts; bras++)
            {
                if (bras % 64 == 63) Team.ThrowIfCancelled();
                Engine(slot).Compute(kets[i], Batches[bras], rows + firstRows[i] * RowLength, RowLength);
            }
        });
    }

    public Matrix Rows(IReadOnlyList<Selection> selections)
    {
        Matrix rows = Matrix.Unset(selections.Sum(selection => selection.Functions.Length), RowLength);
        var firstRows = new long[selections.Count];
        for (int i = 1; i < firstRows.Length; i++) firstRows[i] = firstRows[i - 1] + selections[i - 1].Functions.Length;
        fixed (double* data = rows.Data) Rows(selections, firstRows, data);
        return rows;
    }

    /// <summary>Each column's repulsion with itself, as a row.</summary>
    public double[] Diagonal()
    {
        var diagonal = new double[RowLength];
        Team.For(Columns.Count, (worker, c) =>
        {
            (_, _, Distribution distribution, int[] targets) = Columns[c];
            int[] all = Vectors.Range(0, distribution.Size);
            var block = new Matrix(all.Length, all.Length);
            fixed (double* data = block.Data)
                Engine(worker).Compute(new(distribution, all, Cube), new([distribution], [all], resources.Lanes), data, all.Length);
            foreach (int f in all)
                if (targets[f] >= 0) diagonal[targets[f]] = block[f, f];
        });
        return diagonal;
    }

    /// <summary>−Σ_A Z_A ⟨μ|1/r_A|ν⟩, for columns that are products.</summary>
    public Matrix NuclearAttraction(MolecularBasis basis, PairIndex pairs) => pairs.Unpack(
        Rows([Selection.All(Distribution.PointCharges(
            Array.ConvertAll(basis.NuclearCharges, z => -z), i => basis.Atoms[i].Position))]).Data);

    public void Dispose()
    {
        foreach (CoulombEngine? engine in engines) engine?.Dispose();
    }

    private CoulombEngine Engine(int slot) => engines[slot] ??= CoulombEngine.Create(Cube, resources.Width);
}
