namespace Natorb;

/// <summary>A deck's $DATA group: the title, the atoms as typed, and a basis set's name or each atom's own shells.</summary>
internal sealed class DeckData
{
    private const int MostAtoms = 10_000;

    private readonly TextInput input;
    private readonly Queue<string[]> pending = [];

    /// <summary>Reads from the line after $DATA through $END.</summary>
    public DeckData(TextInput input)
    {
        this.input = input;
        Title = (input.NextLine() ?? throw Unclosed()).Trim();
        string[] words = Next();

        // In 2020 an atom follows the title. Later a line with the basis set's name does, or a blank one.
        Is2020 = IsAtom(words);
        if (words.Length == 1) BasisName = words[0];
        else if (words.Length > 1 && !Is2020)
            throw input.Error("after the title comes a basis set's name, a blank line, or an atom as 'label Z x y z'");
        for (words = Is2020 ? words : Next(); !IsEnd(words); words = words.Length == 0 || BasisName is not null ? Next() : ReadShells())
            if (words.Length > 0) AddAtom(words);
        if (Atoms.Count == 0) throw input.Error("$DATA has no atoms");
    }

    public string Title { get; }
    public bool Is2020 { get; }
    public string? BasisName { get; }

    /// <summary>With their coordinates in the deck's own unit.</summary>
    public List<Atom> Atoms { get; } = [];
    public List<ElementBasis> Shells { get; } = [];

    private static bool IsAtom(string[] words) =>
        words.Length == 5 && Array.TrueForAll(words[1..], word => TextInput.TryNumber(word, out _));

    private static bool IsEnd(string[] words) => words.Length > 0 && Namelist.GroupOf(words[0]) == "END";

    private InputException Unclosed() => input.Error("$DATA is never closed with $END");

    // The next logical line: ! starts a comment, ; separates lines, and > continues one. A basis set's name may hold a comma.
    private string[] Next()
    {
        if (pending.Count > 0) return pending.Dequeue();
        var text = new System.Text.StringBuilder();
        for (bool continued = true; continued;)
        {
            string line = (input.NextLine() ?? throw Unclosed()).Split('!')[0].Trim();
            continued = line.EndsWith('>');
            text.Append(' ').Append(line.TrimEnd('>'));
        }
        foreach (string part in text.ToString().TrimEnd(';').Split(';'))
            pending.Enqueue(TextInput.Words(part.Contains('(') ? part : part.Replace(',', ' ')));
        return pending.Dequeue();
    }

    private void AddAtom(string[] words)
    {
        if (words.Length != 5)
            throw input.Error($"expected an atom as 'label Z x y z', or $END, not {TextInput.Quote(string.Join(' ', words))}");
        if (Atoms.Count == MostAtoms) throw input.Error(Invariant($"more than {MostAtoms} atoms"));
        double charge = input.Number(words[1], "the nuclear charge");
        if (charge != Math.Round(charge))
            throw input.Error($"the charge {words[1]} is not whole, and Natorb has no fractional nuclear charges");
        if (Math.Abs(charge) is < 1 or > Elements.Count)
            throw input.Error($"no element has the nuclear charge {TextInput.Quote(words[1])}");
        var atom = new Atom(
            (int)Math.Abs(charge), new(input.Number(words[2], "x"), input.Number(words[3], "y"), input.Number(words[4], "z")))
        { IsGhost = charge < 0 };
        if (BasisName is not null && Elements.Number(words[0]) is > 0 and int labelled && labelled != atom.AtomicNumber)
            throw input.Error($"the label says {Elements.Symbol(labelled)}, but the nuclear charge says {atom.Symbol}");
        Atoms.Add(atom);
    }

    // Reads the last atom's shells, and gives the line that ended them.
    private string[] ReadShells()
    {
        var collector = new BasisCollector(input);
        int element = Atoms[^1].AtomicNumber;
        string[] words = Next();
        for (; words.Length > 0 && !IsEnd(words) && !IsAtom(words); words = Next())
        {
            if (words.Length is not (2 or 3))
            {
                throw input.Error(
                    $"expected a shell as 'type primitives', or a blank line, not {TextInput.Quote(string.Join(' ', words))}");
            }
            int[] momenta = collector.AngularMomenta(words[0] is "K" or "k" ? "S" : words[0]);
            int count = input.Integer(words[1], "the number of primitives", 1, BasisCollector.MostPrimitives);
            double scale = words.Length == 3 ? input.Number(words[2], "the scale factor") : 1;
            collector.AddShells(
                element, momenta, [.. Enumerable.Range(0, count).Select(_ => ReadPrimitive(momenta.Length, count == 1))],
                scale == 0 ? 1 : scale);
        }
        Shells.Add(collector.Finish().GetValueOrDefault(element)
            ?? throw input.Error($"{Atoms[^1].Symbol} has no shells; give them, or name a basis set after the title"));
        return words;
    }

    private double[] ReadPrimitive(int columns, bool alone)
    {
        string[] words = Next();
        if (words.Length != 2 + columns && !(alone && words.Length == 2))
            throw input.Error($"expected an index, an exponent and {(columns == 1 ? "a coefficient" : "the s and p coefficients")}");
        double[] numbers = Array.ConvertAll(words, word => input.Number(word, "an index, exponent or coefficient"));
        return alone ? [numbers[1], .. Vectors.Filled(columns, 1)] : numbers[1..];
    }
}
