namespace Natorb;

/// <summary>What is hard in a molecule, beyond the arrangement of its weak orbitals.</summary>
internal enum Difficulty
{
    /// <summary>Single bonds and lone pairs, near equilibrium.</summary>
    Saturated,

    /// <summary>π bonds or unpaired electrons, whose strong orbitals can be arranged in a few ways.</summary>
    Conjugated,

    /// <summary>Stretched bonds and diradicals, whose minima lie tens of millihartrees apart.</summary>
    Strained,

    /// <summary>Open d or f shells and lattices, which have many minima close together besides.</summary>
    Crowded,
}

/// <summary>How much a search may spend. It grows with what is hard in the molecule, and with how cheap its builds are.</summary>
/// <param name="Starts">How many of the other starts it tries.</param>
/// <param name="Stall">The fruitless hops after which a chain ends.</param>
/// <param name="Agreeing">It ends once this many chains, from unrelated starts, have come to the lowest minimum.</param>
/// <param name="Chains">But not before this many have been run.</param>
/// <param name="Builds">It ends after this many builds beyond the first descent in any case.</param>
/// <param name="Products">The Hessian products of the final check.</param>
internal sealed record SearchBudget(int Starts, int Stall, int Agreeing, int Chains, int Builds, int Products)
{
    /// <summary>The stall of a large molecule.</summary>
    public const int FewHops = 3;

    // Ratios on its own of a pair in a π bond, and of one in a bond that is stretched by about half.
    private const double PiStrain = 0.14;
    private const double StretchedStrain = 0.25;

    // N³M for a molecule of 65 functions, up to which a build takes a few milliseconds.
    private const double Small = 1.8e7;

    // A few pairs with a weak orbital each have the same rival minima in any basis set, and a large set is chosen for a final figure.
    private const int FewOrbitals = 30;
    private const int ManyOrbitals = 50;

    /// <summary>Whether the molecule is too small for its search to be saved on.</summary>
    public static bool IsSmall(Evaluator evaluator) => Size(evaluator) < 1;

    /// <summary>
    /// Whether the last tenth of a millihartree is worth its builds. It is not in a saturated molecule with many weak orbitals, where
    /// it lies in how those are arranged, and the model does as well as other starts.
    /// </summary>
    public static bool IsPainstaking(Difficulty difficulty, Evaluator evaluator) => IsSmall(evaluator)
        && !(difficulty == Difficulty.Saturated && evaluator.Pairing.Occupied > ManyOrbitals && WeakExpansion.Serves(evaluator));

    /// <summary>
    /// How often the first start is tried again. In a large basis a lone pair's one weak orbital has several shapes to choose from,
    /// and hops seldom lead from one to another.
    /// </summary>
    public static int Repeats(Evaluator evaluator, SearchScope scope) =>
        scope != SearchScope.OneChain && IsSmall(evaluator) && evaluator is { Pairing.WeakPerPair: 1, Hamiltonian.OnSite: null }
            && evaluator.Pairing.Orbitals >= 4 * evaluator.Pairing.Occupied ? 3 : 0;

    public static bool IsSoft(double strain) => strain > PiStrain;

    public static Difficulty Judge(Candidate minimum, Electrons electrons) =>
        minimum.Strain.Any(strain => strain > StretchedStrain) ? Difficulty.Strained
        : electrons.Singles > 0 || minimum.Strain.Any(IsSoft) ? Difficulty.Conjugated
        : Difficulty.Saturated;

    /// <param name="difficulty">The molecule's.</param>
    /// <param name="scope">How hard to look.</param>
    /// <param name="evaluator">What makes its builds.</param>
    /// <param name="firstBuilds">Those of the first descent.</param>
    public static SearchBudget For(Difficulty difficulty, SearchScope scope, Evaluator evaluator, int firstBuilds)
    {
        bool small = IsPainstaking(difficulty, evaluator);
        int descent = Math.Max(40, (40 + firstBuilds) / 2) * (evaluator.Hamiltonian.OnSite is null ? 1 : 3);
        int Descents(double most, double least) => (int)(descent * Math.Clamp(most / Math.Sqrt(Size(evaluator)), least, most));
        if (scope == SearchScope.Thorough)
            return new(int.MaxValue, 24, 5, difficulty == Difficulty.Crowded ? 20 : 5, Descents(150, 60), 40);

        // With many weak orbitals, a large molecule takes long to localise from a delocalised start, and gains nothing by it.
        int starts = small || !WeakExpansion.Serves(evaluator) ? int.MaxValue : 1;

        // Nor, from 110 functions on, does a hop of a few of its closed pairs find more than the model has.
        bool hopsPay = Size(evaluator) < 8 || !WeakExpansion.Serves(evaluator) || evaluator.Pairing.Electrons.Singles > 0;
        SearchBudget normal = difficulty switch
        {
            Difficulty.Saturated => new(small ? 2 : 1, small ? 2 : 0, 1, 1, Descents(4 + Repeats(evaluator, scope), 2), 6),
            Difficulty.Conjugated => new(starts, small ? 8 : hopsPay ? FewHops : 0, 1, 1, Descents(10, 2.5), 8),
            Difficulty.Strained => new(int.MaxValue, 10, 3, 3, Descents(60, 20), 14),

            // An open d shell has rivals half a millihartree apart, and only about one chain in three finds the lowest.
            _ when small && evaluator is { Pairing.Electrons.Singles: > 0, Hamiltonian.OnSite: null } =>
                new(int.MaxValue, 10, 2, 16, Descents(100, 20), 14),
            _ => new(int.MaxValue, 10, 2, small ? 10 : 3, Descents(60, 20), 14),
        };
        return scope == SearchScope.Normal
            ? normal : normal with { Agreeing = 1, Chains = 1, Builds = Math.Min(normal.Builds, 8 * descent) };
    }

    private static double Size(Evaluator evaluator)
    {
        double functions = evaluator.Hamiltonian.Space.Functions;
        int occupied = evaluator.Pairing.Occupied;
        double size = Math.Pow(functions, evaluator.Hamiltonian.OnSite is null ? 3 : 2) * occupied / Small;
        return occupied <= FewOrbitals ? Math.Min(size, 0.9) : size;
    }
}

/// <summary>How hard a search looks.</summary>
internal enum SearchScope
{
    /// <summary>One chain. The neighbours of a point in a scan take the place of the others.</summary>
    OneChain,

    Normal,
    Thorough,
}
