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

    /// <summary>Splits two pairs into their left and right halves, (strong ± weak)/√2, and joins the halves crosswise.</summary>
    Partners,

    /// <summary>Moves one pair between dynamic and static correlation, which GNOF keeps apart by a barrier.</summary>
    Regime,

    /// <summary>
    /// Makes all stretched pairs static at once, as their static correlation pays only together; or all dynamic, if they are.
    /// </summary>
    AllRegimes,

    /// <summary>Makes neighbouring stretched pairs fully static and mixes their orbitals, so that they can pair up anew.</summary>
    Recouple,

    /// <summary>Mixes neighbouring π pairs and gives them new weak orbitals, which leads from one resonance structure to another.</summary>
    Resonance,

    /// <summary>Gives a pair the place of an unpaired electron, or moves that electron into a weak or an empty orbital.</summary>
    Unpaired,
}

/// <summary>Hops that touch a few neighbouring pairs only, so that the rest of a large molecule stays relaxed.</summary>
internal sealed class Hops(Pairing pairing, Candidate point, SeededRandom random)
{
    private const int Neighbourhood = 4;
    private const int LeastConjugated = 3;
    private const double ValenceHole = 1e-3;
    private const double StretchedHole = 0.017;
    private const double StaticRatio = 0.22;
    private const double BrokenRatio = 0.5;

    private readonly Matrix orbitals = point.Guess.Orbitals.Clone();
    private readonly double[] ratios = (double[])point.Guess.Ratios.Clone();

    /// <summary>The hops worth trying from a point, in order. The fruitful ones come more than once.</summary>
    /// <param name="pairing">The partition.</param>
    /// <param name="point">The minimum.</param>
    /// <param name="modelled">Whether the model arranges the weak orbitals, which then need no hops of their own.</param>
    public static Hop[] Schedule(Pairing pairing, Candidate point, bool modelled)
    {
        Hop[] weak = modelled ? [] : pairing.WeakPerPair > 1 ? [Hop.Minor, Hop.Swap, Hop.Weak, Hop.Minor] : [Hop.Weak];
        Hop[] usual = [Hop.Valence, Hop.Bend, .. weak, Hop.Valence, Hop.Partners, Hop.Weak];
        Hop[] unpaired = pairing.Electrons.Singles > 0 ? [Hop.Unpaired, Hop.Unpaired, Hop.Unpaired] : [];
        Hop[] regimes = Stretched(pairing, point).Length == 0 ? []
            : [Hop.AllRegimes, Hop.Regime, Hop.Recouple, Hop.Regime, Vectors.MaxAbs(point.Guess.Ratios) > BrokenRatio
                ? Hop.Partners : Hop.Regime];
        bool conjugated = point.Strain.Count(SearchBudget.IsSoft) >= LeastConjugated
            && SearchBudget.Judge(point, pairing.Electrons) == Difficulty.Conjugated;
        Hop[] resonance = conjugated ? [Hop.Resonance, Hop.Resonance, Hop.Resonance] : [];
        Hop[][] kinds = [regimes, unpaired, usual];
        return [.. resonance, .. Enumerable.Range(0, usual.Length).SelectMany(turn =>
            kinds.Where(kind => turn < kind.Length).Select(kind => kind[turn]))];
    }

    /// <summary>
    /// Steps for which a hop's occupations are held. Relaxed at once, they would fall back before the orbitals could follow.
    /// </summary>
    public static int HeldSteps(Hop hop) => hop switch { Hop.Regime or Hop.AllRegimes or Hop.Partners => 5, Hop.Recouple => 10, _ => 0 };

    /// <summary>A weak orbital whose ratio is 0 in the result is to be chosen anew.</summary>
    public Guess Make(Hop hop)
    {
        int[] all = Vectors.Range(0, pairing.Pairs);
        int[] valence = Array.FindAll(all, pair => 1 - point.Occupations[pairing.Strong(pair)] > ValenceHole);
        if (valence.Length == 0) valence = all;
        int[] pairs = Neighbours(hop == Hop.Resonance ? Array.FindAll(all, pair => SearchBudget.IsSoft(point.Strain[pair]))
            : HeldSteps(hop) > 0 && Stretched(pairing, point) is [_, ..] stretched ? stretched
            : valence);
        if (hop == Hop.Partners && pairs.Length == 1)
        {
            pairs = [.. pairs.Union(valence
                .OrderBy(pair => point.Occupations[pairing.Strong(pair)] - 0.004 * random.Uniform())
                .Take(2))];
        }
        for (int i = 0; i < ratios.Length; i++) ratios[i] = Math.Max(ratios[i], 1e-3);
        Apply(hop, pairs);
        return new(orbitals, ratios);
    }

    private void Apply(Hop hop, int[] pairs)
    {
        int first = pairs[0];
        int second = pairs.Length > 1 ? pairs[1 + random.Below(pairs.Length - 1)] : first;
        int[] leading = [.. pairs.Select(Leading)];
        int[] weak = [.. pairs.SelectMany(WeakOf)];
        int[] empty = NearestEmpties(pairs);
        int[] unpaired = Vectors.Range(pairing.Electrons.Beta, pairing.Electrons.Alpha);
        switch (hop)
        {
            case Hop.Minor: Mix([.. weak.Except(leading), .. empty], 2); break;
            case Hop.Weak: Mix([.. weak, .. empty], 0.7); break;
            case Hop.Valence: Mix([.. pairs.Select(pairing.Strong), .. unpaired, .. leading], 0.6); break;
            case Hop.Swap:
                for (int i = random.Below(3); i >= 0; i--) Rotate(Any(weak), Any([.. weak, .. empty]), Math.PI / 2);
                break;
            case Hop.Bend:
                Rotate(pairing.Strong(first), pairing.Strong(second), Math.PI / 4);
                Rotate(Leading(first), Leading(second), (random.Below(2) - 0.5) * Math.PI / 2);
                break;
            case Hop.Partners: ChangePartners(first, second, unpaired); break;
            case Hop.Resonance:
                Mix([.. pairs.Select(pairing.Strong)], 2);
                foreach (int p in weak) ratios[p - pairing.Electrons.Alpha] = 0;
                break;
            case Hop.Unpaired: MoveUnpaired(Any(unpaired)); break;
            case Hop.Regime: ChangeRegime(first); break;
            case Hop.AllRegimes:
                int[] stretched = Stretched(pairing, point);
                int[] dynamic = Array.FindAll(stretched, pair => LeadingRatio(pair) < StaticRatio);
                foreach (int pair in dynamic.Length > 0 ? dynamic : stretched) LeadingRatio(pair) = dynamic.Length > 0 ? 0.45 : 0.1;
                break;
            default:
                foreach (int pair in pairs) LeadingRatio(pair) = 0.9;
                Mix([.. pairs.Select(pairing.Strong), .. unpaired, .. leading], 1);
                break;
        }
    }

    // One of the candidates at random, then those with which it has the most exchange.
    private int[] Neighbours(int[] valence)
    {
        int centre = Any(valence);
        double[] closeness = Array.ConvertAll(valence, pair =>
            pair == centre ? double.MaxValue : Closeness(centre, pairing.Strong(pair)) + Closeness(centre, Leading(pair)));
        return [.. Vectors.DescendingOrder(closeness).Take(Neighbourhood).Select(i => valence[i])];
    }

    private static int[] Stretched(Pairing pairing, Candidate point) =>
        Array.FindAll(Vectors.Range(0, pairing.Pairs),
            pair => 1 - point.Occupations[pairing.Strong(pair)] > StretchedHole || SearchBudget.IsSoft(point.Strain[pair]));

    private ref double LeadingRatio(int pair) => ref ratios[Leading(pair) - pairing.Electrons.Alpha];

    private void ChangePartners(int first, int second, int[] unpaired)
    {
        int[] both = first == second ? [first] : [first, second];
        foreach (int pair in both) Rotate(pairing.Strong(pair), Leading(pair), Math.PI / 4);
        Rotate(Leading(first), Any([Leading(second), pairing.Strong(second), .. unpaired]), Math.PI / 2);
        foreach (int pair in both) Rotate(pairing.Strong(pair), Leading(pair), -Math.PI / 4);
        foreach (int pair in both) LeadingRatio(pair) = 0.9;
    }

    // The loosest pairs are the likeliest to change places, as 4s² does with 3d.
    private void MoveUnpaired(int single)
    {
        int pair = Vectors.DescendingOrder(Vectors.Of(pairing.Pairs, i => point.Strain[i] * (0.2 + random.Uniform())))[0];
        bool toPair = random.Below(3) > 0;
        Rotate(single, toPair ? pairing.Strong(pair) : Leading(pair), Math.PI / 2);
        foreach (int weak in WeakOf(pair)) ratios[weak - pairing.Electrons.Alpha] = 0;
    }

    // A pair whose two orbitals are about equal may instead have them change roles.
    private void ChangeRegime(int pair)
    {
        if (LeadingRatio(pair) > 0.9 && random.Below(2) == 0) Rotate(pairing.Strong(pair), Leading(pair), Math.PI / 2);
        else LeadingRatio(pair) = LeadingRatio(pair) > StaticRatio ? 0.1 : 0.6;
    }

    private int[] NearestEmpties(int[] pairs)
    {
        double[] closeness = Vectors.Of(pairing.Orbitals - pairing.Occupied, e => pairs.Sum(pair => Closeness(pair, pairing.Occupied + e)));
        return [.. Vectors.DescendingOrder(closeness).Take(2 * Neighbourhood).Select(e => pairing.Occupied + e)];
    }

    private double Closeness(int pair, int orbital) =>
        (point.Exchange[pairing.Strong(pair), orbital] + point.Exchange[Leading(pair), orbital] + 1e-9)
            * (0.5 + random.Uniform());

    private int[] WeakOf(int pair) => Vectors.Range(pairing.Weak(pair, 0), pairing.Weak(pair + 1, 0));

    private int Leading(int pair) => WeakOf(pair).MaxBy(p => point.Occupations[p]);

    private int Any(int[] choices) => choices[random.Below(choices.Length)];

    private void Mix(int[] set, double strength) =>
        orbitals.SetColumns(set, Rotations.Shake(orbitals.PickColumns(set), strength / Math.Sqrt(Math.Max(set.Length, 1)), random));

    private void Rotate(int p, int q, double angle)
    {
        if (p != q) Rotations.RotateColumns(orbitals, p, q, angle);
    }
}
