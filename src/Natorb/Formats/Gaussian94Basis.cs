namespace Natorb;

/// <summary>Basis sets and core potentials in Gaussian's form: <c>Symbol 0</c>, shells, and <c>****</c>.</summary>
internal static class Gaussian94Basis
{
    public static void Read(TextInput input, BasisCollector basis)
    {
        int element = 0;
        while (input.NextWords('!') is { } words)
        {
            if (words[0].StartsWith('*')) element = 0;
            else if (element == 0) element = Element(input, words);
            else if (words.Length == 3 && words[0].Length > 3)
            {
                basis.AddCore(element, ReadCore(input, words));
                element = 0;
            }
            else ReadShell(input, words, element, basis);
        }
    }

    private static int Element(TextInput input, string[] words) => words is [var symbol, "0"] && Elements.Number(symbol.TrimStart('-')) is > 0 and int number
        ? number : throw input.Error($"expected an element's symbol and 0, not {TextInput.Quote(string.Join(' ', words))}");

    private static void ReadShell(TextInput input, string[] header, int element, BasisCollector basis)
    {
        int[] momenta = basis.AngularMomenta(header[0]);
        int count = input.Integer(header.ElementAtOrDefault(1) ?? "", "the number of primitives", 1, BasisCollector.MostPrimitives);
        double scale = header.Length > 2 ? input.Number(header[2], "the scale factor") : 1;
        var rows = new List<double[]>();
        while (rows.Count < count)
        {
            double[] row = [.. Expect(input).Select(word => input.Number(word, "an exponent or coefficient"))];
            rows.Add(count == 1 && row.Length == 1 ? [row[0], 1] : row);
        }
        basis.AddShells(element, momenta, rows, scale);
    }

    private static CorePotential ReadCore(TextInput input, string[] header)
    {
        var channels = new PotentialTerm[input.Integer(header[1], "the potential's angular momentum", 0, 5) + 1][];
        int electrons = input.Integer(header[2], "the number of core electrons", 0, Elements.Count);
        for (int l = 0; l < channels.Length; l++)
        {
            input.NextLine();
            channels[l] = new PotentialTerm[input.Integer(Expect(input)[0], "the number of terms", 0, BasisCollector.MostTerms)];
            for (int i = 0; i < channels[l].Length; i++)
            {
                channels[l][i] = Expect(input) is [var power, var exponent, var coefficient]
                    ? new(input.Integer(power, "the power of r", 0, 8), input.Number(exponent, "an exponent"), input.Number(coefficient, "a coefficient"))
                    : throw input.Error("expected a power, an exponent and a coefficient");
            }
        }
        return new(electrons, channels[0], channels[1..]);
    }

    private static string[] Expect(TextInput input) => input.NextWords('!') ?? throw input.Error("the file ends in the middle of a shell or potential");
}
