using System.CommandLine;
using static Natorb.Cli.OptionValues;

namespace Natorb.Cli;

/// <summary>A static electric field, and what is found by finite ones.</summary>
internal sealed class FieldOptions
{
    private readonly Option<string> field = Text("--field", "X,Y,Z", "A static electric field, in atomic units.");
    private readonly Option<bool> polarizability = Flag("--polarizability", "The polarizability, by finite fields.");
    private readonly Option<bool> hyper = Flag("--hyperpolarizabilities", "The first and second hyperpolarizabilities too.");
    private readonly Option<bool> mp2Dipole = Flag("--mp2-dipole", "With --mp2, its dipole moment.");
    private readonly Option<string> step = Text("--field-step", "X", "The weakest of the finite fields. Default: 1e-3.");
    private readonly Option<string> strengths = Text("--field-strengths", "N", "How many, each twice the last. Default: 3 or 5.");

    public void AddTo(Command command) => command.AddAll(field, polarizability, hyper, mp2Dipole, step, strengths);

    public Settings Apply(ParseResult parsed, Settings settings)
    {
        var response = new ResponseSettings
        {
            Polarizability = parsed.GetValue(polarizability),
            Hyperpolarizabilities = parsed.GetValue(hyper),
            Mp2Dipole = parsed.GetValue(mp2Dipole),
        };
        bool wanted = response != new ResponseSettings();
        parsed.RefuseIdle(wanted, $"{polarizability.Name}, {hyper.Name} or {mp2Dipole.Name}", step, strengths);
        return settings with
        {
            Field = parsed.Numbers(field, 3, "three numbers such as 0,0,0.01") is [double x, double y, double z] ? new(x, y, z) : default,
            Response = wanted ? response with { Step = parsed.Number(step) ?? response.Step, Strengths = parsed.Integer(strengths) } : null,
        };
    }
}
