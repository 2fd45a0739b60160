using System.CommandLine;
using static Natorb.Cli.OptionValues;

namespace Natorb.Cli;

/// <summary>
/// The options that say how much work and how much of the machine a calculation may take. A deck has no keywords for them.
/// </summary>
internal sealed class ResourceOptions
{
    private readonly Option<string> effort = Text("--effort", "quick|normal|thorough",
        "One descent, a search among minima, or a long search. Default: normal.");
    private readonly Option<string> threads = Text("--threads", "N", "Default: all of the machine's.");
    private readonly Option<string> memory = Text("--memory", "SIZE", "For each process, such as 8GB. Default: the machine's.");
    private readonly Option<string> scratch = Text("--scratch", "FOLDER",
        "For what does not fit in memory. Default: the temporary folder.");
    private readonly Option<string> seed = Text("--seed", "N", "Of the random numbers. Default: 1.");

    public void AddTo(Command command) => command.AddAll(effort, threads, memory, scratch, seed);

    public Settings Apply(ParseResult parsed, Settings settings) => settings with
    {
        Effort = (Effort?)parsed.Choice(effort) ?? Effort.Normal,
        Threads = parsed.Integer(threads),
        Memory = parsed.Size(memory),
        Scratch = parsed.GetValue(scratch),
        Seed = parsed.Integer(seed) ?? 1,
    };
}
