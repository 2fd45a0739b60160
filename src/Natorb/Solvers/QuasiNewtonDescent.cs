namespace Natorb;

/// <summary>
/// L-BFGS over orbital rotations, preconditioned by the diagonal curvature, with the occupations relaxed inside every build.
/// </summary>
internal sealed class QuasiNewtonDescent : Descent
{
    // The steps that L-BFGS remembers, which are about those of one descent.
    private const int Secants = 30;

    // After so many steps that were refused within the noise, or that gained nothing, a level is given up.
    private const int MostRefusals = 3;
    private const int MostIdleSteps = 10;

    // In radians. The energy along a plane goes as sin²θ, which a parabola follows no further.
    private const double LargestAngle = 0.5;

    // The level shift, in Eh/rad², lies between the curvatures of the emptiest weak orbitals and of the fullest.
    private const double LeastShift = 1e-6;
    private const double MostShift = 1e-2;

    // The slopes measure a step's gain down to this share of the energy's noise.
    private const double Faint = 0.02;

    private readonly bool holdOccupations;
    private readonly Lbfgs memory;

    // Without a level shift, nearly empty orbitals would take the whole trust radius.
    private double shift = LeastShift;

    // How far the orbitals have turned since the integrals of the empty ones were computed.
    private double drift;

    // The couplings of concerted turns, and how far the orbitals have turned since they were computed.
    private Coupling[] couplings = [];
    private double turned = double.PositiveInfinity;

    // Signs that the rounding of single precision hides the way: steps refused within the noise, and steps since the least residual.
    private int refusals, sinceLeast;
    private double leastResidual = double.PositiveInfinity, fallenAtLeast;

    public QuasiNewtonDescent(
        Evaluator evaluator, RotationSpace rotations, Guess start, Level level, bool holdOccupations = false, Lbfgs? known = null)
        : base(evaluator, rotations)
    {
        this.holdOccupations = holdOccupations;
        Level = level;
        memory = known?.Copy() ?? new(Secants);
        evaluator.Occupations.Forget();
        evaluator.ForgetDomains();
        MoveTo(Build(start, ArrivalTolerance(level), null));
    }

    public override Lbfgs Memory => memory;

    /// <summary>What was learnt of the curvature is kept.</summary>
    public override void ClimbTo(Level level)
    {
        if (level == Level) return;
        IsStuck = false;
        Correction = null;
        if (Level.IsExact) Level = level;
        else ChangeTo(level, ArrivalTolerance(level));
    }

    public override void Detour(Level gauge)
    {
        if (Level == Evaluator.Levels.Exact) DetourThrough(Evaluator.Levels.Working);
        else CorrectTo(Space.Gradient(Evaluator.Build(Here.Guess, gauge, OccupationTolerance(1e-9), Here.Integrals)));
    }

    public override void DetourThrough(Level cheaper)
    {
        double[] dear = Gradient;
        Evaluator.ForgetDomains(cheaper);
        ChangeTo(cheaper, 1e-9);
        CorrectTo(dear);
    }

    /// <summary>One iteration: a step, shortened until it lowers the energy.</summary>
    public override void Step()
    {
        Iterations++;
        if (Level.IsNoisy && IsLostInNoise()) ChangeTo(Level.Precise == Level ? Evaluator.Levels.Above(Level) : Level.Precise, 1e-9);
        double[] curvature = Space.Preconditioner(Here);
        double[] diagonal = LongVectors.Of(curvature.Length, i => Math.Max(curvature[i], Math.Abs(Gradient[i]) / LargestAngle) + shift);
        if (Iterations > 1 && turned > LargestAngle && ConcertedTurns.Serve(Evaluator))
        {
            couplings = ConcertedTurns.At(Here, curvature, Evaluator, Space, Level);
            turned = 0;
        }
        double[] step = memory.Step(Gradient, diagonal, couplings);
        double largest = Vectors.MaxAbs(step);
        double noise = Evaluator.Noise(Here, Level);
        shift = largest > LargestAngle ? Math.Min(2 * shift, MostShift) : Math.Max(shift / 1.5, LeastShift);
        Vectors.Scale(step, Math.Min(1, LargestAngle / largest));

        drift += Math.Min(largest, LargestAngle);
        turned += Math.Min(largest, LargestAngle);
        OrbitalIntegrals? empties = drift > 1 ? null : Here.Integrals;
        if (empties is null) drift = 0;
        for (int trial = 0; trial < 6; trial++)
        {
            Point there = Build(new(Space.Rotate(Here.Orbitals, step), Here.Ratios), Math.Clamp(1e-3 * Residual, 1e-11, 1e-6), empties);
            double[] thereGradient = GradientAt(there);
            double rise = there.Energy - Here.Energy + (Correction is null ? 0 : Vectors.Dot(Correction, step));
            double slope = Vectors.Dot(Gradient, step);
            double endSlope = Vectors.Dot(thereGradient, step);
            if (LineSearch.Accepts(rise, slope, endSlope, noise))
            {
                Fallen -= LineSearch.Rise(rise, slope, endSlope, noise);
                Stride = Vectors.MaxAbs(step);
                memory.Remember(step, LongVectors.Difference(thereGradient, Gradient));
                MoveTo(there);
                if (!holdOccupations && TryOvertaking(guess => Build(guess, 1e-7, empties)) is not null) memory.Clear();
                if (Correction is null && Evaluator.IsOutgrown) Widen();
                return;
            }
            if (Math.Abs(rise) < noise && -slope < noise * Faint) refusals++;
            Vectors.Scale(step, LineSearch.Shrink(rise, slope, endSlope, noise));
        }
        IsStuck = memory.IsEmpty && !Level.IsNoisy;
        refusals = Math.Max(refusals, MostRefusals);
        memory.Clear();
    }

    private void CorrectTo(double[] gradient)
    {
        Correction = Vectors.Difference(gradient, Gradient);
        MoveTo(Here);
    }

    private void Widen()
    {
        Evaluator.WidenDomains();
        ChangeTo(Level, 1e-9);
    }

    private void ChangeTo(Level level, double occupationTolerance)
    {
        Level = level;
        refusals = 0;
        leastResidual = double.PositiveInfinity;
        Point before = Here;
        MoveTo(Build(Here.Guess, occupationTolerance, Here.Integrals));
        if (before.Stiffness is null) return;

        // Other domains stiffen other planes. What was learnt of those is dropped, and that of the soft ones kept.
        (double[] old, double[] now) = (Space.Preconditioner(before), Space.Preconditioner(Here));
        memory.Drop(plane => Math.Abs(now[plane] - old[plane]) > 0.1 * old[plane]);
    }

    // The noise grows with the nuclear charge and with the basis set, so it is watched for and not predicted.
    private bool IsLostInNoise()
    {
        sinceLeast++;
        if (Residual < leastResidual || Fallen - fallenAtLeast > Faint * Evaluator.Noise(Here, Level))
        {
            leastResidual = Residual;
            fallenAtLeast = Fallen;
            sinceLeast = 0;
        }
        return refusals >= MostRefusals || sinceLeast > MostIdleSteps;
    }

    private Point Build(Guess guess, double occupationTolerance, OrbitalIntegrals? empties) =>
        Evaluator.Build(guess, Level, OccupationTolerance(occupationTolerance), empties);

    // On the exact level the first point may be the last, so its occupations must be final.
    private double ArrivalTolerance(Level level) => level == Evaluator.Levels.Exact ? 1e-10 : 1e-7;

    private double OccupationTolerance(double wanted) => holdOccupations ? double.PositiveInfinity : wanted;
}
