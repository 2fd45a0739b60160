using System.Numerics;
using System.Runtime.Intrinsics;

namespace Natorb;

/// <summary>A matrix in someone else's memory: element (i, j) is at Start + i·RowStride + j·ColumnStride.</summary>
internal readonly unsafe struct Strided(double* start, nint rowStride, nint columnStride = 1)
{
    public double* Start { get; } = start;
    public nint RowStride { get; } = rowStride;
    public nint ColumnStride { get; } = columnStride;
    public Strided Transposed => new(Start, ColumnStride, RowStride);

    public Strided From(int row, int column) => new(Start + row * RowStride + column * ColumnStride, RowStride, ColumnStride);
}

/// <summary>Cache-blocked, threaded matrix products, after Goto and van de Geijn. The result does not depend on the threads.</summary>
internal static unsafe class Gemm
{
    private const int DepthBlock = 256;
    private const int RowBlock = 96;
    private const int ColumnBlock = 1024;

    // The elements of a tile so large that its packing costs little.
    private const int LeastSpareTile = 192 * 192;

    // A thread does some thirty of a product's operations in the time of one on single numbers.
    private const int Speed = 32;

    /// <summary>C = (or +=) scale · A B, with A m × k, B k × n, and the rows of C contiguous. Single precision rounds A and B.</summary>
    public static void Multiply(int m, int n, int k, double scale, Strided a, Strided b, Strided c, bool add, bool single = false) =>
        Multiply(Simd.Widest, m, n, k, scale, a, b, c, add, single);

    /// <summary>The same with vectors of a given width, which has no say in the result.</summary>
    public static void Multiply(
        VectorWidth width, int m, int n, int k, double scale, Strided a, Strided b, Strided c, bool add, bool single)
    {
        if (m == 0 || n == 0) return;
        int threads = Math.Min(Team.ThreadsFor(2.0 * m * n * k / Speed), Team.Free);
        if (threads == 1) OnOneThread(width, m, n, k, scale, a, b, c, add, single);
        else InTiles(threads, width, m, n, k, scale, a, b, c, add, single);
    }

    // Each tile packs its own rows of A and columns of B, so tiles are about square. A large product has several for each thread, as one
    // thread may be slower than the others.
    private static void InTiles(
        int threads, VectorWidth width, int m, int n, int k, double scale, Strided a, Strided b, Strided c, bool add, bool single)
    {
        int tiles = threads * (int)Math.Clamp((double)m * n / (threads * LeastSpareTile), 1, 8);
        int across = Math.Clamp((int)Math.Round(Math.Sqrt((double)tiles * n / m)), 1, tiles);
        while (tiles % across != 0) across++;
        int columns = Tile.RoundUp((n + across - 1) / across, single ? 32 : 16);
        int down = tiles / ((n + columns - 1) / columns);
        int rows = Tile.RoundUp((m + down - 1) / down, Tile.Rows);
        int inRow = (n + columns - 1) / columns;
        Team.For(inRow * ((m + rows - 1) / rows), (_, tile) =>
        {
            int i = tile / inRow * rows;
            int j = tile % inRow * columns;
            OnOneThread(
                width, Math.Min(rows, m - i), Math.Min(columns, n - j), k, scale, a.From(i, 0), b.From(0, j), c.From(i, j), add, single);
        });
    }

    private static void OnOneThread(
        VectorWidth width, int m, int n, int k, double scale, Strided a, Strided b, Strided c, bool add, bool single)
    {
        if (single) In<float>(width, m, n, k, scale, a, b, c, add);
        else In<double>(width, m, n, k, scale, a, b, c, add);
    }

    private static void In<T>(VectorWidth width, int m, int n, int k, double scale, Strided a, Strided b, Strided c, bool add)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (width == VectorWidth.Bits512) Blocked<Lanes512<T>, T>(m, n, k, scale, a, b, c, add);
        else if (width == VectorWidth.Bits256) Blocked<Lanes256<T>, T>(m, n, k, scale, a, b, c, add);
        else Blocked<Lanes128<T>, T>(m, n, k, scale, a, b, c, add);
    }

    private static void Blocked<TV, T>(int m, int n, int k, double scale, Strided a, Strided b, Strided c, bool add)
        where TV : unmanaged, ILanes<TV, T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int width = 2 * TV.Count;
        int mostDepth = Math.Min(k, DepthBlock);
        int mostColumns = Math.Min(Tile.RoundUp(n, width), ColumnBlock);
        T* edge = Team.Scratch.Take<T>(mostDepth * (mostColumns + RowBlock) + Tile.Rows * width);
        T* packedB = edge + Tile.Rows * width;
        T* packedA = packedB + mostDepth * mostColumns;
        for (int j0 = 0; j0 < n; j0 += ColumnBlock)
        {
            for (int k0 = 0; k0 < Math.Max(k, 1); k0 += DepthBlock)
            {
                if (j0 + k0 > 0) Team.ThrowIfCancelled();
                int columns = Math.Min(ColumnBlock, n - j0);
                int depth = Math.Min(DepthBlock, k - k0);
                PackColumns<TV, T>(b.From(k0, j0), depth, columns, packedB);
                for (int i0 = 0; i0 < m; i0 += RowBlock)
                {
                    int rows = Math.Min(RowBlock, m - i0);
                    PackRows(a.From(i0, k0), rows, depth, scale, packedA);
                    MultiplyPacked<TV, T>(rows, columns, depth, packedA, packedB, c.From(i0, j0), add || k0 > 0, edge);
                }
            }
        }
    }

    private static void MultiplyPacked<TV, T>(int rows, int columns, int depth, T* a, T* b, Strided c, bool add, T* edge)
        where TV : unmanaged, ILanes<TV, T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int width = 2 * TV.Count;
        for (int j = 0; j < columns; j += width)
        {
            for (int i = 0; i < rows; i += Tile.Rows)
            {
                double* target = c.Start + i * c.RowStride + j;
                if (typeof(T) == typeof(double) && i + Tile.Rows <= rows && j + width <= columns)
                {
                    Tiles<TV, T>.Outer(depth, a + i * depth, (TV*)(b + j * depth), (T*)target, c.RowStride, add);
                    continue;
                }
                for (int r = 0; r < Tile.Rows; r++)
                    for (int s = 0; s <= width; s += 8) Simd.Prefetch(target + r * c.RowStride + s);
                Tiles<TV, T>.Outer(depth, a + i * depth, (TV*)(b + j * depth), edge, width, false);
                for (int r = 0, count = Math.Min(width, columns - j); r < Math.Min(Tile.Rows, rows - i); r++, target += c.RowStride)
                    Store(edge + r * width, target, count, add);
            }
        }
    }

    private static void Store<T>(T* source, double* target, int count, bool add) where T : unmanaged, IFloatingPointIeee754<T>
    {
        int s = 0;
        for (; typeof(T) == typeof(float) && s + 4 <= count; s += 4)
        {
            Vector256<double> four = Simd.Widen((float*)source + s);
            (add ? four + Vector256.Load(target + s) : four).Store(target + s);
        }
        for (; s < count; s++) target[s] = double.CreateTruncating(source[s]) + (add ? target[s] : 0);
    }

    /// <summary>Lays A out as the kernel reads it, [rows / 6][depth][6], padded with zeros.</summary>
    public static void PackRows<T>(Strided a, int rows, int depth, double scale, T* packed)
    {
        int whole = rows / Tile.Rows * Tile.Rows;
        nint down = a.RowStride;
        nint step = a.ColumnStride;
        for (int i = 0; i < whole; i += Tile.Rows)
        {
            double* source = a.Start + i * down;
            T* target = packed + (nint)i * depth;
            for (int p = 0; p < depth; p++, source += step, target += Tile.Rows)
            {
                target[0] = Simd.From<T>(scale * source[0]);
                target[1] = Simd.From<T>(scale * source[down]);
                target[2] = Simd.From<T>(scale * source[2 * down]);
                target[3] = Simd.From<T>(scale * source[3 * down]);
                target[4] = Simd.From<T>(scale * source[4 * down]);
                target[5] = Simd.From<T>(scale * source[5 * down]);
            }
        }
        for (int i = whole; i < Tile.RoundUp(rows, Tile.Rows); i++)
        {
            double* source = a.Start + i * down;
            T* target = packed + (nint)whole * depth + i % Tile.Rows;
            if (i >= rows) for (nint p = 0; p < depth; p++) target[p * Tile.Rows] = default;
            else for (nint p = 0; p < depth; p++) target[p * Tile.Rows] = Simd.From<T>(scale * source[p * step]);
        }
    }

    private static void PackColumns<TV, T>(Strided b, int depth, int columns, T* packed)
        where TV : unmanaged, ILanes<TV, T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int width = 2 * TV.Count;
        int whole = b.ColumnStride == 1 ? columns / width * width : 0;
        for (int p = 0; p < depth; p++)
        {
            double* source = b.Start + p * b.RowStride;
            TV* target = (TV*)packed + 2 * p;
            for (int j = 0; j < whole; j += width, source += width, target += 2 * depth)
            {
                if (typeof(T) == typeof(double))
                {
                    target[0] = ((TV*)source)[0];
                    target[1] = ((TV*)source)[1];
                }
                else
                {
                    target[0] = TV.Narrow(source, source + TV.Count / 2);
                    target[1] = TV.Narrow(source + TV.Count, source + 3 * TV.Count / 2);
                }
            }
        }
        for (; b.RowStride == 1 && whole + 4 <= columns; whole += 4)
        {
            T* target = packed + whole / width * width * depth + whole % width;
            Transposes.Rows(b.Start + whole * b.ColumnStride, b.ColumnStride, 4, depth, target, width);
        }
        for (int j = whole; j < Tile.RoundUp(columns, width); j++)
        {
            double* source = b.Start + j * b.ColumnStride;
            T* target = packed + j / width * width * depth + j % width;
            nint step = b.RowStride;
            if (j >= columns) for (nint p = 0; p < depth; p++) target[p * width] = default;
            else for (nint p = 0; p < depth; p++) target[p * width] = Simd.From<T>(source[p * step]);
        }
    }
}
