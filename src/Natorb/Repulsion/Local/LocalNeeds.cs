namespace Natorb;

/// <summary>The memory and the limits of a <see cref="LocalRepulsion"/>. They suppose orbitals that stay near their atoms.</summary>
internal static class LocalNeeds
{
    // The side of the largest square that is one array.
    private const int MostAuxiliary = 46_340;

    // About the auxiliary functions of a domain on the exact level, and an orbital's products there, in a chain.
    private const double Domain = 1500;
    private const double Partners = 65;

    // The pairs for each function in a chain. Ice has half as many again and a helix twice as many, and their domains grow so too.
    private const double PairsInAChain = 103;
    private const double MostCrowding = 2;

    /// <summary>The most bytes of integrals that are kept in single precision. More would take much memory and save little time.</summary>
    public static double Kept(int functions) => functions * Math.Min(1.15e6, 12.0 * functions * functions);

    /// <summary>The same in double precision, which only a small molecule has room for.</summary>
    public static double KeptInDouble(int functions) => functions > 600 ? 0 : Math.Min(1e9, 24 * Math.Pow(functions, 3));

    /// <summary>The same for the factorised metrics of the domains.</summary>
    public static double ForMetrics(int functions) => functions * Math.Min(7e5, 1e3 * functions);

    /// <param name="size">That of its builds.</param>
    /// <param name="pairs">The pairs of functions that repel at all.</param>
    /// <param name="auxiliary">The number of auxiliary functions.</param>
    /// <exception cref="ResourceException">An array would be too large.</exception>
    public static RepulsionNeeds Of(BuildSize size, double pairs, double auxiliary)
    {
        SizeLimit.Require(auxiliary, MostAuxiliary, "auxiliary functions", "a smaller auxiliary set");
        double crowding = Math.Clamp(pairs / size.Functions / PairsInAChain, 1, MostCrowding);
        double domain = Math.Min(crowding * Domain, auxiliary);

        // Wider domains also leave more passing arrays between two collections.
        double fits = 8 * crowding * domain * size.Occupied * Math.Min(crowding * Partners, size.Occupied);
        double worker = 8 * (Sites.SliceWidth * Math.Min(pairs, 4e5) + 3 * domain * domain);
        return new()
        {
            Kept = Kept(size.Functions) + KeptInDouble(size.Functions) + ForMetrics(size.Functions),
            Gradient = 8 * (auxiliary * auxiliary + Math.Min(2e8, auxiliary * pairs) + 200 * pairs),
            Buffers = 8 * (auxiliary * (1.5 * auxiliary + 2.0 * size.Occupied) + 100 * pairs) + fits + worker,
            PerWorker = worker,
            MostWorkers = int.MaxValue,
        };
    }
}
