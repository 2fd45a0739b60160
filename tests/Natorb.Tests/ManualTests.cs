using System.Globalization;
using System.Text.RegularExpressions;
using Natorb.Cli;

namespace Natorb.Tests;

/// <summary>
/// The examples in the manual and the help. A block marked sh is run, and one marked text quotes its output. One marked output does so
/// to 2 %, for jobs whose minimum or geometry depends on the processor's rounding.
/// </summary>
public sealed partial class ManualTests : IDisposable
{
    private readonly Folder folder = new();

    public static TheoryData<string> Pages =>
        ["README.md", "CHANGELOG.md", "CONTRIBUTING.md",
            .. Directory.GetFiles(Repository.Path("docs"), "*.md").Select(file => "docs/" + Path.GetFileName(file))];

    [Theory, Slow, MemberData(nameof(Pages))]
    public void APagesCommandsRunAndPrintWhatItQuotes(string page)
    {
        folder.WithExamples("examples");
        string[] lines = [.. Blocks(page, "sh").SelectMany(block => block.Split('\n', StringSplitOptions.RemoveEmptyEntries))];
        string output = string.Concat(lines.Select(Run));
        double[] printed = Numbers(output);
        Assert.All(Blocks(page, "output").SelectMany(block => block.Split('\n', StringSplitOptions.RemoveEmptyEntries)), quoted =>
            Assert.Contains(output.Split('\n'), line => Words(line).StartsWith(Words(quoted), StringComparison.Ordinal)
                && Numbers(line).Zip(Numbers(quoted), (value, near) => Math.Abs(value / near - 1) < 0.02).All(agrees => agrees)));
        Assert.All(Blocks(page, "text").SelectMany(Numbers), quoted => Assert.Contains(printed, value => Math.Abs(value - quoted) < 3e-5));
        Assert.All(Link().Matches(File.ReadAllText(Repository.Path(page))), link =>
        {
            string target = Path.Combine(Path.GetDirectoryName(page),
                link.Groups[1].Value is "" ? Path.GetFileName(page) : link.Groups[1].Value);
            Assert.True(Path.Exists(Repository.Path(target)), $"{page} links to {target}");
            if (link.Groups[2].Success)
            {
                Assert.Contains(link.Groups[2].Value,
                    File.ReadLines(Repository.Path(target)).Where(line => line.StartsWith('#')).Select(heading =>
                    string.Concat(
                        heading.TrimStart('#', ' ').ToLowerInvariant().Replace(' ', '-').Where(c => char.IsLetterOrDigit(c) || c == '-'))));
            }
        });
    }

    [Theory]
    [InlineData("csharp", "examples/Library", "*.cs"), InlineData("python", "examples", "*.py"), InlineData("json", "examples", "*.json")]
    public void CodeInTheManualIsThatOfTheExamples(string language, string place, string pattern)
    {
        string[] sources = Array.ConvertAll(Directory.GetFiles(Repository.Path(place), pattern), File.ReadAllText);
        string[] blocks = [.. Pages.Cast<object[]>().SelectMany(page => Blocks((string)page[0], language))];
        Assert.NotEmpty(blocks);
        Assert.All(blocks, block => Assert.Contains(sources, source => source.Contains(block, StringComparison.Ordinal)));
    }

    [Fact, Slow]
    public void TheLibrarysExamplesRun()
    {
        string output = Repository.Run(folder.WithExamples("examples"), "dotnet", Path.Combine(AppContext.BaseDirectory, "Library.dll"));
        Assert.Contains("converged: True", output, StringComparison.Ordinal);
        Assert.True(File.Exists(folder["water.html"]) && CheckpointFile.Read(folder["water.h5"]).Converged);
    }

    [Fact, Slow]
    public void EveryCommandsHelpHasExamplesThatRun()
    {
        folder.WithExamples("");
        string[] commands = Command.Complete("natorb ");
        Assert.Contains("dynamics", commands);
        Assert.All(commands, command =>
            Assert.Contains($"natorb {command}", Command.Run($"{command} --help").Output.Split("Examples:")[1], StringComparison.Ordinal));
        Assert.All(Help.Examples, example => Run(example));
    }

    [Fact]
    public void EveryPageIsInTheSitesContentsAndInTheReadme()
    {
        (string contents, string readme) =
            (File.ReadAllText(Repository.Path("docs/toc.yml")), File.ReadAllText(Repository.Path("README.md")));
        Assert.All(Directory.GetFiles(Repository.Path("docs"), "*.md").Select(Path.GetFileName), page =>
            Assert.True(contents.Contains($"href: {page}", StringComparison.Ordinal) && readme.Contains($"(docs/{page})",
                StringComparison.Ordinal)));
    }

    [Fact]
    public void EveryOptionThatThePagesQuoteExists()
    {
        string help =
            string.Concat(Command.Complete("natorb ").Append("").Select(command => Command.Run($"{command} --help".Trim()).Output));
        string[] ofOthers = ["--bind-to", "--map-by", "--no-build-isolation", "--only", "--donof", "--seeds"];
        Assert.All(Directory.GetFiles(Repository.Path("docs"), "*.md").SelectMany(page => Option().Matches(File.ReadAllText(page)))
            .Select(option => option.Value).Distinct().Except(ofOthers), option => Assert.Matches($"{option}[ ,]", help));
    }

    public void Dispose() => folder.Dispose();

    private static IEnumerable<string> Blocks(string page, string language) => File.ReadAllText(Repository.Path(page)).Split("```")
        .Where((block, i) => i % 2 == 1 && block.StartsWith(language + "\n", StringComparison.Ordinal))
        .Select(block => block[(language.Length + 1)..]);

    private static double[] Numbers(string text) =>
        [.. Decimal().Matches(text).Select(match => double.Parse(match.Value, CultureInfo.InvariantCulture))];

    private static string Words(string line) => Decimal().Replace(line, "#").Replace(" ", "", StringComparison.Ordinal).Trim();

    // Files are named from the folder, so that the command can run in this process.
    private string Run(string line)
    {
        Assert.StartsWith("natorb ", line, StringComparison.Ordinal);
        Command done = Command.Run(FileName().Replace(line["natorb ".Length..], "~/$0"), folder);
        Assert.True(done.Status == 0, $"{line}: {done.Error}");
        return done.Output;
    }

    [GeneratedRegex(@"(?<=[ ""])[a-z][\w/-]*\.[a-z]\w*")]
    private static partial Regex FileName();

    [GeneratedRegex(@"-?\d+\.\d+")]
    private static partial Regex Decimal();

    [GeneratedRegex(@"\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)")]
    private static partial Regex Link();

    [GeneratedRegex(@"(?<=`)--[a-z][a-z0-9-]*")]
    private static partial Regex Option();
}
