using System.Diagnostics;
using System.Text.Json.Nodes;
using Json.Schema;

namespace Natorb.Tests;

/// <summary>The checkout that the tests were built in, and the programs that they start.</summary>
internal static class Repository
{
    private static readonly string Root = FindRoot(new(AppContext.BaseDirectory));

    private static readonly JsonSchema Schema = Strict("docs/result.schema.json");
    private static readonly JsonSchema ReactionSchema = Strict("docs/reaction.schema.json");

    public static string Natorb { get; } = System.IO.Path.Combine(AppContext.BaseDirectory, "Natorb.Cli.dll");

    // Python starts the command many times, so CI names a native one.
    private static string ForPython => Environment.GetEnvironmentVariable("NATORB_COMMAND") ?? $"dotnet '{Natorb}'";

    public static string Path(string name) => System.IO.Path.Combine(Root, name);

    public static JsonNode Valid(JsonNode result)
    {
        foreach (JsonNode species in result["reaction"]?["species"].AsArray() ?? []) Valid(species["result"].DeepClone());
        JsonSchema schema = result["reaction"] is null ? Schema : ReactionSchema;
        lock (Schema)
        {
            if (schema.Evaluate(result).IsValid) return result;
            Assert.Fail(string.Join('\n', schema.Evaluate(result, new() { OutputFormat = OutputFormat.List }).Details
                .Where(detail => detail.HasErrors).Select(detail => $"{detail.InstanceLocation}: {detail.Errors.First().Value}")));
            return null;
        }
    }

    /// <summary>The standard output of a program that must succeed.</summary>
    public static string Run(Folder folder, string program, params string[] arguments)
    {
        using var process = Process.Start(new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder.Root,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["PYTHONPATH"] = Path("python"), ["NATORB_COMMAND"] = ForPython },
        });
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        Task<string> error = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(TimeSpan.FromMinutes(3))) process.Kill(entireProcessTree: true);
        process.WaitForExit();
        Assert.True(process.ExitCode == 0, $"{program} {string.Join(' ', arguments)} ended with {process.ExitCode}: {error.Result}");
        return output.Result;
    }

    /// <summary>Why a test that needs these files must be skipped; null if they are all there.</summary>
    public static string Lacking(string[] paths) =>
        paths.FirstOrDefault(path => !System.IO.Path.Exists(path)) is { } missing ? $"needs {missing}, which .ci/run installs" : null;

    // A published schema allows new keys. This one does not, so that no key goes unlisted.
    private static JsonSchema Strict(string name) => JsonSchema.FromText(File.ReadAllText(Path(name))
        .Replace("\"required\":", "\"additionalProperties\": false, \"required\":", StringComparison.Ordinal));

    private static string FindRoot(DirectoryInfo folder) =>
        File.Exists(System.IO.Path.Combine(folder.FullName, "Natorb.slnx")) ? folder.FullName : FindRoot(folder.Parent);
}

/// <summary>A fact that is skipped where another program is not installed.</summary>
internal sealed class FactWithAttribute : FactAttribute
{
    public FactWithAttribute(params string[] paths) => Skip = Repository.Lacking(paths);
}

/// <summary>The same for a theory.</summary>
internal sealed class TheoryWithAttribute : TheoryAttribute
{
    public TheoryWithAttribute(params string[] paths) => Skip = Repository.Lacking(paths);
}
