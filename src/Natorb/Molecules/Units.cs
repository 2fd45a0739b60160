namespace Natorb;

/// <summary>Conversions from atomic units, which the library uses throughout (CODATA 2018).</summary>
public static class Units
{
    /// <summary>Ångströms in one bohr.</summary>
    public const double AngstromPerBohr = 0.529177210903;
}

/// <summary>The unit of the coordinates in a file.</summary>
public enum LengthUnit
{
    /// <summary>10⁻¹⁰ m.</summary>
    Angstrom,

    /// <summary>The atomic unit.</summary>
    Bohr,
}
