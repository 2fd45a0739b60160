using System.Diagnostics;

namespace Natorb;

/// <summary>One call of the solver. It reports each step, keeps the checkpoint up to date, and ends in a <see cref="Solution"/>.</summary>
internal sealed class SolverRun : IDisposable
{
    private const int AmpleIterations = 2000;
    private const int MostOccupationRounds = 50;

    // Of the model, for each minor orbital, where there is no search.
    private const double FewMoves = 4;

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly List<Progress> steps = [];
    private readonly Workspace workspace;
    private readonly Problem problem;
    private readonly Observer observer;
    private readonly Minimizer minimizer;
    private Checkpoint? blank;
    private SearchState? searching;

    /// <param name="workspace">The problem and its arrays.</param>
    /// <param name="tolerance">The bound on the residual.</param>
    /// <param name="near">The solution that is to be followed, if any.</param>
    /// <param name="kept">The state that a search must not leave, if any.</param>
    public SolverRun(Workspace workspace, double tolerance, Guess? near = null, KeptState? kept = null)
    {
        this.workspace = workspace;
        problem = workspace.Problem;
        observer = workspace.Observer;
        Settings settings = problem.Settings;
        var options = new DescentOptions(tolerance, settings.MaxIterations ?? AmpleIterations)
        {
            Diagonalize = settings.Solver == Solver.Diagonalization,
            HoldOccupations = settings.Vary is Vary.Orbitals or Vary.Nothing,
            Admits = guess => workspace.KeepsCore(guess.Orbitals) && (kept?.Holds(guess) ?? true),
            OnStep = OnStep,
        };
        minimizer = new(workspace.NewEvaluator(workspace.FixCores(near, tolerance)), new(problem.Pairing), options);
    }

    /// <summary>What earlier searches on this problem have met.</summary>
    public SearchHistory History { get; set; } = SearchHistory.Empty;

    /// <summary>The greatest effort that they finished.</summary>
    public Effort Searched { get; set; }

    private double Tolerance => minimizer.Options.Tolerance;

    // Where a descent from the minimum itself begins. New domains move that by several steps, which the exact level would double in cost.
    private Level AtMinimum => problem.HasNarrowDomains ? minimizer.Levels.Working : minimizer.Levels.Exact;

    /// <summary>One descent, over whatever the settings leave free.</summary>
    public Solution Descend(Guess guess, bool nearlyThere)
    {
        bool orbitalsMove = problem.Settings.Vary is Vary.All or Vary.Orbitals;
        bool settled = problem.Settings.Vary == Vary.Nothing;
        Level level = !orbitalsMove ? minimizer.Levels.Exact : nearlyThere ? AtMinimum : minimizer.Levels.Cheapest;
        Descent descent = minimizer.Begin(guess, level);
        if (orbitalsMove) settled = minimizer.Finish(descent, problem.Settings.Functional.Title).HasConverged(Tolerance);

        // A build relaxes the occupations for a limited number of steps, so on their own they take builds until nothing is gained.
        for (int round = 0; !orbitalsMove && !settled && round < MostOccupationRounds; round++)
        {
            double before = descent.Here.Energy;
            descent = minimizer.Begin(descent.Here.Guess, minimizer.Levels.Exact);
            settled = before - descent.Here.Energy < 1e-10;
        }
        return Conclude(descent, null, minimizer.Evaluator.Builds, settled);
    }

    /// <summary>One descent from the solution of this problem or a nearby one, whose softest mode may be known.</summary>
    public Solution Follow(WarmStart from, SoftestMode? mode = null)
    {
        Pairing pairing = problem.Pairing;
        bool same = Identity.Fingerprint(from.Problem) == Identity.Fingerprint(problem);
        (Matrix orbitals, double[] ratios) = from.Guess;
        Matrix? carried = GuessTransfer.Carry(orbitals, pairing.Electrons.Alpha, problem.Space);
        Guess guess = carried is null
            ? GuessTransfer.Project(problem.Space.Overlap * orbitals, from.Problem.Pairing, ratios, problem.Space, pairing)
            : new(carried, ratios);
        if (!same) workspace.CompressToFollow(guess.Orbitals);
        Level level = same ? AtMinimum : minimizer.Levels.Working;
        Descent descent = minimizer.Begin(guess, level, carried is null ? null : from.Memory);
        minimizer.Finish(descent, problem.Settings.Functional.Title);
        return Conclude(descent, mode, minimizer.Evaluator.Builds, descent.HasConverged(Tolerance));
    }

    public Solution Search(StartingPoints starts, SearchState state, bool oneChain)
    {
        bool keeps = problem.Settings.KeepState;
        oneChain |= keeps;
        SearchScope scope = problem.Settings.Effort == Effort.Thorough && !keeps ? SearchScope.Thorough
            : oneChain ? SearchScope.OneChain
            : SearchScope.Normal;
        searching = state;
        if (!oneChain && (state.Leaders.Length == 0 || state.Waiting.Contains(Start.Parts)))
            starts = starts with { Parts = SeparateParts.Solve(workspace, starts) };
        var subject = SearchSubject.Of(minimizer.Evaluator);
        Difficulty least = problem.Molecule.HasOpenMetal || problem.Model is { IsLattice: true } ? Difficulty.Crowded
            : starts.Other is not null || SeparateParts.HasRadicals(problem) ? Difficulty.Strained
            : !problem.SearchesFinely ? Difficulty.Saturated
            : subject.IsSmall ? Difficulty.Crowded
            : Difficulty.Conjugated;
        using var minimizers = new Minimizers(minimizer, Report);
        var search = new MinimumSearch(minimizers, starts, subject with { Least = least, Scope = scope }, state)
        {
            History = History,
            OnState = OnState,
            Portray = problem.Model is null ? new Portraits(problem).Of : _ => null,
        };
        (Descent descent, SoftestMode? mode, string? doubt) = search.Run();
        bool converged = descent.HasConverged(Tolerance);
        History = search.History with { Doubt = doubt };
        if (converged && !keeps) Searched = problem.Settings.Effort;
        return Conclude(descent, mode, search.Builds, converged);
    }

    /// <summary>
    /// One descent, with the model of the weak orbitals. Given starts, it tries one with broken bonds too where that may pay.
    /// </summary>
    public Solution DescendGuided(Guess guess, StartingPoints? starts)
    {
        string stage = problem.Settings.Functional.Title;
        var guided = new GuidedDescent(minimizer, stage, Annealing.Cooling(FewMoves), new(problem.Settings.Seed));
        Level cheapest = minimizer.Levels.Cheapest;
        Descent descent = minimizer.Finish(
            GuidedDescent.HasModelFor(minimizer) ? guided.Run(guess, cheapest) : minimizer.Begin(guess, cheapest), stage);
        int builds = minimizer.Evaluator.Builds + guided.Builds;
        if (starts is not null && descent.HasConverged(Tolerance) && MayBreak(descent.Here))
        {
            starts = starts with { Parts = SeparateParts.Solve(workspace, starts) };
            var trial = new StartTrial(0, problem.Settings.Seed, starts.Parts is null ? Start.BrokenSymmetry : Start.Parts);
            var rival = new Rival(descent.Here.Energy, trial.Patience, 2 * guided.Gained + minimizer.Levels.Cheapest.Error);
            TrialEnd end = trial.Run(Minimizers.Heard(minimizer, null), starts, AmpleIterations, () => rival).Against(rival)!;
            int before = minimizer.Evaluator.Builds;
            Descent? other =
                end.Minimum is { } lower ? minimizer.Finish(minimizer.Begin(lower.Guess, minimizer.Levels.Working), stage) : null;
            if (other?.HasConverged(Tolerance) == true && other.Here.Energy < descent.Here.Energy - SearchHistory.SameMinimum)
                descent = other;
            builds += end.Builds + minimizer.Evaluator.Builds - before;
        }
        return Conclude(descent, null, builds, descent.HasConverged(Tolerance));
    }

    /// <summary>The same solution, unless moves of the model lead lower.</summary>
    public Solution Rearrange(Solution known)
    {
        string stage = problem.Settings.Functional.Title;
        var guided = new GuidedDescent(minimizer, stage, Annealing.Cooling(FewMoves), new(problem.Settings.Seed));
        Descent? descent = GuidedDescent.HasModelFor(minimizer) ? guided.Run(known.Point.Guess, minimizer.Levels.Working) : null;
        bool lower =
            guided.Gained > 0 && minimizer.Finish(descent!, stage).HasConverged(Tolerance) && descent!.Here.Energy < known.Point.Energy;
        int builds = minimizer.Evaluator.Builds + guided.Builds;
        return lower ? Conclude(descent!, null, builds, true) : known with
        {
            Report =
            known.Report with { Builds = builds, Elapsed = clock.Elapsed }
        };
    }

    public void Dispose() => minimizer.Dispose();

    private bool MayBreak(Point point) => problem.Settings.Solver != Solver.Diagonalization && problem.Model is null
        && (Candidate.Of(point, problem.Pairing).Broken > 0 || SeparateParts.HasRadicals(problem));

    private Solution Conclude(Descent descent, SoftestMode? mode, int builds, bool converged)
    {
        Evaluator evaluator = minimizer.Evaluator;
        int before = evaluator.Builds;
        Point point = evaluator.Whole(descent.Here);
        var report = new SolverReport
        {
            Name = minimizer.Options.Diagonalize ? "diagonalization" : "quasi-newton",
            Builds = builds + evaluator.Builds - before,
            Residual = descent.Residual,
            Descents = Math.Max(History.Descents, 1),
            Minima = History.Minima,
            LowestCurvature = mode?.Curvature,
            Steps = [.. steps],
            Elapsed = clock.Elapsed,
        };
        converged &= mode is not { IsNegative: true } && double.IsFinite(point.Energy) && evaluator.Cores is not { State.Converged: false };
        var solution = new Solution(problem, point, converged, Tolerance, report)
        {
            History = History,
            Searched = Searched,
            Softest = mode,
            Memory = descent.Memory,
        };
        observer.Checkpoints.Offer(solution.Checkpoint);
        return solution;
    }

    private void OnState(SearchState state, SearchHistory history)
    {
        searching = state;
        History = history;
        observer.Report(MinimumSearch.Stage, history.Descents, state.Best.Energy);
        Offer(state.Best.Guess, state.Best.Energy);
    }

    // Once a search has a minimum, the checkpoint keeps its best one and not the descent in hand.
    private void OnStep(string stage, Descent descent)
    {
        Report(DescentStep.Of(stage, descent));
        if (searching is not { Leaders.Length: > 0 }) Offer(descent.Here.Guess, descent.Here.Energy);
    }

    private void Report(DescentStep step)
    {
        if (step.Stage == MinimumSearch.Stage) return;
        steps.Add(new(step.Stage) { Energy = step.Energy, Residual = step.Residual });
        observer.Report(step.Stage, step.Iterations, step.Energy, step.Residual);
    }

    private void Offer(Guess guess, double energy)
    {
        blank ??= Checkpoint.Of(problem, guess, energy);
        observer.Checkpoints.Offer(
            blank with { Guess = guess, Energy = energy, History = History, Searched = Searched, Search = searching });
    }
}
