namespace Natorb;

/// <summary>Which singlet excitations to find, by the extended random phase approximation (ERPA).</summary>
public sealed record ExcitationSettings
{
    /// <summary>How many, from the lowest.</summary>
    public int Count { get; init; } = 5;

    /// <summary>0, 1 or 2, for ERPA0, ERPA1 or ERPA2. The last is exact for two electrons.</summary>
    public int Level { get; init; } = 2;

    /// <summary>Leaves the empty orbitals out, as DoNOF does. That is cheaper, and with few weak orbitals much cruder.</summary>
    public bool OccupiedOnly { get; init; }
}

/// <summary>A singlet excited state.</summary>
public sealed record Excitation
{
    internal Excitation() { }

    /// <summary>Its height above the ground state, in Eh.</summary>
    public double Energy { get; internal init; }

    /// <summary>⅔ ω |⟨0|r|state⟩|²; null for a model, which has no positions.</summary>
    public double? OscillatorStrength { get; internal init; }
}
