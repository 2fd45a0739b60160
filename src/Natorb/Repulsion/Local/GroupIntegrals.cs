using System.Collections.Concurrent;

namespace Natorb;

/// <summary>
/// The three-centre integrals of some groups at one set of orbitals. Each group has an array over [domain's function][column].
/// </summary>
internal abstract class GroupIntegrals : IDisposable
{
    public static GroupIntegrals Create(LocalRepulsion whole, OrbitalGroup[] groups, Matrix orbitals, bool single, Resources resources) =>
        (resources.Width, single) switch
        {
            (VectorWidth.Bits512, true) => new GroupIntegrals<Lanes512<float>, float>(whole, whole.Singles, groups, orbitals, resources),
            (VectorWidth.Bits512, false) => new GroupIntegrals<Lanes512<double>, double>(whole, whole.Doubles, groups, orbitals, resources),
            (VectorWidth.Bits256, true) => new GroupIntegrals<Lanes256<float>, float>(whole, whole.Singles, groups, orbitals, resources),
            (VectorWidth.Bits256, false) => new GroupIntegrals<Lanes256<double>, double>(whole, whole.Doubles, groups, orbitals, resources),
            (_, true) => new GroupIntegrals<Lanes128<float>, float>(whole, whole.Singles, groups, orbitals, resources),
            (_, false) => new GroupIntegrals<Lanes128<double>, double>(whole, whole.Doubles, groups, orbitals, resources),
        };

    /// <summary>(L|pq) in the columns of the products or, for a group without partners, (L|μq) as [orbital][its functions].</summary>
    public abstract Matrix[] Products();

    /// <summary>
    /// The slopes of Σ D (L|pq) in the overlaps S C, as [function][orbital]. Those in S at fixed C may be added to a matrix.
    /// </summary>
    public abstract Matrix Slopes(GroupWeights[] weights, Matrix? byOverlap = null);

    /// <summary>The batches that a site's groups need.</summary>
    public abstract int[] BatchesOf(int site);

    /// <summary>
    /// Adds the slopes of Σ D (L|pq) in a site's integrals, which must be doubles, to blocks that a function finds by slice and batch.
    /// </summary>
    public abstract void AddWeights(int site, GroupWeights[] weights, Func<int, int, nint> block);

    public abstract void Dispose();
}

internal sealed unsafe class GroupIntegrals<TV, T> : GroupIntegrals where TV : unmanaged, ILanes<TV, T> where T : unmanaged
{
    private readonly LocalRepulsion whole;
    private readonly IntegralStore<T> store;
    private readonly Resources resources;
    private readonly PackedGroup<T>[] packed;
    private readonly Matrix orbitals, overlaps;

    // The groups of each site, and the sites of this rank that have any.
    private readonly ILookup<int, int> users;
    private readonly int[] own;

    public GroupIntegrals(LocalRepulsion whole, IntegralStore<T> store, OrbitalGroup[] groups, Matrix orbitals, Resources resources)
    {
        this.whole = whole;
        this.store = store;
        this.resources = resources;
        this.orbitals = orbitals;
        overlaps = whole.Overlap * orbitals;
        packed = new PackedGroup<T>[groups.Length];
        Team.For(groups.Length, (_, g) => packed[g] = new(groups[g], overlaps));
        users = groups.SelectMany((group, g) => group.Domain.Select(site => (site, g))).ToLookup(use => use.site, use => use.g);
        own = [.. users.Select(site => site.Key).Where(resources.Owns).Order()];
    }

    public override Matrix[] Products()
    {
        Matrix[] arrays = Array.ConvertAll(packed, each => each.Group is var group && group.Partners.Length > 0 && resources.Ranks == 1
            ? Matrix.Unset(group.Rows, group.Column(group.Orbitals.Length, 0))
            : new(group.Rows, group.Orbitals.Length * (group.Partners.Length > 0 ? group.Partners.Length : group.Length)));
        ForSites((worker, item) => worker.Products(own[item], arrays));
        return Array.ConvertAll(arrays, resources.Sum);
    }

    public override Matrix Slopes(GroupWeights[] weights, Matrix? byOverlap = null)
    {
        double[][] sums = Array.ConvertAll(packed, each => new double[each.Group.Length * each.Group.Partners.Length]);
        ConcurrentBag<NativeBuffer> spare = [];
        var inOrder = new InTurn<(int Site, NativeBuffer Slopes)>(done =>
        {
            double* next = done.Slopes.As<double>();
            foreach (int g in users[done.Site])
            {
                Vectors.AddScaled(sums[g], 1, new(next, sums[g].Length));
                next += sums[g].Length;
            }
            spare.Add(done.Slopes);
        });
        ForSites((worker, item) =>
        {
            NativeBuffer slopes = spare.TryTake(out NativeBuffer? used) ? used : new();
            worker.Slopes(own[item], weights, slopes.TakeZeroed<double>(users[own[item]].Sum(g => (long)sums[g].Length)));
            inOrder.Put(item, (own[item], slopes));
        });
        foreach (NativeBuffer buffer in spare) buffer.Dispose();
        var duals = new Matrix[packed.Length];
        Team.For(packed.Length, (_, g) => duals[g] =
            packed[g].Group.Support.Solve(new Matrix(packed[g].Group.Length, packed[g].Group.Partners.Length, sums[g])
                .PickRows(packed[g].Group.PlacesOfSupport)));
        var all = new Matrix(orbitals.Rows, orbitals.Columns);
        foreach ((PackedGroup<T> each, Matrix dual) in packed.Zip(duals))
        {
            int[] functions = each.Group.Support.Functions;
            all.AddAt(functions, each.Group.Partners, dual);
            byOverlap?.AddAt(functions, functions, (-1 * dual).TimesTranspose(each.Group.Support.Project(overlaps, each.Group.Partners)));
        }
        byOverlap?.AddProduct(1, all, orbitals.Transpose());
        return resources.Sum(all);
    }

    public override int[] BatchesOf(int site) => [.. users[site].SelectMany(g => packed[g].Group.Batches).Distinct()];

    public override void AddWeights(int site, GroupWeights[] weights, Func<int, int, nint> block)
    {
        using var worker = new SiteWorker<TV, T>(whole.Sites, whole.Pairs, store);
        worker.Begin(site, users[site], packed);
        foreach ((int number, Slice slice) in whole.Sites.Slices[site].Index())
        {
            foreach (int batch in worker.Batches) worker.Blocks[batch] = (T*)block(number, batch);
            worker.AddWeights(slice, weights);
        }
    }

    public override void Dispose()
    {
        foreach (PackedGroup<T> group in packed) group.Dispose();
    }

    private void ForSites(Action<SiteWorker<TV, T>, int> body)
    {
        var workers = new SiteWorker<TV, T>?[Team.Size];
        int done = 0;
        try
        {
            Team.For(own.Length, (slot, item) =>
            {
                SiteWorker<TV, T> worker = workers[slot] ??= new(whole.Sites, whole.Pairs, store);
                worker.Begin(own[item], users[own[item]], packed);
                body(worker, item);
                resources.OnDone?.Invoke((double)Interlocked.Increment(ref done) / own.Length);
            });
        }
        finally
        {
            foreach (SiteWorker<TV, T>? worker in workers) worker?.Dispose();
        }
    }
}
