namespace Natorb;

/// <summary>Titles for the files that we write.</summary>
internal static class Captions
{
    public static string Version => typeof(Captions).Assembly.GetName().Version!.ToString(3);

    /// <summary>One line of plain ASCII that names the method, says if it did not converge, and ends with the user's title.</summary>
    public static string Caption(this Result result, int mostLength = 200)
    {
        string caption = $"Natorb {result.Settings.Functional.Title}/{result.Plan.Basis}"
            + $"{(result.Converged ? "" : " NOT CONVERGED")} {result.Molecule.Title}";
        return string.Concat(caption.Trim().Take(mostLength).Select(c => char.IsControl(c) ? ' ' : char.IsAscii(c) ? c : '?'));
    }
}
