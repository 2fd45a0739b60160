using System.Runtime.CompilerServices;

namespace Natorb;

// The two halves of a build, X (2N²M + 3NM²) operations for N functions, M occupied orbitals and X factors.
internal sealed unsafe partial class FactorKernels<TV, T>
{
    private readonly NativeBuffer ownTransformed = new();
    private readonly NativeBuffer transformed;
    private BuildLayout? layout;
    private Matrix? current;

    // The panels past these have no room to wait for the second half, and are transformed again then.
    private int keptPanels;

    public override OrbitalRepulsion Repulsion(Matrix orbitals, int occupied, bool withEmpty)
    {
        if (layout is null || layout.Occupied != occupied || layout.Orbitals != orbitals.Columns)
            layout = new(functions, orbitals.Columns, occupied);
        current = orbitals;
        PanelWorker<TV, T>.Pack(orbitals, packedOrbitals);
        keptPanels = (int)Math.Clamp(room / (Math.Max(layout.Cells, 1) * sizeof(Cell<TV>)), 0, panels);
        transformed.Take<Cell<TV>>(layout.Cells * keptPanels);
        int reported = withEmpty ? orbitals.Columns : occupied;
        var densities = new Matrix(reported, panels * Width);
        Matrix exchange = SumOverPanels(
            new(occupied, Math.Max(reported, layout.ColumnEnd)),
            (worker, panel, sum) => TransformPanel(workers[worker], panel, densities, sum));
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
            var shape = new Products<T>
            {
                PlacesOfX = square,
                PlacesOfY = tall,
                Weights = weights,
                RowsOfX = m,
                RowsOfY = layout.TallRows,
                Depth = m,
            };
            Matrix sum = SumOverPanels(shape.NewResult(), (worker, panel, own) =>
            {
                fixed (double* result = own.Data)
                    workers[worker].AddProducts(Kept(workers[worker], panel), shape, diagonals + panel * m, result);
            }).Block(0, m, 0, layout.TallRows);
            return (layout.KeepsHalves ? sum.Times(current!, resources) : sum).Transpose();
        }
    }

    private Cell<TV>* Kept(PanelWorker<TV, T> worker, int panel) =>
        panel < keptPanels ? transformed.As<Cell<TV>>() + panel * layout!.Cells : TransformPanel(worker, panel, null, null);

    private Cell<TV>* TransformPanel(PanelWorker<TV, T> worker, int panel, Matrix? densities, Matrix? exchange)
    {
        T* packed = packedOrbitals.As<T>();
        int occupied = layout!.Occupied;
        int reported = densities?.Rows ?? occupied;
        Cell<TV>* half = worker.Half(panel, packed, reported);
        Cell<TV>* kept = panel < keptPanels ? transformed.As<Cell<TV>>() + panel * layout.Cells : worker.Spare.Take<Cell<TV>>(layout.Cells);
        for (int p = 0; p < reported; p++, half += worker.HalfStride)
        {
            Cell<TV>* column = worker.Column(half, packed, p, p < occupied ? exchange?.Columns ?? layout.ColumnEnd : p + 1);
            if (densities is not null) Widen(column + p, densities, p, panel);
            if (p >= occupied) continue;
            if (exchange is not null) AddSquares(column + p, exchange.Row(p)[p..]);
            Copy(column + p, kept + layout.ColumnStarts[p], layout.ColumnEnd - p);
            if (layout.KeepsHalves) Copy(half, kept + layout.HalfStart(p), functions);
        }
        return kept;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void AddSquares(Cell<TV>* cells, Span<double> sums)
    {
        for (int i = 0; i < sums.Length; i++, cells++)
            sums[i] += Simd.ToDouble(TV.Sum(TV.MultiplyAdd(cells->Low, cells->Low, cells->High * cells->High)));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Copy(Cell<TV>* source, Cell<TV>* target, int count)
    {
        for (nint i = 0; i < 2 * count; i++) ((TV*)target)[i] = ((TV*)source)[i];
    }
}
