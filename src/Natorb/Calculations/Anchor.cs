namespace Natorb;

/// <summary>A solution at one geometry, from which the same minimum is followed to the next.</summary>
/// <param name="Problem">The problem that it solves.</param>
/// <param name="Guess">Its orbitals and occupations.</param>
/// <param name="Memory">What its descent learnt of the curvature, which holds at nearby geometries too.</param>
internal sealed record Anchor(Problem Problem, Guess Guess, Lbfgs? Memory = null)
{
    /// <summary>The straight continuation, past this solution, of the way from an earlier one. Its orbitals are not orthonormal.</summary>
    public Anchor Extrapolated(Anchor earlier) => earlier.Guess.Orbitals.Columns != Guess.Orbitals.Columns ? this : this with
    {
        Guess = new((2 * Guess.Orbitals).Add(-1, earlier.Guess.Orbitals),
            Vectors.Of(Guess.Ratios.Length, i =>
                Math.Clamp(2 * Guess.Ratios[i] - earlier.Guess.Ratios[i], Math.Max(Guess.Ratios[i] / 2, OccupationSolver.LeastRatio), 1))),
    };
}
