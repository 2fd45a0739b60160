using System.Text;
using System.Text.Json.Nodes;

namespace Natorb.Benchmarks;

/// <summary>How the cost grows with the number of functions N, as fitted exponents and as a plot under artifacts/.</summary>
internal static class ScaleBenchmark
{
    private const string Pnof5 = "--basis cc-pVDZ --functional pnof5 --frozen-pairs core --weak-orbitals 1";

    private static readonly string[] Colours = ["#c0392b", "#2471a3", "#1e8449"];

    public static void Acenes(Bench bench) => Series(bench, "acenes", "Acenes, GNOF/cc-pVDZ", "--basis cc-pVDZ",
        [.. new[] { "benzene", "naphthalene", "anthracene", "pentacene" }.Select(Bench.Example)]);

    public static void Alkanes(Bench bench) => Series(bench, "alkanes", "Alkanes, GNOF/cc-pVDZ, one weak orbital",
        "--basis cc-pVDZ --frozen-pairs core --weak-orbitals 1", [.. new[] { 4, 10, 20, 40 }.Select(carbons => Alkane(bench, carbons))]);

    public static void Local(Bench bench) => Series(bench, "local", "Alkanes, PNOF5/cc-pVDZ, one weak orbital", Pnof5,
        [.. new[] { 20, 40, 80 }.Select(carbons => Alkane(bench, carbons))], "local");

    public static void LocalLarge(Bench bench)
    {
        static string[] Files(params string[] names) => Array.ConvertAll(names, own => Path.GetFullPath($"benchmarks/molecules/{own}.xyz"));
        Series(bench, "long-alkanes", "Alkanes, PNOF5/cc-pVDZ, one weak orbital", $"{Pnof5} --memory 20GB",
            [Alkane(bench, 80), Alkane(bench, 182)], "local");
        Series(bench, "ice", "Ice, PNOF5/cc-pVDZ, one weak orbital", Pnof5, Files("ice20", "ice128"), "local");
        Series(bench, "helices", "Helices, PNOF5/cc-pVDZ, one weak orbital", Pnof5, Files("ala4", "ala20"), "local");
    }

    public static void Chains(Bench bench) =>
        Series(bench, "chains", "Hydrogen chains at 0.95 Å, GNOF/STO-3G", "--basis STO-3G", [.. new[] { 20, 50, 100, 200 }.Select(atoms =>
        {
            string path = Path.Combine(bench.Scratch, $"h{atoms}.xyz");
            File.WriteAllLines(path, [$"{atoms}", "", .. Enumerable.Range(0, atoms).Select(i => $"H 0 0 {0.95 * i:F2}")]);
            return path;
        })]);

    /// <summary>The file of an all-trans chain, with bonds of 1.53 and 1.09 Å and tetrahedral angles.</summary>
    public static string Alkane(Bench bench, int carbons)
    {
        const double along = 0.8165;
        const double across = 0.5774;
        var atoms = new List<string>();
        for (int i = 0; i < carbons; i++)
        {
            int side = i % 2 == 0 ? -1 : 1;
            double x = 1.53 * along * i;
            double y = 1.53 * across * side / 2;
            atoms.Add($"C {x:F4} {y:F4} 0");
            atoms.Add($"H {x:F4} {y + 1.09 * across * side:F4} {1.09 * along:F4}");
            atoms.Add($"H {x:F4} {y + 1.09 * across * side:F4} {-1.09 * along:F4}");
            if (i == 0 || i == carbons - 1) atoms.Add($"H {x + 1.09 * along * (i == 0 ? -1 : 1):F4} {y - 1.09 * across * side:F4} 0");
        }
        string path = Path.Combine(bench.Scratch, $"c{carbons}h{2 * carbons + 2}.xyz");
        File.WriteAllLines(path, [$"{atoms.Count}", "", .. atoms]);
        return path;
    }

    private static void Series(Bench bench, string name, string title, string options, string[] molecules, string integrals = "ri")
    {
        Bench.Heading($"{title}, --integrals {integrals}, quick, two threads");
        var rows = new List<double[]>();
        foreach (string molecule in molecules)
        {
            Run run = bench.Natorb($"energy \"{molecule}\" {options} --integrals {integrals} --effort quick --threads 2 --json -", 1);
            JsonNode result = JsonNode.Parse(run.Output)!;
            double builds = (int)result["solver"]!["builds"]!;
            rows.Add([(int)result["settings"]!["basis_functions"]!, 1000 * (double)result["timings"]!["solver_seconds"]! / builds,
                run.Megabytes, builds]);
            Console.WriteLine($"  {Path.GetFileNameWithoutExtension(molecule)}: N = {rows[^1][0]}, {builds} builds of {rows[^1][1]:F1} ms, "
                + $"{run.Seconds:F1} s and {run.Megabytes:F0} MB in all, {result["energy"]!["total"]} Eh"
                + (result["energy"]!["local_fitting_error"] is { } error ? $", {1000 * (double)error:F3} mEh from the domains" : ""));
        }
        string[] labels = [.. new[] { "ms for a build", "MB of memory", "builds" }
            .Select((label, i) => $"{label}: N^{Exponent(rows, i + 1):F2}")];
        Console.WriteLine($"  {string.Join("; ", labels)}");
        File.WriteAllText(Path.Combine(Directory.CreateDirectory("artifacts").FullName, $"scaling-{name}.svg"), Plot(title, rows, labels));
    }

    // The slope of a least-squares line through the logarithms.
    private static double Exponent(List<double[]> rows, int column)
    {
        double mean = rows.Average(row => Math.Log(row[0]));
        return rows.Sum(row => (Math.Log(row[0]) - mean) * Math.Log(row[column])) / rows.Sum(row => Math.Pow(Math.Log(row[0]) - mean, 2));
    }

    private static string Plot(string title, List<double[]> rows, string[] labels)
    {
        double X(double n) => 70 + 320 * Math.Log(n / rows[0][0]) / Math.Log(rows[^1][0] / rows[0][0]);
        static double Y(double value) => 290 - 60 * Math.Log10(value);
        var svg = new StringBuilder(
            "<svg xmlns='http://www.w3.org/2000/svg' width='420' height='340' font-family='sans-serif' font-size='12'>\n");
        svg.Append(null,
            $"<rect width='420' height='340' fill='white'/><text x='10' y='18' font-size='14'>{title}</text>"
                + $"<text x='170' y='332'>basis functions, N</text>\n");
        for (int value = 1; value <= 10_000; value *= 10)
            svg.Append(null, $"<path d='M55 {Y(value):F0}H405' stroke='#ddd'/><text x='10' y='{Y(value) + 4:F0}'>{value}</text>\n");
        foreach (double[] row in rows) svg.Append(null, $"<text x='{X(row[0]) - 10:F0}' y='312'>{row[0]}</text>\n");
        for (int i = 0; i < labels.Length; i++)
        {
            svg.Append(null,
                $"<polyline fill='none' stroke='{Colours[i]}' stroke-width='2' "
                    + $"points='{string.Join(' ', rows.Select(row => $"{X(row[0]):F0},{Y(row[i + 1]):F0}"))}'/>\n");
            foreach (double[] row in rows)
                svg.Append(null, $"<circle cx='{X(row[0]):F0}' cy='{Y(row[i + 1]):F0}' r='3' fill='{Colours[i]}'/>\n");
            svg.Append(null, $"<text x='62' y='{64 + 14 * i}' fill='{Colours[i]}'>{labels[i]}</text>\n");
        }
        return svg.Append("</svg>\n").ToString();
    }
}
