using System.CommandLine;
using static Natorb.Cli.OptionValues;

namespace Natorb.Cli;

/// <summary>A file to write when the calculation ends, with the check that its format can hold the calculation.</summary>
internal sealed record Output(string Path, Action<Result, string> Write, Action<Calculation>? Check = null);

/// <summary>The options that name files to write, or to go on from.</summary>
internal sealed class OutputOptions
{
    private readonly Option<string> json = Text("--json", "FILE", "Write the result as JSON; - is standard output.");
    private readonly Option<string> molden = Text("--molden", "FILE", "Write the orbitals in Molden's format.");
    private readonly Option<string> checkpoint = Text("--checkpoint", "FILE", "Keep the state of the run in this HDF5 file.");
    private readonly Option<string> restart = Text("--restart", "FILE", "Go on from a checkpoint, or use it as a guess.");

    public void AddTo(Command command)
    {
        foreach (Option option in new[] { json, molden, checkpoint, restart }) command.Options.Add(option);
    }

    public Job Apply(ParseResult parsed, Job job) => job
        .With(parsed.GetValue(json) is not "-" and var path ? path : null, ResultJson.Write)
        .With(parsed.GetValue(molden), MoldenFile.Write, MoldenFile.Check) with
    {
        JsonToOutput = parsed.GetValue(json) == "-",
        CheckpointPath = parsed.GetValue(checkpoint),
        RestartPath = parsed.GetValue(restart),
    };
}
