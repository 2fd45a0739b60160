namespace Natorb;

/// <summary>
/// The repulsion's share of the gradient, 2 Σ Γ^P_μν (μν|P)^x − Σ M_PQ (P|Q)^x, where Γ = T⁻ᵀ C Z Cᵀ and M = T⁻ᵀ (Z · b) T⁻¹.
/// With exact integrals the Cholesky pivots serve as the auxiliary functions P.
/// </summary>
internal static unsafe class RepulsionGradient
{
    public static void Add(
        CoulombIntegrals products, MolecularBasis? auxiliary, Hamiltonian hamiltonian, Point point, double[] gradient, Machine machine)
    {
        (Factors factors, int[] pivots) = (hamiltonian.Factors, hamiltonian.Fit!.Pivots);
        int length = factors.Pairs.RowLength;
        long room = machine.Memory - factors.ResidentBytes;
        using var densities = new RowStore(length, room / 2, machine.Scratch);
        using (var kernels = FactorKernels.Create(hamiltonian, Accuracy.Full, machine with { Memory = machine.Memory - room / 2 }))
            kernels.PairDensities(
                2 * point.Coulomb.Times(kernels.Repulsion(point.Orbitals, point.Occupations.Length, false).Densities, machine),
                2 * point.Exchange, densities);

        Matrix inverse = InverseTriangle(hamiltonian, machine);
        using CoulombIntegrals? functions = auxiliary is null ? null : CoulombIntegrals.OverFunctions(auxiliary, machine);
        using var buffer = new NativeBuffer();
        foreach (List<WeightedSource> stripe in Stripes(
            Sources(functions ?? products, pivots), Math.Clamp(room / 16 / length, 1, pivots.Length / machine.Ranks + 1)))
        {
            int[] wanted = [.. stripe.SelectMany(source => source.Rows).Order()];
            List<WeightedSource> sources = stripe.ConvertAll(source =>
                source with { Rows = Array.ConvertAll(source.Rows, p => Array.BinarySearch(wanted, p)) });
            double* rows = buffer.TakeZeroed<double>((long)wanted.Length * length);
            Matrix metric = Weights(wanted, inverse, densities, factors, rows, machine);
            for (int p = 0; functions is null && p < wanted.Length; p++)
                for (int q = 0; q < pivots.Length; q++) rows[(nint)p * length + pivots[q]] += metric[p, q];
            products.AddSlopes(sources, rows, gradient, machine);
            if (functions is null) continue;
            var spread = new Matrix(wanted.Length, functions.RowLength);
            spread.SetColumns(pivots, metric);
            fixed (double* weights = spread.Data) functions.AddSlopes(sources, weights, gradient, machine);
        }
    }

    // This rank's rows of T⁻¹.
    private static Matrix InverseTriangle(Hamiltonian hamiltonian, Machine machine)
    {
        (int[] pivots, Matrix? triangle) = hamiltonian.Fit!;
        if (triangle is null)
        {
            triangle = new(pivots.Length, pivots.Length);
            using var buffer = new NativeBuffer();
            double* block = null;
            for (int own = 0, factor = machine.Rank; factor < pivots.Length; own++, factor += machine.Ranks)
            {
                if (own % Factors.BlockSize == 0) block = hamiltonian.Factors.Blocks(own, Factors.BlockSize, buffer);
                for (int p = factor; p < pivots.Length; p++)
                    triangle[p, factor] = block[(nint)Factors.BlockSize * pivots[p] + own % Factors.BlockSize];
            }
            machine.Sum(triangle);
        }
        Matrix inverse = Matrix.Identity(pivots.Length);
        fixed (double* data = inverse.Data) Triangular.Solve(triangle, new(data, pivots.Length), pivots.Length, machine);
        return inverse.PickRows(Array.FindAll(Vectors.Range(0, pivots.Length), machine.Owns));
    }

    // Fills rows with 2Γ for the wanted P, in ascending order, and gives −M. As (P|Q) is symmetric, M is folded onto Q ≥ P;
    // as T is triangular, a factor L then matters only to the P up to L.
    private static Matrix Weights(int[] wanted, Matrix inverse, RowStore densities, Factors factors, double* rows, Machine machine)
    {
        int length = densities.Length, slab = densities.SlabRows;
        int Reach(int end) => wanted.Count(p => p <= (end - 1) * machine.Ranks + machine.Rank);
        using var buffer = new NativeBuffer();
        var overlaps = new Matrix(wanted.Length, factors.Count);
        fixed (double* shares = inverse.PickColumns(wanted).Data, target = overlaps.Data)
        {
            for (int first = 0, depth; (depth = Math.Min(slab, factors.Count - first)) > 0; first += slab)
            {
                Gemm.Multiply(machine, Reach(first + depth), length, depth, 1, new(shares + first * wanted.Length, 1, wanted.Length),
                    new(densities.Read(first, depth, buffer), length), new(rows, length), true);
            }
            machine.Sum(rows, (long)wanted.Length * length);
            for (int first = 0, width; (width = Math.Min(slab, factors.Count - first)) > 0; first += slab)
            {
                factors.CopyRows(first, width, buffer.Take<double>((long)width * length));
                Gemm.Multiply(
                    machine, Reach(first + width), width, length, -1,
                    new(rows, length), new(buffer.As<double>(), 1, length), new(target + first, factors.Count), false);
            }
        }
        Matrix metric = machine.Sum(overlaps.Times(inverse, machine));
        return Matrix.Of(metric.Rows, metric.Columns, (p, q) => q > wanted[p] ? metric[p, q] : q == wanted[p] ? metric[p, q] / 2 : 0);
    }

    private static IEnumerable<List<WeightedSource>> Stripes(List<WeightedSource> sources, long mostRows)
    {
        for (int first = 0, end, rows; first < sources.Count; first = end)
        {
            for ((end, rows) = (first, 0); end < sources.Count && rows < Math.Max(mostRows, Factors.Padding); end++)
                rows += sources[end].Rows.Length;
            yield return sources[first..end];
        }
    }

    // The columns that hold pivots, each with the factor of each of them.
    private static List<WeightedSource> Sources(CoulombIntegrals owner, int[] pivots)
    {
        var factorOf = new int[owner.RowLength];
        for (int factor = 0; factor < pivots.Length; factor++) factorOf[pivots[factor]] = factor + 1;
        var sources = new List<WeightedSource>();
        foreach (Density column in owner.Columns)
        {
            int[] functions = Array.FindAll(
                Vectors.Range(0, column.Targets.Length),
                f => column.Targets[f] >= 0 && factorOf[column.Targets[f]] > 0);
            if (functions.Length == 0) continue;
            sources.Add(new(
                new(column.Distribution, functions), Array.ConvertAll(functions, f => factorOf[column.Targets[f]] - 1), column.First.Atom,
                column.Second is null ? null : column));
        }
        return sources;
    }
}
