using System.CommandLine;
using static Natorb.Cli.OptionValues;

namespace Natorb.Cli;

internal sealed class DynamicsCommand() : CalculationCommand("dynamics", "Born-Oppenheimer dynamics at constant energy.")
{
    private readonly Option<string> timeStep = Text("--time-step", "FS", "Default: 0.25.");
    private readonly Option<string> duration = Text("--duration", "FS", "Default: 100.");
    private readonly Option<string> velocities = Text("--velocities", "FILE", "The first velocities, in Å/fs. Default: at rest.");
    private readonly Option<string> temperature = Text("--temperature", "K", "Draw the first velocities from the seed instead.");
    private readonly Option<string> trajectory = Text("--trajectory", "FILE", "Write every step, as extended XYZ.");
    private readonly Option<string> xyz = Text("--xyz", "FILE", "Write the last geometry.");

    protected override IEnumerable<Option> OwnOptions => [timeStep, duration, velocities, temperature, trajectory, xyz];

    protected override Job Specialize(ParseResult parsed, Job job)
    {
        string? file = parsed.GetValue(velocities);
        var settings = new DynamicsSettings
        {
            Velocities = file is null ? null : VelocityFile.Read(file),
            Temperature = parsed.Number(temperature)
        };
        settings = settings with
        {
            TimeStepFs = parsed.Number(timeStep) ?? settings.TimeStepFs,
            DurationFs = parsed.Number(duration) ?? settings.DurationFs
        };
        return job.With(parsed.GetValue(trajectory), XyzFile.WriteFrames).With(parsed.GetValue(xyz), XyzFile.Write) with
        {
            Inputs = file is null ? job.Inputs : [.. job.Inputs, file],
            Compute = (calculation, token) => calculation.Dynamics(settings, token),
        };
    }
}
