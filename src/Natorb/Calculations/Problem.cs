namespace Natorb;

/// <summary>
/// A molecule, basis and settings that have passed every check, with all that follows from them before any integral of repulsion.
/// </summary>
internal sealed record Problem(
    Molecule Molecule, Settings Settings, MolecularBasis Basis, MolecularBasis? Auxiliary, OrbitalSpace Space, Plan Plan, Machine Machine)
{
    private const int MostOrbitalL = 5;

    public Pairing Pairing => Plan.Pairing;

    public Locality Locality => Locality.Of(Basis, Machine);

    /// <summary>The same for two problems only if the energy is the same function of their orbitals.</summary>
    public string Fingerprint { get; private init; } = "";

    public static Problem Of(Molecule molecule, BasisSet set, Settings settings)
    {
        molecule.Validate();
        settings.Validate();
        if (settings.Fragment.Any(atom => atom < 0 || atom >= molecule.Atoms.Count))
            throw new InputException(Invariant($"an atom of the fragment is not among the molecule's {molecule.Atoms.Count}"));
        var notes = new List<string>();
        Machine machine = MachineFor(settings);
        MolecularBasis basis = set.ByAtom is { } own
            ? new(molecule.Atoms, own, settings.Cartesian)
            : MolecularBasis.Place(molecule.Atoms, set.For, settings.Cartesian);
        CheckFunctions(basis, set.Name);
        var electrons = Electrons.From((int)Math.Round(Vectors.Sum(basis.NuclearCharges)), molecule.Charge, molecule.Multiplicity);
        BasisSet? fitting = settings.Integrals == IntegralMethod.Exact ? null : settings.AuxiliaryBasis
            ?? BasisSet.Named(set.JkFitPartner
                ?? throw new InputException(
                    $"the basis set {set.Name} has no JKFIT partner; name an auxiliary set, or use exact integrals"));
        MolecularBasis? auxiliary = fitting is null ? null
            : MolecularBasis.Place(molecule.Atoms, element => AuxiliaryFunctions(fitting, element, settings, notes), settings.Cartesian);

        var memory = MemoryEstimate.Of(basis, auxiliary, Partition(basis, electrons, basis.Size, settings, []), settings.Mp2, machine);
        long available = machine.Memory;
        machine = machine with { Memory = memory.Budget(available, settings.Scratch, notes) };
        var space = OrbitalSpace.Of(basis, machine);
        if (space.Orbitals < basis.Size)
        {
            notes.Add(
                Invariant($"the basis is nearly linearly dependent: ")
                + Invariant($"{basis.Size - space.Orbitals} of {basis.Size} combinations of its functions are left out"));
        }
        Pairing pairing = Partition(basis, electrons, space.Orbitals, settings, notes);
        var plan = new Plan
        {
            Basis = set.Name,
            AuxiliaryBasis = fitting?.Name,
            Functions = basis.Size,
            AuxiliaryFunctions = auxiliary?.Size ?? 0,
            Pairing = pairing,
            Mp2FrozenPairs = settings.Mp2 ? FrozenInMp2(basis, pairing, settings) : null,
            Tolerance = settings.Tolerance ?? (settings.Mp2 ? 1e-7 : 1e-5),
            Threads = machine.Threads,
            Ranks = machine.Ranks,
            Memory = (long)Math.Min(memory.Most, available),
            Notes = notes,
        };
        return new Problem(molecule with { Multiplicity = electrons.Multiplicity }, settings, basis, auxiliary, space, plan, machine)
            .Fingerprinted();
    }

    /// <summary>The same problem at another geometry. The pairs keep their number of weak orbitals.</summary>
    public Problem At(double[] coordinates)
    {
        if (coordinates.AsSpan().SequenceEqual(Molecule.Coordinates)) return this;
        Molecule moved = Molecule.At(coordinates);
        moved.Validate();
        var basis = new MolecularBasis(moved.Atoms, Basis.Sets, Basis.Cartesian);
        var space = OrbitalSpace.Of(basis, Machine);
        if (space.Orbitals < Pairing.Occupied)
            throw new InputException("at this geometry the basis is too nearly dependent for the weak orbitals; use fewer of them");
        return (this with
        {
            Molecule = moved,
            Basis = basis,
            Auxiliary = Auxiliary is null ? null : new(moved.Atoms, Auxiliary.Sets, Auxiliary.Cartesian),
            Space = space,
            Plan = Plan with { Pairing = Pairing with { Orbitals = space.Orbitals } },
        }).Fingerprinted();
    }

    /// <summary>With room set aside for gradients.</summary>
    public Problem ForGradients()
    {
        MemoryEstimate memory = MemoryEstimate.Of(Basis, Auxiliary, Pairing, Settings.Mp2, Machine);
        MemoryEstimate.Require(memory.Least + memory.Gradient, memory.Least + Machine.Memory);
        return ForPaths() with { Machine = Machine with { Memory = Math.Max(0, Machine.Memory - (long)memory.Gradient) } };
    }

    /// <summary>Refuses settings under which the energy is no smooth function of the geometry.</summary>
    public Problem ForPaths() => Settings.Vary == Vary.All && Settings.Fragment.Count == 0 ? this
        : throw new InputException("only single energies can be computed for a fragment, or with orbitals or occupations held fixed");

    /// <summary>Refuses a checkpoint whose orbitals belong to other atoms.</summary>
    public void Check(Checkpoint restart)
    {
        if (Settings.Fragment.Count > 0) throw new InputException("a fragment calculation starts from Hartree-Fock, and cannot restart");
        if (!restart.Molecule.Atoms.Select(atom => atom.AtomicNumber).SequenceEqual(Molecule.Atoms.Select(atom => atom.AtomicNumber)))
        {
            throw new InputException($"the checkpoint is of {restart.Molecule.Formula}; "
                + $"a restart needs the same elements, in the same order, as {Molecule.Formula}");
        }
    }

    private Problem Fingerprinted()
    {
        var hash = new StableHash().Add(Settings.Functional.Name)
            .Add([Pairing.Electrons.Beta, Pairing.Electrons.Singles, Pairing.Frozen, Pairing.WeakPerPair]);
        hash.Add([Space.Orbitals, Settings.Cartesian ? 1 : 0]).Add(Basis.NuclearCharges);
        foreach (Shell shell in Basis.Shells.Concat(Auxiliary?.Shells ?? []))
        {
            hash.Add([shell.L, shell.Center.X, shell.Center.Y, shell.Center.Z]).Add(shell.Exponents);
            foreach (double[] coefficients in shell.Contraction.Coefficients) hash.Add(coefficients);
        }
        foreach (CorePotential core in Basis.Sets.Select(set => set.Core).OfType<CorePotential>())
        {
            foreach ((int channel, PotentialTerm[] terms) in core.Semilocal.Prepend(core.Local).Index())
                foreach (PotentialTerm term in terms) hash.Add([channel, term.Power, term.Exponent, term.Coefficient]);
        }
        return this with { Fingerprint = hash.ToString() };
    }

    // Every rank must make the same arithmetic, so all take the least that any has.
    private static Machine MachineFor(Settings settings)
    {
        Cluster? cluster = settings.Cluster;
        long Agreed(long value) => (long)(cluster?.Least(value) ?? value);
        return new((int)Agreed(settings.Threads ?? cluster?.Cores ?? Environment.ProcessorCount))
        {
            Width = (VectorWidth)Agreed((int)Simd.Widest),
            Memory = Agreed(settings.Memory ?? GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / (cluster?.Neighbours ?? 1)),
            Scratch = settings.Scratch,
            Cluster = cluster,
        };
    }

    private static void CheckFunctions(MolecularBasis basis, string name)
    {
        foreach ((Atom atom, ElementBasis functions) in basis.Atoms.Zip(basis.Sets))
        {
            if (functions.Core is { } core) CheckPotential(core, atom, name);
            if (functions.Shells.Any(shell => shell.L > MostOrbitalL))
                throw new InputException($"{name} has i functions for {atom.Symbol}; orbital basis sets may go up to h");
        }
    }

    private static void CheckPotential(CorePotential core, Atom atom, string name)
    {
        string subject = $"the core potential of {name} for {atom.Symbol}";
        if (core.Electrons < 0 || core.Electrons > atom.AtomicNumber)
            throw new InputException(Invariant($"{subject} replaces {core.Electrons} electrons, but the element has {atom.AtomicNumber}"));
        if (core.Semilocal.Length > MostOrbitalL + 1) throw new InputException($"{subject} has projectors above h");
        if (core.Semilocal.Append(core.Local).SelectMany(CorePotentials.NonZero).Any(term => term.Power < 0 || !(term.Exponent > 0)))
            throw new InputException($"{subject} has a term with a negative power, or an exponent that is not positive");
    }

    private static ElementBasis AuxiliaryFunctions(BasisSet set, int element, Settings settings, List<string> notes)
    {
        if (settings.AuxiliaryBasis is not null || set.Find(element) is not null) return set.For(element);
        notes.Add($"{set.Name} has no functions for {Elements.Symbol(element)}, which takes those of {BasisLibrary.UniversalJkFit}");
        return BasisSet.Named(BasisLibrary.UniversalJkFit).For(element);
    }

    private static int CorePairs(MolecularBasis basis, Electrons electrons) => Math.Min(electrons.Beta, basis.Atoms.Select((atom, i) =>
        atom.IsGhost ? 0 : Math.Max(0, 2 * Elements.CorePairs(atom.AtomicNumber) - (basis.Sets[i].Core?.Electrons ?? 0)) / 2).Sum());

    private static int FrozenInMp2(MolecularBasis basis, Pairing pairing, Settings settings)
    {
        if (settings.Mp2FrozenPairs < 0 || settings.Mp2FrozenPairs > pairing.Electrons.Beta)
        {
            throw new InputException(
                Invariant($"cannot freeze {settings.Mp2FrozenPairs} pairs in NOF-MP2: there are {pairing.Electrons.Beta}"));
        }

        // Hartree-Fock freezes every occupation, which says nothing about the core.
        int usual = settings.Functional.Correlates
            ? pairing.Frozen
            : Math.Max(settings.FrozenPairs, settings.FreezeCore ? CorePairs(basis, pairing.Electrons) : 0);
        return Math.Max(
            settings.Mp2FrozenPairs ?? (settings.Mp2FreezeCore ? 0 : usual),
            settings.Mp2FreezeCore ? CorePairs(basis, pairing.Electrons) : 0);
    }

    private static Pairing Partition(MolecularBasis basis, Electrons electrons, int orbitals, Settings settings, List<string> notes)
    {
        if (orbitals < electrons.Alpha)
        {
            throw new InputException(
                Invariant($"the basis has {orbitals} orbitals, too few for {electrons.Alpha} electrons of one spin; choose a larger set"));
        }
        if (settings.FrozenPairs > electrons.Beta)
            throw new InputException(Invariant($"cannot freeze {settings.FrozenPairs} pairs: there are only {electrons.Beta}"));
        int core = settings.FreezeCore ? CorePairs(basis, electrons) : 0;
        int frozen = settings.Functional.Correlates ? Math.Max(core, settings.FrozenPairs) : electrons.Beta;
        var pairing = Pairing.Of(electrons, orbitals, frozen, settings.WeakOrbitals);
        if (pairing.Frozen > frozen)
        {
            notes.Add(
                Invariant($"the basis is too small to give every pair a weak orbital, ")
                + Invariant($"so the lowest {pairing.Frozen} of {electrons.Beta} pairs are frozen"));
        }
        if (pairing.Pairs > 0 && pairing.WeakPerPair < settings.WeakOrbitals)
            notes.Add(Invariant($"the basis allows {pairing.WeakPerPair} weak orbitals for each pair, not {settings.WeakOrbitals}"));
        return pairing;
    }
}
