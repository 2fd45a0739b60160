using System.Text;
using CsCheck;

namespace Natorb.Tests;

/// <summary>A text as other programs would save it, or as accidents would damage it.</summary>
internal static class Resaved
{
    private static readonly string[] Splinters =
    [
        "", " ", "\n", "0", "-1", "1e999", "NaN", "99999999999", "S", "SP", "H", "****", "$END", "END", "ECP", "ul", "\"", "[", "]",
        "{", "}", ",", ":", "@", "Gh(", "!", "#", "\\ud800", "null", "Properties=",
    ];

    public static IEnumerable<TextInput> Variants(string text)
    {
        Encoding[] encodings = [Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.UTF32, Encoding.Latin1];
        string[] texts =
        [
            text.Replace("\n", "\r\n"), text.Replace('\n', '\r'), text.Replace(' ', '\t'), text.Replace(' ', '\u00A0'), text.TrimEnd(),
            text.Replace("\n", "  \n  "), text.Replace('-', '\u2212'), text.ToUpperInvariant(), text.ToLowerInvariant(), $"\n{text}\n\n",
        ];
        string accented = text.Replace("comment", "commenté");
        return encodings.Select(encoding => (byte[])[.. encoding.Preamble, .. encoding.GetBytes(accented)])
            .Concat(texts.Select(Encoding.UTF8.GetBytes)).Select(bytes => TextInput.Read("sample", new MemoryStream(bytes)));
    }

    /// <summary>Any exception but one that gives the file and line fails the test.</summary>
    public static void AssertDamageIsReadOrRefused(string text, Action<TextInput> read)
    {
        const int Count = 1500;
        int refused = 0;
        var edit = Gen.Select(Gen.Int[0, text.Length], Among([0, 1, 2, 7, 40, text.Length]), Among(Splinters));
        foreach ((int At, int Cut, string Put)[] edits in edit.Array[1, 3].Seeded(Count))
        {
            string damaged = edits.Aggregate(text, (s, e) => s[..Math.Min(e.At, s.Length)] + e.Put + s[Math.Min(e.At + e.Cut, s.Length)..]);
            if (Record.Exception(() => read(new("sample", damaged))) is not { } error) continue;
            Assert.True(error is InputException, $"{error}\n{damaged}");
            Assert.Matches(@"^sample:\d+: [^\n]+$", error.Message);
            refused++;
        }
        Assert.InRange(refused, 1, Count - 1);
    }

    private static Gen<T> Among<T>(T[] values) => Gen.Int[0, values.Length - 1].Select(i => values[i]);
}
