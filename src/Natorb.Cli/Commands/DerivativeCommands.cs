using System.CommandLine;

namespace Natorb.Cli;

internal sealed class GradientCommand() : CalculationCommand("gradient", "The energy and its gradient in the nuclear positions.")
{
    protected override Job Specialize(ParseResult parsed, Job job) =>
        job with { Compute = (calculation, token) => calculation.Gradient(token) };
}

internal sealed class FrequenciesCommand() : CalculationCommand("frequencies", "Harmonic frequencies, IR intensities and thermochemistry.")
{
    private readonly ThermalOptions thermal = new();

    protected override IEnumerable<Option> OwnOptions => thermal.All;

    protected override Job Specialize(ParseResult parsed, Job job)
    {
        FrequencySettings conditions = thermal.Read(parsed);
        return job with { Compute = (calculation, token) => calculation.Frequencies(conditions, token) };
    }
}
