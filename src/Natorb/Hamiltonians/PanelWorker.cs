using System.Runtime.CompilerServices;

namespace Natorb;

/// <summary>Two vectors: one matrix element of every factor in a panel.</summary>
internal struct Cell<TV>
{
    public TV Low, High;
}

/// <summary>One thread's operations on a panel, which is as many factors as fill two vectors.</summary>
internal sealed unsafe class PanelWorker<TV, T>(IFactorBlocks factors) : IDisposable where TV : unmanaged, ILanes<TV, T>
{
    // Rows kept in the second-level cache during inner products.
    private const int RowBlock = 24;
    private const int MostPrefetches = 16;

    private readonly NativeBuffer rowBuffer = new();
    private readonly NativeBuffer halfBuffer = new();
    private readonly NativeBuffer columnBuffer = new();
    private readonly NativeBuffer leftBuffer = new();
    private readonly NativeBuffer rightBuffer = new();
    private readonly NativeBuffer diskBuffer = new();
    private readonly int functions = factors.Pairs.Functions;

    /// <summary>For a transformed panel that has no room to be kept, and for results on their way out.</summary>
    public NativeBuffer Spare { get; } = new();
    public NativeBuffer Output { get; } = new();

    public static int Width => 2 * TV.Count;

    // Terms of an inner product taken at once. A tile of them has to stay in the first-level cache while the rows stream past.
    private static int DepthBlock => sizeof(TV) switch { 64 => 40, 32 => 128, _ => 240 };

    /// <summary>Orbitals as the kernel reads them: [orbital / 6][function][6].</summary>
    public static T* Pack(Matrix orbitals, NativeBuffer buffer)
    {
        T* packed = buffer.Take<T>((long)Tile.RoundUp(orbitals.Columns, Tile.Rows) * orbitals.Rows);
        fixed (double* data = orbitals.Data) Gemm.PackRows(new(data, 1, orbitals.Columns), orbitals.Columns, orbitals.Rows, 1, packed);
        return packed;
    }

    /// <summary>half[p][μ] = Σ_ν B_μν C_νp for the first orbitals. It lasts until the next call.</summary>
    public Cell<TV>* Half(int panel, T* orbitals, int count)
    {
        int n = functions;
        int first = panel * Width;
        Cell<TV>* row = rowBuffer.Take<Cell<TV>>(n);
        Cell<TV>* half = halfBuffer.Take<Cell<TV>>((long)Tile.RoundUp(count, Tile.Rows) * HalfStride);
        var source = new PanelSource(factors, first, Width, diskBuffer);
        int[] starts = factors.Pairs.RowStarts;
        fixed (int* places = factors.Pairs.RowPlaces, partners = factors.Pairs.RowPartners)
        {
            // From the last row down, so that whatever is not yet in the cache is read in order.
            for (int mu = n - 1; mu >= 0; mu--)
            {
                int depth = starts[mu + 1] - starts[mu];
                source.Gather<TV, T>(places + starts[mu], depth, row);
                int* next = places + starts[Math.Max(mu - 1, 0)];
                int* nextEnd = places + starts[mu];
                int lines = depth * Tile.Rows / Math.Max(count, 1) + 1;
                for (int p = 0; p < count; p += Tile.Rows)
                {
                    // The next row is fetched a few lines at a time, behind the arithmetic.
                    for (int i = 0; i < Math.Min(lines, MostPrefetches) && next < nextEnd; i++, next++) source.Prefetch(*next);
                    var target = (T*)(half + p * HalfStride + mu);
                    if (depth == n) Tiles<TV, T>.Outer(n, orbitals + p * n, (TV*)row, target, HalfStride * Width, false);
                    else Tiles<TV, T>.SparseOuter(depth, partners + starts[mu], orbitals + p * n, (TV*)row, target, HalfStride * Width);
                }
            }
        }
        return half;
    }

    /// <summary>The space of <see cref="Half"/>, for other uses.</summary>
    public Cell<TV>* Scratch(long cells) => halfBuffer.Take<Cell<TV>>(cells);

    /// <summary>Cells from one orbital of a half-transformed panel to the next. It is odd, which spreads them over the cache.</summary>
    public int HalfStride => functions | 1;

    /// <summary>column[q] = Σ_μ C_μq half[μ], at least for q from first up to end. It lasts until the next call.</summary>
    public Cell<TV>* Column(Cell<TV>* half, T* orbitals, int first, int end)
    {
        Cell<TV>* column = columnBuffer.Take<Cell<TV>>(end + Tile.Rows);
        for (int q = first / Tile.Rows * Tile.Rows; q < end; q += Tile.Rows)
            Tiles<TV, T>.Outer(functions, orbitals + q * functions, (TV*)half, (T*)(column + q), Width, false);
        return column;
    }

    /// <summary>
    /// result[p][q] += Σ_r Σ_L (w_pr x[p, r] + δ_pr diagonal[p]) y[q, r], where x and y are cells of data at the given places.
    /// </summary>
    public void AddProducts(Cell<TV>* data, in Products<T> shape, Cell<TV>* diagonal, double* result)
    {
        if (shape.Depth == 0) return;
        int paddedX = Tile.RoundUp(shape.RowsOfX, Tile.InnerRows);
        int block = Math.Min(DepthBlock, shape.Depth);
        int parts = (shape.Depth + block - 1) / block;
        block = (shape.Depth + parts - 1) / parts;
        TV* x = leftBuffer.Take<TV>(2 * block * paddedX);
        TV* y = rightBuffer.Take<TV>(2 * block * RowBlock);
        for (int r = 0; r < shape.Depth; r += block)
        {
            int depth = Math.Min(block, shape.Depth - r);
            Interleave(
                data, shape.PlacesOfX + r, shape.Weights == null ? null : shape.Weights + r,
                shape.Depth, shape.RowsOfX, Tile.InnerRows, depth, x);
            for (int p = r; diagonal != null && p < r + depth; p++)
            {
                TV* cell = x + 2 * (p / Tile.InnerRows * depth + p - r) * Tile.InnerRows + p % Tile.InnerRows;
                cell[0] += diagonal[p].Low;
                cell[Tile.InnerRows] += diagonal[p].High;
            }
            for (int q0 = 0; q0 < shape.RowsOfY; q0 += RowBlock)
            {
                int rows = Math.Min(RowBlock, shape.RowsOfY - q0);
                Interleave(data, shape.PlacesOfY + q0 * shape.Depth + r, null, shape.Depth, rows, Tile.InnerColumns, depth, y);
                for (int p = shape.LowerOnly ? q0 : 0; p < shape.RowsOfX; p += Tile.InnerRows)
                {
                    for (int q = 0, end = shape.LowerOnly ? Math.Min(rows, p + Tile.InnerRows - q0) : rows; q < end; q += Tile.InnerColumns)
                        Tiles<TV, T>.Inner(
                            2 * depth, x + 2 * depth * p, y + 2 * depth * q, result + p * shape.Stride + q0 + q, shape.Stride);
                }
            }
        }
    }

    public void Dispose()
    {
        foreach (NativeBuffer buffer in
            (ReadOnlySpan<NativeBuffer>)[rowBuffer, halfBuffer, columnBuffer, leftBuffer, rightBuffer, diskBuffer, Spare, Output])
            buffer.Dispose();
    }

    // Lays rows out as the inner kernel reads them, [row / tile][2 × depth][tile]. The last row fills the last tile.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Interleave(Cell<TV>* data, int* places, T* weights, int stride, int rows, nint tile, int depth, TV* packed)
    {
        for (int row = 0; row < Tile.RoundUp(rows, (int)tile); row++)
        {
            TV* target = packed + 2 * (row / tile) * tile * depth + row % tile;
            int start = Math.Min(row, rows - 1) * stride;
            nint ahead = row + 1 < rows ? stride : 0;
            for (nint r = start; r < start + depth; r++, target += 2 * tile)
            {
                Cell<TV>* cell = data + places[r];
                Cell<TV>* next = data + places[r + ahead];
                Simd.Prefetch(&next->Low);
                Simd.Prefetch(&next->High);
                TV weight = TV.All(weights == null ? Simd.From<T>(1) : weights[r]);
                target[0] = cell->Low * weight;
                target[tile] = cell->High * weight;
            }
        }
    }
}

/// <summary>The operands of <see cref="PanelWorker{TV, T}.AddProducts"/>. Places and weights are [row][depth].</summary>
internal unsafe struct Products<T>
{
    public int* PlacesOfX, PlacesOfY;
    public T* Weights;
    public int RowsOfX, RowsOfY, Depth;

    /// <summary>Skips most of q > p, for a symmetric result.</summary>
    public bool LowerOnly;

    /// <summary>The length of a row of the result.</summary>
    public readonly int Stride => Tile.RoundUp(RowsOfY, Tile.InnerColumns);

    public readonly Matrix NewResult() => new(Tile.RoundUp(RowsOfX, Tile.InnerRows), Stride);
}
