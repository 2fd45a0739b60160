namespace Natorb;

/// <summary>
/// A molecule, basis and settings that have passed every check, with all that follows from them before any integral of repulsion.
/// </summary>
internal sealed record Problem(
    Molecule Molecule, Setup Setup, IReadOnlyList<IHamiltonianTerm> Terms, MolecularBasis? Auxiliary, OrbitalSpace Space, Plan Plan,
    Resources Resources)
{
    /// <summary>A model's molecule and basis have no atoms.</summary>
    public Model? Model { get; init; }

    /// <summary>Whether tens of microhartrees matter, as in an interaction energy, so that even an easy molecule is searched.</summary>
    public bool SearchesFinely { get; init; }

    /// <summary>Whether its task is only to make its checks, and ends before the first Hamiltonian, on every rank alike.</summary>
    public bool IsRehearsed { get; init; }

    public Settings Settings => Setup.Settings;
    public MolecularBasis Basis => Setup.Basis;
    public Pairing Pairing => Plan.Pairing;

    public bool IsLocal => Settings.Integrals == IntegralMethod.Local;

    /// <summary>Whether its domains leave so much out that new ones move its minimum.</summary>
    public bool HasNarrowDomains => IsLocal && Plan.Functions > Hamiltonian.MostForAnyOrbitals;

    public BuildSize BuildSize => new(Model?.Orbitals ?? Basis.Size, Pairing.Orbitals, Pairing.Occupied);

    /// <summary>Whether the end of a path is searched for a lower minimum than the one followed.</summary>
    public bool SearchesPathEnds => Settings.Effort != Effort.Quick && !FollowsOnly;

    /// <summary>Turns that off, for a walk whose caller decides where to search.</summary>
    public bool FollowsOnly { get; init; }

    /// <summary>Whether enough builds lie ahead, and large enough, to repay compressing the repulsion.</summary>
    public bool MayCompress => Pairing.Pairs > 0 && Plan.Functions >= Compression.LeastFunctions && Model is not { IsLattice: true }
        && Settings.Vary is Vary.All or Vary.Orbitals && Settings.Solver != Solver.Diagonalization && !IsLocal;

    /// <summary>Names the settings that decide whether the electrons converge, and leave the minima as they are.</summary>
    public string Limits => Invariant($"{Settings.Solver} {Settings.MaxIterations}");

    public Locality Locality => Model is null ? Locality.Of(Basis) : Locality.Of(Model);

    /// <summary>The correction whose energy the geometries move on; null if they move on the functional's.</summary>
    public ICorrection? SurfaceCorrection => Plan.Corrections is [var first, ..] ? first : null;

    /// <summary>The direction in space that the terms single out, if any.</summary>
    public Vector3D Axis => Terms.Aggregate(default(Vector3D), (sum, term) => sum + term.Axis);

    /// <summary>Whether turning or moving the molecule leaves its energy as it is.</summary>
    public bool IsInFreeSpace => Axis == default;

    /// <summary>The point group of this geometry, to 0.01 Å; null for a model.</summary>
    public PointGroup? FindPointGroup() => Model is null ? SymmetryFinder.Find(Basis, Settings) : null;

    /// <summary>The group over which results at this geometry are averaged; null unless the settings ask for that.</summary>
    public PointGroup? ImposedSymmetry() => Settings.Symmetry ? SymmetryFinder.Find(Basis, Settings, exact: true) : null;

    /// <summary>The basis, for what a model cannot give.</summary>
    public MolecularBasis AtomicBasis =>
        Model is null ? Basis : throw new InputException("a model has no atoms or basis functions, which that output needs");

    /// <summary>What the repulsion of <see cref="BuildHamiltonian"/> will need.</summary>
    /// <exception cref="ResourceException">An array would be too large.</exception>
    public RepulsionNeeds NeedsOfRepulsion() => Model?.Repulsion.Needs(BuildSize, MayCompress, Resources)
        ?? (IsLocal ? MolecularHamiltonian.LocalNeedsOf(Basis, Auxiliary!, BuildSize)
            : MolecularHamiltonian.Needs(Basis, Auxiliary, BuildSize, MayCompress, Resources));

    public Hamiltonian BuildHamiltonian(Action<double>? onDone = null)
    {
        Team.ThrowIfCancelled();
        if (IsRehearsed) throw new OperationCanceledException();
        Resources metered = Resources with { OnDone = onDone };
        Hamiltonian hamiltonian = Model?.Build(Space, Resources)
            ?? (IsLocal ? MolecularHamiltonian.BuildLocal(Basis, Space, Auxiliary!, metered)
            : MolecularHamiltonian.Build(Basis, Space, Auxiliary, metered));
        try
        {
            return Terms.Aggregate(hamiltonian, (sofar, term) => term.AddTo(sofar, Resources));
        }
        catch
        {
            hamiltonian.Dispose();
            throw;
        }
    }

    /// <summary>The same problem with one more term, at this geometry alone.</summary>
    public Problem With(IHamiltonianTerm term) => this with { Terms = [.. Terms, term] };

    /// <summary>The same problem at another geometry. The pairs keep their number of weak orbitals.</summary>
    public Problem At(double[] coordinates)
    {
        if (coordinates.AsSpan().SequenceEqual(Molecule.Coordinates)) return this;
        Molecule moved = Molecule.At(coordinates);
        moved.Validate();
        var basis = new MolecularBasis(moved.Atoms, Basis.Sets, Basis.Cartesian);
        var space = OrbitalSpace.Of(basis);
        if (space.Orbitals < Pairing.Occupied)
            throw new InputException("at this geometry the basis is too nearly dependent for the weak orbitals; use fewer of them");
        Setup setup = Setup with { Basis = basis };
        return this with
        {
            Molecule = moved,
            Setup = setup,
            Terms = HamiltonianTerms.Of(setup),
            Auxiliary = Auxiliary is null ? null : new(moved.Atoms, Auxiliary.Sets, Auxiliary.Cartesian),
            Space = space,
            Plan = Plan with { Pairing = Pairing with { Orbitals = space.Orbitals } },
        };
    }

    /// <summary>With room set aside for gradients, and the plan of a task that takes them.</summary>
    public Problem ForGradients()
    {
        var memory = MemoryEstimate.Of(ForPaths());
        memory.CheckGradient();
        List<string> notes = [.. Plan.Notes];
        Problem problem = this with { Resources = new Allotment(Settings, notes).ForGradients(memory, Resources) };
        notes.AddRange(Differences.OfGradients(problem, memory.With(problem.Resources)));
        return problem with { Plan = Plan with { Notes = notes, Threads = problem.Resources.Threads, Memory = Plan.GradientMemory } };
    }

    /// <summary>Refuses settings under which the energy is no smooth function of the geometry.</summary>
    public Problem ForPaths() => Settings.Vary == Vary.All && Settings.Fragment.Count == 0 && Model is null ? this
        : throw new InputException(
            "only single energies can be computed for a model, a fragment, or with orbitals or occupations held fixed");
}
