namespace Natorb;

/// <summary>
/// dE/dx = E_nuc^x + Σ P H^x − Σ W S^x + the repulsion's share, with P = 2 C n Cᵀ and W = 2 C λ Cᵀ. The energy is stationary, so
/// no response equations are needed; the error is of first order in the asymmetry of λ.
/// </summary>
internal static unsafe class NuclearGradient
{
    /// <summary>x₁, y₁, z₁, x₂, …, in Eh/bohr.</summary>
    public static double[] Compute(MolecularBasis basis, MolecularBasis? auxiliary, Hamiltonian hamiltonian, Point point, Machine machine)
    {
        int m = point.Occupations.Length;
        Matrix occupied = point.Orbitals.ColumnRange(0, m), density = point.Density;
        Matrix weighted = 2 * (occupied * point.Lagrangian.Block(0, m, 0, m).Symmetrized()).TimesTranspose(occupied);
        double[] gradient = Nuclei(basis);
        AddKineticAndOverlap(basis, density, weighted, gradient, machine);
        CorePotentials.AddSlopes(basis, density, gradient, machine);

        using var integrals = CoulombIntegrals.OverProducts(basis, machine, out PairIndex pairs);
        fixed (double* folded = pairs.Fold(density))
        {
            integrals.AddSlopes([.. basis.Atoms.Select((atom, i) =>
                new WeightedSource(Selection.All(Distribution.PointCharges([-basis.NuclearCharges[i]], _ => atom.Position)), [0], i))],
                folded, gradient, machine);
        }
        RepulsionGradient.Add(integrals, auxiliary, hamiltonian, point, gradient, machine);
        return gradient;
    }

    /// <summary>Adds the slopes of Σ M_μν ⟨μ|O|ν⟩ in each shell's centre, for several operators that move with no atom.</summary>
    /// <param name="basis">The functions.</param>
    /// <param name="weights">M for each operator.</param>
    /// <param name="integrand">The slopes in the first shell's centre, as component 3 · operator + axis.</param>
    /// <param name="gradient">Where to add.</param>
    /// <param name="machine">The threads.</param>
    public static void AddOneElectron(
        MolecularBasis basis, Matrix[] weights, OneElectron.Integrand integrand, double[] gradient, Machine machine)
    {
        var slopes = new Vector3D[basis.Shells.Length];
        machine.For(slopes.Length, (_, s) =>
        {
            Shell a = basis.Shells[s];
            foreach (Shell b in basis.Shells)
            {
                if (OneElectron.Block(a, b, 3 * weights.Length, integrand) is not { } block) continue;
                for (int f = 0; f < block.Rows; f++)
                    for (int o = 0; o < weights.Length; o++)
                    {
                        slopes[s] += 2 * weights[o][a.FirstFunction + f / b.Size, b.FirstFunction + f % b.Size]
                            * Vector3D.At(block.Row(f), o);
                    }
            }
        });
        for (int s = 0; s < slopes.Length; s++) slopes[s].AddTo(gradient, basis.Shells[s].Atom);
    }

    private static double[] Nuclei(MolecularBasis basis)
    {
        var gradient = new double[3 * basis.Atoms.Count];
        for (int i = 0; i < basis.Atoms.Count; i++)
        {
            for (int j = 0; j < basis.Atoms.Count; j++)
            {
                Vector3D apart = basis.Atoms[i].Position - basis.Atoms[j].Position;
                if (i != j) (-basis.NuclearCharges[i] * basis.NuclearCharges[j] / Math.Pow(apart.Length, 3) * apart).AddTo(gradient, i);
            }
        }
        return gradient;
    }

    private static void AddKineticAndOverlap(MolecularBasis basis, Matrix density, Matrix weighted, double[] gradient, Machine machine) =>
        AddOneElectron(basis, [density, -1 * weighted], (p, i, j, weight, sums) =>
        {
            ReadOnlySpan<int> left = [i.X, i.Y, i.Z], right = [j.X, j.Y, j.Z];
            Span<double> s = stackalloc double[3], t = stackalloc double[3];
            for (int axis = 0; axis < 3; axis++)
            {
                (s[axis], t[axis]) =
                    (p.Axes[axis][left[axis], right[axis]][0], OneElectron.KineticFactor(p, axis, left[axis], right[axis]));
            }
            for (int axis = 0; axis < 3; axis++)
            {
                (int a, int b, int u, int v) = (left[axis], right[axis], (axis + 1) % 3, (axis + 2) % 3);
                double ds = 2 * p.ExponentA * p.Axes[axis][a + 1, b][0] - (a > 0 ? a * p.Axes[axis][a - 1, b][0] : 0);
                double dt = 2 * p.ExponentA * OneElectron.KineticFactor(p, axis, a + 1, b)
                    - (a > 0 ? a * OneElectron.KineticFactor(p, axis, a - 1, b) : 0);
                sums[axis] += weight * (dt * s[u] * s[v] + ds * (t[u] * s[v] + s[u] * t[v]));
                sums[3 + axis] += weight * ds * s[u] * s[v];
            }
        }, gradient, machine);
}
