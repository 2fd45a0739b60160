namespace Natorb;

/// <summary>One way down to the nearest minimum. It is taken a step at a time, so that a search can watch it and give it up.</summary>
internal abstract class Descent(Evaluator evaluator, RotationSpace space)
{
    public Point Here { get; private set; } = null!;
    public Accuracy Accuracy { get; protected set; } = Accuracy.Full;
    public int Iterations { get; protected set; }

    /// <summary>max |λ_pq − λ_qp|.</summary>
    public double Residual { get; private set; }

    /// <summary>Whether no step lowers the energy any more, which means that noise has won.</summary>
    public bool IsStuck { get; protected set; }

    /// <summary>Late steps run along the softest directions, which makes them a good start for finding those.</summary>
    public virtual IEnumerable<double[]> RecentSteps => [];

    protected Evaluator Evaluator { get; } = evaluator;
    protected RotationSpace Space { get; } = space;
    protected double[] Gradient { get; private set; } = [];

    public virtual bool HasConverged(double tolerance) => Residual < tolerance;

    public abstract void Step();

    /// <summary>Goes on with all factors, in double precision.</summary>
    public virtual void Refine() { }

    protected void MoveTo(Point point)
    {
        (Here, Gradient) = (point, Space.Gradient(point));
        Residual = Vectors.MaxAbs(Gradient) / 4;
    }
}
