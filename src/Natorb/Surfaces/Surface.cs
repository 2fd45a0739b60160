using System.Collections.Immutable;
using System.Diagnostics;

namespace Natorb;

/// <summary>The energy surface of one minimum of the functional: searched for at the first geometry, and followed from there.</summary>
internal sealed class Surface(Problem start, Observer observer, Checkpoint? restart) : ISurface, IDisposable
{
    /// <summary>The residual that makes gradients good to about 1e-6 Eh/bohr.</summary>
    public const double PreciseTolerance = 1e-7;

    private const double ComparedTolerance = 5e-5;

    // In bohr. A minimum is not followed to a geometry in which some atom has moved further from every remembered one.
    private const double TooFar = 1.5;

    // In Eh, between two precise solutions for one minimum.
    private const double SameEnergy = 1e-8;

    private readonly List<WarmStart> landmarks = [];
    private ImmutableList<Station> stored = [];
    private Checkpoint? guess = restart;
    private double[] position = start.Molecule.Coordinates;
    private WarmStart? followed, earlier;
    private (double[] Position, WarmStart? Followed) left;

    // The electrons in hand, and their sample once it has been taken.
    private Workspace? workspace;
    private Solution? solution;
    private Sample? sample;
    private bool sampleConverged;

    /// <summary>For a walk in even steps: each geometry's first guess continues the way through the last two.</summary>
    public bool Extrapolates { get; init; }

    /// <summary>For a walk that jumps about: it keeps this many solutions, and follows the nearest in place of the last.</summary>
    public int Remembers { get; init; }

    /// <summary>Whether the electrons converged at every geometry so far, those of a numerical gradient included.</summary>
    public bool AllConverged { get; private set; } = true;

    /// <summary>Why differences first stood in for an analytic gradient; null if they never did.</summary>
    public string? Fallback { get; private set; }

    /// <summary>Hears of each geometry that is sampled precisely and has converged.</summary>
    public Action<Station>? OnStation { get; init; }

    /// <summary>The most of any solution so far; see <see cref="Solution.MovedFromKept"/>.</summary>
    public double MovedFromKept { get; private set; }

    public int Builds { get; private set; }
    public TimeSpan SolverTime { get; private set; }

    /// <summary>Follows this minimum from now on, in place of searching for one.</summary>
    public void ResumeFrom(WarmStart known) => Remember(followed = known);

    /// <summary>Takes over what an earlier run of the same walk has found.</summary>
    public void Recall(Journal journal) => (stored, Fallback) = (journal.Stations, journal.Fallback);

    /// <summary>Counts a stored sample that had not converged.</summary>
    public void RecallFailure() => AllConverged = false;

    /// <summary>Searches for a minimum at the next geometry, in place of following one.</summary>
    public void StartAnew()
    {
        Release();
        followed = null;
    }

    /// <summary>
    /// Follows the minimum from another geometry to this one or, without one, searches here. It gives the height of what it found above
    /// the minimum known here, and keeps the lower.
    /// </summary>
    public double Compare(double[] coordinates, double[]? from)
    {
        Pass(coordinates);
        Settle(ComparedTolerance);
        Solution known = solution!;
        Solution other =
            from is null ? workspace!.SearchAgain(known, oneChain: true) : workspace!.Follow(Nearest(from)!, ComparedTolerance);
        double above = other.Converged ? other.Point.Energy - known.Point.Energy : 0;
        if (above < -SearchHistory.SameMinimum) Hold(other);
        else Charge(other);
        return above;
    }

    /// <summary>Goes to a geometry without computing anything there.</summary>
    public void Pass(double[] coordinates)
    {
        left = (position, followed);
        position = coordinates;
    }

    public Sample MoveTo(double[] coordinates, double gradientError)
    {
        Pass(coordinates);

        // A correction is not stationary in the orbitals.
        Settle(start.SurfaceCorrection is null ? Math.Clamp(gradientError / 2, PreciseTolerance, 5e-5) : PreciseTolerance);
        return SampleInHand();
    }

    public void Retreat()
    {
        Release();
        (position, followed) = left;
    }

    public Sample Probe(double[] coordinates) => ProbeAll([coordinates])[0];

    public Sample[] ProbeAll(IReadOnlyList<double[]> points, Action<int>? onAwaited = null)
    {
        if (points.Count == 0) return [];
        var samples = new List<Sample>();
        onAwaited?.Invoke(0);
        ProbeInTurn(points, probe =>
        {
            samples.Add(probe);
            if (samples.Count < points.Count) onAwaited?.Invoke(samples.Count);
        });
        return [.. samples];
    }

    /// <summary>Probes side by side. Each sample is handed on in its turn, with the record of the walk as it then stands.</summary>
    public void ProbeInTurn(IReadOnlyList<double[]> points, Action<Sample> take)
    {
        if (!IsAt(followed, position)) Settle(PreciseTolerance);
        Release();
        var clock = Stopwatch.StartNew();
        TimeSpan solving = TimeSpan.Zero;
        Lbfgs? learnt = Probing.Around(followed!, points, observer, probe =>
        {
            Builds += probe.Report.Builds;
            solving += probe.Report.Elapsed;
            Fallback ??= probe.Fallback;
            AllConverged &= probe.Converged;
            take(probe.Sample);
        });
        followed = followed! with { Memory = learnt };

        // Time that solves have spent side by side counts once.
        SolverTime += solving < clock.Elapsed ? solving : clock.Elapsed;
    }

    /// <summary>The electrons at a geometry, converged precisely. The workspace lasts until the next call.</summary>
    public (Workspace Workspace, Solution Solution) SolveAt(double[] coordinates)
    {
        position = coordinates;
        Station? station = stored.Find(known => AreSame(known.Sample.Coordinates, coordinates));
        if (station is not null && followed is not null && !IsAt(followed, coordinates))
        {
            Release();
            followed = new(start.At(coordinates), station.Guess);
        }
        Settle(PreciseTolerance);
        if (station is not null && solution!.Converged && Math.Abs(solution.Point.Energy - station.Energy) < SameEnergy) Restore(station);
        return (workspace!, solution!);
    }

    /// <summary>The same as a sample.</summary>
    public Sample SampleAt(double[] coordinates)
    {
        (_, Solution solved) = SolveAt(coordinates);
        Sample taken = SampleInHand();
        if (sampleConverged) OnStation?.Invoke(new(taken, solved.Point.Energy, solved.Point.Guess, solved.History, solved.Searched));
        return taken;
    }

    /// <summary>Searches again at a geometry, and says whether that has found a lower minimum, which is then the one followed.</summary>
    public bool SearchAt(double[] coordinates)
    {
        (Workspace here, Solution known) = SolveAt(coordinates);
        Hold(here.SearchAgain(known));
        return solution!.Point.Energy < known.Point.Energy;
    }

    /// <summary>Counts the cost of a solution among the walk's.</summary>
    public void Charge(Solution solved)
    {
        Builds += solved.Report.Builds;
        SolverTime += solved.Report.Elapsed;
    }

    public void Dispose() => Release();

    public static bool AreSame(double[] a, double[] b) => Vectors.MaxAbs(Vectors.Difference(a, b)) < 1e-9;

    private static bool IsAt(WarmStart? known, double[] coordinates) =>
        known is not null && AreSame(known.Problem.Molecule.Coordinates, coordinates);

    private void Settle(double tolerance)
    {
        bool moves = followed is not null && !IsAt(followed, position);
        if (moves) Release();
        if (moves && Remembers > 0)
        {
            WarmStart nearest = Nearest(position)!;
            followed = Vectors.MaxAbs(Offset(nearest, position)) > TooFar ? null : nearest;
        }
        workspace ??= new(start.At(position), observer);

        // A second descent on local fits would have new domains, and take as long as the first one's end.
        bool once = start.HasNarrowDomains;
        if (once) tolerance = Math.Max(tolerance, Math.Min(LocalLevels.ForGradient, start.Plan.Tolerance));
        if (followed is null) Hold(workspace.Solve(guess, tolerance: once ? Math.Min(tolerance, start.Plan.Tolerance) : null));
        guess = null;
        WarmStart from = followed!;
        Hold(solution is not null ? workspace.Tighten(solution, tolerance)
            : workspace.Follow(moves && earlier is not null ? from.Extrapolated(earlier) : from, tolerance));
        if (moves && Extrapolates) earlier = from;
    }

    private void Hold(Solution solved)
    {
        if (!ReferenceEquals(solved.Point, solution?.Point)) sample = null;
        solution = solved;
        Remember(followed = solved.WarmStart);
        AllConverged &= solved.Converged;
        MovedFromKept = Math.Max(MovedFromKept, solved.MovedFromKept);
        Charge(solved);
    }

    private void Restore(Station station)
    {
        if (sample is null) (sample, sampleConverged) = (station.Sample, true);
        if (solution!.History.Descents > 0 || station.History.Descents == 0) return;
        solution = solution with
        {
            History = station.History,
            Searched = station.Searched,
            Report = solution.Report with { Descents = station.History.Descents, Minima = station.History.Minima },
        };
        observer.Checkpoints.Offer(solution.Checkpoint);
    }

    private static double[] Offset(WarmStart known, double[] coordinates) =>
        Vectors.Difference(known.Problem.Molecule.Coordinates, coordinates);

    private WarmStart? Nearest(double[] coordinates) =>
        landmarks.Prepend(followed).OfType<WarmStart>().MinBy(known => Vectors.Norm(Offset(known, coordinates)));

    // The oldest go first. What a descent has learnt is large, and is kept for the last solution only.
    private void Remember(WarmStart known)
    {
        if (Remembers == 0) return;
        landmarks.RemoveAll(old => Vectors.Norm(Offset(old, known.Problem.Molecule.Coordinates)) < 0.15);
        if (landmarks.Count >= Remembers) landmarks.RemoveAt(0);
        landmarks.Add(known with { Memory = null });
    }

    private Sample SampleInHand() => sample ??= Take(workspace!, solution!);

    private Sample Take(Workspace there, Solution solved)
    {
        (Sample taken, bool converged, string? fallback) = there.Sample(solved);
        Fallback ??= fallback;
        AllConverged &= sampleConverged = converged;
        return taken;
    }

    private void Release()
    {
        workspace?.Dispose();
        workspace = null;
        solution = null;
        sample = null;
    }
}
