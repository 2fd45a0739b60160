namespace Natorb;

/// <summary>The keywords of a deck, read as the types that they should have. A bad value is an error at its line.</summary>
internal sealed class DeckValues(TextInput input)
{
    private readonly List<Assignment> assignments = [];

    public List<string> Notes { get; } = [];

    /// <summary>Takes a group's keywords, refusing those that are unknown or ask for what is lacking.</summary>
    public void Add(string group, List<Assignment> found)
    {
        int resume = input.LineNumber;
        foreach (Assignment assignment in found)
        {
            input.LineNumber = assignment.Line;
            KeywordRow row = DeckKeywords.Find(group, assignment.Key, input);
            if (assignment.Values.TrueForAll(value => value is null)) throw input.Error($"{assignment.Key} has no value");
            if (assignment.Indices.Length == 0 && Has(assignment.Key))
                Notes.Add($"{assignment.Key} is set more than once; the last value holds");
            assignments.Add(assignment);
            if (row.Treatment == Treatment.Refused && !assignment.Values.TrueForAll(IsOff)) throw Lacking(assignment.Key, row.Meaning);

            // A stray word is probably a keyword without its =, which must not vanish.
            if (row.Treatment == Treatment.Noted) Word(assignment.Key);
        }
        foreach (KeywordRow row in DeckKeywords.Rows.Where(row =>
            row.Group == group && row.Treatment == Treatment.Noted && row.Keys.Any(Has)))
            Notes.Add($"{string.Join(", ", row.Keys.Where(Has))} not used: {row.Meaning}");
        input.LineNumber = resume;
    }

    public bool Has(string key) => assignments.Exists(assignment => assignment.Key == key);

    public int Integer(string key, int usual, int least, int most) => Word(key) is { } word ? input.Integer(word, key, least, most) : usual;

    public double Number(string key, double usual) => Word(key) is { } word ? input.Number(word, key) : usual;

    public bool Flag(string key, bool usual = false) => Word(key) is not { } word ? usual
        : word.Trim('.') switch
        {
            "T" or "TRUE" or "1" => true,
            "F" or "FALSE" or "0" => false,
            _ => throw input.Error($"{key} must be T or F, not {TextInput.Quote(word)}")
        };

    /// <summary>10^(−k), for a keyword that gives k.</summary>
    public double Threshold(string key, int usual) => Math.Pow(10, -Integer(key, usual, 0, 30));

    /// <summary>One of some words, of which the first is the default.</summary>
    public string Choice(string key, params string[] words) => Word(key) is not { } word ? words[0]
        : words.Contains(word) ? word
        : throw input.Error($"{key} must be {string.Join(" or ", words.Distinct())}, not {TextInput.Quote(word)}");

    /// <summary>An array in Fortran's order, whose first dimension has the given rows. Elements that are not set are 0.</summary>
    public double[] Numbers(string key, int length, int rows = 1)
    {
        var array = new double[length];
        foreach (Assignment assignment in assignments.Where(assignment => assignment.Key == key))
        {
            input.LineNumber = assignment.Line;
            long place = assignment.Indices switch
            {
                [] => 0,
                [int i] => i - 1,
                [int i, int j] when i <= rows => i - 1 + (long)rows * (j - 1),
                _ => length
            };
            foreach (string? word in assignment.Values)
            {
                if (word is not null)
                {
                    array[place < length ? place : throw input.Error(Invariant($"{key} has only {length} elements"))] =
                        input.Number(word, key);
                }
                place++;
            }
        }
        return array;
    }

    /// <summary>An error at the line of a keyword.</summary>
    public InputException Error(string key, string message)
    {
        input.LineNumber = assignments.FindLast(assignment => assignment.Key == key)?.Line ?? 1;
        return input.Error(message);
    }

    public InputException Lacking(string key, string what) =>
        Error(key, $"{key}={string.Join(',', assignments.FindLast(assignment => assignment.Key == key)!.Values.Take(3))} "
            + $"asks for {what}, which Natorb does not have");

    private static bool IsOff(string? word) =>
        word is null || word.Trim('.') is "F" or "FALSE" || (TextInput.TryNumber(word, out double value) && value == 0);

    private string? Word(string key)
    {
        if (assignments.FindLast(assignment => assignment.Key == key) is not { } found) return null;
        input.LineNumber = found.Line;
        return found is { Indices: [], Values: [{ } word, .. var rest] } && rest.TrueForAll(value => value is null) ? word
            : throw input.Error($"{key} takes one value, not {TextInput.Quote(string.Join(' ', found.Values.Take(5)))}");
    }
}
