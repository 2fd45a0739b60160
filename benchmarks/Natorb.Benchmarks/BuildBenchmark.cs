namespace Natorb.Benchmarks;

/// <summary>One whole build, occupations included, against the processor's peak.</summary>
internal static class BuildBenchmark
{
    public static void Run()
    {
        Bench.Heading("One GNOF/cc-pVDZ build with RI on one thread, counted as X (2N²M + 3NM²) operations");
        var problem = Problem.Of(XyzFile.Read(Bench.Example("benzene")), BasisSet.Named("cc-pVDZ"), new() { Integrals = IntegralMethod.RI });
        using Hamiltonian hamiltonian = MolecularHamiltonian.Build(problem.Basis, problem.Space, problem.Auxiliary, problem.Machine);
        using var meanField = new HartreeFock(hamiltonian, problem.Pairing.Electrons, problem.Machine);
        Guess guess = new StartingPoints(hamiltonian, problem.Pairing, meanField.Solve(meanField.Start(AtomicGuess.Orbitals(problem.Basis, problem.Machine)), 1e-3, 50),
            Locality.Of(problem.Basis, problem.Machine), problem.Machine).Make(Start.Boys, new(1));
        double n = problem.Basis.Size, m = problem.Pairing.Occupied, gigaflops = hamiltonian.Factors.Count * (2 * n * n * m + 3 * n * m * m) / 1e9;
        foreach (Accuracy accuracy in new[] { Accuracy.Full, Accuracy.Coarse })
        {
            using var evaluator = new Evaluator(hamiltonian, Functional.Gnof, problem.Pairing, Machine.Serial);
            Point point = evaluator.Build(guess, accuracy, 1e-3, null);

            // The two measurements take turns, so that both meet the machine's quiet moments.
            double peak = 0, seconds = double.MaxValue;
            for (int turn = 0; turn < 15; turn++)
            {
                peak = Math.Max(peak, FmaPeak.Gflops(Simd.Widest));
                seconds = Math.Min(seconds, Bench.Seconds(1, () => evaluator.Build(point.Guess, accuracy, 1e-6, point.Integrals)));
            }
            Console.WriteLine($"  benzene, {(accuracy == Accuracy.Full ? "double" : "single")} precision: {1000 * seconds:F0} ms, {gigaflops / seconds:F1} GFLOP/s, "
                + $"{gigaflops / seconds / peak:P0} of the double-precision peak of {peak:F1}");
        }
    }
}
