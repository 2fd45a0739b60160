namespace Natorb;

/// <summary>The levels that a descent climbs, cheapest first. The last is exact, and every number reported comes from it.</summary>
internal sealed class Levels(params Level[] rungs)
{
    /// <summary>The floor of a working level. Its error in the gradient is about this large, so further steps would be wasted.</summary>
    public const double WorkingFloor = 1e-5;

    public IReadOnlyList<Level> All => rungs;

    public Level Cheapest => rungs[0];

    /// <summary>The last before the exact one, if there is one. Most steps are taken on it, and minima are ranked by it.</summary>
    public Level Working => rungs[Math.Max(rungs.Length - 2, 0)];

    public Level Exact => rungs[^1];

    /// <summary>
    /// A whole level that shows what the working one misses. It is given where the working one is so much cheaper than the exact one
    /// that a descent should end on a detour through it.
    /// </summary>
    public Level? Gauge { get; init; }

    /// <summary>A level that is so much cheaper than the working one that soft modes should be followed on a detour through it.</summary>
    public Level? Guide { get; init; }

    /// <summary>For local fitting: how many times more the last rough level leaves out than the exact one.</summary>
    public double? Narrowing { get; init; }

    /// <summary>Whether a level lies below the working one, and serves only the first steps.</summary>
    public bool IsRough(Level level) => Array.IndexOf(rungs, level) is >= 0 and int place && place < rungs.Length - 2;

    public Level Above(Level level) => IsRough(level) ? rungs[Array.IndexOf(rungs, level) + 1] : Exact;
}
