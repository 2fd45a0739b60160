namespace Natorb;

/// <summary>The gradient of a solved state's energy in the nuclear positions.</summary>
internal static class EnergyGradient
{
    private const double Step = 3e-3, Tolerance = 1e-8;

    /// <summary>With whether every calculation that it took converged.</summary>
    public static (double[] Gradient, bool Converged) Of(ElectronicState state, Observer observer) =>
        state.Problem.Settings.Mp2 ? OfMp2(state, observer) : (Analytic(state.Problem, state.Hamiltonian, state.Point), true);

    private static double[] Analytic(Problem problem, Hamiltonian hamiltonian, Point point)
    {
        (MolecularBasis basis, Settings settings, Machine machine) = (problem.Basis, problem.Settings, problem.Machine);
        double[] gradient = NuclearGradient.Compute(basis, problem.Auxiliary, hamiltonian, point, machine);
        if (settings.Field != default) NuclearGradient.AddField(basis, point.Density, settings.Field, problem.Origin, gradient, machine);
        if (settings.Relativity == Relativity.X2c) NuclearGradient.AddX2c(basis, point.Density, gradient, machine);
        return gradient;
    }

    // Central differences of NOF-MP2 energies along the motions that change them, each followed from here.
    private static (double[] Gradient, bool Converged) OfMp2(ElectronicState centre, Observer observer)
    {
        (Problem problem, bool converged) = (centre.Problem, true);
        double[] x = problem.Molecule.Coordinates;
        Matrix motions = problem.Settings.Field == default
            ? RigidMotions.InternalMotions(x, Vectors.Filled(x.Length / 3, 1), [])
            : Matrix.Identity(x.Length);
        (double Energy, Anchor Anchor) Displaced(int k, double length, Anchor from)
        {
            observer.Report(Invariant($"NOF-MP2 gradient, {motions.Columns} motions"), k + 1);
            using var state = new ElectronicState(problem.At(Vectors.Of(x.Length, i => x[i] + length * motions[i, k])), Observer.None);
            state.Follow(from, Tolerance);
            converged &= state.Converged;
            return (state.Mp2()!.Total, state.Anchor);
        }
        double[] slopes = Vectors.Of(motions.Columns, k => Displaced(k, Step, centre.Anchor) is var ahead
            ? (ahead.Energy - Displaced(k, -Step, centre.Anchor.Extrapolated(ahead.Anchor)).Energy) / (2 * Step) : 0);
        return (motions.Apply(slopes), converged);
    }
}
