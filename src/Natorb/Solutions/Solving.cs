namespace Natorb;

/// <summary>The ways to a <see cref="Solution"/>.</summary>
internal static class Solving
{
    /// <summary>
    /// Finds the minimum with the effort asked for, from a cold start or from a checkpoint, to the plan's tolerance or to another.
    /// </summary>
    public static Solution Solve(this Workspace workspace, Checkpoint? restart = null, bool oneChain = false, double? tolerance = null)
    {
        Problem problem = workspace.Problem;
        Settings settings = problem.Settings;
        if (settings.KeepState && restart is not null) return workspace.KeepState(restart);
        bool correlates = problem.Pairing.Pairs > 0;
        MeanField meanField = workspace.MeanField;
        using var run = new SolverRun(workspace, tolerance ?? problem.Plan.Tolerance);
        var opening = new Opening(workspace, restart);
        run.History = opening.History;
        run.Searched = opening.Resumed?.Searched ?? Effort.Quick;
        if (settings.Effort > run.Searched && settings.Vary == Vary.All && correlates)
            return run.Search(opening.Starts, opening.Search(), oneChain);

        // One descent from orbitals that the user gave keeps to their minimum.
        if (settings.Vary == Vary.All && correlates && (restart is null || opening.Resumed is { Converged: false }))
            return run.DescendGuided(opening.Guess(), settings.Guess == InitialGuess.Pairs ? opening.Starts : null)
                with
            { Unheeded = opening.Unheeded };
        bool nearlyThere = opening.Resumed is { Converged: true } || !correlates;
        Solution solution = run.Descend(opening.Guess(), nearlyThere) with { Unheeded = opening.Unheeded };

        // With nothing to correlate, the search among Hartree-Fock's states is the search.
        bool searches = !correlates && settings.Vary == Vary.All && settings.Effort != Effort.Quick;
        return searches && solution.Point.Energy > meanField.Energy + 1e-6
            ? run.Descend(new(meanField.Orbitals, []), nearlyThere: true)
            : solution;
    }

    /// <summary>Converges the minimum that a nearby problem had, to the given tolerance or to the user's, whichever is tighter.</summary>
    public static Solution Follow(this Workspace workspace, WarmStart from, double tolerance)
    {
        using var run = new SolverRun(workspace, Tighter(workspace, tolerance), from.Guess);
        return run.Follow(from);
    }

    /// <summary>Converges a solution of this very problem further. It keeps the record of its search.</summary>
    public static Solution Tighten(this Workspace workspace, Solution solution, double tolerance)
    {
        tolerance = Tighter(workspace, tolerance);
        if (solution.Report.Residual < tolerance)
            return solution with { Tolerance = tolerance, Report = solution.Report with { Builds = 0, Elapsed = TimeSpan.Zero } };
        using var run = new SolverRun(workspace, tolerance, solution.Point.Guess);
        run.History = solution.History;
        run.Searched = solution.Searched;
        Solution tighter = run.Follow(solution.WarmStart, solution.Softest);
        SolverReport report = tighter.Report with { Steps = [.. solution.Report.Steps, .. tighter.Report.Steps] };
        return tighter with { Report = report, Unheeded = solution.Unheeded, MovedFromKept = solution.MovedFromKept };
    }

    /// <summary>
    /// Looks again from a solution, and gives a lower minimum if there is one; else the same point, with the record of this search.
    /// With a quick effort that is one cold descent.
    /// </summary>
    public static Solution SearchAgain(this Workspace workspace, Solution known, bool oneChain = false)
    {
        Problem problem = workspace.Problem;
        bool cold = problem.Settings is { Effort: Effort.Quick, KeepState: false };
        Solution found = workspace.Solve(cold ? null : Checkpoint.Of(problem, known.Point.Guess, known.Point.Energy), oneChain);
        found = found with { Report = found.Report with { Steps = [.. known.Report.Steps, .. found.Report.Steps] } };
        if (found.Converged && found.Point.Energy < known.Point.Energy - SearchHistory.SameMinimum) return found;
        Solution kept = known with
        {
            Report = found.Report with { Residual = known.Report.Residual },
            History = found.History,
            Searched = found.Searched,
        };
        workspace.Observer.Checkpoints.Offer(kept.Checkpoint);
        return kept;
    }

    /// <summary>The solution, or a lower one with the weak orbitals arranged as their model now prefers.</summary>
    public static Solution Rearrange(this Workspace workspace, Solution known)
    {
        using var run = new SolverRun(workspace, known.Tolerance, known.Point.Guess);
        return run.Rearrange(known);
    }

    // One descent settles the state in this problem, and hops then look for its lowest minimum. A lower state is no concern of theirs.
    private static Solution KeepState(this Workspace workspace, Checkpoint restart)
    {
        Problem problem = workspace.Problem;
        var opening = new Opening(workspace, restart);
        Guess given = opening.Guess();
        Solution solution;
        using (var first = new SolverRun(workspace, problem.Plan.Tolerance, given))
            solution = first.Descend(given, problem.Pairing.Pairs == 0);
        if (solution.Converged && problem.Settings.Effort != Effort.Quick && problem.Pairing.Pairs > 0)
        {
            Guess settled = solution.Point.Guess;
            using var run = new SolverRun(workspace, problem.Plan.Tolerance, settled, new(problem, settled)) { History = opening.History };
            Solution searched = run.Search(opening.Starts, opening.SearchNear(settled), oneChain: true);
            solution = searched with { Report = searched.Report with { Builds = searched.Report.Builds + solution.Report.Builds } };
        }
        return solution with { MovedFromKept = new KeptState(problem, given).Moved(solution.Point.Guess) };
    }

    private static double Tighter(Workspace workspace, double tolerance) =>
        Math.Min(tolerance, workspace.Problem.Settings.Tolerance ?? tolerance);
}
