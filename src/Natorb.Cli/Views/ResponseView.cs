using static Natorb.Cli.PropertiesView;

namespace Natorb.Cli;

/// <summary>Excitations and the response to static fields, for people. The JSON has the whole tensors.</summary>
internal sealed class ResponseView(Page page)
{
    public void Show(Result result)
    {
        if (result.Response is { } response) ShowFields(response);
        if (result.Excitations is not { } excitations) return;
        page.Heading($"Singlet excitations by ERPA{result.Settings.Excitations!.Level}"
            + (result.Settings.Excitations.OccupiedOnly ? ", among the occupied orbitals" : ""));
        page.Line(result.Model is null ? "  state     energy (Eh)        eV   oscillator strength" : "  state          energy");
        foreach ((int index, Excitation state) in excitations.Index())
        {
            page.Line($"  {index + 1,5}{state.Energy,16:F6}"
                + (result.Model is null ? $"{state.Energy * Units.ElectronVoltPerHartree,10:F3}{state.OscillatorStrength,22:F4}" : ""));
        }
    }

    private void ShowFields(FieldResponse response)
    {
        page.Heading("By finite fields (a.u.)");
        void Row(string name, Func<int, double> element, double? error = null) => page.Field(
            name, string.Concat(Enumerable.Range(0, 3).Select(i => $"{Rounded(element(i)),14:F4}"))
                + (error is null ? "" : $"  ± {error:0e+0}"));
        if (response.Polarizability is ({ } alpha, double alphaError))
        {
            for (int row = 0; row < 3; row++)
                Row(row == 0 ? "polarizability" : "", column => alpha[row, column], row == 0 ? alphaError : null);
            double mean = (alpha[0, 0] + alpha[1, 1] + alpha[2, 2]) / 3;
            double anisotropy = Math.Sqrt(Math.Max(0, 1.5 * (alpha.Cast<double>().Sum(value => value * value) - 3 * mean * mean)));
            page.Field("mean, anisotropy", $"{mean,14:F4}{anisotropy,14:F4}");
        }
        if (response.FirstHyperpolarizability is ({ } beta, double betaError)) Row("β xxx, yyy, zzz", i => beta[i, i, i], betaError);
        if (response.SecondHyperpolarizability is ({ } gamma, double gammaError))
            Row("γ xxxx, yyyy, zzzz", i => gamma[i, i, i, i], gammaError);
        if (response.Mp2Dipole is (Vector3D dipole, double dipoleError))
            Row("NOF-MP2 dipole (D)", i => Units.DebyePerAtomicUnit * dipole[i], Units.DebyePerAtomicUnit * dipoleError);
    }
}
