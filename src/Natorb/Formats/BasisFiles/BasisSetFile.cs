namespace Natorb;

/// <summary>Basis sets in GAMESS-US, Gaussian94, NWChem or Basis Set Exchange JSON form, told apart by content.</summary>
public static class BasisSetFile
{
    /// <summary>Reads the shells and core potentials in a file. The set takes the file's name, and has no JKFIT partner.</summary>
    /// <exception cref="InputException">The file is missing or malformed; the message gives the line.</exception>
    public static BasisSet Read(string path) => Read(TextInput.Open(path));

    internal static BasisSet Read(TextInput input)
    {
        var basis = new BasisCollector(input);
        Action<TextInput, BasisCollector> read = ReaderFor(input);
        input.LineNumber = 0;
        read(input, basis);
        basis.CheckComplete();
        SortedDictionary<int, ElementBasis> elements = basis.Finish();
        return new(Path.GetFileName(input.Name), element => elements.GetValueOrDefault(element));
    }

    private static Action<TextInput, BasisCollector> ReaderFor(TextInput input)
    {
        if (input.Text.AsSpan().TrimStart() is ['{', ..] or ['/', '/' or '*', ..]) return JsonBasis.Read;
        string[] words = input.NextWords('!', '#') ?? throw input.Error("the file is empty, or has only comments");
        return (words[0].ToUpperInvariant(), words) switch
        {
            ("$DATA" or "$ECP", _) => GamessBasis.Read,
            ("BASIS" or "ECP", _) => NwchemBasis.Read,
            ("****" or "SPHERICAL" or "CARTESIAN", _) or (_, [_, "0"]) => Gaussian94Basis.Read,
            (var name, [_]) when ElementNames.Number(name) > 0 => GamessBasis.Read,
            (var symbol, [_, [var type, ..]]) when Elements.Number(symbol) > 0 && char.IsLetter(type) => NwchemBasis.Read,
            _ => throw input.Error(
                $"{TextInput.Quote(words)} does not start a basis set in GAMESS-US, Gaussian94, NWChem or Basis Set Exchange JSON form"),
        };
    }
}
