using System.ComponentModel;
using System.Diagnostics;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Natorb.Benchmarks;

/// <summary>A finished process.</summary>
internal sealed record Run(double Seconds, double Megabytes, string Output);

/// <summary>Timing, a scratch folder, and the published command. Every time is the least of several, as noise only adds.</summary>
internal sealed class Bench : IDisposable
{
    private string? program;

    public string Scratch { get; } = Directory.CreateTempSubdirectory("natorb-benchmark").FullName;

    /// <summary>A DoNOF executable to time too, if any.</summary>
    public string? DonofPath { get; init; }

    /// <summary>A file of reference energies to take in place of the yardstick, if any.</summary>
    public string? SetPath { get; init; }

    /// <summary>The interpreter that has PySCF and Psi4.</summary>
    public string Python { get; init; } = "python3";

    /// <summary>A pattern for the methods or cases to run, in the parts that have many; null for all.</summary>
    public string? Only { get; init; }

    /// <summary>How many seeds each case of the search gets.</summary>
    public int Seeds { get; init; }

    /// <summary>The native build of the command, for this processor, published on first use.</summary>
    public string Program => program ??= Publish("src/Natorb.Cli", "Natorb.Cli", "-p:Native=true -p:IlcInstructionSet=native");

    public static string Example(string name) => Path.GetFullPath($"examples/{name}.xyz");

    public static double Seconds(int repeats, Action work) => Enumerable.Range(0, repeats).Min(_ =>
    {
        var clock = Stopwatch.StartNew();
        work();
        return clock.Elapsed.TotalSeconds;
    });

    public static void Heading(string text) => Console.WriteLine($"\n{text}");

    public bool Wants(string name) => Only is null || Regex.IsMatch(name, Only);

    public Run Natorb(string arguments, int repeats = 3) => Best(repeats, Program, arguments)!;

    public JsonNode Json(string arguments) => JsonNode.Parse(Natorb(arguments + " --json -", 1).Output)!;

    /// <summary>The fastest of several runs; null if the program is not installed.</summary>
    public Run? Best(int repeats, string file, string arguments)
    {
        try { return Enumerable.Range(0, repeats).Select(_ => Start(file, arguments)).MinBy(run => run.Seconds); }
        catch (Win32Exception) { return null; }
    }

    public string Publish(string project, string name, string options = "")
    {
        string folder = Path.Combine(Scratch, Path.GetRandomFileName());
        Start("dotnet", $"publish \"{Path.GetFullPath(project)}\" -c Release -v quiet -o \"{folder}\" --disable-build-servers {options}");
        return Path.Combine(folder, name);
    }

    public void Dispose() => Directory.Delete(Scratch, recursive: true);

    private Run Start(string file, string arguments)
    {
        var info = new ProcessStartInfo(file, arguments)
        {
            WorkingDirectory = Scratch,
            RedirectStandardOutput = true,
            RedirectStandardError = true
        };
        info.Environment["OMP_NUM_THREADS"] = info.Environment["OPENBLAS_NUM_THREADS"] = info.Environment["MKL_NUM_THREADS"] = "1";
        var clock = Stopwatch.StartNew();
        using Process process = Process.Start(info)!;
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        Task<string> error = process.StandardError.ReadToEndAsync();
        long peak = 0;
        while (!process.WaitForExit(clock.ElapsedMilliseconds < 500 ? 10 : 100))
        {
            process.Refresh();
            try { peak = Math.Max(peak, process.PeakWorkingSet64); }
            catch (InvalidOperationException) { break; }
        }
        double seconds = clock.Elapsed.TotalSeconds;
        return process.ExitCode == 0 ? new(seconds, peak / 1e6, output.Result)
            : throw new InvalidOperationException($"{file} {arguments} ended with {process.ExitCode}:\n{output.Result}{error.Result}");
    }
}
