using System.Text;
using System.Text.Json.Nodes;
using Natorb.Cli;

namespace Natorb.Tests;

/// <summary>
/// A run of the command line in this process. In its arguments, @name is a sample molecule and ~/name a file in a folder.
/// </summary>
internal sealed record Command(int Status, string Output, string Error)
{
    public static Command Run(string arguments, Folder? folder = null, CancellationToken cancellation = default)
    {
        using MemoryStream output = new(), error = new();
        string[] words = [.. arguments.Split(' ')
            .Select(word => word.StartsWith('@') ? Samples.Path(word[1..]) : word.StartsWith('~') ? folder![word[2..]] : word)];
        ExitStatus status = CommandLine.Run(words, new(output, error) { Folder = folder?.Root ?? "" }, cancellation);
        return new((int)status, Encoding.UTF8.GetString(output.ToArray()), Encoding.UTF8.GetString(error.ToArray()));
    }

    /// <summary>The JSON result of a run that must succeed.</summary>
    public static JsonNode Json(string arguments, Folder? folder = null)
    {
        Command done = Run(arguments + " --json -", folder);
        Assert.True(done.Status == 0, done.Error);
        return JsonNode.Parse(done.Output)!;
    }

    public void AssertRefused(params string[] phrases)
    {
        Assert.True(Status == 2, $"status {Status}: {Error}");
        string message = Assert.Single(Error.Split('\n', StringSplitOptions.RemoveEmptyEntries));
        Assert.All(phrases, phrase => Assert.Contains(phrase, message, StringComparison.Ordinal));
    }
}

internal static class JsonReading
{
    public static double Number(this JsonNode node, string path) => (double)node.At(path);

    public static double[] Numbers(this JsonNode node, string path) => [.. Flatten(node.At(path))];

    private static JsonNode At(this JsonNode node, string path) => path.Split('.').Aggregate(node, (parent, key) => parent[key]!);

    private static IEnumerable<double> Flatten(JsonNode node) => node is JsonArray array ? array.SelectMany(Flatten!) : [(double)node];
}

/// <summary>A temporary folder.</summary>
internal sealed class Folder : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("natorb-test").FullName;

    public string this[string name] => Path.Combine(Root, name);

    public string Write(string name, string text)
    {
        File.WriteAllText(this[name], text);
        return this[name];
    }

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
