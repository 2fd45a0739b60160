namespace Natorb;

/// <summary>The resolution of the identity in the Coulomb metric: B = T⁻¹ (P|μν), where (P|Q) = T Tᵀ.</summary>
internal static unsafe class FittedFactors
{
    // An auxiliary function that the others reproduce this well is dropped.
    private const double Dependent = 1e-12;
    private const int Stretch = 512;

    /// <summary>The factors, the auxiliary functions kept, in the order of T, and T.</summary>
    public static (Factors Factors, int[] Pivots, Matrix Triangle) Fit(CoulombIntegrals products, PairIndex pairs, MolecularBasis auxiliary, Machine machine)
    {
        using var metric = CoulombIntegrals.OverFunctions(auxiliary, machine);
        List<Selection> functions = metric.Columns.ConvertAll(column => Selection.All(column.Distribution));
        (int[] kept, Matrix triangle) = metric.Rows(functions).PivotedCholesky(Dependent);

        int length = pairs.RowLength, rows = Tile.RoundUp(auxiliary.Size, Factors.Padding);
        var slab = new NativeBuffer(8L * rows * length);
        double* data = slab.As<double>();
        products.Rows(functions, data);
        machine.For((length + Stretch - 1) / Stretch, (_, part) =>
        {
            int start = part * Stretch, width = Math.Min(Stretch, length - start), stride = width + 8;
            using var buffer = new NativeBuffer(8L * kept.Length * stride);
            double* work = buffer.As<double>();
            for (int i = 0; i < kept.Length; i++) new Span<double>(data + (nint)kept[i] * length + start, width).CopyTo(new(work + i * stride, width));
            Triangular.Solve(triangle, new(work, stride), width, machine.OneThread);
            for (int i = 0; i < kept.Length; i++) new Span<double>(work + i * stride, width).CopyTo(new(data + (nint)i * length + start, width));
        });
        return (new(pairs, [slab], rows, kept.Length, kept.Length, machine), kept, triangle);
    }
}
