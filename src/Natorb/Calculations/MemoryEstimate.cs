namespace Natorb;

/// <summary>The memory that a calculation needs, from its sizes alone.</summary>
internal static class MemoryEstimate
{
    private const double Runtime = 70e6, CholeskyFactorsPerFunction = 16, SquareMatrices = 60;

    public static double Bytes(MolecularBasis basis, MolecularBasis? auxiliary, Pairing pairing, bool mp2, int threads)
    {
        double n = basis.Size, pairs = SignificantPairs(basis), factors = auxiliary?.Size ?? Math.Min(pairs, CholeskyFactorsPerFunction * n);
        double kept = BuildLayout.CellsFor(basis.Size, pairing.Orbitals, pairing.Occupied), virtuals = pairing.Orbitals - pairing.Electrons.Alpha;
        double start = pairing.Pairs * virtuals * virtuals + (mp2 ? 3 * pairing.Electrons.Alpha : 12) * virtuals * factors;
        return Runtime + 8 * (factors * pairs + Math.Max(factors * kept, start) + (SquareMatrices + 20 * threads) * n * n + 150 * pairs);
    }

    /// <summary>Refuses a job that needs more than there is.</summary>
    public static void Require(double bytes, long available)
    {
        if (bytes <= available) return;
        throw new ResourceException($"this job needs about {Size(bytes)} of memory, and {Size(available)} is available; "
            + "use RI integrals, fewer weak orbitals, a smaller basis set, or more memory");
    }

    public static string Size(double bytes) => bytes < 1e9 ? Invariant($"{bytes / 1e6:0} MB") : Invariant($"{bytes / 1e9:0.0} GB");

    // Two shells count while their most diffuse primitives overlap by about 1e-12.
    private static double SignificantPairs(MolecularBasis basis)
    {
        Shell[] shells = basis.Shells;
        double[] widths = Vectors.Of(shells.Length, s => 1 / shells[s].Exponents.Min());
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
