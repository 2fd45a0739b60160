namespace Natorb;

/// <summary>
/// The integrals (L|μν) in one precision, in a block for each slice and batch, as [panel of L][cell μν][L within the panel]. Blocks are
/// made when they are first asked for, and kept while there is room. What is kept has no say in any result.
/// </summary>
internal sealed unsafe class IntegralStore<T>(ShellPairs pairs, Sites sites, Metric metric, VectorWidth width, long room) : IDisposable
    where T : unmanaged
{
    // Gaussians of a product whose bound is below this are left out, for every L alike.
    private static readonly double Negligible = typeof(T) == typeof(float) ? 1e-8 : 1e-9;

    private readonly Kept?[] kept = new Kept[sites.Places.Length];
    private long bytes;

    /// <summary>The L of one panel, which fill two vectors.</summary>
    public int Panel { get; } = 2 * (int)width / (8 * sizeof(T));

    public long Bytes => Interlocked.Read(ref bytes);

    public int Panels(Slice slice) => (slice.Count + Panel - 1) / Panel;

    /// <summary>Points to the blocks of some batches. Those that are not kept last until the spare buffer is used again.</summary>
    public void Fetch(int site, int number, int[] batches, T** blocks, NativeBuffer spare)
    {
        Slice slice = sites.Slices[site][number];
        Kept own = LazyInitializer.EnsureInitialized(ref kept[slice.First], () => new(new nint[pairs.Batches.Length], []));
        lock (own)
        {
            int[] missing = Array.FindAll(batches, batch => own.Blocks[batch] == 0);
            foreach (int batch in batches) blocks[batch] = (T*)own.Blocks[batch];
            if (missing.Length == 0) return;
            long Length(int batch) => (long)Panels(slice) * Panel * pairs.Cells[batch];
            long length = missing.Sum(Length);
            bool keeps = Interlocked.Add(ref bytes, length * sizeof(T)) <= room;
            if (keeps) own.Buffers.Add(spare = new());
            else Interlocked.Add(ref bytes, -length * sizeof(T));
            T* next = spare.Take<T>(length);
            using CoulombEngine engine = CoulombEngine.Create(pairs.Cube, width);
            KetFamily[] kets = KetFamily.Of(metric.Selections[site][number], pairs.Cube);
            using var values = new NativeBuffer();
            foreach (int batch in missing)
            {
                Team.ThrowIfCancelled();
                Compute(engine, kets, batch, Panels(slice), values, blocks[batch] = next);
                if (keeps) own.Blocks[batch] = (nint)next;
                next += Length(batch);
            }
        }
    }

    public void Dispose()
    {
        foreach (Kept? own in kept) own?.Buffers.ForEach(buffer => buffer.Dispose());
        Array.Clear(kept);
        bytes = 0;
    }

    private void Compute(CoulombEngine engine, KetFamily[] kets, int batch, int panels, NativeBuffer buffer, T* block)
    {
        BraBatch bras = pairs.Batches[batch];
        int lanes = (int)width / 64;
        int row = bras.PaddedSize * lanes;
        double* all = buffer.Take<double>((long)panels * Panel * row);
        int done = 0;
        foreach (KetFamily family in kets)
        {
            engine.Interleaved(family, bras, Negligible, all + done * row);
            done += family.Members.Count * family.Members[0].Ket.Size;
        }
        new Span<double>(all + done * row, (panels * Panel - done) * row).Clear();
        for (int panel = 0; panel < panels; panel++, all += Panel * row, block += pairs.Cells[batch] * Panel)
        {
            for (int f = 0; f < bras.Size; f++)
                Transposes.Rows(all + f * lanes, row, Panel, bras.Members.Length, block + f * Panel, bras.Size * Panel);
        }
    }

    private sealed record Kept(nint[] Blocks, List<NativeBuffer> Buffers);
}
