using System.Diagnostics;

namespace Natorb;

/// <summary>A calculation on one molecule. Making it checks the input and plans the work; its methods compute.</summary>
public sealed class Calculation
{
    private readonly Problem problem;

    /// <summary>Checks and plans a calculation.</summary>
    /// <exception cref="InputException">The molecule, basis set and settings do not make a possible calculation.</exception>
    /// <exception cref="ResourceException">It would not fit in memory.</exception>
    public Calculation(Molecule molecule, BasisSet basis, Settings? settings = null) =>
        problem = Problem.Of(molecule, basis, settings ?? new());

    /// <summary>The settings that were asked for.</summary>
    public Settings Settings => problem.Settings;

    /// <summary>The settings in force.</summary>
    public Plan Plan => problem.Plan;

    /// <summary>Hears of each step. Calls come one at a time, but not all on one thread.</summary>
    public Action<Progress>? OnProgress { get; init; }

    /// <summary>Is given the state every few seconds, at the end, and on cancellation.</summary>
    public Action<Checkpoint>? OnCheckpoint { get; init; }

    /// <summary>
    /// A state to go on from. If it is of another geometry, basis set, functional or partition, it serves as the first guess.
    /// </summary>
    /// <exception cref="InputException">It is of other atoms.</exception>
    public Checkpoint? Restart
    {
        get;
        init
        {
            if (value is not null) problem.Check(value);
            field = value;
        }
    }

    internal MolecularBasis Basis => problem.Basis;

    /// <summary>Minimises the functional.</summary>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public Result Energy(CancellationToken cancellation = default) => Run((start, observer) =>
    {
        if (start.Settings.Fragment.Count > 0) return new FragmentTask(start, observer).Run();
        using var state = new ElectronicState(start, observer);
        state.Solve(Restart);
        return state.ToResult();
    }, cancellation);

    /// <summary>The energy and its analytic gradient.</summary>
    /// <exception cref="InputException">The settings hold the orbitals fixed.</exception>
    public Result Gradient(CancellationToken cancellation = default) => OnSurface(tasks => tasks.Gradient(), cancellation);

    /// <summary>Finds a minimum or a saddle point of the geometry and, if conditions are given, its frequencies.</summary>
    /// <exception cref="InputException">The settings are impossible.</exception>
    public Result Optimize(
        OptimizationSettings? settings = null, FrequencySettings? frequencies = null, CancellationToken cancellation = default)
    {
        (settings ??= new()).Validate(problem.Molecule);
        frequencies?.Validate();
        if (problem.Molecule.Atoms.Where((atom, i) => atom.IsGhost && (frequencies is not null || !settings.FrozenAtoms.Contains(i))).Any())
            throw GhostsCannotMove();
        return OnSurface(tasks => tasks.Optimize(settings, frequencies), cancellation);
    }

    /// <summary>Harmonic frequencies, infrared intensities and thermochemistry at the molecule's geometry.</summary>
    /// <exception cref="InputException">The settings are impossible.</exception>
    public Result Frequencies(FrequencySettings? settings = null, CancellationToken cancellation = default)
    {
        (settings ??= new()).Validate();
        if (problem.Molecule.Atoms.Any(atom => atom.IsGhost)) throw GhostsCannotMove();
        return OnSurface(tasks => tasks.Frequencies(settings), cancellation);
    }

    /// <summary>A rigid scan over one or two coordinates. A point that fails is marked, and the others go on.</summary>
    /// <exception cref="InputException">The coordinates are impossible.</exception>
    public Result Scan(IReadOnlyList<ScanCoordinate> coordinates, CancellationToken cancellation = default) =>
        Run((start, observer) => new ScanTask(start.ForPaths(), coordinates, observer, Restart).Run(), cancellation);

    private static InputException GhostsCannotMove() =>
        new("ghost atoms have no mass and feel no real force, so they must be frozen, and rule out frequencies");

    private Result OnSurface(Func<GeometryTasks, Result> task, CancellationToken cancellation) =>
        Run((start, observer) => task(new(start.ForGradients(), observer, Restart)), cancellation);

    private Result Run(Func<Problem, Observer, Result> work, CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        var observer = new Observer(OnProgress, new(OnCheckpoint));
        try
        {
            Machine machine = problem.Machine.Cluster is null
                ? problem.Machine with { Cancellation = cancellation }
                : problem.Machine with { SharedCancellation = cancellation };
            return work(problem with { Machine = machine }, observer) with { Elapsed = clock.Elapsed };
        }
        finally
        {
            observer.Checkpoints.Flush();
        }
    }
}
