using System.Runtime.CompilerServices;

namespace Natorb;

// The two halves of a build, X (2N²M + 3NM²) operations for N functions, M occupied orbitals and X factors.
internal sealed unsafe partial class FactorKernels<TV, T>
{
    private readonly NativeBuffer transformed = new();
    private BuildLayout? layout;
    private Matrix? current;

    public override OrbitalRepulsion Repulsion(Matrix orbitals, int occupied, bool withEmpty)
    {
        if (layout is null || layout.Occupied != occupied || layout.Orbitals != orbitals.Columns) layout = new(functions, orbitals.Columns, occupied);
        current = orbitals;
        T* packed = PanelWorker<TV, T>.Pack(orbitals, packedOrbitals);
        Cell<TV>* store = transformed.Take<Cell<TV>>(layout.Cells * panels);
        int reported = withEmpty ? orbitals.Columns : occupied, rows = Math.Max(reported, layout.ColumnEnd);
        var densities = new Matrix(reported, panels * Width);
        Matrix exchange = SumOverPanels(new(occupied, rows), (index, panel, sum) =>
        {
            PanelWorker<TV, T> worker = workers[index];
            Cell<TV>* half = worker.Half(panel, packed, reported), kept = store + panel * layout.Cells;
            for (int p = 0; p < reported; p++, half += worker.HalfStride)
            {
                Cell<TV>* column = worker.Column(half, packed, p, p < occupied ? rows : p + 1);
                Widen(column + p, densities, p, panel);
                if (p >= occupied) continue;
                AddSquares(column + p, sum.Row(p)[p..]);
                Copy(column + p, kept + layout.ColumnStarts[p], layout.ColumnEnd - p);
                if (layout.KeepsHalves) Copy(half, kept + layout.HalfStart(p), functions);
            }
        });
        for (int p = 0; p < occupied; p++)
            for (int q = 0; q < p; q++) exchange[p, q] = exchange[q, p];
        return new(densities, exchange);
    }

    public override Matrix Lagrangian(Matrix potentials, Matrix exchangeWeights)
    {
        int m = layout!.Occupied;
        T* weights = packedOthers.Take<T>(m * m + (long)panels * m * Width + Width);
        var diagonals = (Cell<TV>*)(weights + Tile.RoundUp(m * m, Width));
        for (int i = 0; i < m * m; i++) weights[i] = Simd.From<T>(-exchangeWeights.Data[i]);
        for (int p = 0; p < m; p++)
        {
            for (int factor = 0; factor < panels * Width; factor++)
                ((T*)(diagonals + factor / Width * m + p))[factor % Width] = Simd.From<T>(potentials[p, factor]);
        }
        fixed (int* square = layout.SquarePlaces, tall = layout.TallPlaces)
        {
            var shape = new Products<T> { PlacesOfX = square, PlacesOfY = tall, Weights = weights, RowsOfX = m, RowsOfY = layout.TallRows, Depth = m };
            Matrix sum = SumOverPanels(shape.NewResult(), (worker, panel, own) =>
            {
                fixed (double* result = own.Data) workers[worker].AddProducts(transformed.As<Cell<TV>>() + panel * layout.Cells, shape, diagonals + panel * m, result);
            }).Block(0, m, 0, layout.TallRows);
            return (layout.KeepsHalves ? sum.Times(current!, machine) : sum).Transpose();
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void AddSquares(Cell<TV>* cells, Span<double> sums)
    {
        for (int i = 0; i < sums.Length; i++, cells++) sums[i] += Simd.ToDouble(TV.Sum(TV.MultiplyAdd(cells->Low, cells->Low, cells->High * cells->High)));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Copy(Cell<TV>* source, Cell<TV>* target, int count)
    {
        for (nint i = 0; i < 2 * count; i++) ((TV*)target)[i] = ((TV*)source)[i];
    }
}
