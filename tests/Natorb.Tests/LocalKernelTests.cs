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
        CholeskyFactor factor = CholeskyFactor.Of(whole, rows, 0.25);
        Matrix solved = factor.Solve(right.Clone());
        AssertClose(right, block * solved, 1e-10);
        AssertClose(right.Column(0), block.Apply(factor.Solve(right.Column(0))), 1e-10);
        Matrix half = factor.Forward(right.Clone());
        AssertClose(right.TransposeTimes(solved), half.TransposeTimes(half), 1e-10);
        AssertClose(solved, factor.Backward(factor.Forward(right.Clone(), single: true), single: true), 1e-5);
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
