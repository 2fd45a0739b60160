namespace Natorb;

/// <summary>One way down to the nearest minimum. It is taken a step at a time, so that a search can watch it and give it up.</summary>
internal abstract class Descent(Evaluator evaluator, RotationSpace space)
{
    // A ratio above the first presses on its bound if the energy falls along it more steeply than the second.
    private const double AtBound = 0.999;
    private const double Pressing = -1e-4;

    private int nextOvertaking;

    public Point Here { get; private set; } = null!;
    public Level Level { get; protected set; } = evaluator.Levels.Exact;
    public int Iterations { get; protected set; }

    /// <summary>max |λ_pq − λ_qp|.</summary>
    public double Residual { get; private set; }

    /// <summary>What its steps have gained in all. Small steps count by their slopes, so that rounding does not blur it.</summary>
    public double Fallen { get; protected set; }

    /// <summary>The largest angle of its last step.</summary>
    public double Stride { get; protected set; }

    /// <summary>Whether no step lowers the energy any more, which means that noise has won.</summary>
    public bool IsStuck { get; protected set; }

    /// <summary>Whether it is still on a level that serves only the first steps.</summary>
    public bool IsRough => Evaluator.Levels.IsRough(Level);

    /// <summary>What it has learnt of the curvature, if it learns.</summary>
    public virtual Lbfgs? Memory => null;

    protected Evaluator Evaluator { get; } = evaluator;
    protected RotationSpace Space { get; } = space;
    protected double[] Gradient { get; private set; } = [];

    /// <summary>On a detour, what is added to every gradient.</summary>
    protected double[]? Correction { get; set; }

    public virtual bool HasConverged(double tolerance) => Residual < tolerance;

    public abstract void Step();

    /// <summary>Goes on at a higher level, which ends a detour. The paper's solver is on the exact one from the start.</summary>
    public virtual void ClimbTo(Level level) { }

    /// <summary>Goes on one level higher.</summary>
    public void Climb() => ClimbTo(Evaluator.Levels.Above(Level));

    /// <summary>
    /// Goes on at the working level, and adds to its gradient what that misses here: of the exact one, if the descent has that, or else
    /// of a gauge's. Close by that changes little, so the cheap steps lead to the true minimum.
    /// </summary>
    public virtual void Detour(Level gauge) { }

    /// <summary>The same on some cheaper level, with what that misses of the present one's gradient.</summary>
    public virtual void DetourThrough(Level cheaper) { }

    /// <summary>
    /// A weak orbital that is as full as its strong one, and would take more, changes places with it if that lowers the
    /// energy; the bound t ≤ 1 would otherwise make a false minimum. Call it straight after the build that made <see cref="Here"/>.
    /// </summary>
    protected (int Strong, int Weak)? TryOvertaking(Func<Guess, Point> build)
    {
        if (Iterations < nextOvertaking || Vectors.MaxAbs(Here.Ratios) < AtBound) return null;
        var derivatives = new double[Here.Ratios.Length];
        Evaluator.Form.Energy(Here.Ratios, derivatives);
        int pressed = Vectors.DescendingOrder(Vectors.Of(derivatives.Length, i => Here.Ratios[i] < AtBound ? 0 : -derivatives[i]))[0];
        if (Here.Ratios[pressed] < AtBound || derivatives[pressed] > Pressing) return null;
        int weak = Evaluator.Pairing.Electrons.Alpha + pressed;
        int strong = Evaluator.Pairing.Subspace(weak);
        Matrix orbitals = Here.Orbitals.Clone();
        Rotations.RotateColumns(orbitals, strong, weak, Math.PI / 2);
        Point there = build(new(orbitals, Vectors.Of(derivatives.Length, i => i == pressed ? 0.99 : Here.Ratios[i])));
        if (there.Energy >= Here.Energy)
        {
            nextOvertaking = 2 * Iterations + 2;
            return null;
        }
        Correction = null;
        MoveTo(there);
        return (strong, weak);
    }

    protected double[] GradientAt(Point point)
    {
        double[] gradient = Space.Gradient(point);
        if (Correction is not null) Vectors.AddScaled(gradient, 1, Correction);
        return gradient;
    }

    protected void MoveTo(Point point)
    {
        Here = point;
        Gradient = GradientAt(point);
        Residual = Space.Residual(point, Gradient);
    }
}
