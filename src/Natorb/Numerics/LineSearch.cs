namespace Natorb;

/// <summary>The test of a step in a minimisation.</summary>
internal static class LineSearch
{
    /// <summary>Armijo's condition. Where the change is lost in the value's noise, the slopes at both ends estimate it instead.</summary>
    public static bool Accepts(double rise, double slope, double endSlope, double noise) =>
        Rise(rise, slope, endSlope, noise) <= 1e-4 * slope;

    /// <summary>The share of a rejected step to try next: the minimum of a parabola, within safe bounds.</summary>
    public static double Shrink(double rise, double slope, double endSlope, double noise) =>
        Math.Clamp(-slope / (2 * (Rise(rise, slope, endSlope, noise) - slope)), 0.1, 0.5);

    /// <summary>The change over a step, from whichever knows it better: the values or the slopes.</summary>
    public static double Rise(double rise, double slope, double endSlope, double noise) =>
        Math.Abs(rise) < noise ? (slope + endSlope) / 2 : rise;
}
