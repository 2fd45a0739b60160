namespace Natorb;

/// <summary>
/// The levels of local fitting: two with narrow domains, and the widest domains in single and in double precision. Soft modes are followed
/// on the narrow ones, since a peptide's take dozens of steps.
/// </summary>
internal static class LocalLevels
{
    /// <summary>
    /// The residual that a large molecule's gradient needs. A peptide's errs by ten times its residual, and the domains cost it 5e-6 more.
    /// </summary>
    public const double ForGradient = 1e-6;

    // The residual that single precision can reach.
    private const double Floor = 3e-6;

    // The thresholds, of which the last defines the energy, and the residuals at which a descent leaves the first two.
    private const double Rough = 3e-3, Middle = 3e-4, Widest = 5e-6;
    private const double RoughFloor = 8e-4, MiddleFloor = 4e-4;

    // In radians: a descent that takes longer steps is still sliding.
    private const double Stride = 0.03;

    // With a smaller eigenvalue of the overlap, single precision describes the orbitals too badly to be of use.
    private const double NearlyDependent = 1e-5;

    public static Levels For(MolecularBasis basis, double smallestEigenvalue)
    {
        bool single = smallestEigenvalue > NearlyDependent;
        LocalLevel Make(double threshold, double floor, bool noisy, Level? precise) => new()
        {
            Threshold = threshold,
            HoldsAnchor = floor > Floor,
            Cost = 1e9 * Math.Min(1, Math.Pow(basis.Size / 400.0, 3)) * (noisy ? 1 : 2),
            IsNoisy = noisy,
            Noise = noisy ? 4e-6 : 1e-11,
            Floor = floor,
            Stride = Stride,
            Error = threshold > Widest ? threshold * basis.Atoms.Count : 5e-5,
            IsWhole = threshold <= Widest,
            Precise = precise!,
        };
        LocalLevel Narrow(double threshold, double floor) =>
            Make(threshold, floor, single, single ? Make(threshold, floor, false, null) : null);
        LocalLevel exact = Make(Widest, 0, false, null);
        return new(Narrow(Rough, RoughFloor), Narrow(Middle, MiddleFloor), Make(Widest, Floor, single, exact), exact)
        {
            Guide = Narrow(Middle, Floor),
            Narrowing = Middle / Widest,
        };
    }
}
