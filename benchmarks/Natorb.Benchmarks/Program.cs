// Run from the repository's root, with nothing else running:
//     dotnet run -c Release --project benchmarks/Natorb.Benchmarks [-- PART... OPTION...]
using Natorb;
using Natorb.Benchmarks;

string[] chosen = args;
string? Take(string option)
{
    int place = Array.IndexOf(chosen[..Math.Max(chosen.Length - 1, 0)], option);
    if (place < 0) return null;
    (string value, chosen) = (chosen[place + 1], [.. chosen[..place], .. chosen[(place + 2)..]]);
    return value;
}
using var bench = new Bench
{
    DonofPath = Take("--donof") is { } donof ? Path.GetFullPath(donof) : null,
    SetPath = Take("--set"),
    Python = Take("--python") ?? "python3",
    Only = Take("--only"),
    Seeds = int.TryParse(Take("--seeds") ?? "10", out int seeds) ? seeds : 0,
};
var parts = new Dictionary<string, Action<Bench>>
{
    ["build"] = _ => BuildBenchmark.Run(),
    ["rhf"] = ProcessBenchmarks.HartreeFock,
    ["threads"] = ProcessBenchmarks.Threads,
    ["projection"] = ProjectionBenchmark.Run,
    ["projection-large"] = ProjectionBenchmark.Large,
    ["start"] = ProcessBenchmarks.StartUp,
    ["jobs"] = ProcessBenchmarks.WholeJobs,
    ["other"] = OtherJobs.Run,
    ["gradient"] = _ => GradientBenchmark.Run(),
    ["mp2"] = CorrectionBenchmarks.Mp2,
    ["ccsd"] = CorrectionBenchmarks.Ccsd,
    ["ccsd-large"] = CorrectionBenchmarks.LargeCcsd,
    ["triples"] = TriplesBenchmark.Run,
    ["triples-large"] = TriplesBenchmark.Large,
    ["alkanes"] = ScaleBenchmark.Alkanes,
    ["acenes"] = ScaleBenchmark.Acenes,
    ["chains"] = ScaleBenchmark.Chains,
    ["local"] = ScaleBenchmark.Local,
    ["local-large"] = ScaleBenchmark.LocalLarge,
    ["memory"] = MemoryBenchmark.Run,
    ["mpi"] = ClusterBenchmark.Run,
    ["solvent"] = SolutionBenchmarks.Solvent,
    ["paths"] = SolutionBenchmarks.Paths,
    ["on-top"] = OnTopBenchmark.Cost,
    ["spread"] = OnTopBenchmark.Spread,
    ["accuracy"] = AccuracyBenchmark.Run,
    ["recoupled"] = AccuracyBenchmark.Recoupled,
    ["dispersion"] = AccuracyBenchmark.Dispersive,
    ["structures"] = StructureBenchmark.Run,
    ["search"] = SearchBenchmark.Run,
};
if (chosen.Except(parts.Keys).Any() || bench.Seeds < 1 || !File.Exists("Natorb.slnx"))
{
    Console.Error.WriteLine($"Run this from the repository's root, with any of: {string.Join(' ', parts.Keys)}");
    Console.Error.WriteLine("The options are --donof EXECUTABLE, --python PYTHON, --set FILE, --seeds COUNT and --only PATTERN.");
    return 2;
}
Console.WriteLine($"{Environment.ProcessorCount} cores, {(int)Simd.Widest}-bit vectors, .NET {Environment.Version}");
foreach (string part in chosen.Length > 0 ? chosen : [.. parts.Keys]) parts[part](bench);
return 0;
