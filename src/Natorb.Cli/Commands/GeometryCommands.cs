using System.CommandLine;
using static Natorb.Cli.OptionValues;

namespace Natorb.Cli;

internal sealed class GradientCommand() : CalculationCommand("gradient", "The energy and its gradient in the nuclear positions.")
{
    protected override Job Specialize(ParseResult parsed, Job job) =>
        job with { Compute = (calculation, token) => calculation.Gradient(token) };
}

/// <summary>The conditions of the thermochemistry.</summary>
internal sealed class ThermalOptions
{
    private readonly Option<string> temperature = Text("--temperature", "K", "Of the thermochemistry. Default: 298.15.");
    private readonly Option<string> pressure = Text("--pressure", "PA", "Of the thermochemistry, in pascal. Default: 101325.");
    private readonly Option<string> symmetry = Text("--symmetry-number", "N",
        "The rotational symmetry number. Default: from the geometry.");

    public Option<string>[] All => [temperature, pressure, symmetry];

    public FrequencySettings Read(ParseResult parsed) => new()
    {
        Temperature = parsed.Number(temperature) ?? new FrequencySettings().Temperature,
        Pressure = parsed.Number(pressure) ?? new FrequencySettings().Pressure,
        SymmetryNumber = parsed.Integer(symmetry),
    };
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

internal sealed class OptimizeCommand() : CalculationCommand("optimize", "The geometry of a minimum or a transition state.")
{
    private readonly ThermalOptions thermal = new();
    private readonly Option<bool> saddle = Flag("--saddle", "Look for a first-order saddle point.");
    private readonly Option<bool> frequencies = Flag("--frequencies", "Compute frequencies at the end.");
    private readonly Option<string> freeze = Text("--freeze", "ATOMS", "Atoms that stay where they are, such as 1,4-6.");
    private readonly Option<string> tolerance = Text("--gradient-tolerance", "X", "On the largest component, in Eh/bohr. Default: 1e-4.");
    private readonly Option<string> maxSteps = Text("--max-steps", "N", "Default: 200.");
    private readonly Option<string> xyz = Text("--xyz", "FILE", "Write the final geometry.");
    private readonly Option<string> trajectory = Text("--trajectory", "FILE", "Write every geometry tried, as XYZ frames.");

    protected override IEnumerable<Option> OwnOptions =>
        [saddle, frequencies, freeze, tolerance, maxSteps, .. thermal.All, xyz, trajectory];

    protected override Job Specialize(ParseResult parsed, Job job)
    {
        var settings = new OptimizationSettings { Saddle = parsed.GetValue(saddle), FrozenAtoms = parsed.Atoms(freeze) };
        settings = settings with
        {
            GradientTolerance = parsed.Number(tolerance) ?? settings.GradientTolerance,
            MaxSteps = parsed.Integer(maxSteps) ?? settings.MaxSteps
        };
        FrequencySettings? conditions = parsed.GetValue(frequencies) ? thermal.Read(parsed) : null;
        parsed.RefuseIdle(conditions is not null, frequencies.Name, thermal.All);
        return job.With(parsed.GetValue(xyz), XyzFile.Write).With(parsed.GetValue(trajectory), XyzFile.WriteFrames) with
        {
            Compute = (calculation, token) => calculation.Optimize(settings, conditions, token),
        };
    }
}

internal sealed class ScanCommand() : CalculationCommand("scan", "Energies along one or two bonds or angles, with the rest held rigid.")
{
    private readonly Option<string[]> bond = new("--bond")
    {
        HelpName = "I-J,…=FROM:TO:POINTS",
        Description = "Bonds that move together, in ångström. Atom J moves."
    };
    private readonly Option<string[]> angle = new("--angle")
    {
        HelpName = "I-J-K,…=FROM:TO:POINTS",
        Description = "Angles that move together, in degrees. Atom K moves."
    };
    private readonly Option<string> csv = Text("--csv", "FILE", "Write the scan as comma-separated values.");
    private readonly Option<string> trajectory = Text("--trajectory", "FILE", "Write every geometry, as XYZ frames.");

    protected override IEnumerable<Option> OwnOptions => [bond, angle, csv, trajectory];

    protected override Job Specialize(ParseResult parsed, Job job)
    {
        // The grid's dimensions are in the order of the options.
        ScanCoordinate[] coordinates = [.. parsed.Tokens.Zip(parsed.Tokens.Skip(1))
            .Where(pair => pair.First.Value == bond.Name || pair.First.Value == angle.Name)
            .Select(pair => Parse(pair.First.Value == bond.Name ? bond : angle, pair.Second.Value))];
        if (coordinates.Length == 0) throw new InputException("a scan needs --bond or --angle, such as --bond 1-2=0.8:3.0:12");
        return job.With(parsed.GetValue(csv), ScanCsv.Write).With(parsed.GetValue(trajectory), XyzFile.WriteFrames) with
        {
            Compute = (calculation, token) => calculation.Scan(coordinates, token),
        };
    }

    private ScanCoordinate Parse(Option option, string text)
    {
        InputException Malformed() => Bad(option, text,
            option == bond ? "atoms and a range, such as 1-2,1-3=1.0:3.0:5" : "atoms and a range, such as 2-1-3=95:115:5");
        if (text.Split('=') is not [var names, var range] || range.Split(':') is not [var first, var last, var count]
            || !TryNumber(first, out double from) || !TryNumber(last, out double to) || !int.TryParse(count, out int points))
        {
            throw Malformed();
        }
        int[][] atoms = Array.ConvertAll(names.Split(','),
            group => Array.ConvertAll(group.Split('-'), word => int.TryParse(word, out int atom) ? atom - 1 : throw Malformed()));
        return Array.TrueForAll(atoms, group => group.Length == (option == bond ? 2 : 3))
            ? new(atoms, from, to, points)
            : throw Malformed();
    }
}
