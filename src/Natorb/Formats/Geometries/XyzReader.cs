namespace Natorb;

/// <summary>Reads the first geometry of an XYZ file as people and programs write it, and notes what is open to doubt.</summary>
internal sealed class XyzReader(TextInput input, LengthUnit unit)
{
    public const int MostAtoms = 10_000;

    private readonly List<(int Line, string[] Words)> rows = [];
    private readonly List<string> notes = [];
    private int labelColumn, xColumn = 1;

    public Molecule Read()
    {
        string[] first = Next() ?? throw input.Error("the file is empty");
        bool headless = IsAtom(first)
            || (first.Length >= 4 && !TextInput.TryNumber(first[0], out _) && AtomLabel.Parse(first[0]) is not null);
        string title = headless ? "" : ReadFrame(first[0]);
        for (string[]? words = headless ? first : null; words is not null; words = Next())
        {
            if (rows.Count == MostAtoms) throw input.Error(Invariant($"more than the limit of {MostAtoms} atoms"));
            rows.Add((input.LineNumber, words));
        }
        if (!title.Contains("Properties=", StringComparison.OrdinalIgnoreCase)) CheckSecondColumn();

        var molecule = new Molecule([.. rows.Select(row => ReadAtom(row.Line, row.Words))]) { Title = title };
        if (molecule.Fault() is (int atom, string fault))
        {
            input.LineNumber = rows[atom].Line;
            throw input.Error(fault);
        }
        NoteLabels(molecule);
        if (XyzDoubts.AboutUnit(molecule, unit) is { } doubt) notes.Add(doubt);
        return molecule with { Notes = [.. notes.Select(note => $"{input.Name}: {note}")] };
    }

    private string ReadFrame(string countWord)
    {
        int count = input.Integer(countWord, "the number of atoms", 1, MostAtoms);
        string title = input.NextLine()?.Trim() ?? "";
        ReadExtendedKeys(title);
        while (rows.Count < count)
        {
            string[] words = Next() ?? throw input.Error(
                Invariant($"the first line promises {count} atoms, but the file ends after {rows.Count}")
                + (IsAtom(TextInput.Words(title)) ? "; the line after the count must be a comment, not an atom" : ""));
            rows.Add((input.LineNumber, words));
        }
        string[]? after = Next();
        if (after is not null && IsAtom(after))
            throw input.Error(Invariant($"the first line promises {count} atoms, but here is another; correct the count"));
        while (after is not null && !IsAtom(after)) after = Next();
        if (after is not null) notes.Add(Invariant($"there are several frames (more atoms on line {input.LineNumber}); the first is used"));
        return title;
    }

    private void ReadExtendedKeys(string title)
    {
        string[] pairs = TextInput.Words(title.ToLowerInvariant());
        if (Array.Exists(pairs, pair => pair.StartsWith("lattice=", StringComparison.Ordinal)))
            notes.Add("the lattice is ignored; the atoms are taken as one molecule");
        if (Array.Find(pairs, pair => pair.StartsWith("properties=", StringComparison.Ordinal)) is not { } properties) return;
        var starts = new Dictionary<string, int>();
        int column = 0;
        foreach (string[] field in properties["properties=".Length..].Trim('"', '\'').Split(':').Chunk(3))
        {
            if (field is not [var name, _, var width]) throw input.Error("Properties= must list name:type:width for each column");
            starts[name] = column;
            column += input.Integer(width, $"the width of {TextInput.Quote(name)}", name == "pos" ? 3 : 1, name == "pos" ? 3 : 10_000);
        }
        if (!starts.TryGetValue("pos", out xColumn)
            || !(starts.TryGetValue("species", out labelColumn) || starts.TryGetValue("z", out labelColumn)))
            throw input.Error("Properties= must name the columns pos and species (or Z)");
    }

    // Some programs put a number before x. Were that taken for x, and z for an extra column, the geometry would be wrong.
    private void CheckSecondColumn()
    {
        if (!rows.TrueForAll(row => row.Words.Length > 4 && TextInput.TryNumber(row.Words[4], out _))) return;
        if (rows.TrueForAll(row => TextInput.TryNumber(row.Words[1], out double z) && z == AtomLabel.Parse(row.Words[0])?.Element))
        {
            xColumn = 2;
            notes.Add("the second column is taken for the nuclear charge, and the next three for x, y and z");
        }
        else if (rows.TrueForAll(row => TextInput.TryInteger(row.Words[1], out _) && row.Words[4].Contains('.')))
            notes.Add("the second column has only whole numbers, and is taken for x; remove it if it is a flag or an index");
    }

    private void NoteLabels(Molecule molecule)
    {
        if (!molecule.Atoms.Any(atom => atom.AtomicNumber == 6)) return;
        foreach (AtomLabel label in rows.Select(row => AtomLabel.Parse(row.Words[labelColumn])!.Value).Where(l => l.IsAmbiguous).Distinct())
            notes.Add($"{label.Letters} is read as the element {Elements.Symbol(label.Element)}; write {label.Letters[0]} if meant");
    }

    private Atom ReadAtom(int line, string[] words)
    {
        input.LineNumber = line;
        if (!HasColumns(words)) throw input.Error($"expected an element and three coordinates, not {TextInput.Quote(words)}");
        AtomLabel label = AtomLabel.Parse(words[labelColumn])
            ?? throw input.Error($"unknown element {TextInput.Quote(words[labelColumn])}");
        Vector3D r = new(input.Number(words[xColumn], "x"), input.Number(words[xColumn + 1], "y"), input.Number(words[xColumn + 2], "z"));
        return new(label.Element, unit == LengthUnit.Bohr ? r : 1 / Units.AngstromPerBohr * r) { IsGhost = label.IsGhost };
    }

    private bool HasColumns(string[] words) => words.Length > Math.Max(labelColumn, xColumn + 2);

    private bool IsAtom(string[] words) => HasColumns(words) && AtomLabel.Parse(words[labelColumn]) is not null
        && words.Skip(xColumn).Take(3).All(word => TextInput.TryNumber(word.Replace(',', '.'), out _));

    private string[]? Next() => input.NextWords('#', '!');
}
