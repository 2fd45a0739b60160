namespace Natorb;

/// <summary>The memory of a limited-memory BFGS minimisation, with a diagonal preconditioner (Nocedal's two loops).</summary>
internal sealed class Lbfgs(int capacity)
{
    private readonly List<Secant> history = [];

    public bool IsEmpty => history.Count == 0;

    public IEnumerable<double[]> Steps => history.Select(secant => secant.Step);

    public Lbfgs Copy()
    {
        var copy = new Lbfgs(capacity);
        copy.history.AddRange(history);
        return copy;
    }

    public void Clear() => history.Clear();

    /// <summary>Keeps a step and the change of the gradient over it, if the curvature along it is positive.</summary>
    public void Remember(double[] step, double[] change)
    {
        double curvature = Vectors.Dot(step, change);
        if (!(curvature > 0)) return;
        if (history.Count == capacity) history.RemoveAt(0);
        history.Add(new(step, change, curvature));
    }

    /// <summary>−H⁻¹ g, where H starts from the given positive diagonal.</summary>
    public double[] Step(ReadOnlySpan<double> gradient, ReadOnlySpan<double> diagonal)
    {
        double[] step = gradient.ToArray();
        Span<double> alpha = stackalloc double[history.Count];
        for (int i = history.Count - 1; i >= 0; i--)
        {
            alpha[i] = Vectors.Dot(history[i].Step, step) / history[i].Curvature;
            Vectors.AddScaled(step, -alpha[i], history[i].Change);
        }
        double scale = 1;
        if (history.Count > 0)
        {
            double predicted = 0;
            double[] change = history[^1].Change;
            for (int i = 0; i < change.Length; i++) predicted += change[i] * change[i] / diagonal[i];
            scale = Math.Clamp(history[^1].Curvature / predicted, 0.3, 1.5);
        }
        for (int i = 0; i < step.Length; i++) step[i] *= scale / diagonal[i];
        for (int i = 0; i < history.Count; i++)
            Vectors.AddScaled(step, alpha[i] - Vectors.Dot(history[i].Change, step) / history[i].Curvature, history[i].Step);
        Vectors.Scale(step, -1);
        return step;
    }

    private sealed record Secant(double[] Step, double[] Change, double Curvature);
}
