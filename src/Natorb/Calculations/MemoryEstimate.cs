namespace Natorb;

/// <summary>The bytes that one rank of a calculation needs, from its sizes alone.</summary>
/// <param name="Least">What must be in memory.</param>
/// <param name="Factors">The factors, which can be streamed from a scratch file.</param>
/// <param name="Transformed">What a build keeps between its halves, which can be computed twice instead.</param>
/// <param name="Gradient">What must be in memory for a gradient, beside the least.</param>
internal sealed record MemoryEstimate(double Least, double Factors, double Transformed, double Gradient)
{
    private const double Runtime = 85e6, CholeskyFactorsPerFunction = 16, SquareMatrices = 90;

    public double Most => Least + Factors + Transformed;

    /// <summary>This rank's factors.</summary>
    private double Count { get; init; }

    public static MemoryEstimate Of(MolecularBasis basis, MolecularBasis? auxiliary, Model? model, Pairing pairing, bool mp2,
        Machine machine)
    {
        int functions = model?.Orbitals ?? basis.Size;
        double n = functions, pairs = model?.Repulsion.Pairs.Count ?? SignificantPairs(basis),
            all = model?.Repulsion.Rows.Rows ?? auxiliary?.Size ?? Math.Min(pairs, CholeskyFactorsPerFunction * n),
            factors = all / machine.Ranks;
        double kept = model?.IsLattice ?? false ? 0 : BuildLayout.CellsFor(functions, pairing.Orbitals, pairing.Occupied),
            occupied = pairing.Electrons.Alpha, virtuals = pairing.Orbitals - occupied;

        // Of the integrals, the starting points and NOF-MP2, only one is at work at a time.
        double integrals = 200 * pairs + (auxiliary is null ? 400 * factors : 3 * all * all),
            start = (pairing.Pairs * virtuals + 12 * factors) * virtuals;
        double passing = Math.Max(integrals, mp2 ? Math.Max(start, occupied * virtuals * (3 * factors + 2 * virtuals)) : start);
        return new(
            Runtime + 8 * (passing + (SquareMatrices + (8 + 4 * machine.Lanes) * machine.Threads) * n * n),
            8 * factors * pairs, 8 * factors * kept, 8 * 4 * all * all)
        { Count = factors };
    }

    /// <summary>The bytes in use while excitations are found. A job that has not got them is refused.</summary>
    public double WithExcitations(Pairing pairing, ExcitationSettings settings, long available)
    {
        double bytes = Least + Factors + ErpaMatrices.Memory(pairing, settings, Count), most = Math.Min(available, ErpaMatrices.MostBytes);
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
        double spilled = Least + Factors - available;
        if ((scratch is not null || spilled > 0) && !Directory.Exists(folder))
            throw new InputException($"the scratch folder {folder} does not exist");
        if (spilled > 0 && new DriveInfo(Path.GetFullPath(folder)).AvailableFreeSpace is var free && spilled > free)
        {
            throw new ResourceException($"this job needs about {Size(Least + Factors)} of memory, "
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

    // Two shells count while their most diffuse primitives overlap by about 1e-12.
    private static double SignificantPairs(MolecularBasis basis)
    {
        Shell[] shells = basis.Shells;
        double[] widths = Vectors.Of(shells.Length, s => 1 / Vectors.Min(shells[s].Exponents));
        double count = 0;
        for (int s = 0; s < shells.Length; s++)
        {
            count += shells[s].Size * (shells[s].Size + 1) / 2;
            for (int t = 0; t < s; t++)
            {
                Vector3D apart = shells[s].Center - shells[t].Center;
                if (apart.Dot(apart) < 30 * (widths[s] + widths[t])) count += shells[s].Size * shells[t].Size;
            }
        }
        return count;
    }
}
