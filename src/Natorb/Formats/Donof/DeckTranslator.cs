namespace Natorb;

/// <summary>Works out what a deck's keywords and their defaults mean.</summary>
internal sealed class DeckTranslator
{
    private readonly string name, folder, file;
    private readonly DeckValues values;
    private readonly DeckData data;
    private readonly DeckBasis bases;
    private readonly DeckDefaults defaults;
    private readonly List<string> warnings = [];

    public DeckTranslator(TextInput input, string name, string folder, DeckDefaults? chosen)
    {
        var text = new DeckText(input);
        (this.name, this.folder, file, values, data) =
            (name, folder, input.Name, text.Values, text.Data ?? throw input.Error("the deck has no $DATA group"));
        (bases, defaults) = (new(text, data, folder), chosen ?? (data.Is2020 ? DeckDefaults.Year2020 : DeckDefaults.Current));
    }

    private bool Old => defaults == DeckDefaults.Year2020;

    public Deck Translate()
    {
        try { return Assemble(); }
        catch (InputException error) when (!error.Message.StartsWith(file, StringComparison.Ordinal))
        {
            throw new InputException($"{file}: {error.Message}", error);
        }
    }

    private Deck Assemble()
    {
        double unit = values.Choice("UNITS", "ANGS", "BOHR") == "BOHR" ? 1 : 1 / Units.AngstromPerBohr;
        var molecule = new Molecule(data.Atoms.ConvertAll(atom => atom with { Position = unit * atom.Position }))
        {
            Title = data.Title,
            Charge = values.Integer("ICHARG", 0, -1000, 1000),
            Multiplicity = values.Integer("MULT", 1, 1, 1000),
        };
        molecule.Validate();
        BasisSet basis = bases.Orbital();
        var task = new DeckTask(values, molecule);
        var functions = new MolecularBasis(
            molecule.Atoms, [.. bases.Sets(basis)], values.Choice("GTYP", Old ? "CART" : "SPH", "CART", "SPH") == "CART");
        Settings settings = Method(basis, functions, molecule, task.IsEnergy);
        (molecule, Checkpoint? restart) = ReadRestart(molecule, functions);
        return new()
        {
            Name = name,
            Defaults = defaults,
            Molecule = molecule with { Notes = warnings },
            Basis = basis,
            Settings = settings,
            Restart = restart,
            Task = task.Run,
            CommandLine = task.CommandLine(
                molecule, bases.Files.FirstOrDefault() ?? (basis.ByAtom is null ? basis.Name : "BASIS-FILE"), settings),
            Outputs = [.. Outputs(task)],
            Multipoles = values.Integer("IEMOM", 1, 0, 3),
            ShowsCanonicalOrbitals = values.Flag("DIAGLAG"),
            Inputs = bases.Files,
            Notes = values.Notes,
        };
    }

    private Settings Method(BasisSet basis, MolecularBasis functions, Molecule molecule, bool isEnergy)
    {
        int frozen = values.Integer("NO1", Old ? -1 : 0, -1, 100_000), weak = values.Integer("NCWO", Old ? 1 : -1, -1, 100_000);
        int steps = values.Integer("ICOEF", 1, 0, 21), frozenInMp2 = values.Integer("NO1PT2", -1, -1, 100_000);
        if (steps == 3) throw values.Lacking("ICOEF", "a fragment in hand-ordered orbitals (use 'natorb energy --fragment ATOMS')");
        if (steps is > 3 and < 21) throw values.Error("ICOEF", "ICOEF must be 0, 1, 2 or 21");
        if (weak == 0) throw values.Error("NCWO", "NCWO must be -1, for the most, or at least 1");
        bool mp2 = values.Flag("OIMP2") | values.Flag("CLMP2"), twoElectrons = functions.NuclearCharges.Sum() - molecule.Charge == 2;
        if (mp2 && !isEnergy)
        {
            values.Notes.Add("OIMP2 not used: as in DoNOF, geometries move on the functional's surface; "
                + "the command line's --mp2 uses that of NOF-MP2");
        }
        if (twoElectrons && weak > 0) values.Notes.Add("with two electrons all weak orbitals are used, as in DoNOF");
        mp2 &= isEnergy;
        double tolerance = Math.Max(values.Threshold("NTHRESHL", 4), 1e-10), own = mp2 || !isEnergy ? 1e-7 : 1e-5;
        if (values.Has("NTHRESHL") && tolerance > 1.01 * own)
            values.Notes.Add(Invariant($"NTHRESHL is looser than Natorb's tolerance of {own:0e+0}, which holds"));
        (IntegralMethod integrals, BasisSet? auxiliary) = bases.Auxiliary(basis, defaults);
        Vary vary = values.Flag("IEINI") ? Vary.Nothing : steps switch { 0 => Vary.Occupations, 2 => Vary.Orbitals, _ => Vary.All };
        foreach (string key in (string[])["IEKT", "IMULPOP"]) values.Flag(key);
        return new()
        {
            Functional = ChooseFunctional(),
            Cartesian = functions.Cartesian,
            FreezeCore = frozen < 0 && functions.Sets.All(set => set.Core is null),
            FrozenPairs = Math.Max(frozen, 0),
            WeakOrbitals = weak < 0 || twoElectrons ? null : weak,
            Integrals = integrals,
            AuxiliaryBasis = auxiliary,
            Mp2 = mp2,
            Mp2FrozenPairs = mp2 && frozenInMp2 >= 0 ? frozenInMp2 : null,
            Tolerance = tolerance < 0.99 * own ? tolerance : null,
            Vary = vary,
            Guess = vary is Vary.Occupations or Vary.Nothing ? InitialGuess.HartreeFock : InitialGuess.Pairs,
        };
    }

    private Functional ChooseFunctional() => (values.Integer("IPNOF", Old ? 7 : 8, 3, 8), values.Flag("ISTA"), values.Flag("IMOD")) switch
    {
        (5, _, _) => Functional.Pnof5,
        (7, bool restricted, _) => restricted ? Functional.Pnof7s : Functional.Pnof7,
        (8, _, bool modified) => modified ? Functional.Gnofm : Functional.Gnof,
        (int other, _, _) => throw values.Lacking("IPNOF", Invariant($"PNOF{other}")),
    };

    private (Molecule Molecule, Checkpoint? Guess) ReadRestart(Molecule molecule, MolecularBasis functions)
    {
        bool all = values.Flag("RESTART"), geometry = values.Flag("INPUTCXYZ") || all,
            guess = values.Flag("INPUTC") | values.Flag("INPUTGAMMA") || all;
        if (!guess && !geometry) return (molecule, null);
        if (Array.Find([Path.Combine(folder, name + ".gcf"), name + ".gcf", Path.Combine(folder, "GCF")], File.Exists) is not { } path)
        {
            warnings.Add($"the deck asks to restart, but there is no {name}.gcf; this is a cold start at the deck's geometry");
            return (molecule, null);
        }
        var stored = GcfFile.Read(TextInput.Open(path), molecule, functions);
        values.Notes.Add($"the {(geometry ? guess ? "guess and the geometry are" : "geometry is" : "guess is")} from {path}");
        if (guess && stored.Guess is null) warnings.Add($"the orbitals in {path} do not belong to this basis set; this is a cold start");
        return (geometry ? stored.Molecule : molecule, guess ? stored.Guess : null);
    }

    private IEnumerable<DeckOutput> Outputs(DeckTask task)
    {
        int matrices = values.Integer("NOUTRDM", 0, 0, 3) is var asked && Old && asked == 1 ? 3 : asked;
        (double least, double leastElement, double leastCoefficient) =
            (values.Threshold("NTHRESHDM", 6), values.Threshold("NTHRESHCJK", 6), values.Threshold("NTHAPSG", 10));
        (bool binary, DeckDefaults vintage) = (values.Flag("NSQT", true), defaults);
        yield return new(".gcf", (result, path) => GcfFile.Write(result, path, vintage));
        if (values.Flag("MOLDEN", !Old)) yield return new(".molden", (result, path) => MoldenFile.Write(result, path), MoldenFile.Check);
        if (values.Flag("IFCHK", !Old)) yield return new(".fchk", FchkFile.Write, FchkFile.Check);
        if (values.Flag("IAIMPAC", Old)) yield return new(".wfn", WfnFile.Write, WfnFile.Check);
        if (values.Flag("MOLDENGEO") && task.Optimizes) yield return new(".path.xyz", XyzFile.WriteFrames);
        if (matrices is 1 or 3)
            yield return new(".1dm", (result, path) => DonofDensityFiles.WriteOneParticle(result, path, vintage, least));
        if (matrices > 1)
        {
            yield return new(
                ".2dm",
                (result, path) => DonofDensityFiles.WriteTwoParticle(result, path, vintage, least, binary),
                DensityFiles.CheckTwoParticle);
        }
        if (values.Flag("NOUTCJK"))
            yield return new(".cjk", (result, path) => DonofDensityFiles.WriteElements(result, path, vintage, leastElement));
        if (values.Flag("APSG")) yield return new(".pun", (result, path) => ApsgFile.Write(result, path, leastCoefficient), ApsgFile.Check);
    }
}
