namespace Natorb;

/// <summary>Turns a solved state into what the user gets, with every reason to doubt it.</summary>
internal static class ResultAssembly
{
    public static Result ToResult(this ElectronicState state)
    {
        Problem problem = state.Problem;
        bool meanFieldOnly = problem.Pairing.Pairs == 0;
        return new()
        {
            Converged = state.Converged,
            Warnings = [.. Warnings(state)],
            Molecule = problem.Molecule,
            Settings = problem.Settings,
            Plan = problem.Plan with { Tolerance = state.Tolerance },
            Energy = state.Point.Energy,
            HartreeFockEnergy = meanFieldOnly && state.Converged ? state.Point.Energy : state.MeanField.Converged ? state.MeanField.Energy : null,
            NuclearRepulsion = state.Hamiltonian.Constant,
            Orbitals = NaturalOrbitals(problem.Pairing, state.Point),
            Solver = state.Report,
            Checkpoint = state.Checkpoint,
        };
    }

    private static IEnumerable<string> Warnings(ElectronicState state)
    {
        (SolverReport report, Problem problem) = (state.Report, state.Problem);
        if (state.IsSaddle)
        {
            yield return "not converged: the orbitals end on a saddle point, so a lower energy exists; try another --seed or --effort thorough";
        }
        else if (!state.Converged)
        {
            yield return Invariant($"not converged: max |λ_pq − λ_qp| is {report.Residual:0.0e+0} for a tolerance of {state.Tolerance:0.#e+0}; ")
                + "the energy is not that of a minimum";
        }
        if (problem.Settings.Vary != Vary.All)
            yield return "orbitals or occupations were held fixed, so the energy is not the functional's minimum";
        else if (state.Converged && state.Point.Energy > state.MeanField.Energy + 1e-6)
            yield return "the energy is above Hartree-Fock's, so this is not the lowest minimum; try another --guess, or more --effort";
        if (state.Converged && report.Descents > 1 && report.Minima is [{ Count: 1 }, ..])
            yield return "the lowest minimum was found only once, so a lower one may exist; try another --seed or --effort thorough";
        if (!state.MeanField.Converged && problem.Pairing.Pairs > 0) yield return "Hartree-Fock did not converge, so its energy is not given; it was needed only as a start";
    }

    // Frozen orbitals mix among themselves freely, and so do unpaired ones; those that diagonalise λ are the ones given.
    private static NaturalOrbital[] NaturalOrbitals(Pairing pairing, Point point)
    {
        Matrix orbitals = point.Orbitals.Clone();
        double[] levels = Vectors.Of(pairing.Orbitals, p => p < pairing.Occupied ? point.Lagrangian[p, p] : 0);
        foreach ((int first, int count) in (ReadOnlySpan<(int, int)>)[(0, pairing.Frozen), (pairing.Electrons.Beta, pairing.Electrons.Singles)])
        {
            (double[] values, Matrix turn) = point.Lagrangian.Block(first, count, first, count).Symmetrized().Eigen();
            orbitals.SetBlock(0, first, orbitals.ColumnRange(first, count) * turn);
            values.CopyTo(levels, first);
        }
        double[] n = Vectors.Of(pairing.Orbitals, p => p < pairing.Occupied ? 2 * point.Occupations[p] : 0);
        int[] order = Vectors.DescendingOrder(n), leaders = Array.FindAll(order, p => p < pairing.Electrons.Alpha);
        return Array.ConvertAll(order, p => new NaturalOrbital
        {
            Occupation = n[p],
            Energy = levels[p],
            Kind = pairing.Kind(p),
            Subspace = p < pairing.Occupied ? 1 + Array.IndexOf(leaders, pairing.Subspace(p)) : null,
            Coefficients = orbitals.Column(p),
        });
    }
}
