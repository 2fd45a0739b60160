using System.CommandLine;
using static Natorb.Cli.OptionValues;

namespace Natorb.Cli;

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
