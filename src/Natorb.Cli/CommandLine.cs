using System.CommandLine;

namespace Natorb.Cli;

internal enum ExitStatus
{
    Done = 0,
    Defect = 1,
    BadInput = 2,
    NotConverged = 3,
    Interrupted = 130,
}

/// <summary>Parses the arguments, runs the command, and turns each kind of failure into one message and an exit status.</summary>
internal static class CommandLine
{
    public static ExitStatus Run(string[] args, Terminal terminal, CancellationToken cancellation)
    {
        var root = new Command("natorb", "Natural orbital functional calculations on molecules.")
        {
            new System.CommandLine.Help.HelpOption("--help", "-h") { Action = new Help() },
            new Option<bool>("--version") { Description = "Show the version.", Arity = ArgumentArity.Zero, Action = new ShowVersion() },
            new EnergyCommand().Create(terminal, cancellation),
            new GradientCommand().Create(terminal, cancellation),
            new OptimizeCommand().Create(terminal, cancellation),
            new FrequenciesCommand().Create(terminal, cancellation),
            new ScanCommand().Create(terminal, cancellation),
            new DynamicsCommand().Create(terminal, cancellation),
            new HubbardCommand().Create(terminal, cancellation),
            new RunCommand().Create(terminal, cancellation),
            new QcSchemaCommand().Create(terminal, cancellation),
            BasisCommand.Create(terminal),
        };
        root.Add(CompletionCommand.Create(root, terminal));
        try
        {
            ParseResult parsed = root.Parse(args.Length == 0 ? ["--help"] : args, new() { ResponseFileTokenReplacer = null });
            if (parsed.Errors.Count > 0) throw new InputException(Complaint(parsed));
            return (ExitStatus)parsed.Invoke(
                new() { Output = terminal.Output, Error = terminal.Error, EnableDefaultExceptionHandler = false });
        }
        catch (NatorbException error)
        {
            terminal.Error.WriteLine($"error: {error.Message}");
            return ExitStatus.BadInput;
        }
        catch (OutOfMemoryException)
        {
            terminal.Error.WriteLine("error: out of memory; use RI integrals, fewer weak orbitals, a smaller basis set, or more memory");
            return ExitStatus.BadInput;
        }
        catch (Exception error)
        {
            terminal.Error.WriteLine($"This is a defect in Natorb. Please report it, with the command and its input files.\n{error}");
            return ExitStatus.Defect;
        }
    }

    private static string Complaint(ParseResult parsed)
    {
        string command = parsed.CommandResult.Parent is null ? "" : parsed.CommandResult.Command.Name + " ";
        string cause = parsed.UnmatchedTokens is [var token, ..]
            ? $"unknown {(token.StartsWith('-') ? "option" : "argument")} '{token}'"
            : parsed.Errors[0].Message.TrimEnd('.');
        return $"{cause}; see 'natorb {command}--help'";
    }
}
