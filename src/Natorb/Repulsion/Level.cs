namespace Natorb;

/// <summary>The mean field of what a level leaves out, which stands in for that in the core matrix and the constant.</summary>
internal sealed record DroppedField(Matrix Operator, double Constant);

/// <summary>One way of following a repulsion: more or less of it, in single or double precision.</summary>
internal class Level
{
    /// <summary>A generous bound on the relative rounding of an energy in double precision, with well-conditioned functions.</summary>
    public const double DoubleNoise = 1e-13;

    /// <summary>Roughly the operations of a build, for each orbital that is not empty.</summary>
    public required double Cost { get; init; }

    /// <summary>Whether rounding can hide a descent's way, as in single precision.</summary>
    public bool IsNoisy { get; init; }

    /// <summary>How far rounding scatters an energy: relative to the orbitals' self-repulsion if it is noisy, else to the energy.</summary>
    public double Noise { get; init; } = DoubleNoise;

    /// <summary>The residual below which it has no more to tell.</summary>
    public double Floor { get; init; }

    /// <summary>In radians: while its steps turn further, a descent that has reached a rough level's floor stays there.</summary>
    public double Stride { get; init; } = double.PositiveInfinity;

    /// <summary>How far its energies may lie from the exact ones, in Eh.</summary>
    public double Error { get; init; }

    /// <summary>Whether it leaves out nothing but digits.</summary>
    public bool IsWhole { get; init; } = true;

    public bool IsExact => IsWhole && !IsNoisy;

    /// <summary>The same without the noise, for differences between close points; itself if there is no such level.</summary>
    public Level Precise
    {
        get => field ?? this;
        init;
    }

    public virtual DroppedField? Dropped => null;
}
