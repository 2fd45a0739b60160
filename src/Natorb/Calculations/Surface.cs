namespace Natorb;

/// <summary>
/// The energy surface of one minimum of the functional: searched for at the first geometry, and followed from there.
/// Every sample goes into the checkpoint. Whatever walks the surface is deterministic, so a restart replays those samples,
/// and computes again from the first that is new.
/// </summary>
internal sealed class Surface : ISurface, IDisposable
{
    /// <summary>The residual that makes gradients good to about 1e-6 Eh/bohr.</summary>
    public const double PreciseTolerance = 1e-7;

    private readonly Problem start;
    private readonly Observer observer;
    private readonly Checkpoint? restart;
    private readonly Queue<Sample> replay;
    private Journal journal;
    private ElectronicState? state;
    private Anchor? anchor, earlier, lastProbe;
    private double[] position;

    /// <summary>The task is a text that differs whenever the walk would.</summary>
    public Surface(Problem start, string task, Observer observer, Checkpoint? restart)
    {
        (this.start, this.observer, this.restart, position) = (start, observer, restart, start.Molecule.Coordinates);
        journal = new(new StableHash().Add(start.Fingerprint).Add(task).ToString(), []);
        Resumed = restart?.Journal?.Key == journal.Key;
        replay = new(Resumed ? restart!.Journal!.Samples : []);
        observer.Checkpoints.Journal = Resumed ? restart!.Journal : journal;
        if (replay.Count > 0) anchor = new(start.At(restart!.Molecule.Coordinates), restart.Guess);
    }

    /// <summary>For a walk in even steps: each geometry's first guess continues the way through the last two.</summary>
    public bool Extrapolates { get; init; }

    /// <summary>Whether the electrons converged at every geometry so far.</summary>
    public bool AllConverged { get; private set; } = true;

    /// <summary>Whether the checkpoint was of this very walk.</summary>
    public bool Resumed { get; }

    public int Builds { get; private set; }
    public TimeSpan SolverTime { get; private set; }

    public Sample MoveTo(double[] coordinates, double gradientError)
    {
        (position, lastProbe) = (coordinates, null);
        return Replayed(coordinates)
            ?? Record(Settle(start.Settings.Mp2 ? PreciseTolerance : Math.Clamp(gradientError / 2, PreciseTolerance, 5e-5)));
    }

    public Sample Probe(double[] coordinates)
    {
        if (Replayed(coordinates) is { } known) return known;
        if (!IsAt(anchor, position)) Settle(PreciseTolerance);
        Release();

        // Probes come in opposite pairs, and the first tells the way to the second.
        bool mirrored = IsAt(lastProbe, Vectors.Of(position.Length, i => 2 * position[i] - coordinates[i]));
        using var probe = new ElectronicState(start.At(coordinates), Observer.None);
        probe.Follow(mirrored ? anchor!.Extrapolated(lastProbe!) : anchor!, PreciseTolerance);
        Count(probe);
        (lastProbe, anchor) = (probe.Anchor, anchor! with { Memory = probe.Anchor.Memory });
        return Record(probe);
    }

    /// <summary>The electrons at a geometry, converged precisely.</summary>
    public ElectronicState StateAt(double[] coordinates)
    {
        position = coordinates;
        return Settle(PreciseTolerance);
    }

    /// <summary>
    /// Searches again at a sampled geometry, and says whether that found a lower minimum, which is then the one followed.
    /// </summary>
    public bool FindLower(Sample end)
    {
        if (!start.SearchesPathEnds) return false;
        position = end.Coordinates;
        if (Replayed(position) is { } known) return known.Energy < end.Energy;
        bool lower = Settle(PreciseTolerance).SearchAgain();
        Count(state!);
        anchor = state!.Anchor;

        // The journal needs only the verdict, which the sign of this change gives.
        Record(end with { Energy = end.Energy + (lower ? -1 : 0) * MinimumLedger.SameMinimum });
        return lower;
    }

    public void Dispose() => Release();

    private static bool IsAt(Anchor? solution, double[] coordinates) =>
        solution is not null && AreSame(solution.Problem.Molecule.Coordinates, coordinates);

    private static bool AreSame(double[] a, double[] b) => Vectors.MaxAbs(Vectors.Difference(a, b)) < 1e-9;

    private ElectronicState Settle(double tolerance)
    {
        bool moves = anchor is not null && !IsAt(anchor, position);
        if (state is null || moves)
        {
            Release();
            state = new(start.At(position), observer);
        }
        if (anchor is null)
        {
            state.Solve(restart);
            Count(state);
            anchor = state.Anchor;
        }
        state.Follow(moves && earlier is not null ? anchor.Extrapolated(earlier) : anchor, tolerance);
        if (moves && Extrapolates) earlier = anchor;
        Count(state);
        anchor = state.Anchor;
        return state;
    }

    private void Count(ElectronicState solved) =>
        (Builds, SolverTime, AllConverged) =
            (Builds + solved.Report.Builds, SolverTime + solved.Report.Elapsed, AllConverged && solved.Converged);

    private Sample? Replayed(double[] coordinates)
    {
        if (replay.TryDequeue(out Sample? sample) && AreSame(sample.Coordinates, coordinates))
        {
            journal = journal with { Samples = journal.Samples.Add(sample) };
            return sample;
        }
        replay.Clear();
        return null;
    }

    private Sample Record(ElectronicState solved)
    {
        Sample sample = solved.Sample();
        AllConverged &= solved.Converged;
        return Record(sample);
    }

    // Once a sample has failed to converge no more are kept, so that a restart computes them again.
    private Sample Record(Sample sample)
    {
        if (AllConverged) observer.Checkpoints.Journal = journal = journal with { Samples = journal.Samples.Add(sample) };
        return sample;
    }

    private void Release()
    {
        state?.Dispose();
        state = null;
    }
}
