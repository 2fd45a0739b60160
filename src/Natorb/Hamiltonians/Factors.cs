namespace Natorb;

/// <summary>
/// The repulsion as (μν|κλ) = Σ_L B^L_μν B^L_κλ. Eight factors are interleaved in a block, [pair][8], so that vector lanes
/// run over L: the kernels then have no remainders, and the symmetry of B costs no transposition.
/// </summary>
internal sealed unsafe class Factors : IDisposable
{
    public const int BlockSize = 8;

    /// <summary>Zero factors pad the count to a multiple of this, the widest panel of any kernel.</summary>
    public const int Padding = 32;

    private readonly List<NativeBuffer> slabs;
    private readonly int slabRows;

    /// <summary>Takes over slabs that hold one factor in each row, with room for the padding, and interleaves them in place.</summary>
    public Factors(PairIndex pairs, List<NativeBuffer> slabs, int slabRows, int count, int coarseCount, Machine machine)
    {
        (Pairs, this.slabs, this.slabRows, Count, CoarseCount) = (pairs, slabs, slabRows, count, coarseCount);
        int length = pairs.RowLength, blocks = Tile.RoundUp(count, Padding) / BlockSize, workers = machine.ThreadsFor(8.0 * count * length);
        machine.Run(workers, worker =>
        {
            using var scratch = new NativeBuffer();
            double* rows = scratch.Take<double>(BlockSize * length);
            for (int block = worker; block < blocks; block += workers)
            {
                double* data = At(block * BlockSize);
                int filled = Math.Clamp(count - block * BlockSize, 0, BlockSize) * length;
                new Span<double>(data, filled).CopyTo(new(rows, filled));
                new Span<double>(rows + filled, BlockSize * length - filled).Clear();
                for (nint pair = 0; pair < length; pair++)
                    for (nint lane = 0; lane < BlockSize; lane++) *data++ = rows[lane * length + pair];
            }
        });
    }

    public PairIndex Pairs { get; }
    public int Count { get; }

    /// <summary>The leading factors that make a cheaper Hamiltonian, good to about 1e-5 Eh.</summary>
    public int CoarseCount { get; }

    /// <summary>Factor L of pair 0. That of pair p is 8p further on.</summary>
    public double* At(int factor) =>
        slabs[factor / slabRows].As<double>() + (nint)(factor % slabRows / BlockSize) * BlockSize * Pairs.RowLength + factor % BlockSize;

    /// <summary>Copies factors out, one to a row.</summary>
    public void CopyRows(int first, int count, double* rows)
    {
        for (nint factor = 0, length = Pairs.RowLength; factor < count; factor++)
        {
            double* source = At(first + (int)factor), row = rows + factor * length;
            for (nint pair = 0; pair < length; pair++) row[pair] = source[pair * BlockSize];
        }
    }

    public void Dispose()
    {
        foreach (NativeBuffer slab in slabs) slab.Dispose();
    }
}
