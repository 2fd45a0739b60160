namespace Natorb;

/// <summary>The ways of leaving a minimum for a neighbouring one.</summary>
internal enum Hop
{
    /// <summary>Mixes the lesser weak orbitals and the empty ones.</summary>
    Minor,

    /// <summary>Mixes all weak orbitals and the empty ones.</summary>
    Weak,

    /// <summary>Mixes the strong, unpaired and leading weak orbitals.</summary>
    Valence,

    /// <summary>Exchanges weak orbitals with those of other pairs, or with empty ones.</summary>
    Swap,

    /// <summary>Turns two pairs into each other by 45°, as between bent bonds and σ and π.</summary>
    Bend,

    /// <summary>Two pairs exchange their leading orbitals, as when bonds change partners.</summary>
    Partners,

    /// <summary>Moves a pair between weak and strong correlation.</summary>
    Regime,
}

/// <summary>Hops that touch a few neighbouring pairs only, so that the rest of a large molecule stays relaxed.</summary>
internal sealed class Hops(Pairing pairing, Point point, SeededRandom random)
{
    private const int Neighbourhood = 4;
    private const double ValenceHole = 1e-3;

    private readonly Matrix orbitals = point.Orbitals.Clone();
    private readonly double[] ratios = (double[])point.Ratios.Clone();

    /// <summary>The hops worth trying from a point, in order. The fruitful ones come more than once.</summary>
    public static Hop[] Schedule(Pairing pairing, Point point)
    {
        Hop[] hops = pairing.WeakPerPair > 1
            ? [Hop.Valence, Hop.Minor, Hop.Weak, Hop.Swap, Hop.Minor, Hop.Valence, Hop.Weak, Hop.Minor, Hop.Bend, Hop.Swap, Hop.Minor, Hop.Partners]
            : [Hop.Valence, Hop.Bend, Hop.Valence, Hop.Partners, Hop.Valence, Hop.Weak];
        return Vectors.MaxAbs(point.Ratios) > 0.14 ? [hops[0], Hop.Regime, .. hops[1..]] : hops;
    }

    public Guess Make(Hop hop)
    {
        int[] pairs = Neighbours();
        int first = pairs[0], second = pairs.Length > 1 ? pairs[1 + random.Below(pairs.Length - 1)] : first;
        int[] leading = [.. pairs.Select(Leading)], weak = [.. pairs.SelectMany(WeakOf)], empty = NearestEmpties(pairs);
        int[] unpaired = Vectors.Range(pairing.Electrons.Beta, pairing.Electrons.Alpha);
        switch (hop)
        {
            case Hop.Minor: Mix([.. weak.Except(leading), .. empty], 2); break;
            case Hop.Weak: Mix([.. weak, .. empty], 0.7); break;
            case Hop.Valence: Mix([.. pairs.Select(pairing.Strong), .. unpaired, .. leading], 0.6); break;
            case Hop.Swap:
                for (int i = random.Below(3); i >= 0; i--) Turn(Any(weak), Any([.. weak, .. empty]), Math.PI / 2);
                break;
            case Hop.Bend:
                Turn(pairing.Strong(first), pairing.Strong(second), Math.PI / 4);
                Turn(Leading(first), Leading(second), (random.Below(2) - 0.5) * Math.PI / 2);
                break;
            case Hop.Partners: Turn(Leading(first), Any([Leading(second), pairing.Strong(second), .. unpaired]), Math.PI / 2); break;
            default: ChangeRegime(); break;
        }
        return new(orbitals, Array.ConvertAll(ratios, t => Math.Max(t, 1e-3)));
    }

    // A valence pair at random, then those with which it has the most exchange.
    private int[] Neighbours()
    {
        int[] all = Vectors.Range(0, pairing.Pairs), valence = Array.FindAll(all, pair => 1 - point.Occupations[pairing.Strong(pair)] > ValenceHole);
        if (valence.Length == 0) valence = all;
        int centre = Any(valence);
        double[] closeness = Array.ConvertAll(valence, pair => pair == centre ? double.MaxValue : Closeness(centre, pairing.Strong(pair)) + Closeness(centre, Leading(pair)));
        return [.. Vectors.DescendingOrder(closeness).Take(Neighbourhood).Select(i => valence[i])];
    }

    // Of a few pairs, the most strongly correlated. One whose two orbitals are about equal may instead have them change roles.
    private void ChangeRegime()
    {
        int pair = Neighbours().Where((_, i) => i == 0 || random.Below(2) == 0).MinBy(pair => point.Occupations[pairing.Strong(pair)]);
        ref double ratio = ref ratios[Leading(pair) - pairing.Electrons.Alpha];
        if (ratio > 0.9 && random.Below(2) == 0) Turn(pairing.Strong(pair), Leading(pair), Math.PI / 2);
        else ratio = ratio > 0.3 ? 0.08 : 0.8;
    }

    private int[] NearestEmpties(int[] pairs)
    {
        double[] closeness = Vectors.Of(pairing.Orbitals - pairing.Occupied, e => pairs.Sum(pair => Closeness(pair, pairing.Occupied + e)));
        return [.. Vectors.DescendingOrder(closeness).Take(2 * Neighbourhood).Select(e => pairing.Occupied + e)];
    }

    private double Closeness(int pair, int orbital) =>
        (point.Integrals.Exchange[pairing.Strong(pair), orbital] + point.Integrals.Exchange[Leading(pair), orbital] + 1e-9) * (0.5 + random.Uniform());

    private int[] WeakOf(int pair) => Vectors.Range(pairing.Weak(pair, 0), pairing.Weak(pair + 1, 0));

    private int Leading(int pair) => WeakOf(pair).MaxBy(p => point.Occupations[p]);

    private int Any(int[] choices) => choices[random.Below(choices.Length)];

    private void Mix(int[] set, double strength) =>
        orbitals.SetColumns(set, Rotations.Shake(orbitals.PickColumns(set), strength / Math.Sqrt(Math.Max(set.Length, 1)), random));

    private void Turn(int p, int q, double angle)
    {
        if (p != q) Rotations.TurnColumns(orbitals, p, q, angle);
    }
}
