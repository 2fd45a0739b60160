namespace Natorb;

/// <summary>
/// Contracts the integrals of one site's auxiliary functions with every group whose domain has that site, a panel at a time. The half-
/// transformed integrals (L|μq) exist only for one site's μ, so they stay in the cache. It serves one thread.
/// </summary>
internal sealed unsafe class SiteWorker<TV, T>(Sites sites, ShellPairs pairs, IntegralStore<T> store) : IDisposable
    where TV : unmanaged, ILanes<TV, T> where T : unmanaged
{
    // The functions ν whose Y stays in the cache while all shells of a site meet it.
    private const int Stretch = 72;

    private readonly NativeBuffer integrals = new(), cells = new(), halves = new(), lists = new();
    private readonly NativeBuffer table = new((long)pairs.Batches.Length * sizeof(nint));

    // The site in hand: its groups, where their cells begin, and their reaches in the order of the sites.
    private Part[] parts = [];
    private (int Part, int Reach)[] order = [];
    private int panel;

    private static int Width => CellKernels<TV, T>.Width;

    /// <summary>Where each batch's block is.</summary>
    public T** Blocks => (T**)table.As<nint>();

    /// <summary>The batches that the site in hand needs.</summary>
    public int[] Batches { get; private set; } = [];

    /// <summary>Takes a site in hand, with the numbers of the groups that it serves.</summary>
    public void Begin(int site, IEnumerable<int> users, PackedGroup<T>[] groups)
    {
        long length = 0;
        parts = [.. users.Select(g =>
        {
            OrbitalGroup group = groups[g].Group;
            long start = length;
            length += (long)group.Orbitals.Length * (group.PaddedPartners + group.Length + 1) * Width;
            return new Part(groups[g], g, group.FirstRows[Array.BinarySearch(group.Domain, site)] - sites.FirstAuxiliary[site], start);
        })];
        cells.Take<T>(length);
        order = [.. parts.SelectMany((part, k) => Enumerable.Range(0, part.Group.Reaches.Length).Select(reach => (k, reach)))
            .OrderBy(own => parts[own.k].Group.Reaches[own.reach].Site)];
        Batches = [.. parts.SelectMany(part => part.Group.Batches).Distinct().Order()];
    }

    /// <summary>Fills the site's rows of the arrays with (L|pq), or with (L|μq) for groups without partners.</summary>
    public void Products(int site, Matrix[] arrays) => ForPanels(site, (first, count) =>
    {
        foreach (Part part in parts) new Span<T>(ProductsOf(part), part.Group.Orbitals.Length * part.Group.PaddedPartners * Width).Clear();
        foreach ((int k, int r) in order)
        {
            (Part part, OrbitalGroup group) = (parts[k], parts[k].Group);
            Reach reach = group.Reaches[r];
            T* half = Half(part, reach, null);
            for (int q = 0; q < group.Orbitals.Length; q++, half += reach.Count * Width)
            {
                if (group.Partners.Length == 0)
                    Unload(half, reach.Count, arrays[part.Number], part.Offset + first, count, q * group.Length + reach.First);
                for (int p = 0; p < group.Partners.Length; p += Tile.Rows)
                {
                    Tiles<TV, T>.Outer(reach.Count, part.Packed.ByPartners(reach) + p * reach.Count, (TV*)half,
                        ProductsOf(part) + (q * group.PaddedPartners + p) * Width, Width, true);
                }
            }
        }
        foreach (Part part in parts)
        {
            for (int q = 0; q < part.Group.Orbitals.Length; q++)
                Unload(ProductsOf(part) + q * part.Group.PaddedPartners * Width, part.Group.Partners.Length, arrays[part.Number],
                    part.Offset + first, count, part.Group.Column(q, 0));
        }
    });

    /// <summary>Adds the slopes of Σ D (L|pq) in the projections to an array [place][partner] for each group in turn.</summary>
    public void Slopes(int site, GroupWeights[] weights, double* slopes)
    {
        var starts = new long[parts.Length];
        for (int k = 1; k < starts.Length; k++) starts[k] = starts[k - 1] + parts[k - 1].Group.Length * parts[k - 1].Group.Partners.Length;
        ForPanels(site, (first, count) =>
        {
            foreach (Part part in parts) Pull(part, weights[part.Number], first, count);
            foreach ((int k, int r) in order)
            {
                (Part part, OrbitalGroup group) = (parts[k], parts[k].Group);
                Reach reach = group.Reaches[r];
                T* half = Half(part, reach, slopes + starts[k]);
                Entry<T>* entries = lists.As<Entry<T>>();
                for (int q = 0; q < group.Orbitals.Length; q++)
                    entries[q] = new(half + q * reach.Count * Width, Width, q * group.PaddedPartners);
                CellKernels<TV, T>.Dots(entries, group.Orbitals.Length, reach.Count, ProductsOf(part), Width, group.Partners.Length,
                    slopes + starts[k] + reach.First * group.Partners.Length, group.Partners.Length, 1);
            }
        });
    }

    /// <summary>Adds the slopes of Σ D (L|pq) in the integrals of one slice to the blocks.</summary>
    public void AddWeights(Slice slice, GroupWeights[] weights)
    {
        for (panel = 0; panel < store.Panels(slice); panel++)
        {
            foreach (Part part in parts)
                Pull(part, weights[part.Number], slice.First + panel * Width, Math.Min(Width, slice.Count - panel * Width));
            foreach ((int k, int r) in order)
            {
                OrbitalGroup group = parts[k].Group;
                foreach (int shell in group.Reaches[r].Shells)
                {
                    int depth = List(group, shell, Lists(1));
                    for (int mu = 0; mu < pairs.Shells[shell].Size; mu++)
                    {
                        CellKernels<TV, T>.Spread(lists.As<Entry<T>>(), depth, mu, parts[k].Packed.Own, group.Orbitals.Length,
                            PullsOf(parts[k]) + (group.Places[shell] + mu) * Width, parts[k].PullStride);
                    }
                }
            }
        }
    }

    public void Dispose()
    {
        foreach (NativeBuffer buffer in (ReadOnlySpan<NativeBuffer>)[integrals, cells, halves, table, lists]) buffer.Dispose();
    }

    // [orbital][partner], and then Y as [orbital][function].
    private T* ProductsOf(Part part) => cells.As<T>() + part.Start;

    private T* PullsOf(Part part) => ProductsOf(part) + part.Group.Orbitals.Length * part.Group.PaddedPartners * Width;

    // Gives the first auxiliary function of each panel, and their number.
    private void ForPanels(int site, Action<int, int> body)
    {
        foreach ((int number, Slice slice) in sites.Slices[site].Index())
        {
            store.Fetch(site, number, Batches, Blocks, integrals);
            for (panel = 0; panel < store.Panels(slice); panel++)
            {
                Team.ThrowIfCancelled();
                body(slice.First + panel * Width, Math.Min(Width, slice.Count - panel * Width));
            }
        }
    }

    private Entry<T>* Lists(int shells) => lists.Take<Entry<T>>((long)shells * pairs.Size + CellKernels<TV, T>.Ahead);

    // Writes the entries of a shell's neighbours, in the order of their places, and gives their number.
    private int List(OrbitalGroup group, int shell, Entry<T>* list)
    {
        Entry<T>* next = list;
        int own = pairs.Shells[shell].Size;
        T** blocks = Blocks;
        (int[] counts, int[] places) = (pairs.Cells, group.Places);
        foreach (ref readonly Neighbour other in group.Neighbours[shell].AsSpan())
        {
            T* cell = blocks[other.Batch] + ((nint)panel * counts[other.Batch] + other.Cell) * Width;
            (int size, int place) = (other.Size, places[other.Shell]);
            (int alongMu, int alongNu) = other.IsSecond ? (size * Width, Width) : (Width, own * Width);
            for (int nu = 0; nu < size; nu++, cell += alongNu) *next++ = new(cell, alongMu, place + nu);
        }
        return (int)(next - list);
    }

    // (L|μq) as [q][μ] for one reach. Given slopes, it adds Σ_ν (L|μν) Y_νq to them while those integrals are at hand.
    private T* Half(Part part, Reach reach, double* slopes)
    {
        OrbitalGroup group = part.Group;
        int count = group.Orbitals.Length;
        T* half = halves.Take<T>((long)count * reach.Count * Width);
        Entry<T>* entries = Lists(reach.Shells.Length);
        Span<(int Next, int End)> runs = stackalloc (int, int)[reach.Shells.Length];
        for (int s = 0, first = 0; s < runs.Length; first = runs[s++].End)
        {
            int shell = reach.Shells[s];
            int depth = List(group, shell, entries + first);
            runs[s] = (first, first + depth);
            T* own = half + (group.Places[shell] - reach.First) * Width;
            for (int mu = 0; mu < pairs.Shells[shell].Size; mu++)
                CellKernels<TV, T>.Half(entries + first, depth, mu, part.Packed.Own, count, own + mu * Width, reach.Count * Width);
        }
        for (int limit = Stretch; slopes != null && limit < group.Length + Stretch; limit += Stretch)
        {
            for (int s = 0; s < runs.Length; s++)
            {
                (int first, int shell) = (runs[s].Next, reach.Shells[s]);
                while (runs[s].Next < runs[s].End && entries[runs[s].Next].Place < limit) runs[s].Next++;
                if (runs[s].Next == first) continue;
                CellKernels<TV, T>.Dots(entries + first, runs[s].Next - first, pairs.Shells[shell].Size,
                    PullsOf(part), part.PullStride, count,
                    slopes + group.Places[shell] * group.Partners.Length, group.Partners.Length, 1);
            }
        }
        return half;
    }

    // Loads a panel of D, and makes Y_μq = Σ_p c_μp D_pq.
    private void Pull(Part part, GroupWeights weights, int first, int count)
    {
        OrbitalGroup group = part.Group;
        for (int q = 0; q < group.Orbitals.Length; q++)
        {
            T* own = ProductsOf(part) + q * group.PaddedPartners * Width;
            int whole = count / 4 * 4;
            fixed (double* d = &weights.Fitted[part.Offset + first, group.Column(q, 0)])
            {
                Transposes.Rows(d, weights.Fitted.Columns, whole, group.Partners.Length, own, Width);
                for (int p = 0; p < group.Partners.Length; p++)
                {
                    for (int l = whole; l < Width; l++)
                        own[p * Width + l] = Simd.From<T>(l < count ? d[(nint)l * weights.Fitted.Columns + p] : 0);
                    TV scale = TV.All(Simd.From<T>(weights.Scales[group.Column(q, p)]));
                    ((TV*)own)[2 * p] *= scale;
                    ((TV*)own)[2 * p + 1] *= scale;
                }
            }
            for (int l = 0; l < count; l++) own[q * Width + l] = Simd.From<T>(weights.OfDensities[part.Offset + first + l, q]);
            foreach (Reach reach in group.Reaches)
            {
                T* y = PullsOf(part) + q * part.PullStride + reach.First * Width;
                for (int mu = 0; mu < reach.Count; mu += Tile.Rows)
                    Tiles<TV, T>.Outer(group.Partners.Length, part.Packed.ByFunctions(reach) + mu * group.Partners.Length, (TV*)own,
                        y + mu * Width, Width, false);
            }
        }
    }

    // So many cells go to as many columns of a group's array.
    private static void Unload(T* source, int number, Matrix array, int first, int count, int column)
    {
        for (int l = 0; l < count; l++)
        {
            Span<double> row = array.Row(first + l).Slice(column, number);
            for (int k = 0; k < row.Length; k++) row[k] = Simd.ToDouble(source[k * Width + l]);
        }
    }

    // The offset takes an auxiliary function of the site to its row of the group's arrays.
    private sealed record Part(PackedGroup<T> Packed, int Number, int Offset, long Start)
    {
        public OrbitalGroup Group { get; } = Packed.Group;

        /// <summary>An odd number of cells, so that the orbitals' rows fall in different sets of the cache.</summary>
        public int PullStride { get; } = (Packed.Group.Length + 1) * Width;
    }
}
