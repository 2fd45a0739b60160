namespace Natorb;

/// <summary>A nucleus.</summary>
/// <param name="AtomicNumber">The element, from 1 to 118.</param>
/// <param name="Position">Its place, in bohr.</param>
public sealed record Atom(int AtomicNumber, Vector3D Position)
{
    /// <summary>A ghost has its element's basis functions, but no charge, electrons or mass. Counterpoise corrections use them.</summary>
    public bool IsGhost { get; init; }

    /// <summary>The element's symbol.</summary>
    public string Symbol => Elements.Symbol(AtomicNumber);

    /// <summary>In u, of the most abundant isotope.</summary>
    public double Mass => IsGhost ? 0 : ElementData.Mass(AtomicNumber);

    /// <summary>An atom from its symbol, in any letter case, and its coordinates in ångström.</summary>
    /// <exception cref="InputException">No element has that symbol.</exception>
    public static Atom FromAngstrom(string symbol, double x, double y, double z) => Elements.Number(symbol) is > 0 and int number
        ? new(number, 1 / Units.AngstromPerBohr * new Vector3D(x, y, z))
        : throw new InputException($"unknown element '{symbol}'");
}
