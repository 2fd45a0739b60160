using System.Globalization;

namespace Natorb;

/// <summary>Numbers in fixed columns, for formats that Fortran programs defined.</summary>
internal static class FortranColumns
{
    /// <summary>Fw.d. A long number gives up decimals, so that it keeps its columns and a blank before it.</summary>
    public static string Fixed(double value, int width, int decimals)
    {
        string text = value.ToString(Invariant($"F{decimals}"), CultureInfo.InvariantCulture);
        return text.Length < width || decimals == 1 ? text.PadLeft(width) : Fixed(value, width, decimals - 1);
    }

    /// <summary>1PEw.d. The exponent has two digits, so smaller numbers become 0.</summary>
    public static string Scientific(double value, int width, int decimals)
    {
        // The standard format is several times faster than a custom one, but has three digits in its exponent.
        string text = (Math.Abs(value) < 1e-99 ? 0 : value).ToString(Invariant($"E{decimals}"), CultureInfo.InvariantCulture);
        return (text[^3] == '0' ? text.Remove(text.Length - 3, 1) : text).PadLeft(width);
    }

    /// <summary>Writes so many fields to a line, each line after the same label.</summary>
    public static void WriteFields(this TextWriter writer, IEnumerable<string> fields, int perLine, string label = "")
    {
        foreach (string[] line in fields.Chunk(perLine)) writer.WriteLine(label + string.Concat(line));
    }
}
