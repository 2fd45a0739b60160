using System.Diagnostics;

namespace Natorb;

/// <summary>A calculation on one molecule. Making it checks the input and plans the work; its methods compute.</summary>
public sealed class Calculation
{
    private readonly Problem problem;

    /// <summary>Checks and plans a calculation.</summary>
    /// <exception cref="InputException">The molecule, basis set and settings do not make a possible calculation.</exception>
    /// <exception cref="ResourceException">It would not fit in memory.</exception>
    public Calculation(Molecule molecule, BasisSet basis, Settings? settings = null) => problem = Problem.Of(molecule, basis, settings ?? new());

    /// <summary>The settings in force.</summary>
    public Plan Plan => problem.Plan;

    /// <summary>Hears of each step, on the thread that makes it.</summary>
    public Action<Progress>? OnProgress { get; init; }

    /// <summary>Minimises the functional.</summary>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public Result Energy(CancellationToken cancellation = default)
    {
        var clock = Stopwatch.StartNew();
        using var state = new ElectronicState(problem with { Machine = problem.Machine with { Cancellation = cancellation } }, OnProgress);
        state.Solve();
        return state.ToResult() with { Elapsed = clock.Elapsed };
    }
}
