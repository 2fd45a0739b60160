namespace Natorb;

/// <summary>Makes builds: the energy and Lagrangian of a functional at given orbitals. It serves one descent at a time.</summary>
internal sealed class Evaluator : IDisposable
{
    private readonly NativeBuffer kept = new();
    private readonly CoreField? coreField;
    private readonly Dictionary<Level, ILocalContractions> local = [];
    private IContractions? repulsion;
    private Level? opened;

    public Evaluator(Hamiltonian hamiltonian, Functional functional, Pairing pairing, Resources resources, FixedCores? cores = null)
    {
        Hamiltonian = hamiltonian;
        Functional = functional;
        Pairing = pairing;
        Resources = resources;
        Form = functional.For(pairing);
        Occupations = new(Form, pairing);
        Cores = cores;
        if (cores is not null && CoreField.Serves(Form, pairing)) coreField = new(hamiltonian, cores.Orbitals, resources);
    }

    public Hamiltonian Hamiltonian { get; }
    public Levels Levels => Hamiltonian.Levels;
    public Functional Functional { get; }
    public Pairing Pairing { get; }
    public Resources Resources { get; }

    /// <summary>The functional on this partition, as a function of the occupations.</summary>
    public IOccupationEnergy Form { get; }

    public OccupationSolver Occupations { get; }

    /// <summary>
    /// If given, every guess must have them. Where the functional allows it they are then folded into the core matrix, and a point
    /// has no J, K or λ for them until it is made <see cref="Whole"/>.
    /// </summary>
    public FixedCores? Cores { get; }

    public int Builds { get; private set; }

    /// <summary>One build, with the occupations relaxed inside it to a tolerance.</summary>
    /// <param name="guess">Where to evaluate.</param>
    /// <param name="level">How closely to follow the repulsion.</param>
    /// <param name="occupationTolerance">Infinity keeps the occupations as they are.</param>
    /// <param name="empties">Integrals to take the entries of empty orbitals from; null to compute those.</param>
    public Point Build(Guess guess, Level level, double occupationTolerance, OrbitalIntegrals? empties) =>
        Build(guess, level, empties,
            ratios => double.IsFinite(occupationTolerance) ? Occupations.Relax(ratios, occupationTolerance) : ratios);

    /// <summary>One build, with the occupations chosen by a function that may use the loaded <see cref="Form"/>.</summary>
    public Point Build(Guess guess, Level level, OrbitalIntegrals? empties, Func<double[], double[]> chooseRatios) =>
        Build(guess, level, empties, chooseRatios, coreField);

    /// <summary>The same point with all that folding left out of it, and with the source of its fixed cores.</summary>
    public Point Whole(Point point)
    {
        if (Cores is null) return point;
        if (coreField is not null) point = Build(point.Guess, Levels.Exact, null, ratios => ratios, null);
        return point with { Guess = point.Guess with { MeanField = Cores.State.Orbitals } };
    }

    /// <summary>Whether local fitting should have new domains for the orbitals of the last build.</summary>
    public bool IsOutgrown => repulsion is ILocalContractions { IsOutgrown: true };

    /// <summary>Has local fitting make new domains at the next build on each level.</summary>
    public void ForgetDomains()
    {
        foreach (ILocalContractions contractions in local.Values) contractions.Forget();
    }

    /// <summary>The same for one level.</summary>
    public void ForgetDomains(Level level) => local.GetValueOrDefault(level.Precise)?.Forget();

    /// <summary>The same for the level of the last build, whose domains have been outgrown.</summary>
    public void WidenDomains() => (repulsion as ILocalContractions)?.Widen();

    /// <summary>Under local fitting, some integrals of the last build's orbitals; else null.</summary>
    public double[]? Integrals(Quartet[] quartets)
    {
        int folded = coreField is null ? 0 : Pairing.Fixed;
        return (repulsion as ILocalContractions)?.Integrals(
            Array.ConvertAll(quartets, own => new Quartet(own.P - folded, own.Q - folded, own.R - folded, own.S - folded)));
    }

    /// <summary>Blocks of the integrals between a few orbitals. It ends the build before it.</summary>
    public Matrix[] Integrals(Matrix orbitals, Level level, IntegralBlock[] blocks) => Open(level).Integrals(orbitals, blocks);

    /// <summary>The nearest guess that has the fixed cores. For local fitting, the orbitals that mix freely are localised.</summary>
    public Guess Admissible(Guess guess)
    {
        guess = Cores?.Impose(guess) ?? guess;
        if (!Hamiltonian.Repulsion.IsLocal) return guess;
        Matrix orbitals = guess.Orbitals.Clone();
        ReadOnlySpan<(int, int)> free = [(0, Pairing.Frozen), (Pairing.Electrons.Beta, Pairing.Electrons.Singles)];
        foreach ((int first, int count) in free)
            orbitals.SetBlock(0, first, Hamiltonian.Repulsion.Localized(orbitals.ColumnRange(first, count)));
        return guess with { Orbitals = orbitals };
    }

    /// <summary>Integrals for a build that needs nothing of the empty orbitals.</summary>
    public OrbitalIntegrals NoEmpties() =>
        new(new double[Pairing.Orbitals], new(Pairing.Occupied, Pairing.Orbitals), new(Pairing.Occupied, Pairing.Orbitals));

    /// <summary>A generous bound on how far rounding scatters the energy. In single precision the cores' self-repulsion sets it.</summary>
    public double Noise(Point point, Level level) => level.Noise * (level.IsNoisy
        ? Vectors.Norm(Vectors.Of(Pairing.Occupied, p => point.Occupations[p] * point.Integrals.Coulomb[p, p]))
        : Math.Abs(point.Energy - Hamiltonian.Constant));

    /// <summary>Frees what the builds keep. A later one makes room for that again.</summary>
    public void Dispose()
    {
        repulsion?.Dispose();
        repulsion = null;
        kept.Release();
    }

    private Point Build(Guess guess, Level level, OrbitalIntegrals? empties, Func<double[], double[]> chooseRatios, CoreField? fold)
    {
        Builds++;
        int folded = fold is null ? 0 : Pairing.Fixed;
        int m = Pairing.Occupied - folded;
        Matrix Padded(Matrix matrix) => folded == 0 ? matrix : Bordered(matrix, folded);
        Matrix Free(Matrix matrix) => folded == 0 ? matrix : matrix.Block(folded, m, folded, m);
        Matrix c = folded == 0 ? guess.Orbitals : guess.Orbitals.ColumnRange(folded, Pairing.Orbitals - folded);
        (Matrix oneBody, double energy) = fold?.OneBodyAt(level) ?? Hamiltonian.OneBodyAt(level);
        IContractions halves = Open(level);
        var fits = halves as ILocalContractions;
        fits?.Expect(Pairing.Occupations(guess.Ratios)[folded..], level.IsNoisy);
        (Matrix coulomb, Matrix exchange) = halves.Build(c, m, empties is null);

        // The columns of the empty orbitals are needed for their diagonal alone.
        Matrix needed = empties is null ? guess.Orbitals : guess.Orbitals.ColumnRange(0, Pairing.Occupied);
        Matrix core = guess.Orbitals.TransposeTimes(oneBody * needed);
        double[] shifts = [.. new double[folded], .. fits?.Shifts ?? new double[m]];
        double[] Diagonal() =>
            Vectors.Of(Pairing.Orbitals, p => p >= core.Columns ? empties!.Core[p] : core[p, p] + shifts.ElementAtOrDefault(p));
        OrbitalIntegrals integrals = Complete(new(Diagonal(), Padded(coulomb), Padded(exchange)), empties);
        (double[] ratios, ReactionField? reaction) = Relax(guess, level, integrals, chooseRatios);
        if (reaction is not null)
        {
            core.Add(1, guess.Orbitals.TransposeTimes(reaction.Operator * needed));
            integrals = integrals with { Core = Diagonal() };
            energy += reaction.Offset;
        }
        energy += fits?.Offset ?? 0;
        double[] occupations = Pairing.Occupations(ratios);
        (Matrix a, Matrix b) = Form.Coefficients(ratios);
        Matrix lagrangian = Padded(halves.Lagrangian(core.Block(folded, c.Columns, folded, m), occupations[folded..], Free(a), Free(b)));
        for (int p = 0; p < folded; p++) lagrangian[p, p] = core[p, p];
        for (int p = 0; p < occupations.Length; p++) energy += occupations[p] * (core[p, p] + shifts[p]) + lagrangian[p, p];
        return new(new(guess.Orbitals, ratios), energy, occupations, lagrangian, integrals, a, b)
        {
            ReactionField = reaction,
            Stiffness = fits is null ? null : Padded(fits.Stiffness(coulomb)),
        };
    }

    private (double[] Ratios, ReactionField? Field) Relax(
        Guess guess, Level level, OrbitalIntegrals integrals, Func<double[], double[]> chooseRatios)
    {
        double[] In(double[] core, double[] ratios)
        {
            Form.Load(core, integrals.Coulomb, integrals.Exchange);
            return chooseRatios(ratios);
        }
        if (Hamiltonian.Medium is not { } medium) return (In(integrals.Core, guess.Ratios), null);
        return new Polarization(medium, Pairing, guess.Orbitals, level.IsWhole, Resources)
            .Settle(guess.Ratios, (field, ratios) => In(Vectors.Of(field.Length, p => integrals.Core[p] + field[p]), ratios));
    }

    private IContractions Open(Level level)
    {
        // Local fitting keeps its domains on each level, and has the same in both precisions.
        if (Hamiltonian.Repulsion.IsLocal) level = level.Precise;
        if (repulsion is not null && level == opened) return repulsion;
        repulsion?.Dispose();
        opened = level;
        repulsion = local.GetValueOrDefault(level) ?? Hamiltonian.Repulsion.Open(level, Resources, kept);
        if (repulsion is ILocalContractions fits) local[level] = fits;
        return repulsion;
    }

    // With rows and columns of zeros in front.
    private static Matrix Bordered(Matrix matrix, int width)
    {
        var bordered = new Matrix(width + matrix.Rows, width + matrix.Columns);
        bordered.SetBlock(width, width, matrix);
        return bordered;
    }

    private OrbitalIntegrals Complete(OrbitalIntegrals fresh, OrbitalIntegrals? empties)
    {
        if (empties is null) return fresh;
        var merged = new OrbitalIntegrals((double[])empties.Core.Clone(), empties.Coulomb.Clone(), empties.Exchange.Clone());
        fresh.Core.AsSpan(0, Pairing.Occupied).CopyTo(merged.Core);
        merged.Coulomb.SetBlock(0, 0, fresh.Coulomb);
        merged.Exchange.SetBlock(0, 0, fresh.Exchange);
        return merged;
    }
}
