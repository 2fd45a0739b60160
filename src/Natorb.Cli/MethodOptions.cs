using System.CommandLine;
using static Natorb.Cli.OptionValues;

namespace Natorb.Cli;

/// <summary>The options that say what to compute on and how, which all calculating commands share.</summary>
internal sealed class MethodOptions
{
    private readonly Argument<string> molecule = new("molecule") { Description = "An XYZ file." };
    private readonly Option<string> basis = Text("--basis", "NAME|FILE", "The basis set; 'natorb basis' lists the names.");
    private readonly Option<string[]> elementBasis = new("--element-basis")
    {
        HelpName = "ELEMENT=NAME|FILE",
        Description = "Another set for one element, such as O=aug-cc-pVDZ. May be repeated.",
    };
    private readonly Option<string> ghost = Text("--ghost", "ATOMS", "Keep only the functions of these atoms, such as 1,4-6.");
    private readonly Option<string> functional = Text("--functional", string.Join('|', Functional.BuiltIn.Select(f => f.Name)),
        "Default: gnof; pnof7s with --mp2.");
    private readonly Option<string> charge = Text("--charge", "N", "Default: 0.");
    private readonly Option<string> multiplicity = Text("--multiplicity", "N", "2S + 1. Default: the lowest possible.");
    private readonly Option<string> unit = Text("--unit", "angstrom|bohr", "Of the coordinates. Default: angstrom.");
    private readonly Option<bool> cartesian = Flag("--cartesian", "Cartesian functions in place of spherical ones.");
    private readonly Option<string> frozenPairs = Text("--frozen-pairs", "N|core", "Pairs whose occupation stays 2. Default: 0.");
    private readonly Option<string> weakOrbitals = Text("--weak-orbitals", "N|max", "Weak orbitals for each pair. Default: max.");
    private readonly Option<string> integrals = Text("--integrals", "exact|ri", "Default: exact.");
    private readonly Option<string> auxiliaryBasis = Text("--aux-basis", "NAME|FILE", "The set for RI. Default: the JKFIT partner.");
    private readonly Option<bool> mp2 = Flag("--mp2", "Add NOF-MP2; geometries then move on its surface.");
    private readonly Option<string> mp2Frozen = Text("--mp2-frozen-pairs", "N|core",
        "Pairs that NOF-MP2 leaves uncorrelated. Default: the frozen ones.");
    private readonly Option<string> fragment = Text("--fragment", "ATOMS", "Correlate only the pairs on these atoms, such as 1,4-6.");
    private readonly Option<string> solver = Text("--solver", "quasi-newton|diagonalization",
        "The second is the DoNOF paper's. Default: quasi-newton.");
    private readonly Option<string> guess = Text("--guess", "pairs|hf|core", "Where the first descent starts. Default: localised pairs.");
    private readonly Option<string> vary = Text("--vary", "all|occupations|orbitals|nothing", "What the solver may change. Default: all.");
    private readonly Option<string> tolerance = Text("--tolerance", "X", "On max |λ_pq − λ_qp|. Default: 1e-5.");
    private readonly Option<string> maxIterations = Text("--max-iterations", "N", "For each descent. Default: ample.");
    private readonly ResourceOptions resources = new();

    public void AddTo(Command command)
    {
        command.Arguments.Add(molecule);
        Option[] options = [basis, elementBasis, ghost, functional, charge, multiplicity, unit, cartesian, frozenPairs, weakOrbitals,
            integrals, auxiliaryBasis, mp2, mp2Frozen, fragment, solver, guess, vary, tolerance, maxIterations];
        foreach (Option option in options) command.Options.Add(option);
        resources.AddTo(command);
    }

    /// <summary>The files that these options read.</summary>
    public string[] Inputs(ParseResult parsed)
    {
        string?[] sets = [parsed.GetValue(basis), parsed.GetValue(auxiliaryBasis), .. ElementSets(parsed).Select(pair => pair.Set)];
        return [parsed.GetRequiredValue(molecule), .. sets.OfType<string>().Where(BasisArgument.IsFile)];
    }

    public Molecule Molecule(ParseResult parsed)
    {
        Molecule read = XyzFile.Read(parsed.GetRequiredValue(molecule), (LengthUnit)(parsed.Choice(unit) ?? 0));
        HashSet<int> ghosts = [.. parsed.Atoms(ghost)];
        if (ghosts.Any(atom => atom >= read.Atoms.Count))
            throw new InputException($"--ghost names atom {ghosts.Max() + 1}, and there are {read.Atoms.Count}");
        return read with
        {
            Atoms = [.. read.Atoms.Select((atom, i) => ghosts.Contains(i) ? atom with { IsGhost = true } : atom)],
            Charge = parsed.Integer(charge) ?? 0,
            Multiplicity = parsed.Integer(multiplicity),
        };
    }

    public BasisSet Basis(ParseResult parsed)
    {
        BasisSet set = BasisArgument.Load(parsed.GetValue(basis)
            ?? throw new InputException("a basis set is needed, such as --basis cc-pVDZ ('natorb basis' lists them)"));
        var seen = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach ((string symbol, string other) in ElementSets(parsed))
        {
            if (!seen.Add(symbol)) throw new InputException($"--element-basis names {symbol} twice; keep one");
            set = set.With(symbol, BasisArgument.Load(other));
        }
        return set;
    }

    public Settings Settings(ParseResult parsed) => resources.Apply(parsed, new()
    {
        Functional = Functional.Named(parsed.GetValue(functional) ?? (parsed.GetValue(mp2) ? "pnof7s" : "gnof")),
        Cartesian = parsed.GetValue(cartesian),
        FreezeCore = parsed.Is(frozenPairs, "core"),
        FrozenPairs = parsed.Is(frozenPairs, "core") ? 0 : parsed.Integer(frozenPairs, "a whole number or core") ?? 0,
        WeakOrbitals = parsed.Is(weakOrbitals, "max") ? null : parsed.Integer(weakOrbitals, "a whole number or max"),
        Integrals = (IntegralMethod)(parsed.Choice(integrals) ?? 0),
        AuxiliaryBasis = parsed.GetValue(auxiliaryBasis) is { } name ? BasisArgument.Load(name) : null,
        Mp2 = parsed.GetValue(mp2),
        Mp2FreezeCore = parsed.Is(mp2Frozen, "core"),
        Mp2FrozenPairs = parsed.Is(mp2Frozen, "core") ? null : parsed.Integer(mp2Frozen, "a whole number or core"),
        Fragment = parsed.Atoms(fragment),
        Solver = (Solver)(parsed.Choice(solver) ?? 0),
        Guess = (InitialGuess)(parsed.Choice(guess) ?? 0),
        Vary = (Vary)(parsed.Choice(vary) ?? 0),
        Tolerance = parsed.Number(tolerance),
        MaxIterations = parsed.Integer(maxIterations),
    });

    private IEnumerable<(string Symbol, string Set)> ElementSets(ParseResult parsed) => (parsed.GetValue(elementBasis) ?? []).Select(text =>
        text.Split('=', 2, StringSplitOptions.TrimEntries) is [not "" and var symbol, not "" and var set]
            ? (symbol, set) : throw Bad(elementBasis, text, "an element and a set, such as O=aug-cc-pVDZ"));
}
