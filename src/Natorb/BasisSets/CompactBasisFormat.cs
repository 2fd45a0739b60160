using System.Globalization;

namespace Natorb;

/// <summary>
/// The form of the built-in sets: one line for each element, so that only the elements in use are parsed.
/// <c>Symbol;shell;shell…</c>, where a shell is <c>letter:exponents:coefficients:coefficients…</c>, and a core potential
/// is a last entry <c>core:electrons:local terms:s terms:p terms…</c>, each term being power, exponent and coefficient.
/// </summary>
internal static class CompactBasisFormat
{
    public static string Write(int atomicNumber, ElementBasis basis)
    {
        List<string> entries = [Elements.Symbol(atomicNumber)];
        entries.AddRange(basis.Shells.Select(s =>
            $"{Contraction.Letters[s.L]}:{string.Join(':', s.Coefficients.Prepend(s.Exponents).Select(Join))}"));
        if (basis.Core is { } core)
        {
            var channels = core.Semilocal.Prepend(core.Local)
                .Select(terms => Join(terms.SelectMany(t => new[] { t.Power, t.Exponent, t.Coefficient })));
            entries.Add(Invariant($"core:{core.Electrons}:{string.Join(':', channels)}"));
        }
        return string.Join(';', entries);
    }

    public static ElementBasis Parse(string line)
    {
        var shells = new List<Contraction>();
        CorePotential? core = null;
        foreach (string entry in line.Split(';')[1..])
        {
            string[] parts = entry.Split(':');
            double[][] rows = Array.ConvertAll(parts[1..], Numbers);
            if (parts[0] == "core") core = new((int)rows[0][0], Terms(rows[1]), Array.ConvertAll(rows[2..], Terms));
            else shells.Add(new(Contraction.Letters.IndexOf(parts[0][0]), rows[0], rows[1..]));
        }
        return new(shells, core);
    }

    private static PotentialTerm[] Terms(double[] numbers) => [.. numbers.Chunk(3).Select(t => new PotentialTerm((int)t[0], t[1], t[2]))];

    private static string Join(IEnumerable<double> numbers) =>
        string.Join(' ', numbers.Select(x => x.ToString(CultureInfo.InvariantCulture)));

    private static double[] Numbers(string text)
    {
        string[] words = text.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return Vectors.Of(words.Length, i => double.Parse(words[i], CultureInfo.InvariantCulture));
    }
}
