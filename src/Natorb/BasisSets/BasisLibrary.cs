namespace Natorb;

/// <summary>The built-in basis sets. The resource <c>index.tsv</c> lists each one's names, file, JKFIT partner and citation.</summary>
internal static class BasisLibrary
{
    /// <summary>The auxiliary set for elements that a partner lacks.</summary>
    public const string UniversalJkFit = "def2-universal-JKFIT";

    public static List<BasisSet> All() => [.. Lines("index.tsv").Select(FromIndex)];

    public static BasisSet Named(string name)
    {
        string wanted = name.Trim();
        foreach (string line in Lines("index.tsv"))
            if (Array.Exists(Names(line), known => known.Equals(wanted, StringComparison.OrdinalIgnoreCase))) return FromIndex(line);
        string nearest = Spelling.Nearest(wanted, Lines("index.tsv").SelectMany(Names));
        throw new InputException($"unknown basis set '{name}'; the nearest name is {nearest} ('natorb basis' lists them all)");
    }

    private static string[] Names(string indexLine) => indexLine[..indexLine.IndexOf('\t')].Split(' ');

    private static BasisSet FromIndex(string indexLine)
    {
        string[] fields = indexLine.Split('\t'), names = Names(indexLine);
        var data = new Lazy<string[]>(() => Lines(fields[1]));
        ElementBasis? Find(int atomicNumber)
        {
            string prefix = Elements.Symbol(atomicNumber) + ";";
            return Array.Find(data.Value, line => line.StartsWith(prefix, StringComparison.Ordinal)) is { } found
                ? CompactBasisFormat.Parse(found)
                : null;
        }
        return new(names[0], Find) { Aliases = names[1..], JkFitPartner = fields[2] == "" ? null : fields[2], Citation = fields[3] };
    }

    private static string[] Lines(string resource)
    {
        using var reader = new StreamReader(typeof(BasisLibrary).Assembly.GetManifestResourceStream(resource)!);
        return reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries);
    }
}
