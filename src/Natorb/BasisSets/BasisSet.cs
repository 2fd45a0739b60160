namespace Natorb;

/// <summary>Gaussian functions for each element: a built-in set, found with <see cref="Named"/>.</summary>
public sealed class BasisSet
{
    private readonly Func<int, ElementBasis?> lookUp;

    internal BasisSet(string name, Func<int, ElementBasis?> lookUp)
    {
        Name = name;
        this.lookUp = lookUp;
    }

    /// <summary>The built-in sets.</summary>
    public static IReadOnlyList<BasisSet> BuiltIn => BasisLibrary.All();

    /// <summary>The set's usual name.</summary>
    public string Name { get; }

    /// <summary>Other names that find it.</summary>
    public IReadOnlyList<string> Aliases { get; internal init; } = [];

    /// <summary>The papers to cite.</summary>
    public string Citation { get; internal init; } = "";

    /// <summary>The name of the auxiliary set that RI uses with it, if it has one.</summary>
    public string? JkFitPartner { get; internal init; }

    /// <summary>The symbols of the elements that it covers.</summary>
    public IReadOnlyList<string> Symbols => [.. Enumerable.Range(1, Elements.Count).Where(z => Find(z) is not null).Select(Elements.Symbol)];

    /// <summary>A built-in set, by its name in any letter case.</summary>
    /// <exception cref="InputException">There is none; the message gives the nearest name.</exception>
    public static BasisSet Named(string name) => BasisLibrary.Named(name);

    /// <inheritdoc/>
    public override string ToString() => Name;

    /// <summary>Functions for each atom of one molecule, which take the place of those by element. A deck gives its basis so.</summary>
    internal IReadOnlyList<ElementBasis>? ByAtom { get; init; }

    internal ElementBasis? Find(int atomicNumber) => lookUp(atomicNumber);

    internal ElementBasis For(int atomicNumber) => Find(atomicNumber)
        ?? throw new InputException($"the basis set {Name} has no functions for {Elements.Symbol(atomicNumber)}; choose a set that covers it");
}
