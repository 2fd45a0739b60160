namespace Natorb;

/// <summary>Columns of a positive semidefinite matrix over pairs, made on demand.</summary>
internal unsafe interface IRepulsionColumns
{
    PairIndex Pairs { get; }

    /// <summary>Sets of pairs whose columns are cheaper to make together.</summary>
    IReadOnlyList<int[]> Groups { get; }

    double[] Diagonal();

    /// <summary>Fills one row for each wanted pair, given as a group and places in it.</summary>
    void Compute(IReadOnlyList<(int Group, int[] Members)> wanted, double* rows);
}

/// <summary>
/// Integral-direct pivoted Cholesky decomposition. Each sweep
/// makes the columns with the largest remaining diagonals, picks pivots among them, and updates only those.
/// </summary>
internal sealed unsafe class CholeskyFactors
{
    private const int SlabRows = 256;
    private const double Span = 1e-3, CoarseThreshold = 1e-5;

    private readonly IRepulsionColumns columns;
    private readonly Machine machine;
    private readonly List<NativeBuffer> slabs = [];
    private readonly double[] residual;
    private readonly int length;

    private CholeskyFactors(IRepulsionColumns columns, Machine machine) =>
        (this.columns, this.machine, residual, length) = (columns, machine, columns.Diagonal(), columns.Pairs.RowLength);

    private List<int> Pivots { get; } = [];

    /// <summary>Factors that leave no integral in error by more than the threshold, and the pair that each one pivots on.</summary>
    public static (Factors Factors, int[] Pivots) Decompose(IRepulsionColumns columns, double threshold, Machine machine)
    {
        var decomposition = new CholeskyFactors(columns, machine);
        using var scratch = new NativeBuffer();
        try
        {
            decomposition.Reduce(Math.Max(threshold, CoarseThreshold), scratch);
            int coarse = decomposition.Pivots.Count;
            decomposition.Reduce(threshold, scratch);
            return (new(columns.Pairs, decomposition.slabs, SlabRows, decomposition.Pivots.Count, coarse, machine), [.. decomposition.Pivots]);
        }
        catch
        {
            decomposition.slabs.ForEach(slab => slab.Dispose());
            throw;
        }
    }

    private double* Row(int factor) => slabs[factor / SlabRows].As<double>() + (nint)(factor % SlabRows) * length;

    private void Reduce(double threshold, NativeBuffer scratch)
    {
        for (double largest; (largest = residual.Max()) > threshold;)
        {
            double least = Math.Max(threshold, Span * largest);
            List<(int Group, int[] Members)> wanted = Qualify(least);
            int[] candidates = [.. wanted.SelectMany(w => w.Members.Select(member => columns.Groups[w.Group][member]))];
            double* rows = scratch.Take<double>((long)candidates.Length * length);
            columns.Compute(wanted, rows);

            var known = new Matrix(Pivots.Count, candidates.Length);
            for (int factor = 0; factor < known.Rows; factor++)
            {
                double* row = Row(factor);
                for (int i = 0; i < candidates.Length; i++) known[factor, i] = row[candidates[i]];
            }
            Matrix among = -1 * known.TransposeTimes(known, machine);
            for (int i = 0; i < candidates.Length; i++)
            {
                for (int j = 0; j < candidates.Length; j++) among[i, j] += rows[(nint)i * length + candidates[j]];
                residual[candidates[i]] = among[i, i];
            }
            (int[] chosen, Matrix triangle) = among.PivotedCholesky(least);
            Append(rows, chosen, known, triangle);
            foreach (int i in chosen)
            {
                Pivots.Add(candidates[i]);
                residual[candidates[i]] = 0;
            }
        }
    }

    private List<(int Group, int[] Members)> Qualify(double least)
    {
        IReadOnlyList<int[]> groups = columns.Groups;
        double[] largest = Vectors.Of(groups.Count, g =>
        {
            double most = 0;
            foreach (int pair in groups[g]) most = Math.Max(most, pair < 0 ? 0 : residual[pair]);
            return most;
        });
        var wanted = new List<(int, int[])>();
        int room = Math.Clamp(3 * columns.Pairs.Functions, 32, 400);
        foreach (int g in Vectors.DescendingOrder(largest))
        {
            if (room <= 0 || largest[g] <= least) break;
            int[] members = Array.FindAll(Vectors.Range(0, groups[g].Length), i => groups[g][i] >= 0 && residual[groups[g][i]] > least);
            wanted.Add((g, members));
            room -= members.Length;
        }
        return wanted;
    }

    // New factors = T⁻¹ (columns − known factors' share), one stretch of pairs at a time.
    private void Append(double* rows, int[] chosen, Matrix known, Matrix triangle)
    {
        int first = Pivots.Count, count = chosen.Length, stretch = Math.Min(1024, Tile.RoundUp(length / machine.Threads + 1, 16));
        while (slabs.Count * SlabRows < first + count) slabs.Add(new(8L * SlabRows * length));
        Matrix shares = known.PickColumns(chosen).Transpose();
        machine.For((length + stretch - 1) / stretch, (_, part) =>
        {
            int start = part * stretch, width = Math.Min(stretch, length - start);
            using var buffer = new NativeBuffer(8L * count * width);
            var work = new Strided(buffer.As<double>(), width);
            for (int i = 0; i < count; i++) new Span<double>(rows + (nint)chosen[i] * length + start, width).CopyTo(new(work.From(i, 0).Start, width));
            fixed (double* share = shares.Data)
            {
                for (int factor = 0; factor < first; factor += SlabRows)
                    Gemm.Multiply(machine.OneThread, count, width, Math.Min(SlabRows, first - factor), -1, new(share + factor, first), new(Row(factor) + start, length), work, true);
            }
            Triangular.Solve(triangle, work, width, machine.OneThread);
            for (int i = 0; i < count; i++)
            {
                double* source = work.From(i, 0).Start, target = Row(first + i) + start;
                for (int j = 0; j < width; j++) residual[start + j] -= (target[j] = source[j]) * source[j];
            }
        });
    }
}
