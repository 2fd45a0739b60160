namespace Natorb;

/// <summary>The groups of a deck, in any order. Text between them is ignored.</summary>
internal sealed class DeckText
{
    private static readonly string[] Namelists = [DeckKeywords.Run, DeckKeywords.Nof, DeckKeywords.Dynamics, DeckKeywords.Hubbard];

    private readonly HashSet<string> seen = [];

    public DeckText(TextInput input)
    {
        Values = new(input);
        while (input.NextLine() is { } line)
        {
            if (Namelist.GroupOf(line) is not { } group || group == "END")
            {
                if (line.Split('!')[0].Contains('='))
                    Values.Notes.Add(Invariant($"line {input.LineNumber} is outside every group, and is ignored: {TextInput.Quote(line)}"));
                continue;
            }
            if (!seen.Add(group)) throw input.Error($"a second {group} group; a deck holds one calculation");
            if (group == "DATA") Data = new(input);
            else if (group == "ECP") ReadCores(input);
            else if (Namelists.Contains(group)) Values.Add(group, Namelist.Read(input, line));
            else throw input.Error(
                $"unknown group {TextInput.Quote(group)}; the nearest is {Spelling.Nearest(group, [.. Namelists, "DATA", "ECP"])}");
        }
        if (Array.Find(Namelists[..2], group => !seen.Contains(group)) is { } missing)
            throw input.Error($"the deck has no &{missing} group; it is needed even if empty");
    }

    public DeckValues Values { get; }
    public DeckData? Data { get; }
    public Dictionary<int, CorePotential> Cores { get; } = [];

    private void ReadCores(TextInput input)
    {
        while ((input.NextWords('!') ?? throw input.Error("$ECP is never closed with $END")) is var words
            && Namelist.GroupOf(words[0]) != "END")
        {
            // An entry with no core says that its element has no potential, and a bare name repeats an earlier entry.
            if (words is [_, _, "0", "0"] || (words.Length is 1 or 2 && (words[^1].Equals("NONE", StringComparison.OrdinalIgnoreCase)
                || Cores.ContainsKey(Elements.Number(words[^1].Split('-')[0])))))
            {
                continue;
            }
            (int element, CorePotential core) = GamessBasis.ReadCore(input, words);
            if (Cores.TryGetValue(element, out CorePotential? earlier)
                && CompactBasisFormat.Write(element, new([], earlier)) != CompactBasisFormat.Write(element, new([], core)))
                throw input.Error($"a second, different potential for {Elements.Symbol(element)}");
            Cores[element] = core;
        }
    }
}
