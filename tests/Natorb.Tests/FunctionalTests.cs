using static Natorb.Tests.Samples;

namespace Natorb.Tests;

public class FunctionalTests
{
    [Theory, MemberData(nameof(Functionals), MemberType = typeof(Samples))]
    public void DerivativesAreTheSlopesOfTheEnergy(string name)
    {
        var functional = Functional.Named(name);
        Problem problem = Problem("water-distorted", "6-31G*", new() { Functional = functional, FrozenPairs = 1, WeakOrbitals = 2 },
            multiplicity: 3);
        using Hamiltonian hamiltonian = problem.Hamiltonian();
        using var evaluator = new Evaluator(hamiltonian, functional, problem.Pairing, problem.Machine);
        var random = new SeededRandom(7);
        var rotations = new RotationSpace(problem.Pairing);
        Guess guess = problem.RandomGuess(random);
        Point At(Guess where) => evaluator.Build(where, Accuracy.Full, double.PositiveInfinity, null);
        Point point = At(guess);

        double[] slopes = new double[guess.Ratios.Length], direction = Vectors.Of(slopes.Length, _ => random.Normal());
        Assert.Equal(point.Energy - hamiltonian.Constant, evaluator.Model.Energy(guess.Ratios, slopes), 1e-11);
        AssertSlope(Vectors.Dot(slopes, direction),
            x => At(guess with { Ratios = Vectors.Of(slopes.Length, i => guess.Ratios[i] + x * direction[i]) }).Energy);

        double[] angles = Vectors.Of(rotations.Count, _ => random.Normal());
        double Turned(Func<int, double> angle) =>
            At(guess with { Orbitals = rotations.Turn(guess.Orbitals, Vectors.Of(angles.Length, angle), problem.Machine) }).Energy;
        AssertSlope(Vectors.Dot(rotations.Gradient(point), angles), x => Turned(i => x * angles[i]));

        double[] curvature = rotations.Curvature(point, problem.Machine);
        for (int plane = 0; plane < curvature.Length; plane += 5)
            Assert.Equal((Turned(i => i == plane ? 3e-4 : 0) + Turned(i => i == plane ? -3e-4 : 0) - 2 * point.Energy) / 9e-8,
                curvature[plane], 2e-5);
    }

    [Theory]
    [InlineData(128, 1), InlineData(256, 1), InlineData(512, 1), InlineData(128, 3), InlineData(256, 3), InlineData(512, 3)]
    public void ABuildEqualsThePlainSums(int width, int weakOrbitals)
    {
        Problem problem = Problem("water-distorted", "cc-pVDZ", new() { WeakOrbitals = weakOrbitals, Integrals = IntegralMethod.RI });
        using Hamiltonian hamiltonian = problem.Hamiltonian();
        using var evaluator = new Evaluator(hamiltonian, Functional.Gnof, problem.Pairing, new(2) { Width = (VectorWidth)width });
        Guess guess = problem.RandomGuess(new(3));
        Point point = evaluator.Build(guess, Accuracy.Full, double.PositiveInfinity, evaluator.NoEmpties());

        Matrix expected = hamiltonian.Core.Between(guess.Orbitals).ColumnRange(0, problem.Pairing.Occupied).ScaleColumns(point.Occupations);
        for (int factor = 0; factor < hamiltonian.Factors.Count; factor++)
        {
            Matrix b = Factor(hamiltonian.Factors, factor).Between(guess.Orbitals);
            for (int q = 0; q < expected.Rows; q++)
                for (int p = 0; p < expected.Columns; p++)
                    for (int r = 0; r < expected.Columns; r++)
                        expected[q, p] += point.Coulomb[p, r] * b[q, p] * b[r, r] - point.Exchange[p, r] * b[q, r] * b[r, p];
        }
        AssertClose(expected, point.Lagrangian, 1e-11);
        AssertClose(expected, evaluator.Build(guess, Accuracy.Coarse, double.PositiveInfinity, null).Lagrangian, 1e-5);
    }

    private static unsafe Matrix Factor(Factors factors, int factor)
    {
        var rows = new Matrix(Factors.BlockSize, factors.Pairs.RowLength);
        fixed (double* data = rows.Data) factors.CopyRows(factor / Factors.BlockSize * Factors.BlockSize, Factors.BlockSize, data);
        return factors.Pairs.Unpack(rows.Row(factor % Factors.BlockSize).ToArray());
    }

    private static void AssertSlope(double analytic, Func<double, double> energy)
    {
        const double step = 2e-5;
        double numeric = (8 * (energy(step) - energy(-step)) - energy(2 * step) + energy(-2 * step)) / (12 * step);
        Assert.True(Math.Abs(numeric) > 1e-3, "a flat direction proves nothing");
        Assert.Equal(numeric, analytic, 1e-7);
    }
}
