namespace Natorb;

/// <summary>How closely a step follows the Hamiltonian.</summary>
internal enum Accuracy
{
    /// <summary>The leading factors only, in single precision where the basis allows it. No result ever rests on this.</summary>
    Coarse,

    /// <summary>The same factors in double precision, for differences between close points.</summary>
    Smooth,

    /// <summary>All factors, in double precision.</summary>
    Full,
}

/// <summary>All that a solver sees of a system: a core matrix, a constant, and the factors of the repulsion.</summary>
internal sealed record Hamiltonian(OrbitalSpace Space, Matrix Core, double Constant, Factors Factors) : IDisposable
{
    public bool IsSingle(Accuracy accuracy) => accuracy == Accuracy.Coarse && Space.SmallestEigenvalue > 1e-5;

    // The leading factors describe nearly dependent functions too badly to be of use.
    public int FactorCount(Accuracy accuracy) => accuracy != Accuracy.Full && IsSingle(Accuracy.Coarse) ? Factors.CoarseCount : Factors.Count;

    public void Dispose() => Factors.Dispose();
}
