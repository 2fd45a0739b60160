using System.CommandLine;
using static Natorb.Cli.OptionValues;

namespace Natorb.Cli;

/// <summary>The options that say how to treat the electrons, which all calculating commands share.</summary>
internal sealed class MethodOptions(string usualWeakOrbitals = "max")
{
    private readonly Option<string> functional = Text("--functional", string.Join('|', Functional.BuiltIn.Select(f => f.Name)),
        "Default: gnof; with a correction, pnof7, pnof7s or pnof5.");
    private readonly Option<string> frozenPairs = Text("--frozen-pairs", "N|core", "Pairs whose occupation stays 2. Default: 0.");
    private readonly Option<string> cores = Text("--cores", "relaxed|fixed",
        "Whether the frozen pairs' orbitals relax, or stay Hartree-Fock's. Default: relaxed.");
    private readonly Option<string> weakOrbitals =
        Text("--weak-orbitals", "N|max", $"Weak orbitals for each pair. Default: {usualWeakOrbitals}.");
    private readonly CorrectionOptions corrections = new();
    private readonly Option<string> solver = Text("--solver", "quasi-newton|diagonalization",
        "The second is the DoNOF paper's. Default: quasi-newton.");
    private readonly Option<string> guess = Text("--guess", "pairs|hf|core", "Where the first descent starts. Default: localised pairs.");
    private readonly Option<string> vary = Text("--vary", "all|occupations|orbitals|nothing", "What the solver may change. Default: all.");
    private readonly Option<string> tolerance = Text("--tolerance", "X", "On max |λ_pq − λ_qp|. Default: 1e-5, or less where needed.");
    private readonly Option<string> maxIterations = Text("--max-iterations", "N", "For each descent. Default: ample.");
    private readonly Option<bool> highSpin = Flag("--high-spin", "The state with M_S = S in place of the multiplet.");
    private readonly Option<string> excitations = Text("--excitations", "N", "The lowest N singlet excitations.");
    private readonly Option<string> erpa = Text("--erpa", "0|1|2", "The level of ERPA for them. Default: 2.");
    private readonly Option<string> excitationSpace = Text("--excitation-space", "all|occupied", "The orbitals for them. Default: all.");
    private readonly ResourceOptions resources = new();

    public void AddTo(Command command)
    {
        command.AddAll([functional, frozenPairs, cores, weakOrbitals, highSpin, .. corrections.All, excitations, erpa, excitationSpace,
            solver, guess, vary, tolerance, maxIterations]);
        resources.AddTo(command);
    }

    public bool AsksForMostWeakOrbitals(ParseResult parsed) => parsed.Is(weakOrbitals, "max");

    /// <summary>A correction's usual cores give way where there are none, as in a model.</summary>
    public Settings Settings(ParseResult parsed, bool hasAtoms = true)
    {
        Settings usual = corrections.Usual(parsed);
        bool hasCores = hasAtoms && !parsed.Is(frozenPairs, "0");
        return Settings(parsed, hasCores ? usual : usual with { FreezeCore = false, Cores = CoreOrbitals.Relaxed });
    }

    private Settings Settings(ParseResult parsed, Settings usual) => resources.Apply(parsed, corrections.Apply(parsed, usual with
    {
        Functional = parsed.GetValue(functional) is { } name ? Functional.Named(name) : usual.Functional,
        FreezeCore = parsed.GetValue(frozenPairs) is null ? usual.FreezeCore : parsed.Is(frozenPairs, "core"),
        FrozenPairs = parsed.Is(frozenPairs, "core") ? 0 : parsed.Integer(frozenPairs, "a whole number or core") ?? usual.FrozenPairs,
        Cores = (CoreOrbitals?)parsed.Choice(cores) ?? usual.Cores,
        WeakOrbitals = parsed.Is(weakOrbitals, "max") ? null : parsed.Integer(weakOrbitals, "a whole number or max") ?? usual.WeakOrbitals,
        Solver = (Solver)(parsed.Choice(solver) ?? 0),
        Guess = (InitialGuess)(parsed.Choice(guess) ?? 0),
        Vary = (Vary)(parsed.Choice(vary) ?? 0),
        Tolerance = parsed.Number(tolerance),
        MaxIterations = parsed.Integer(maxIterations),
        HighSpin = parsed.GetValue(highSpin),
        Excitations = Excitations(parsed),
    }));

    private ExcitationSettings? Excitations(ParseResult parsed)
    {
        parsed.RefuseIdle(parsed.GetValue(excitations) is not null, excitations.Name, erpa, excitationSpace);
        return parsed.Integer(excitations) is not { } count ? null
            : new() { Count = count, Level = parsed.Choice(erpa) ?? 2, OccupiedOnly = parsed.Choice(excitationSpace) == 1 };
    }
}
