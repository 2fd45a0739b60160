using System.Globalization;
using System.Text.Json.Nodes;

namespace Natorb.Benchmarks;

/// <summary>How often the default search misses the lowest known minimum, and whether its warning says so.</summary>
internal static class SearchBenchmark
{
    private const double Miss = 1e-3;

    public static void Run(Bench bench)
    {
        Bench.Heading($"The default search, {bench.Seeds} seeds: mEh above the lowest known minimum (w: with the warning), and mean builds");
        string[][] cases = [.. File.ReadLines("benchmarks/search-cases.tsv").Skip(1).Select(line => line.Split('\t'))];
        _ = bench.Program;
        foreach (IGrouping<string, string[]> use in cases.Where(row => bench.Wants(row[0])).GroupBy(row => row[1]))
        {
            Outcome[] all = [.. use.SelectMany(row => Measure(bench, row))];
            Outcome[] good = Array.FindAll(all, outcome => outcome.Above <= Miss);
            Console.WriteLine($"  {use.Key}: of {all.Length} runs {all.Length - good.Length} miss by over 1 mEh, "
                + $"{all.Count(outcome => outcome is { Above: > Miss, Warns: false })} of them in silence; "
                + $"{good.Count(outcome => outcome.Warns)} of the {good.Length} good ones warn; "
                + $"{all.Count(outcome => outcome.Above <= Miss / 10)} are within 0.1 mEh");
        }
    }

    // Nothing is timed, so the seeds run side by side.
    private static Outcome[] Measure(Bench bench, string[] row)
    {
        string subject = Subject(bench, row[2]);
        double lowest = double.Parse(row[4], CultureInfo.InvariantCulture);
        Outcome[] outcomes = [.. Enumerable.Range(1, bench.Seeds).AsParallel().AsOrdered().Select(seed =>
        {
            JsonNode result = bench.Json($"{subject} {row[3]} --seed {seed} --threads 1");
            bool warns = result["warnings"]!.AsArray().Any(text => ((string)text!).Contains("a lower one may", StringComparison.Ordinal));
            return new Outcome((double)result["energy"]!["total"]! - lowest, warns, (int)result["solver"]!["builds"]!);
        })];
        string heights = string.Concat(outcomes.Select(outcome => $"{1e3 * outcome.Above,7:F2}{(outcome.Warns ? 'w' : ' ')}"));
        Console.WriteLine($"  {heights} {outcomes.Average(outcome => outcome.Builds),5:F0}  {row[0]}");
        return outcomes;
    }

    // A lattice, a file of examples/, or atoms in ångström.
    private static string Subject(Bench bench, string text)
    {
        if (text == "hubbard") return text;
        if (!text.Contains(' ')) return $"energy \"{Bench.Example(text)}\"";
        string[] atoms = text.Split("; ");
        string path = Path.Combine(bench.Scratch, "case.xyz");
        File.WriteAllLines(path, [$"{atoms.Length}", "angstrom", .. atoms]);
        return $"energy \"{path}\"";
    }

    private sealed record Outcome(double Above, bool Warns, int Builds);
}
