using System.Text.Json.Nodes;

namespace Natorb.Benchmarks;

/// <summary>How often the search reaches its bound, whatever the seed.</summary>
internal static class SearchBenchmark
{
    private const int Seeds = 5;

    public static void Run(Bench bench)
    {
        Bench.Heading($"Seeds, of {Seeds}, with which the search meets its bound; mean builds");
        foreach (string[] row in File.ReadLines("benchmarks/search-cases.tsv").Skip(1).Select(line => line.Split('\t')))
        {
            JsonNode[] results = [.. Enumerable.Range(1, Seeds)
                .Select(seed => bench.Json($"energy \"{Bench.Example(row[0])}\" {row[1]} --seed {seed}"))];
            int passed = results.Count(result =>
                (double)result["energy"]!["total"]! <= double.Parse(row[2], System.Globalization.CultureInfo.InvariantCulture));
            Console.WriteLine($"  {passed} {results.Average(result => (int)result["solver"]!["builds"]!),5:F0}  {row[0]} {row[1]}");
        }
    }
}
