namespace Natorb;

/// <summary>What a calculation found, in atomic units. Check <see cref="Converged"/> before using it.</summary>
public sealed record Result
{
    internal Result() { }

    /// <summary>Whether everything that was asked for met its tolerance.</summary>
    public bool Converged { get; internal init; }

    /// <summary>Reasons to doubt the numbers.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>The molecule, with its multiplicity filled in.</summary>
    public Molecule Molecule { get; internal init; } = null!;

    /// <summary>The settings that were asked for.</summary>
    public Settings Settings { get; internal init; } = null!;

    /// <summary>The settings that were in force.</summary>
    public Plan Plan { get; internal init; } = null!;

    /// <summary>The functional's energy, nuclei included.</summary>
    public double Energy { get; internal init; }

    /// <summary>The Hartree-Fock energy; null if that did not converge.</summary>
    public double? HartreeFockEnergy { get; internal init; }

    /// <summary>The repulsion of the nuclei.</summary>
    public double NuclearRepulsion { get; internal init; }

    /// <summary>All natural orbitals, by descending occupation.</summary>
    public IReadOnlyList<NaturalOrbital> Orbitals { get; internal init; } = [];

    /// <summary>How the solver fared.</summary>
    public SolverReport Solver { get; internal init; } = null!;

    /// <summary>dE/dR for each atom, in Eh/bohr; null if it was not asked for.</summary>
    public IReadOnlyList<Vector3D>? Gradient { get; internal init; }

    /// <summary>The optimisation that led to this geometry, if any.</summary>
    public Optimization? Optimization { get; internal init; }

    /// <summary>Frequencies and thermochemistry, if they were asked for.</summary>
    public Vibrations? Vibrations { get; internal init; }

    /// <summary>The scan, if any. The rest of the result then describes its lowest point.</summary>
    public Scan? Scan { get; internal init; }

    /// <summary>The final state, from which another calculation can restart.</summary>
    public Checkpoint Checkpoint { get; internal init; } = null!;

    /// <summary>The time that the whole calculation took.</summary>
    public TimeSpan Elapsed { get; internal init; }

    internal Result Warning(string text) => this with { Warnings = [.. Warnings, text] };

    internal Result Failing(string text) => Warning(text) with { Converged = false };
}

/// <summary>A natural orbital.</summary>
public sealed record NaturalOrbital
{
    internal NaturalOrbital() { }

    /// <summary>Its electrons, from 0 to 2.</summary>
    public double Occupation { get; internal init; }

    /// <summary>λ_pp, which carries the factor n_p; 0 for an empty orbital.</summary>
    public double Energy { get; internal init; }

    /// <summary>Its part in the functional.</summary>
    public OrbitalKind Kind { get; internal init; }

    /// <summary>A number, from 1, that the orbitals of one pair share; null for an empty orbital.</summary>
    public int? Subspace { get; internal init; }

    /// <summary>Its coefficient for each basis function.</summary>
    public IReadOnlyList<double> Coefficients { get; internal init; } = [];
}

/// <summary>How the solver fared.</summary>
public sealed record SolverReport
{
    internal SolverReport() { }

    /// <summary>The solver's name on the command line.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>Transformations of the three-index factors after the starting point was made.</summary>
    public int Builds { get; internal init; }

    /// <summary>The final max |λ_pq − λ_qp|.</summary>
    public double Residual { get; internal init; }

    /// <summary>The descents begun, those given up included.</summary>
    public int Descents { get; internal init; }

    /// <summary>The distinct minima that a search met, lowest first; empty without a search.</summary>
    public IReadOnlyList<Minimum> Minima { get; internal init; } = [];

    /// <summary>The second derivative along the softest rotation found at the end point, in Eh/rad²; null if that was not checked.</summary>
    public double? LowestCurvature { get; internal init; }

    /// <summary>The time that it took, starting points included.</summary>
    public TimeSpan Elapsed { get; internal init; }
}
