namespace Natorb;

/// <summary>
/// The end of a descent, which climbs from its present accuracy to all factors in double precision. A build on those costs four coarse
/// ones or more, so they only measure the coarse ones' error while single precision can show the way. One that
/// settles goes on beyond the tolerance, while soft modes still lower the energy.
/// </summary>
internal sealed class Finishing(Minimizer minimizer, Descent descent, string stage, bool settles)
{
    /// <summary>Below this residual the coarse Hamiltonian has nothing more to tell.</summary>
    public const double CoarseResidual = 1e-5;

    // The same for the rough one, and the residual at which the coarse one's error is first measured.
    private const double RoughResidual = 1e-4;
    private const double GaugeResidual = 3e-5;

    // What three steps gain, in Eh, when a descent has settled.
    private const double SettledFall = 1e-7;

    // A detour aims below the goal, as its correction is not exact.
    private const double Margin = 0.7;

    private const int MostDetours = 3;
    private const int MostDetourSteps = 30;
    private const int MostSettlingSteps = 40;

    private readonly DescentOptions options = minimizer.Options;
    private readonly List<double> fallen = [];

    private double Goal => Math.Max(options.Tolerance, CoarseResidual);

    private double RecentFall => fallen.Count > 3 ? fallen[^1] - fallen[^4] : double.PositiveInfinity;

    private bool IsSettled => !settles || fallen.Count > MostSettlingSteps || descent.Residual < 1e-7 || RecentFall < SettledFall;

    public Descent Run()
    {
        if (descent.Accuracy == Accuracy.Rough)
            StepUntil(() => descent.Accuracy != Accuracy.Rough || descent.HasConverged(Math.Max(options.Tolerance, RoughResidual)));
        if (descent.Accuracy == Accuracy.Rough) descent.Promote();
        if (descent.Accuracy != Accuracy.Full) Approach();
        for (int detours = 1; detours < MostDetours; detours++)
            if (descent.HasConverged(options.Tolerance < CoarseResidual ? 3 * Goal : Goal) || !TakeDetour()) break;
        StepUntil(() => IsSettled && descent.HasConverged(options.Tolerance));
        return descent;
    }

    private void Approach()
    {
        // Close to the minimum, so that the error is measured once.
        if (minimizer.Evaluator.Hamiltonian.IsCompressed)
            StepUntil(() => descent.HasConverged(Math.Max(options.Tolerance, GaugeResidual)));
        if (TakeDetour()) return;
        StepUntil(() => descent.HasConverged(Goal));
        descent.Refine();
    }

    private bool TakeDetour()
    {
        if (descent.Iterations >= options.MostIterations || !descent.TryDetour()) return false;
        int last = descent.Iterations + MostDetourSteps;
        StepUntil(() => (descent.HasConverged(Margin * Goal) && IsSettled) || descent.Iterations >= last);
        descent.Refine();
        return true;
    }

    private void StepUntil(Func<bool> goal)
    {
        fallen.Clear();
        minimizer.Run(descent, stage, () =>
        {
            fallen.Add(descent.Fallen);
            return goal();
        });
    }
}
