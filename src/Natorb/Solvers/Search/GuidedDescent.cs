namespace Natorb;

/// <summary>A descent that is given up once it is plainly losing.</summary>
/// <param name="Energy">The energy to beat, on the coarse Hamiltonian.</param>
/// <param name="Patience">How often its last three steps might yet be repeated.</param>
/// <param name="Slack">What the model of the weak orbitals might yet gain, until it has been asked.</param>
internal sealed record Rival(double Energy, int Patience, double Slack);

/// <summary>
/// A descent in which a few true steps take turns with the best arrangement of the weak orbitals that their model finds. Only a true
/// energy can accept an arrangement. It starts on the rough Hamiltonian or the coarse one, and ends on the coarse one.
/// </summary>
internal sealed class GuidedDescent(Minimizer minimizer, string stage, Hopping hopping, SeededRandom random)
{
    // The residual at which minima can be ranked.
    private const double ExploringResidual = 3e-5;

    private const int StepsBetween = 8;
    private const int MostRounds = 8;
    private const int MostMisleadings = 2;
    private const int BuildsOfModel = 2;
    private const double RoughResidual = 1e-4;

    // In Eh: the least gain that is worth a new descent; the least fall after which the model may have more to say; and the progress,
    // for each pair, above which the strong orbitals are too far from their places for it.
    private const double LeastGain = 4e-5;
    private const double LeastFall = 2e-4;
    private const double Unsettled = 1e-3;

    private readonly List<double> energies = [];
    private Descent descent = null!;
    private int steps;
    private int rounds;
    private int misleadings;

    // The step and the energy at which the model was last asked, the latter with its arrangement applied, and what that gained.
    private int askedAtStep;
    private double askedAt = double.PositiveInfinity;
    private double lastGain;

    /// <summary>Whether the model is asked again and again, until it finds next to nothing.</summary>
    public bool Confirms { get; init; }

    public Rival? Rival { get; init; }

    /// <summary>The steps after which it is cut short.</summary>
    public int MostSteps { get; init; } = int.MaxValue;

    /// <summary>The rough Hamiltonian's energy less the coarse one's.</summary>
    public double RoughError { get; init; }

    /// <summary>The transformations of the factors that the model took.</summary>
    public int Builds { get; private set; }

    /// <summary>What the model's hops gained in all.</summary>
    public double Gained { get; private set; }

    /// <summary>Whether it came to a minimum.</summary>
    public bool Arrived { get; private set; }

    public bool IsRough => descent.Accuracy == Accuracy.Rough;

    private bool HasModel => rounds < MostRounds && misleadings < MostMisleadings && HasModelFor(minimizer);

    private double Fall => askedAt - descent.Here.Energy;

    private bool IsOutdated => HasModel && (Fall > LeastFall + lastGain / 2 || (Confirms && !IsRough && lastGain > LeastFall));

    // A new descent forgets the curvature, so the old one goes on while it is making good progress.
    private bool ModelIsDue => IsOutdated && (IsFlat || (steps - askedAtStep >= StepsBetween
        && Progress < Math.Min(Unsettled * minimizer.Evaluator.Pairing.Pairs, Math.Max(Fall, lastGain) / 10)));

    // Over the last three steps.
    private double Progress => energies.Count > 4 ? Math.Max(energies[^4] - energies[^1], 0) : double.PositiveInfinity;

    private double Above => descent.Here.Energy - (IsRough ? RoughError : 0) - (Rival?.Energy ?? double.PositiveInfinity);

    private bool IsFlat => IsRough ? descent.Residual < RoughResidual || Progress < 3e-5
        : descent.Residual < ExploringResidual
            || (Progress < 1e-5 && (Above > -SearchHistory.SameMinimum || !SearchBudget.IsSmall(minimizer.Evaluator)));

    private bool IsLosing => Rival is { } rival && Above > rival.Patience * Progress + SearchHistory.SameMinimum
        + (IsOutdated ? rival.Slack / (1 + 3 * rounds) : 0) + (IsRough ? Math.Abs(RoughError) / 10 : 0);

    /// <summary>The paper's solver is left as the paper has it.</summary>
    public static bool HasModelFor(Minimizer minimizer) => !minimizer.Options.Diagonalize && WeakExpansion.Serves(minimizer.Evaluator);

    public Descent Run(Guess start, Accuracy accuracy)
    {
        descent = minimizer.Begin(start, accuracy);
        while (true)
        {
            if (!StepUntil(() => ModelIsDue || IsFlat || IsLosing) || IsLosing || steps >= MostSteps) return descent;
            if (ModelIsDue) Rearrange();
            else if (IsRough) Promote();
            else break;
        }
        Arrived = true;
        return descent;
    }

    // False if the user's limit on iterations ends the descent.
    private bool StepUntil(Func<bool> goal)
    {
        int begun = descent.Iterations;
        int before = steps;
        bool rough = IsRough;
        bool goes = minimizer.Run(descent, stage, () =>
        {
            // A descent leaves the rough Hamiltonian by itself if that is lost in noise.
            if (rough != IsRough) energies.Clear();
            rough = IsRough;
            if (descent.Iterations > begun || energies.Count == 0) energies.Add(descent.Here.Energy);
            steps = before + descent.Iterations - begun;
            return goal() || steps >= MostSteps;
        });
        return goes || descent.IsStuck;
    }

    private void Rearrange()
    {
        Point here = descent.Here;
        Accuracy accuracy = IsRough ? Accuracy.Rough : Accuracy.Coarse;
        (Guess guess, double gain, double byHops) = new Rearrangement(minimizer.Evaluator, here, accuracy, hopping).Run(random);
        Builds += BuildsOfModel;
        rounds++;
        bool worthwhile = byHops > LeastGain || gain > LeastGain + (IsFlat ? 0 : Math.Min(Progress, 1) / 4);
        if (worthwhile && Adopt(guess)) Gained += byHops;
        lastGain = Math.Max(here.Energy - descent.Here.Energy, 0);
        askedAt = descent.Here.Energy;
        askedAtStep = steps;
    }

    // A large move of a leading orbital can be misjudged, so an arrangement has a few steps in which to prove itself.
    private bool Adopt(Guess arrangement)
    {
        Descent old = descent;
        double[] known = [.. energies];
        descent = minimizer.Begin(arrangement, old.Accuracy);
        energies.Clear();
        StepUntil(() => descent.Here.Energy < old.Here.Energy || descent.Iterations >= StepsBetween / 2);
        if (descent.Here.Energy < old.Here.Energy) return true;
        misleadings++;
        descent = old;
        energies.Clear();
        energies.AddRange(known);
        return false;
    }

    private void Promote()
    {
        double rough = descent.Here.Energy;
        descent.Promote();
        askedAt += descent.Here.Energy - rough;
        energies.Clear();
    }
}
