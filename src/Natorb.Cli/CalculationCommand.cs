using System.CommandLine;

namespace Natorb.Cli;

/// <summary>A command that calculates on a molecule. Each adds its own options to the shared ones, and says what to compute.</summary>
internal abstract class CalculationCommand(string name, string description)
{
    private readonly MethodOptions method = new();
    private readonly OutputOptions outputs = new();

    protected virtual IEnumerable<Option> OwnOptions => [];

    public Command Create(Terminal terminal, CancellationToken cancellation)
    {
        var command = new Command(name, description);
        method.AddTo(command);
        foreach (Option option in OwnOptions) command.Options.Add(option);
        outputs.AddTo(command);
        command.SetAction(parsed =>
        {
            var job = new Job(method.Molecule(parsed), method.Basis(parsed), method.Settings(parsed),
                (calculation, token) => calculation.Energy(token))
            {
                Inputs = method.Inputs(parsed),
            };
            return (int)Specialize(parsed, outputs.Apply(parsed, job)).Run(terminal, cancellation);
        });
        return command;
    }

    /// <summary>Turns the job of an energy into this command's.</summary>
    protected virtual Job Specialize(ParseResult parsed, Job job) => job;
}

internal sealed class EnergyCommand() : CalculationCommand("energy", "The energy and occupations at one geometry.");
