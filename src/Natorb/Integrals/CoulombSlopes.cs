namespace Natorb;

/// <summary>A source on one or two atoms, with the row of weights that goes with each of its functions.</summary>
/// <param name="Selection">The functions.</param>
/// <param name="Rows">For each function, its row.</param>
/// <param name="FirstAtom">The atom of the first shell, or of a point charge.</param>
/// <param name="Product">The two shells, if it is a product.</param>
internal sealed record WeightedSource(Selection Selection, int[] Rows, int FirstAtom, Density? Product = null);

/// <summary>
/// The slopes of Σ w[source function][column] (column|source function) in the atoms' positions. No derivative integral is stored.
/// </summary>
internal static unsafe class CoulombSlopes
{
    public static void AddSlopes(
        this CoulombIntegrals integrals, IReadOnlyList<WeightedSource> sources, double* weights, double[] gradient, Machine machine)
    {
        var compiled = new CompiledSource[sources.Count];
        machine.For(sources.Count, (_, i) => compiled[i] = Compile(sources[i], integrals.Cube));
        var sums = new double[Math.Min(machine.Threads, integrals.Batches.Length)][];
        machine.Run(sums.Length, worker =>
        {
            sums[worker] = new double[gradient.Length];
            using SlopeEngine engine = machine.Width switch
            {
                VectorWidth.Bits512 => new SlopeEngine<Lanes512<double>>(integrals),
                VectorWidth.Bits256 => new SlopeEngine<Lanes256<double>>(integrals),
                _ => new SlopeEngine<Lanes128<double>>(integrals),
            };
            for (int batch = worker * machine.Ranks + machine.Rank; batch < integrals.Batches.Length; batch += sums.Length * machine.Ranks)
            {
                machine.Cancellation.ThrowIfCancellationRequested();
                engine.Add(integrals.Batches[batch], compiled, weights, sums[worker]);
            }
        });
        var total = new Matrix(1, gradient.Length);
        foreach (double[] sum in sums) Vectors.AddScaled(total.Data, 1, sum);
        Vectors.AddScaled(gradient, 1, machine.Sum(total).Data);
    }

    private static CompiledSource Compile(WeightedSource source, HermiteCube cube)
    {
        (Distribution distribution, int[] functions) = source.Selection;
        int second = source.Product?.Second!.Atom ?? source.FirstAtom;
        Source? slopes = second == source.FirstAtom ? null : new(distribution.Slopes(source.Product!.First, source.Product.Second!),
            [.. Enumerable.Range(0, 3).SelectMany(axis => functions.Select(f => axis * distribution.Size + f))], cube);
        return new(new(distribution, functions, cube), slopes, source.Rows, source.FirstAtom, second);
    }
}

/// <summary>A source ready for the engine. If it sits on two atoms, Slopes are its derivatives in the first.</summary>
internal sealed record CompiledSource(Source Values, Source? Slopes, int[] Rows, int FirstAtom, int SecondAtom);
