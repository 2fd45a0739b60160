namespace Natorb;

/// <summary>The bytes that one rank of a calculation needs, from its sizes alone.</summary>
/// <param name="Least">What must be in memory.</param>
/// <param name="Factors">The factors, which can be streamed from a scratch file.</param>
/// <param name="Transformed">What a build keeps between its halves, which can be computed twice instead.</param>
/// <param name="Gradient">What must be in memory for a gradient, beside the least.</param>
internal sealed record MemoryEstimate(double Least, double Factors, double Transformed, double Gradient)
{
    private const double Runtime = 85e6;
    private const double CholeskyFactorsPerFunction = 16;
    private const double SquareMatrices = 90;
    private const double CoarseFactorsPerFunction = 8;

    // The sides of the largest squares: a dataset of a checkpoint is written from one span of bytes, and a matrix is one array.
    private const int MostFunctions = 16_383;
    private const int MostFactors = 46_340;

    // Unless the user gives the memory, the large arrays get no more than this, or than the builds on compressed factors need.
    private const double Ample = 5e9;

    public double Most => Least + Factors + Compressed + Transformed;

    /// <summary>The part of the least that is free during the descents, as only the integrals or a correction need it.</summary>
    private double Passing { get; init; }

    /// <summary>The part for matrices over the functions, of which the descents need twice as many as any other stage.</summary>
    private double Squares { get; init; }

    /// <summary>The compressed factors, if there will be any, and what a build on them keeps.</summary>
    private double Compressed { get; init; }
    private double CompressedBuild { get; init; }

    /// <summary>This rank's factors.</summary>
    public double Count { get; private init; }

    /// <summary>The factors of all ranks.</summary>
    private double AllFactors { get; init; }

    public static MemoryEstimate Of(Problem problem)
    {
        MolecularBasis basis = problem.Basis;
        MolecularBasis? auxiliary = problem.Auxiliary;
        Model? model = problem.Model;
        Pairing pairing = problem.Pairing;
        Resources resources = problem.Resources;
        int functions = model?.Orbitals ?? basis.Size;
        double n = functions;
        double reach = MolecularHamiltonian.ScreensHard(functions, auxiliary) ? 21 : 30;
        double pairs = model?.Repulsion.Pairs.Count ?? basis.SignificantPairs(reach);
        double all = model?.Repulsion.Rows.Rows ?? auxiliary?.Size ?? Math.Min(pairs, CholeskyFactorsPerFunction * n);
        double factors = all / resources.Ranks;
        double kept = model?.IsLattice ?? false ? 0 : BuildLayout.CellsFor(functions, pairing.Orbitals, pairing.Occupied);
        double occupied = pairing.Electrons.Alpha;
        double virtuals = pairing.Orbitals - occupied;

        RequireSize(functions, MostFunctions, "basis functions", "a smaller basis set");
        RequireSize(auxiliary?.Size ?? 0, MostFactors, "auxiliary functions", "a smaller auxiliary set");

        // The weak orbitals start from the coarse factors of two tiles of pairs at a time.
        double coarse = auxiliary is null ? Math.Min(factors, CoarseFactorsPerFunction * n / resources.Ranks) : factors;
        RequireSize(Math.Min(pairing.Pairs, 2 * Tile.Rows) * virtuals * (coarse + Natorb.Factors.Padding), resources.LargestArray,
            "numbers in one array for the first weak orbitals", "a smaller basis set, or more MPI ranks");

        // Of the integrals, the terms, the starting points and the corrections, only one is at work at a time.
        double integrals = 200 * pairs + (auxiliary is null ? 400 * factors : 3 * all * all);
        double start = (pairing.Pairs * virtuals + 12 * factors) * virtuals;

        // The model of the weak orbitals has two matrices for each pair, in double and then in single precision.
        if (pairing.WeakPerPair > 1)
            start = Math.Max(start, (3 * pairing.Pairs + 30) * virtuals * virtuals + Math.Min(8e6, 2 * n * n * factors));
        double passing = problem.Terms.Select(term => term.Memory)
            .Concat(problem.Plan.Corrections.Select(correction => correction.Memory(factors)))
            .Append(8 * Math.Max(integrals, start))
            .Max();
        double compressed = problem.MayCompress ? Math.Min(factors, Compression.ExpectedCount(functions) / Math.Sqrt(resources.Ranks)) : 0;
        double squares = 8 * (SquareMatrices + (8 + 4 * resources.Lanes) * resources.Threads) * n * n;
        return new(
            Runtime + passing + squares + problem.Terms.Sum(term => term.Kept), 8 * factors * pairs, 8 * factors * kept, 8 * 4 * all * all)
        {
            Passing = passing - (pairing.WeakPerPair > 1 ? 8 * start : 0),
            Squares = squares,
            Count = factors,
            AllFactors = all,
            Compressed = 4 * compressed * (model is null ? basis.SignificantPairs(9) : pairs),
            CompressedBuild = 4 * compressed * kept,
        };
    }

    /// <summary>The most that is in use at once, given the budget for the large arrays.</summary>
    public double Peak(long budget) => Math.Max(
        Least - Squares / 2 + Math.Min(Factors + Compressed, budget),
        Least - Passing + Math.Min(Factors + Compressed + Transformed, budget));

    /// <summary>The same with gradients, which hold a slope for each factor, and either a build or the slopes' weighted sums.</summary>
    public double PeakWithGradients(long budget) => Math.Max(Peak(budget),
        Least - Passing + Math.Min(Gradient + 2 * Factors + Compressed + Math.Max(Transformed, Factors), budget));

    /// <summary>Whether the compressed factors have room within a budget for the large arrays.</summary>
    public bool FitsCompressed(long budget) => 1.5 * Compressed <= budget;

    /// <summary>
    /// What to take of a machine's memory when the user has not said. The full factors are seldom read once there are compressed ones,
    /// so a large job keeps them on disk if that has the room.
    /// </summary>
    public long Modest(long available, string? scratch)
    {
        double wanted = Least + Math.Max(Ample, Math.Max(1.5 * Compressed, Compressed + CompressedBuild));
        if (Compressed == 0 || Most <= wanted || available <= wanted) return available;
        string folder = scratch ?? Path.GetTempPath();
        return Directory.Exists(folder) && FreeSpace(folder) > 2 * Factors ? (long)wanted : available;
    }

    /// <summary>Refuses a gradient whose triangle of the factors is more than one array holds.</summary>
    public void CheckGradient() =>
        RequireSize(AllFactors, MostFactors, "factors of the repulsion for a gradient", "RI integrals, or a smaller basis set");

    /// <summary>The bytes in use while excitations are found. A job that has not got them is refused.</summary>
    public double WithExcitations(Pairing pairing, ExcitationSettings settings, long available)
    {
        double own = ErpaMatrices.Memory(pairing, settings, Count);
        double bytes = Least + Factors + own;
        double most = Math.Min(available, Least + Factors + ErpaMatrices.MostBytes);
        return bytes <= most ? bytes : throw new ResourceException($"the excitations need about {Size(bytes)} of memory, and can have "
            + $"{Size(most)}; use fewer weak orbitals, a smaller basis set, or the occupied orbitals alone");
    }

    public static string Size(double bytes) => bytes < 1e9 ? Invariant($"{bytes / 1e6:0} MB") : Invariant($"{bytes / 1e9:0.0} GB");

    /// <summary>Refuses a job that needs more than there is.</summary>
    public static void Require(double bytes, double available)
    {
        if (bytes <= available) return;
        throw new ResourceException($"this job needs about {Size(bytes)} of memory at the least, and {Size(available)} is available; "
            + "use RI integrals, fewer weak orbitals, a smaller basis set, or more memory");
    }

    /// <summary>The bytes left for the factors and the builds, with a note if they must make do.</summary>
    public long Budget(long available, string? scratch, List<string> notes)
    {
        Require(Least, available);
        string folder = scratch ?? Path.GetTempPath();
        double beside = FitsCompressed(available - (long)Least) ? Compressed + CompressedBuild : 0;
        double spilled = Math.Min(Factors, Least + Factors + beside - available);
        if ((scratch is not null || spilled > 0) && !Directory.Exists(folder))
            throw new InputException($"the scratch folder {folder} does not exist");
        if (spilled > 0 && FreeSpace(folder) is var free && spilled > free)
        {
            throw new ResourceException($"this job needs about {Size(Least + Factors + beside)} of memory, "
                + $"and {Size(available)} is available, with only {Size(free)} "
                + $"of disk in {folder} for the rest; use RI integrals, a smaller basis set, more memory, or another --scratch folder");
        }
        if (spilled > 0)
        {
            notes.Add($"about {Size(spilled)} of the factors do not fit in memory, "
                + $"and are streamed from {folder}; {Size(Most)} would be fastest");
        }
        else if (Most > available) notes.Add($"part of each build is computed twice to save memory; {Size(Most)} would be fastest");
        return available - (long)Least;
    }

    private static long FreeSpace(string folder) => new DriveInfo(Path.GetFullPath(folder)).AvailableFreeSpace;

    private static void RequireSize(double size, int most, string what, string mend)
    {
        if (size > most) throw new ResourceException(Invariant($"this job needs {size:0} {what}, and the limit is {most}; use {mend}"));
    }
}
