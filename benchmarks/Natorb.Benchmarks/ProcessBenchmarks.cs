using System.Text.Json.Nodes;

namespace Natorb.Benchmarks;

/// <summary>Whole processes, from start to exit.</summary>
internal static class ProcessBenchmarks
{
    public static void HartreeFock(Bench bench)
    {
        Bench.Heading("RHF/cc-pVDZ for benzene on one thread, against Psi4, both without their start-up");
        foreach ((string method, string type) in new[] { ("ri", "df"), ("exact", "pk") })
        {
            string job = $"energy \"{Bench.Example("benzene")}\" --basis cc-pVDZ --functional hf --integrals {method} --threads 1";
            double ours = Enumerable.Range(0, 3).Min(_ => (double)bench.Json(job)["timings"]!["total_seconds"]!);
            Run? psi4 = Psi4(bench, $"set scf_type {type}\nimport time\nbegan = time.time()\nenergy('scf')\nprint(time.time() - began)");
            Console.WriteLine($"  {method}: {ours:F2} s; " + (double.TryParse(psi4?.Output, out double theirs)
                ? $"Psi4 ({type}) {theirs:F2} s, {theirs / ours:F1} times as long"
                : "Psi4 is not installed"));
        }
    }

    public static void WholeJobs(Bench bench)
    {
        (string Molecule, string Method, string Deck)[] jobs =
        [
            ("water", "--basis cc-pVTZ --functional pnof7", "ERITYP='FULL'|IPNOF=7"),
            ("ethene", "--basis cc-pVDZ", "ERITYP='FULL'|IPNOF=8"),
            ("ethanol", "--basis cc-pVDZ --integrals ri", "ERITYP='RI'|IPNOF=8"),
            ("benzene", "--basis cc-pVDZ --integrals ri --functional pnof7 --frozen-pairs 6 --weak-orbitals 1",
                "ERITYP='RI'|IPNOF=7 NO1=6 NCWO=1"),
            ("benzene", "--basis cc-pVDZ --integrals ri", "ERITYP='RI'|IPNOF=8"),
        ];
        Bench.Heading("Whole jobs on one thread: quick; the default search");
        foreach ((string molecule, string method, string deck) in jobs)
        {
            string job = $"energy \"{Bench.Example(molecule)}\" {method} --threads 1";
            Run quick = bench.Natorb(job + " --effort quick", 2);
            Run search = bench.Natorb(job, 1);
            Console.WriteLine($"  {molecule} {method}: {quick.Seconds:F2} s, {quick.Megabytes:F0} MB; {search.Seconds:F1} s"
                + (Donof(bench, molecule, method.Split(' ')[1], deck.Split('|')) is { } peer
                    ? $"; DoNOF {peer:F0} s, {peer / quick.Seconds:F0} and {peer / search.Seconds:F0} times as long"
                    : ""));
        }
    }

    public static void Threads(Bench bench)
    {
        // The seeds give descents of different lengths.
        string job = $"energy \"{Bench.Example("benzene")}\" --basis cc-pVDZ --integrals ri --effort quick --json - --threads ";
        (Run One, Run Two)[] runs =
            [.. Enumerable.Range(1, 4)
                .Select(seed => (bench.Natorb($"{job}1 --seed {seed}", 1), bench.Natorb($"{job}2 --seed {seed}", 1)))];
        double Gain(Func<Run, double> cost) => runs.Sum(pair => cost(pair.One)) / runs.Sum(pair => cost(pair.Two));
        static double PerBuild(Run run) => JsonNode.Parse(run.Output) is { } result
            ? (double)result["timings"]!["solver_seconds"]! / (int)result["solver"]!["builds"]!
            : 0;
        Bench.Heading($"Benzene GNOF/cc-pVDZ, RI, quick, {runs.Length} seeds: two threads are {Gain(run => run.Seconds):F2} times "
            + $"as fast as one, and {Gain(PerBuild):F2} times for each build");
        double alone = bench.Natorb(job + 1, 2).Seconds;
        double together = Bench.Seconds(2, () => Parallel.For(0, 2, _ => bench.Natorb(job + 1, 1)));
        Console.WriteLine($"  the machine's own limit: two separate processes get through {2 * alone / together:F2} times the work of one");
    }

    public static void StartUp(Bench bench)
    {
        string project = Directory.CreateDirectory(Path.Combine(bench.Scratch, "empty-project")).FullName;
        File.WriteAllText(Path.Combine(project, "Program.cs"), "return 0;");
        File.WriteAllText(Path.Combine(project, "Empty.csproj"),
            "<Project Sdk='Microsoft.NET.Sdk'><PropertyGroup><OutputType>Exe</OutputType>"
                + "<TargetFramework>net10.0</TargetFramework></PropertyGroup></Project>");
        double empty = bench.Best(15, bench.Publish(project, "Empty"), "")!.Seconds;
        Bench.Heading($"Water/cc-pVDZ, quick, against an empty program's {1000 * empty:F0} ms");
        (string, string)[] builds = [("native", bench.Program), ("on .NET", bench.Publish("src/Natorb.Cli", "Natorb.Cli"))];
        foreach ((string build, string program) in builds)
        {
            double water = bench.Best(15, program, $"energy \"{Bench.Example("water")}\" --basis cc-pVDZ --effort quick")!.Seconds;
            Console.WriteLine($"  {build}: {1000 * water:F0} ms, {water / empty:F1} times as long");
        }
    }

    // DoNOF reads its deck from standard input.
    private static double? Donof(Bench bench, string molecule, string basis, string[] keywords)
    {
        if (bench.DonofPath is null) return null;
        IEnumerable<string> atoms = XyzFile.Read(Bench.Example(molecule)).Atoms.Select(atom =>
            Units.AngstromPerBohr * atom.Position is var r ? $"{atom.Symbol} {atom.AtomicNumber}.0 {r.X:F8} {r.Y:F8} {r.Z:F8}" : "");
        File.WriteAllLines(Path.Combine(bench.Scratch, "job.inp"),
            [$" &INPRUN {keywords[0]} /", " $DATA", molecule, basis, .. atoms, " $END", $" &NOFINP {keywords[1]} /"]);
        return bench.Best(1, "sh", $"-c \"exec '{bench.DonofPath}' < job.inp\"")?.Seconds;
    }

    /// <summary>Runs Psi4 on benzene in cc-pVDZ, with its default settings.</summary>
    public static Run? Psi4(Bench bench, string commands, int repeats = 3)
    {
        string atoms = string.Join('\n', File.ReadLines(Bench.Example("benzene")).Skip(2));
        File.WriteAllText(Path.Combine(bench.Scratch, "psi4.in"),
            $"memory 4 GB\nmolecule {{\n{atoms}\n}}\nset basis cc-pVDZ\n{commands}\n");
        return bench.Best(repeats, "psi4", "-n 1 psi4.in psi4.out");
    }
}
