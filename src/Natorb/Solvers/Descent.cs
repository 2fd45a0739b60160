namespace Natorb;

/// <summary>
/// One way down to the nearest minimum: L-BFGS over orbital rotations, preconditioned by the diagonal curvature, with the
/// occupations relaxed inside every build. It can be paused, and moved from the coarse Hamiltonian to the full one.
/// </summary>
internal sealed class Descent
{
    private const double LargestAngle = 0.5, LeastShift = 1e-6, MostShift = 1e-2;

    private readonly Evaluator evaluator;
    private readonly RotationSpace rotations;
    private readonly Lbfgs memory = new(20);
    private double[] gradient = [];

    // Without a level shift, nearly empty orbitals would take the whole trust radius.
    private double shift = LeastShift;

    // How far the orbitals have turned since the integrals of the empty ones were computed.
    private double drift;

    public Descent(Evaluator evaluator, RotationSpace rotations, Guess start, Accuracy accuracy)
    {
        (this.evaluator, this.rotations, Accuracy) = (evaluator, rotations, accuracy);
        evaluator.Occupations.Forget();
        MoveTo(Build(start, 1e-7, null));
    }

    public Point Here { get; private set; } = null!;
    public Accuracy Accuracy { get; private set; }
    public int Builds { get; private set; }
    public int Iterations { get; private set; }

    /// <summary>max |λ_pq − λ_qp|.</summary>
    public double Residual { get; private set; }

    /// <summary>Whether not even a short step along the gradient lowers the energy, which means that noise has won.</summary>
    public bool IsStuck { get; private set; }

    /// <summary>Goes on with all factors, in double precision, keeping what was learnt of the curvature.</summary>
    public void Refine()
    {
        if (Accuracy == Accuracy.Full) return;
        (Accuracy, IsStuck) = (Accuracy.Full, false);
        if (evaluator.Hamiltonian.IsSingle(Accuracy.Coarse)) MoveTo(Build(Here.Guess, 1e-10, Here.Integrals));
    }

    /// <summary>One iteration: a step, shortened until it lowers the energy.</summary>
    public void Step()
    {
        Iterations++;
        double[] diagonal = rotations.Preconditioner(Here, evaluator.Machine);
        for (int i = 0; i < diagonal.Length; i++) diagonal[i] = Math.Max(diagonal[i], Math.Abs(gradient[i]) / LargestAngle) + shift;
        double[] step = memory.Step(gradient, diagonal);
        double largest = Vectors.MaxAbs(step), noise = evaluator.Noise(Here, Accuracy);
        shift = largest > LargestAngle ? Math.Min(2 * shift, MostShift) : Math.Max(shift / 1.5, LeastShift);
        Vectors.Scale(step, Math.Min(1, LargestAngle / largest));

        drift += Math.Min(largest, LargestAngle);
        OrbitalIntegrals? empties = drift > 1 ? null : Here.Integrals;
        if (empties is null) drift = 0;
        for (int trial = 0; trial < 6; trial++)
        {
            Point there = Build(new(rotations.Turn(Here.Orbitals, step, evaluator.Machine), Here.Ratios), Math.Clamp(1e-3 * Residual, 1e-11, 1e-6), empties);
            double[] thereGradient = rotations.Gradient(there);
            double rise = there.Energy - Here.Energy, slope = Vectors.Dot(gradient, step), endSlope = Vectors.Dot(thereGradient, step);
            if (LineSearch.Accepts(rise, slope, endSlope, noise))
            {
                memory.Remember(step, Vectors.Difference(thereGradient, gradient));
                MoveTo(there);
                return;
            }
            Vectors.Scale(step, LineSearch.Shrink(rise, slope, endSlope, noise));
        }
        IsStuck = memory.IsEmpty;
        memory.Clear();
    }

    private Point Build(Guess guess, double occupationTolerance, OrbitalIntegrals? empties)
    {
        Builds++;
        return evaluator.Build(guess, Accuracy, occupationTolerance, empties);
    }

    private void MoveTo(Point point)
    {
        (Here, gradient) = (point, rotations.Gradient(point));
        Residual = Vectors.MaxAbs(gradient) / 4;
    }
}
