using static Natorb.Tests.Samples;

namespace Natorb.Tests;

/// <summary>The rules of a search, and its course on several threads.</summary>
public class SearchPlanTests
{
    [Fact]
    public void TheManualHasTheTable()
    {
        static string Row(SearchPlan.Rule rule)
        {
            SearchPlan plan = rule.Plan;
            string extent = string.Concat($"{rule.Extent}".Select(letter => char.IsUpper(letter) ? $" {letter}" : $"{letter}")).Trim();
            return FormattableString.Invariant($"| `{rule.Scope}` | {rule.Difficulty?.ToString() ?? "any"} | {extent} | ")
                + FormattableString.Invariant($"{(plan.Starts == SearchPlan.All ? "all" : plan.Starts)} | {plan.FruitlessHops} | ")
                + FormattableString.Invariant($"{plan.Chains} | {plan.Agreeing} | {plan.Descents.Least} to {plan.Descents.Most} | ")
                + FormattableString.Invariant($"{plan.CurvatureProducts} |");
        }
        IEnumerable<string> manual = File.ReadLines(Repository.Path("docs/architecture.md"))
            .SkipWhile(line => !line.StartsWith("| effort | kind |", StringComparison.Ordinal))
            .Skip(2)
            .TakeWhile(line => line.Length > 0);
        Assert.Equal(SearchPlan.Table.Select(Row), manual, StringComparer.OrdinalIgnoreCase);
    }

    [Fact]
    public void DescentsRunAbreastOnlyWhereThreadsAndMemoryAreToSpare()
    {
        var water = new SearchSubject(new(new(5, 5), 24, 0, 3), 24, IsLattice: false, HasModel: true, 1e7, new());
        SearchSubject benzene = water with { Pairing = new(new(21, 21), 114, 0, 4), Functions = 114, BuildCost = 3e9 };
        Assert.Equal([1, 2, 16], ((int[])[1, 2, 16]).Select(threads => SearchPlan.Abreast(water, threads)));
        Assert.Equal([1, 1, 2], ((int[])[1, 2, 16]).Select(threads => SearchPlan.Abreast(benzene, threads)));
        Assert.Equal(1, SearchPlan.Abreast(benzene with { Resources = new() { Memory = 100_000_000 } }, 16));
    }

    [Fact]
    public void ARecordTellsHowItsTrialWouldHaveEndedAgainstAnotherRival()
    {
        var end = new TrialEnd(Candidate.Of(new Guess(new(0, 0), [])) with { Energy = -1.2 }, 9);
        Standing[] steps = [new(3, -1, false, 0.1, 0, false), new(6, -1.19, false, 0.01, 0, false), new(9, -1.2, false, 0, 0, true)];
        var record = new TrialRecord([.. steps.Select(step => (step, Rival.None))], end, arrived: true);
        Assert.Same(end, record.Against(new(-1.1, Patience: 4)));
        Assert.Equal(new(null, 6), record.Against(new(-1.3, Patience: 4)));
        Assert.Null(record.Against(new(-1.2, Patience: 4)));
        Assert.Null(new TrialRecord([(steps[0], Rival.Unbeatable)], new(null, 3), arrived: false).Against(Rival.None));
    }

    // Chains with the model; other Hartree-Fock states and unpaired electrons; and fixed cores in a solvent.
    [Theory]
    [InlineData("water-stretched", "--functional gnof")]
    [InlineData("o2", "--multiplicity 3 --weak-orbitals 1")]
    [InlineData("water", "--frozen-pairs core --cores fixed --solvent water")]
    public void TheThreadsChangeNothing(string molecule, string options)
    {
        string Course(int threads)
        {
            System.Text.Json.Nodes.JsonNode result = Command.Json($"energy @{molecule} --basis 6-31G {options} --threads {threads}");
            return $"{result["energy"]}{result["solver"]}{result["orbitals"]}";
        }
        string one = Course(1);
        Assert.Equal(one, Course(2));
        Assert.Equal(one, Course(16));
    }

    [Fact]
    public void ProgressIsTheSameOnAnyThreadsAndASearchResumesOnOthers()
    {
        Calculation On(int threads) =>
            new(Molecule("n2-stretched"), BasisSet.Named("6-31G"), new() { Threads = threads, WeakOrbitals = 1 });
        (Result Result, List<Progress> Steps) Run(int threads)
        {
            List<Progress> steps = [];
            return ((On(threads) with { OnProgress = steps.Add }).Energy(), steps.FindAll(step => step.TimeLeft is null));
        }
        (Result one, List<Progress> steps) = Run(1);
        (Result many, List<Progress> others) = Run(16);
        Assert.Contains(steps, step => step.Stage == MeanFieldSearch.Stage);
        Assert.Equal(steps, others);
        Assert.Equal(one.Solver.Steps, many.Solver.Steps);

        using var stop = new CancellationTokenSource();
        Checkpoint saved = null!;
        Assert.ThrowsAny<OperationCanceledException>(() => (On(16) with
        {
            OnProgress = progress => { if (progress is { Stage: MinimumSearch.Stage, Step: 12 }) stop.Cancel(); },
            OnCheckpoint = checkpoint => saved = checkpoint,
        }).Energy(stop.Token));
        Assert.Equal(12, saved.History.Descents);
        Result resumed = (On(2) with { Restart = saved }).Energy();
        Assert.Equal(one.Energy, resumed.Energy);
        Assert.Equal(one.Solver.Minima, resumed.Solver.Minima);
    }
}
