using static Natorb.Tests.Samples;

namespace Natorb.Tests;

public class LocalKernelTests
{
    [Theory]
    [InlineData(1, 3)]
    [InlineData(192, 1)]
    [InlineData(193, 40)]
    [InlineData(450, 17)]
    public void AStripedFactorSolvesWithTheBlockOfSomeRows(int order, int columns)
    {
        Matrix root = RandomMatrix(order + 5, 2 * order + 9, new(1));
        Matrix whole = root.TimesTranspose(root);
        int[] rows = [.. Enumerable.Range(0, order + 5).Reverse().Take(order)];
        Matrix block = whole.PickRows(rows).PickColumns(rows).Add(0.25, Matrix.Identity(order));
        Matrix right = RandomMatrix(order, columns, new(2));
        CholeskyFactor factor = new(whole, rows, 0.25);
        Matrix solved = factor.Solve(right.Clone());
        AssertClose(right, block * solved, 1e-10);
        AssertClose(right.Column(0), block.Apply(factor.Solve(right.Column(0))), 1e-10);
        Matrix half = factor.Forward(right.Clone());
        AssertClose(right.TransposeTimes(solved), half.TransposeTimes(half), 1e-10);
        AssertClose(solved, factor.Backward(factor.Forward(right.Clone(), single: true), single: true), 1e-5);
    }

    [Fact]
    public void TheFirstWeakOrbitalsDoNotDependOnWhereTheirIterationsBegin()
    {
        Problem problem = Problem("methane", "6-31G", new() { Integrals = IntegralMethod.Local, FreezeCore = true, WeakOrbitals = 1 });
        using var workspace = new Workspace(problem, Observer.None);
        (Matrix orbitals, Matrix fock) = (workspace.MeanField.Orbitals, workspace.MeanField.Fock);
        Matrix strong = workspace.Starts().Make(Start.Boys, new(1), noise: 0).Orbitals.ColumnRange(1, 4);
        Matrix virtuals = orbitals.ColumnRange(5, orbitals.Columns - 5);
        var amplitudes = new LocalAmplitudes(workspace.Hamiltonian, strong, fock, virtuals, fock.Between(virtuals).DiagonalValues(),
            problem.Resources);
        Matrix best = RandomMatrix(4, virtuals.Columns, new(1));
        double[] values = amplitudes.Leading([0, 1, 2, 3], best, null);

        // These hold a thousandth of the answer, as about one random start in a thousand does.
        Matrix worst = RandomMatrix(4, virtuals.Columns, new(2));
        for (int i = 0; i < 4; i++) Vectors.AddScaled(worst.Row(i), 1e-3 - Vectors.Dot(worst.Row(i), best.Row(i)), best.Row(i));
        AssertClose(values, amplitudes.Leading([0, 1, 2, 3], worst, null), 1e-5);
    }

    [Theory]
    [InlineData("cc-pVDZ", false)]
    [InlineData("def2-TZVP", false)]
    [InlineData("6-31G*", true)]
    public unsafe void ShellsThatStandForEachOtherGiveEachOnesOwnIntegrals(string name, bool cartesian)
    {
        Molecule chain = new([.. new[] { ("S", 0.0), ("C", 1.5), ("O", 2.7), ("Ne", 5.0), ("Ar", 9.0) }
            .Select(atom => Atom.FromAngstrom(atom.Item1, atom.Item2, 0.3 * atom.Item2, 0.1 * atom.Item2 * atom.Item2))]);
        Problem problem = Planner.For(chain, BasisSet.Named(name), new() { Integrals = IntegralMethod.Local, Cartesian = cartesian });
        using Hamiltonian hamiltonian = problem.Hamiltonian();
        var local = (LocalRepulsion)hamiltonian.Repulsion;
        int lanes = problem.Resources.Lanes;
        using CoulombEngine engine = CoulombEngine.Create(local.Pairs.Cube, problem.Resources.Width);
        using var buffer = new NativeBuffer();
        KetFamily[] families = [.. local.Metric.Selections.SelectMany(site => site).SelectMany(own => KetFamily.Of(own, local.Pairs.Cube))];
        Assert.Contains(families, family => family.Members.Count > 3);
        double worst = 0;
        foreach (KetFamily family in families)
        {
            foreach (BraBatch bras in local.Pairs.Batches)
            {
                (int size, int row, int stride) = (family.Members[0].Ket.Size, bras.PaddedSize * lanes, bras.Targets.Max() + 1);
                double* shared = buffer.Take<double>(family.Members.Count * size * row);
                engine.Interleaved(family, bras, 1e-9, shared);
                var own = new double[size * stride];
                foreach ((int k, KetFamily.Member member) in family.Members.Index())
                {
                    fixed (double* rows = own) engine.Compute(member.Ket, bras, rows, stride);
                    for (int f = 0; f < size; f++)
                    {
                        for (int i = 0; i < bras.Targets.Length; i++)
                            if (bras.Targets[i] >= 0)
                                worst = Math.Max(worst, Math.Abs(shared[(k * size + f) * row + i] - own[f * stride + bras.Targets[i]]));
                    }
                }
            }
        }
        Assert.InRange(worst, 1e-16, 1e-8);
    }
}
