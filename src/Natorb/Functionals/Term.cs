namespace Natorb;

/// <summary>The occupation of one orbital, as a functional's terms see it.</summary>
internal sealed class Occupation
{
    internal Occupation() { }

    /// <summary>n, from 0 to 1.</summary>
    public Dual N { get; internal set; }

    /// <summary>√n.</summary>
    public Dual Amplitude { get; internal set; }

    /// <summary>1 − n, without the loss of digits where n is near 1.</summary>
    public Dual Hole { get; internal set; }

    /// <summary>The hole of the strong orbital of the same pair; 0 outside pairs.</summary>
    public Dual PairHole { get; internal set; }
}

/// <summary>Two orbitals, as far as the weight of a term can depend on them.</summary>
internal readonly record struct OrbitalPair(OrbitalKind First, OrbitalKind Second, bool SameSubspace, bool SameOrbital)
{
    /// <summary>Whether they are of these two kinds, in either order.</summary>
    public bool Are(OrbitalKind one, OrbitalKind other) => (First == one && Second == other) || (First == other && Second == one);

    /// <summary>Whether either is of this kind.</summary>
    public bool Has(OrbitalKind kind) => First == kind || Second == kind;
}

/// <summary>A part of the repulsion energy: Σ_pq f_p f_q (Coulomb_pq J_pq − Exchange_pq K_pq), with symmetric weights.</summary>
/// <param name="Factor">f, from an orbital's occupation.</param>
internal sealed record Term(Func<Occupation, Dual> Factor)
{
    /// <summary>The weight of J_pq.</summary>
    public Func<OrbitalPair, double> Coulomb { get; init; } = _ => 0;

    /// <summary>The weight of −K_pq.</summary>
    public Func<OrbitalPair, double> Exchange { get; init; } = _ => 0;
}
