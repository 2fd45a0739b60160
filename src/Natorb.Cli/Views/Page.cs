using Spectre.Console;

namespace Natorb.Cli;

/// <summary>Text for people: the same layout in a file and on a screen, where headings and key figures stand out.</summary>
internal sealed class Page(TextWriter writer, bool styled)
{
    private bool started;

    public void Heading(string text)
    {
        if (started) writer.WriteLine();
        Write(text, "bold teal");
    }

    public void Line(string text) => Write(text, null);

    public void Field(string name, string value, bool important = false) => Write($"  {name,-22}{value}", important ? "bold" : null);

    private void Write(string text, string? style)
    {
        started = true;

        // A title from a user's file must not steer the terminal.
        foreach (char c in text)
            if (char.IsControl(c)) text = text.Replace(c, ' ');
        if (styled && style is not null) WriteStyled(text, style);
        else writer.WriteLine(text);
    }

    // Kept apart, so that Spectre.Console is loaded only for a screen.
    private static void WriteStyled(string text, string style) => AnsiConsole.Write(new Text(text + "\n", Style.Parse(style)));
}
