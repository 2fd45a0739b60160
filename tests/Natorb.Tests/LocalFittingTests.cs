using static Natorb.Tests.Samples;

namespace Natorb.Tests;

public class LocalFittingTests
{
    private const string Valence = "--frozen-pairs core --weak-orbitals 1 --effort quick";

    private static readonly Settings Local = new()
    {
        Functional = Functional.Pnof7,
        Integrals = IntegralMethod.Local,
        FreezeCore = true,
        WeakOrbitals = 1,
        Effort = Effort.Quick,
        Threads = 1,
    };

    // Hydrogen-bonded, and long enough that no domain takes in all of it.
    private static Molecule Chain(int count, double shift = 0) => new([.. Enumerable.Range(0, count).SelectMany(k => new[]
    {
        Atom.FromAngstrom("F", 2.4 * k + (k == 2 ? shift : 0), 0.9 * (k % 2), 0),
        Atom.FromAngstrom("H", 2.4 * k + 0.86, 0.32 + 0.26 * (k % 2), 0.05 * k),
    })]);

    private static Problem Plan(Molecule molecule, Settings settings) => Planner.For(molecule, BasisSet.Named("6-31G"), settings);

    [Theory, MemberData(nameof(Widths), MemberType = typeof(Samples))]
    public void WithWholeDomainsABuildIsRis(int width)
    {
        Problem local = Problem("nh2", "cc-pVDZ", Local with { Functional = Functional.Gnof, WeakOrbitals = 4 });
        local = local with { Resources = local.Resources with { Width = (VectorWidth)width } };
        Problem dense = Problem("nh2", "cc-pVDZ", local.Settings with { Integrals = IntegralMethod.RI });
        Guess guess = dense.RandomGuess(new(3));
        Point Build(Problem problem, bool single)
        {
            using Hamiltonian hamiltonian = problem.Hamiltonian();
            using var evaluator = new Evaluator(hamiltonian, problem.Settings.Functional, problem.Pairing, problem.Resources);
            return evaluator.Build(guess, single ? hamiltonian.Levels.Working : hamiltonian.Levels.Exact, double.PositiveInfinity, null);
        }
        (Point expected, Point actual) = (Build(dense, false), Build(local, false));
        Assert.Equal(expected.Energy, actual.Energy, 1e-7);
        AssertClose(expected.Lagrangian, actual.Lagrangian, 1e-6);
        AssertClose(expected.Lagrangian, Build(local, true).Lagrangian, 2e-4);
    }

    [Fact]
    public void FarAtomsAsPointsGiveRisCoulombMatrix()
    {
        (Problem local, Problem dense) = (Plan(Chain(6), Local), Plan(Chain(6), Local with { Integrals = IntegralMethod.RI }));
        Matrix density = RandomMatrix(local.Basis.Size, local.Basis.Size, new(5)).Symmetrized();
        Matrix Coulomb(Problem problem)
        {
            using Hamiltonian hamiltonian = problem.Hamiltonian();
            using IContractions repulsion = hamiltonian.Repulsion.Open(hamiltonian.Levels.Exact, problem.Resources);
            return repulsion.Coulomb(density);
        }
        AssertClose(Coulomb(dense), Coulomb(local), 2e-7);
    }

    [Fact]
    public void OnNarrowDomainsTheLagrangianIsTheSlopeOfTheEnergy()
    {
        Problem problem = Plan(Chain(6), Local);
        using var workspace = new Workspace(problem, Observer.None);
        using Evaluator evaluator = workspace.NewEvaluator();
        Level rough = evaluator.Levels.Cheapest.Precise;
        Guess guess = evaluator.Admissible(workspace.Starts().Make(Start.Boys, new(1), noise: 0));
        var space = new RotationSpace(problem.Pairing);
        Point here = evaluator.Build(guess, rough, double.PositiveInfinity, null);
        Assert.Contains(0.0, here.Integrals.Exchange.Block(0, problem.Pairing.Occupied, 0, problem.Pairing.Occupied).Data);
        Matrix uphill = new(1, space.Count, Vectors.Unit(space.Gradient(here)));
        double[] way = Vectors.Unit(RandomMatrix(1, space.Count, new(2)).Add(3, uphill).Data);
        double At(double length) => evaluator.Build(new(space.Rotate(guess.Orbitals, Array.ConvertAll(way, x => length * x)), guess.Ratios),
            rough, double.PositiveInfinity, here.Integrals).Energy;
        double slope = Vectors.Dot(space.Gradient(here), way);
        Assert.True(Math.Abs(slope) > 1e-4);
        Assert.Equal((At(3e-4) - At(-3e-4)) / 6e-4, slope, 1e-7);
    }

    [Theory, Slow]
    [InlineData("pnof5", CoreOrbitals.Relaxed, 0, false)]
    [InlineData("gnof", CoreOrbitals.Fixed, 0, false)]
    [InlineData("hf", CoreOrbitals.Relaxed, 1, false)]
    [InlineData("pnof7", CoreOrbitals.Fixed, 0, true)]
    public void AChainHasRisEnergyAndGradient(string functional, CoreOrbitals cores, int charge, bool onTop)
    {
        Correction[] corrections = onTop ? [Correction.Tpbe] : [];
        Settings settings = Local with { Functional = Functional.Named(functional), Cores = cores, Corrections = corrections };
        Molecule molecule = Chain(7) with { Charge = charge };
        Result local = new Calculation(molecule, BasisSet.Named("6-31G"), settings).Gradient();
        Result dense = new Calculation(molecule, BasisSet.Named("6-31G"), settings with { Integrals = IntegralMethod.RI })
        {
            Restart = local.Checkpoint,
        }.Gradient();
        Assert.True(local.Converged);
        Assert.Empty(local.CodedWarnings);
        Assert.InRange(Math.Abs(dense.Energy - local.Energy), 1e-9, 2e-6 * molecule.Atoms.Count);
        Assert.InRange(local.LocalFittingError.Value, Math.Abs(dense.Energy - local.Energy) / 5, 4e-6 * molecule.Atoms.Count);
        Assert.Equal(dense.SurfaceEnergy, local.SurfaceEnergy, 2e-6 * molecule.Atoms.Count);
        Assert.All(dense.Gradient.Zip(local.Gradient), pair => Assert.InRange((pair.First - pair.Second).Length, 0, 2e-5));
    }

    [Fact, Slow]
    public void ALargeMoleculesGradientHasOrbitalsThatAreConvergedForIt()
    {
        Molecule row = new([.. Enumerable.Range(0, 31).SelectMany(k =>
            new[] { Atom.FromAngstrom("H", 3.0 * k, 0, 0), Atom.FromAngstrom("H", 3.0 * k + 0.2, 0.75, 0) })]);
        var calculation = new Calculation(row, BasisSet.Named("cc-pVDZ"), Local with { Functional = Functional.Pnof5 });
        Assert.True(calculation.Problem.HasNarrowDomains);
        Result local = calculation.Gradient();
        Result dense = new Calculation(row, BasisSet.Named("cc-pVDZ"), calculation.Problem.Settings with { Integrals = IntegralMethod.RI })
        {
            Restart = local.Checkpoint,
        }.Gradient();
        Assert.InRange(local.Solver.Residual, 0, 1e-6);
        Assert.All(dense.Gradient.Zip(local.Gradient), pair => Assert.InRange((pair.First - pair.Second).Length, 0, 1e-5));
    }

    [Fact]
    public void ADetourThroughTheGuideLeadsTowardsTheWorkingLevelsMinimum()
    {
        Problem problem = Plan(Chain(5), Local with { Functional = Functional.Pnof5 });
        using var workspace = new Workspace(problem, Observer.None);
        using var minimizer = new Minimizer(workspace.NewEvaluator(), new(problem.Pairing), new(1e-5, 100));
        Descent descent = minimizer.Begin(workspace.Starts().Make(Start.Bonds, new(1)), minimizer.Levels.Working);
        Assert.True(minimizer.Run(descent, "", () => descent.HasConverged(1e-3)));
        (double Energy, double Residual) Back(Descent own)
        {
            Assert.True(minimizer.Run(own, "", () => own.HasConverged(2e-5)));
            own.ClimbTo(minimizer.Levels.Working);
            return (own.Here.Energy, own.Residual);
        }
        Point before = descent.Here;
        descent.DetourThrough(minimizer.Levels.Guide);
        var (corrected, plain) = (Back(descent), Back(minimizer.Begin(before.Guess, minimizer.Levels.Guide)));
        Assert.True(corrected.Energy < Math.Min(before.Energy, plain.Energy));
        Assert.InRange(corrected.Residual, 0, plain.Residual / 2);
    }

    [Fact, Slow]
    public void NeitherTheThreadsNorTheMemoryChangeTheResult()
    {
        double Of(Settings settings) => Energy(Chain(6), "6-31G", settings).Energy;
        Assert.Equal(Of(Local),
            Of(Local with { Threads = 3, Memory = Plan(Chain(6), Local with { Threads = 3 }).Plan.Memory - (8 << 20) }));
    }

    [Theory]
    [InlineData("@oh --basis cc-pVDZ --functional gnofm --solvent water --field 0,0,0.01")]
    [InlineData("@hi --basis def2-SVP --correction ftpbe --dispersion d3bj")]
    [InlineData("@water --basis 6-31G* --cartesian --relativity x2c --ghost 3 --multiplicity 2 --high-spin")]
    public void ItWorksWithTheOtherTerms(string job)
    {
        var (dense, local) = (Command.Json($"gradient {job} {Valence} --integrals ri"),
            Command.Json($"gradient {job} {Valence} --integrals local"));
        Assert.Equal("local", (string)local["settings"]["integrals"]);
        Assert.Equal(dense.Number("energy.total"), local.Number("energy.total"), 1e-7);
        AssertClose(dense.Numbers("gradient"), local.Numbers("gradient"), 5e-6);
    }

    [Fact, Slow]
    public void ASearchFindsTheBrokenBondsAndItsCheckpointResumes()
    {
        using var folder = new Folder();
        const string job = "energy @water-stretched --basis cc-pVDZ --weak-orbitals 1";
        double energy = Command.Json($"{job} --integrals local --checkpoint ~/saved", folder).Number("energy.total");
        Assert.Equal(Command.Json($"{job} --integrals ri").Number("energy.total"), energy, 1e-6);
        var again = Command.Json($"{job} --integrals local --restart ~/saved", folder);
        Assert.Equal(energy, again.Number("energy.total"), 1e-8);
        Assert.InRange(again.Number("solver.builds"), 1, 3);
    }

    [Theory]
    [InlineData("--mp2", "NOF-MP2")]
    [InlineData("--correction ccsd-t", "CCSD(T)")]
    [InlineData("--excitations 2", "--excitations")]
    [InlineData("--functional pnof6", "PNOF6")]
    [InlineData("--fragment 1", "--fragment")]
    [InlineData("--guess core", "--guess")]
    [InlineData("--fcidump ~/out", "FCIDUMP")]
    public void WhatNeedsDenseFactorsIsRefusedByName(string options, string name)
    {
        using var folder = new Folder();
        Command.Run($"energy @water --basis cc-pVDZ --integrals local {options}", folder).AssertRefused(name, "--integrals local");
    }

    [Fact, Slow]
    public void ThePlanOfALargeJobNamesIt()
    {
        Settings dense = Local with { Integrals = IntegralMethod.RI, Memory = 1L << 40 };
        Assert.Contains(Plan(Chain(110), dense).Plan.Notes, note => note.Contains("--integrals local"));
        Assert.DoesNotContain(Plan(Chain(6), dense).Plan.Notes, note => note.Contains("local"));
    }
}
