using System.CommandLine;

namespace Natorb.Cli;

/// <summary><c>natorb energy</c>.</summary>
internal sealed class EnergyCommand
{
    private readonly MethodOptions method = new();
    private readonly Option<string> json = OptionValues.Text("--json", "FILE", "Write the result as JSON; - is standard output.");

    public Command Create(Terminal terminal, CancellationToken cancellation)
    {
        var command = new Command("energy", "The energy and occupations at one geometry.");
        method.AddTo(command);
        command.Options.Add(json);
        command.SetAction(parsed => (int)Run(parsed, terminal, cancellation));
        return command;
    }

    private ExitStatus Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        string? path = parsed.GetValue(json);
        (Settings settings, Molecule molecule) = (method.Settings(parsed), method.Molecule(parsed));
        if (path is not (null or "-"))
        {
            OutputFile.Check(path);
            if (Path.GetFullPath(path) == Path.GetFullPath(method.MoleculePath(parsed))) throw new InputException($"{path} is an input; name another file for the output");
        }
        var progress = new ProgressView(terminal);
        var calculation = new Calculation(molecule, method.Basis(parsed), settings) { OnProgress = progress.Show };
        var view = new ResultView(path == "-" ? new Page(terminal.Error, false) : new Page(terminal.Output, terminal.IsStyled));
        view.ShowPlan(molecule, settings, calculation.Plan);
        foreach (string note in calculation.Plan.Notes) terminal.Error.WriteLine($"note: {note}");

        Result result = progress.During(() => calculation.Energy(cancellation));
        view.Show(result);
        foreach (string warning in result.Warnings) terminal.Error.WriteLine($"warning: {warning}");
        if (path == "-") ResultJson.Write(result, terminal.RawOutput);
        else if (path is not null) ResultJson.Write(result, path);
        return result.Converged ? ExitStatus.Done : ExitStatus.NotConverged;
    }
}
