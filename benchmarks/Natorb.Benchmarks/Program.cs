// Run from the repository's root, with nothing else running:
//     dotnet run -c Release --project benchmarks/Natorb.Benchmarks [-- PART...]
using Natorb;
using Natorb.Benchmarks;

using var bench = new Bench();
var parts = new Dictionary<string, Action<Bench>>
{
    ["build"] = _ => BuildBenchmark.Run(),
    ["rhf"] = ProcessBenchmarks.HartreeFock,
    ["jobs"] = ProcessBenchmarks.WholeJobs,
    ["gradient"] = _ => GradientBenchmark.Run(),
    ["mp2"] = ProcessBenchmarks.Mp2,
    ["search"] = SearchBenchmark.Run,
};
if (args.Except(parts.Keys).Any() || !File.Exists("Natorb.slnx"))
{
    Console.Error.WriteLine($"Run this from the repository's root, with any of: {string.Join(' ', parts.Keys)}");
    return 2;
}
Console.WriteLine($"{Environment.ProcessorCount} cores, {(int)Simd.Widest}-bit vectors, .NET {Environment.Version}");
foreach (string part in args.Length > 0 ? args : [.. parts.Keys]) parts[part](bench);
return 0;
