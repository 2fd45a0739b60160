namespace Natorb;

/// <summary>Basis sets and core potentials in Gaussian's form: <c>Symbol 0</c>, shells, and <c>****</c>.</summary>
internal static class Gaussian94Basis
{
    public static void Read(TextInput input, BasisCollector basis)
    {
        while (input.NextWords('!', '#') is { } words)
        {
            // Psi4's files name their kind of functions; here that is a setting of the calculation.
            if (IsSeparator(words) || (words.Length == 1 && words[0].ToUpperInvariant() is "SPHERICAL" or "CARTESIAN")) continue;
            int element = Element(input, words), line = input.LineNumber;
            string[] header = Expect(input);
            if (header is [{ Length: > 2 } name, _, _] && !name.Equals("SPD", StringComparison.OrdinalIgnoreCase))
            {
                basis.AddCore(element, ReadCore(input, header, element));
                continue;
            }
            basis.BeginElement(element, line);
            while (!IsSeparator(header))
            {
                ReadShell(input, header, element, basis);
                header = input.NextWords('!', '#')
                    ?? throw input.Error($"the shells of {Elements.Symbol(element)} do not end with ****; the file may be cut off");
            }
        }
    }

    private static bool IsSeparator(string[] words) => words is [var word] && word.Trim('*').Length == 0;

    private static int Element(TextInput input, string[] words) =>
        words is [var symbol, "0"] && Elements.Number(symbol.TrimStart('-')) is > 0 and int number
            ? number : throw input.Error($"expected an element's symbol and 0, not {TextInput.Quote(words)}");

    private static void ReadShell(TextInput input, string[] header, int element, BasisCollector basis)
    {
        int[] momenta = basis.AngularMomenta(header[0]);
        int count = input.Integer(header.ElementAtOrDefault(1) ?? "", "the number of primitives", 1, BasisCollector.MostPrimitives);
        double scale = header.Length > 2 ? input.Number(header[2], "the scale factor") : 1;
        var rows = new List<double[]>();
        while (rows.Count < count)
        {
            double[] row = basis.Row(Expect(input));
            if (count == 1 && row.Length == 1) row = [row[0], 1];
            rows.Add(row.Length == 1 + momenta.Length ? row : throw input.Error("expected an exponent, and a coefficient per function"));
        }
        basis.AddShells(element, momenta, rows, scale);
    }

    private static CorePotential ReadCore(TextInput input, string[] header, int element)
    {
        var channels = new PotentialTerm[CoreFields.AngularMomentum(input, header[1]) + 1][];
        int electrons = CoreFields.Electrons(input, header[2], element);
        for (int l = 0; l < channels.Length; l++)
        {
            // A title comes before the count, and may be blank.
            string count = Expect(input) is [var lone] && TextInput.TryInteger(lone, out _) ? lone : Expect(input)[0];
            channels[l] = new PotentialTerm[CoreFields.TermCount(input, count)];
            for (int i = 0; i < channels[l].Length; i++)
            {
                channels[l][i] = Expect(input) is [var power, var exponent, var coefficient]
                    ? CoreFields.Term(input, power, exponent, coefficient)
                    : throw input.Error("expected a power, an exponent and a coefficient");
            }
        }
        return new(electrons, channels[0], channels[1..]);
    }

    private static string[] Expect(TextInput input) =>
        input.NextWords('!', '#') ?? throw input.Error("the file ends in the middle of a shell or potential");
}
