namespace Natorb;

/// <summary>
/// The end of a descent, which climbs from its present level to the exact one. Where a build on that costs four working ones or more,
/// it only measures the working level's error, for as long as that level's precision can show the way. One that
/// settles goes on beyond the tolerance, while soft modes still lower the energy.
/// </summary>
internal sealed class Finishing(Minimizer minimizer, Descent descent, string stage, bool settles)
{
    // The working level's error is measured first, and is worth measuring again, at so many times its floor.
    private const double NearFloor = 3;

    // What three steps gain, in Eh, when a descent has settled.
    private const double SettledFall = 1e-7;

    // A detour aims below the goal, as its correction is not exact.
    private const double Margin = 0.7;

    // Each detour gains about a digit. Where these limits are met, the exact level does better.
    private const int MostDetours = 3;
    private const int MostDetourSteps = 30;

    // In radians. Steps that turn further, and are not halved from one to the next, follow a soft mode.
    private const double Sliding = 2e-3;
    private const int MostSlides = 4;

    // Below this share of its floor, a rough level is left however long the steps are.
    private const double Flat = 0.25;

    // A mode that is still falling after so many steps, or below this residual, is flat for every purpose.
    private const int MostSettlingSteps = 40;
    private const double SettledResidual = 1e-7;

    private readonly DescentOptions options = minimizer.Options;
    private readonly List<double> fallen = [];

    private Levels Levels => minimizer.Evaluator.Levels;

    private double Floor => Levels.Working.Floor;

    // Narrow domains hold back orbitals that are spreading, so steps on them are mostly wasted.
    private bool Spreads => Levels.Guide is not null && minimizer.Evaluator.Functional.SpreadsOrbitals;

    private double Goal => Math.Max(options.Tolerance, Floor);

    // A descent that noise has driven off the working level gains nothing by going back to it.
    private bool MayDetour => !options.Diagonalize && descent.Iterations < options.MostIterations
        && (descent.Level.IsNoisy || descent.Level == Levels.Exact || !Levels.Working.IsNoisy);

    private double RecentFall => fallen.Count > 3 ? fallen[^1] - fallen[^4] : double.PositiveInfinity;

    private bool IsSettled =>
        !settles || fallen.Count > MostSettlingSteps || descent.Residual < SettledResidual || RecentFall < SettledFall;

    public Descent Run()
    {
        while (descent.IsRough)
        {
            Level level = descent.Level;
            StepUntil(() => descent.Level != level
                || descent.HasConverged(Math.Max(options.Tolerance, Leaving(level))));
            if (descent.Level == level) descent.Climb();
        }
        if (descent.Level != Levels.Exact) Approach();
        for (int detours = 1; detours < MostDetours; detours++)
            if (descent.HasConverged(options.Tolerance < Floor ? NearFloor * Goal : Goal) || !TakeDetour()) break;
        StepUntil(() => IsSettled && descent.HasConverged(options.Tolerance));
        return descent;
    }

    private double Leaving(Level rough) => Spreads ? (rough == Levels.Cheapest ? NearFloor : 1) * rough.Floor
        : (descent.Stride > rough.Stride ? Flat : 1) * rough.Floor;

    // Soft modes take many steps, so they are followed on a cheap level, towards the minimum of the working one.
    private void Slide(Level guide)
    {
        for (int slides = 0; slides < MostSlides && descent.Level == Levels.Working; slides++)
        {
            List<double> strides = [];
            bool IsSliding() => strides is [_, .., double before, double now] && now > Math.Max(Sliding, before / 2);
            StepUntil(() =>
            {
                strides.Add(descent.Stride);
                return descent.HasConverged(Goal) || IsSliding();
            });
            if (descent.HasConverged(Goal) || !IsSliding() || descent.Level != Levels.Working) return;
            descent.DetourThrough(guide);
            int last = descent.Iterations + MostDetourSteps;
            StepUntil(() => descent.Level != guide || descent.HasConverged(Goal) || descent.Iterations >= last
                || (descent.HasConverged(NearFloor * Goal) && descent.Stride < Sliding));
            descent.ClimbTo(Levels.Working);
        }
    }

    private void Approach()
    {
        if (Levels.Guide is { } guide && !Spreads) Slide(guide);

        // Close to the minimum, so that the error is measured once.
        if (Levels.Gauge is not null) StepUntil(() => descent.HasConverged(Math.Max(options.Tolerance, NearFloor * Floor)));
        if (TakeDetour()) return;
        StepUntil(() => descent.HasConverged(Goal));
        descent.ClimbTo(Levels.Exact);
    }

    private bool TakeDetour()
    {
        if (Levels.Gauge is not { } gauge || !MayDetour) return false;
        descent.Detour(gauge);
        int last = descent.Iterations + MostDetourSteps;
        StepUntil(() => (descent.HasConverged(Margin * Goal) && IsSettled) || descent.Iterations >= last);
        descent.ClimbTo(Levels.Exact);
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
