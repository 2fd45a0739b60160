namespace Natorb;

/// <summary>A level of local fitting. One threshold says how far the domains reach, and the others follow from it.</summary>
internal sealed class LocalLevel : Level
{
    /// <summary>τ: a site is in a group's domain if an orbital of it has more than this of √n times its Löwdin population there.</summary>
    public required double Threshold { get; init; }

    /// <summary>Whether one Coulomb matrix serves many builds. That is cheaper, but in single precision it is ten times as noisy.</summary>
    public required bool HoldsAnchor { get; init; }

    /// <summary>
    /// τ for the sites whose basis functions the group is projected on. That errs in first order, and so must reach further.
    /// </summary>
    public double OfSupport => Threshold / 100;

    /// <summary>
    /// The same for exchange matrices. The widest of those define the fixed cores, in which the energy is not stationary.
    /// </summary>
    public double OfOperators => IsWhole ? OfSupport / 100 : OfSupport;

    /// <summary>
    /// A faint product of two shells counts only if its bound times the roots of the group's weights on both exceeds this.
    /// </summary>
    public double OfPairs => 0.3 * OfSupport;

    /// <summary>A product of two orbitals counts if the sum over sites of the products of their weights exceeds this.</summary>
    public double OfPartners => 0.03 * Threshold;

    /// <summary>The errors that the Coulomb matrix may have.</summary>
    public double OfField => 0.03 * OfSupport;
}
