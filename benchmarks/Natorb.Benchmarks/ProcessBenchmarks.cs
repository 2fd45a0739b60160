namespace Natorb.Benchmarks;

/// <summary>Whole processes, from start to exit.</summary>
internal static class ProcessBenchmarks
{
    public static void HartreeFock(Bench bench)
    {
        Bench.Heading("RHF/cc-pVDZ for benzene on one thread, against Psi4");
        foreach ((string ours, string theirs) in new[] { ("ri", "df"), ("exact", "pk") })
        {
            Run natorb = bench.Natorb($"energy \"{Bench.Example("benzene")}\" --basis cc-pVDZ --functional hf --integrals {ours} --threads 1");
            Run? psi4 = Psi4(bench, $"set scf_type {theirs}\nenergy('scf')");
            Console.WriteLine($"  {ours}: {natorb.Seconds:F2} s; "
                + (psi4 is null ? "Psi4 is not installed" : $"Psi4 ({theirs}) {psi4.Seconds:F2} s, {psi4.Seconds / natorb.Seconds:F1} times as long"));
        }
    }

    public static void Mp2(Bench bench)
    {
        Bench.Heading("The second-order step for benzene/cc-pVDZ with RI on one thread, all electrons");
        var settings = new Settings { Functional = Functional.Pnof7s, Integrals = IntegralMethod.RI, Effort = Effort.Quick, Mp2 = true, Tolerance = 1e-5, Threads = 1 };
        using var state = new ElectronicState(Problem.Of(XyzFile.Read(Bench.Example("benzene")), BasisSet.Named("cc-pVDZ"), settings), Observer.None);
        state.Solve(null);
        double ours = Bench.Seconds(3, () => state.Mp2());
        Run? psi4 = Psi4(bench, "import time\ne, scf = energy('scf', return_wfn=True)\nbegan = time.time()\nenergy('mp2', ref_wfn=scf)\nprint(time.time() - began)");
        Console.WriteLine($"  NOF-MP2 {ours:F2} s; " + (double.TryParse(psi4?.Output, out double theirs) ? $"Psi4's DF-MP2 {theirs:F2} s" : "Psi4 is not installed"));
    }

    public static void WholeJobs(Bench bench)
    {
        Bench.Heading("Whole jobs on one thread");
        Run run = bench.Natorb($"energy \"{Bench.Example("benzene")}\" --basis cc-pVDZ --integrals ri --effort quick --threads 1", 2);
        Console.WriteLine($"  benzene GNOF/cc-pVDZ, RI, quick: {run.Seconds:F2} s, {run.Megabytes:F0} MB");
    }

    /// <summary>Runs Psi4 on benzene in cc-pVDZ, with its default settings.</summary>
    public static Run? Psi4(Bench bench, string commands)
    {
        string atoms = string.Join('\n', File.ReadLines(Bench.Example("benzene")).Skip(2));
        File.WriteAllText(Path.Combine(bench.Scratch, "psi4.in"), $"memory 4 GB\nmolecule {{\n{atoms}\n}}\nset basis cc-pVDZ\n{commands}\n");
        return bench.Best(3, "psi4", "-n 1 psi4.in psi4.out");
    }
}
