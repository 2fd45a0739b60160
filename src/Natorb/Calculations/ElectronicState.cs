using System.Diagnostics;

namespace Natorb;

/// <summary>The electrons at one geometry: integrals, Hartree-Fock, then the functional's minimum.</summary>
internal sealed class ElectronicState : IDisposable
{
    private const int MostRoothaanIterations = 50, AmpleIterations = 2000;
    private const double MeanFieldTolerance = 1e-6;

    private readonly Problem problem;
    private readonly Action<Progress>? onProgress;
    private readonly Hamiltonian hamiltonian;
    private MeanField meanField = null!;
    private Point point = null!;
    private SolverReport report = null!;

    public ElectronicState(Problem problem, Action<Progress>? onProgress)
    {
        (this.problem, this.onProgress) = (problem, onProgress);
        onProgress?.Invoke(new("integrals"));
        hamiltonian = MolecularHamiltonian.Build(problem.Basis, problem.Space, problem.Auxiliary, problem.Machine);
    }

    public void Solve()
    {
        meanField = SolveMeanField();
        var clock = Stopwatch.StartNew();
        var random = new SeededRandom(problem.Settings.Seed);
        using var evaluator = new Evaluator(hamiltonian, problem.Settings.Functional, problem.Pairing, problem.Machine);
        Descent descent = problem.Pairing.Pairs == 0
            ? new(evaluator, new(problem.Pairing), new(meanField.Orbitals, []), Accuracy.Full)
            : new(evaluator, new(problem.Pairing), new StartingPoints(hamiltonian, problem.Pairing, meanField,
                OneElectron.Multipoles(problem.Basis, 1, default, problem.Machine), problem.Machine).Make(Localization.Boys, random), Accuracy.Coarse);
        Descend(descent, problem.Settings.Functional.Title, problem.Plan.Tolerance, problem.Settings.MaxIterations ?? AmpleIterations);
        point = descent.Here;
        report = new() { Name = "quasi-newton", Builds = evaluator.Builds, Residual = descent.Residual, Elapsed = clock.Elapsed };
    }

    public Result ToResult()
    {
        Pairing pairing = problem.Pairing;
        double[] n = Vectors.Of(pairing.Orbitals, p => p < pairing.Occupied ? 2 * point.Occupations[p] : 0);
        int[] order = Vectors.DescendingOrder(n);
        bool converged = report.Residual < problem.Plan.Tolerance;
        var warnings = new List<string>();
        if (!converged)
        {
            warnings.Add(Invariant($"not converged: max |λ_pq − λ_qp| is {report.Residual:0.0e+0}, above the tolerance of {problem.Plan.Tolerance:0.#e+0}; ")
                + "the energy is not that of a minimum");
        }
        if (!meanField.Converged && pairing.Pairs > 0) warnings.Add("Hartree-Fock did not converge, so its energy is not given; it was needed only as a start");
        return new()
        {
            Converged = converged,
            Warnings = warnings,
            Molecule = problem.Molecule,
            Settings = problem.Settings,
            Plan = problem.Plan,
            Energy = point.Energy,
            HartreeFockEnergy = pairing.Pairs == 0 && converged ? point.Energy : meanField.Converged ? meanField.Energy : null,
            NuclearRepulsion = hamiltonian.Constant,
            Orbitals = Array.ConvertAll(order, p => new NaturalOrbital
            {
                Occupation = n[p],
                Kind = pairing.Kind(p),
                Subspace = p < pairing.Occupied ? 1 + Array.IndexOf(order, pairing.Subspace(p)) : null,
                Coefficients = point.Orbitals.Column(p),
            }),
            Solver = report,
        };
    }

    public void Dispose() => hamiltonian.Dispose();

    // Where Roothaan's iterations fail, as for stretched bonds, a descent goes on from the best orbitals that they met.
    private MeanField SolveMeanField()
    {
        const string stage = "Hartree-Fock";
        using var solver = new HartreeFock(hamiltonian, problem.Pairing.Electrons, problem.Machine);
        int most = problem.Pairing.Pairs == 0 ? Math.Min(MostRoothaanIterations, problem.Settings.MaxIterations ?? int.MaxValue) : MostRoothaanIterations;
        double tolerance = problem.Pairing.Pairs == 0 ? Math.Min(MeanFieldTolerance, problem.Plan.Tolerance) : MeanFieldTolerance;
        MeanField found = solver.Solve(solver.Start(AtomicGuess.Orbitals(problem.Basis, problem.Machine)), tolerance, most,
            (step, energy, residual) => onProgress?.Invoke(new(stage) { Step = step, Energy = energy, Residual = residual }));
        if (found.Converged || problem.Pairing.Pairs == 0) return found;

        Pairing frozen = problem.Pairing with { Frozen = problem.Pairing.Electrons.Beta, WeakPerPair = 0 };
        using var evaluator = new Evaluator(hamiltonian, Functional.HartreeFock, frozen, problem.Machine);
        var descent = new Descent(evaluator, new(frozen), new(Rotations.Shake(found.Orbitals, 1e-3, new(problem.Settings.Seed)), []), Accuracy.Coarse);
        Descend(descent, stage + ", by descent", tolerance, 200);
        return solver.At(descent.Here.Orbitals, tolerance);
    }

    private void Descend(Descent descent, string stage, double tolerance, int mostIterations)
    {
        void Run(double target)
        {
            while (descent.Residual >= target && descent.Iterations < mostIterations && !descent.IsStuck)
            {
                descent.Step();
                onProgress?.Invoke(new(stage) { Step = descent.Iterations, Energy = descent.Here.Energy, Residual = descent.Residual });
            }
        }
        if (descent.Accuracy == Accuracy.Coarse) Run(Math.Max(tolerance, 1e-5));
        descent.Refine();
        Run(tolerance);
    }
}
