namespace Natorb;

/// <summary>The Hessian by central differences of gradients, along the mass-weighted motions that are not rigid.</summary>
internal static class HarmonicAnalysis
{
    /// <summary>A geometry is stationary if no gradient component is above this.</summary>
    public const double Stationary = 3e-4;

    private const double Displacement = 0.01, KilometresPerMole = 974.8801;

    /// <summary>The modes, the Cartesian Hessian, and its largest asymmetry in Eh/bohr², which shows how smooth the surface was.</summary>
    public static (NormalMode[] Modes, Matrix Hessian, double Asymmetry) Run(
        Molecule molecule, IReadOnlyList<Vector3D> gradient, ISurface surface, Action<int, int>? onGradient = null)
    {
        double[] x = molecule.Coordinates, masses = [.. molecule.Atoms.Select(atom => atom.Mass)];
        Matrix weighted = RigidMotions.InternalMotions(x, masses, []);
        Matrix motions = Matrix.Of(x.Length, weighted.Columns, (i, k) => weighted[i, k] / Math.Sqrt(masses[i / 3]));
        int count = motions.Columns;
        Matrix forces = new(count, x.Length), dipoles = new(3, count);
        double[] lengths = Vectors.Of(count, k => Vectors.Norm(motions.Column(k)));
        for (int k = 0; k < count; k++)
        {
            double step = Displacement / lengths[k];
            foreach (int sign in (ReadOnlySpan<int>)[1, -1])
            {
                onGradient?.Invoke(2 * k + (sign > 0 ? 1 : 2), 2 * count);
                Sample sample = surface.Probe(Vectors.Of(x.Length, i => x[i] + sign * step * motions[i, k]));
                Vectors.AddScaled(forces.Row(k), sign / (2 * step), sample.Gradient);
                for (int axis = 0; axis < 3; axis++) dipoles[axis, k] += sign / (2 * step) * sample.Dipole[axis];
            }
        }
        Matrix hessian = forces * motions;
        (double[] constants, Matrix turn) = hessian.Symmetrized().Eigen();
        Matrix shapes = motions * turn, slopes = dipoles * turn;
        NormalMode[] modes = Array.ConvertAll(Vectors.Range(0, count), k =>
        {
            double[] shape = shapes.Column(k);
            double length = Vectors.Norm(shape);
            Vectors.Scale(shape, 1 / length);
            return new NormalMode
            {
                Frequency = Math.Sign(constants[k]) * Math.Sqrt(Math.Abs(constants[k]) / Units.ElectronMassesPerDalton)
                    * Units.WavenumberPerHartree,
                Intensity = KilometresPerMole * Vectors.Dot(slopes.Column(k), slopes.Column(k)),
                ReducedMass = 1 / (length * length),
                Displacements = Vector3D.Split(shape),
            };
        });
        return (modes, Cartesian(molecule, gradient, motions.Transpose(), forces),
            Matrix.Of(count, count, (i, j) => (hessian[i, j] - hessian[j, i]) / (lengths[i] * lengths[j])).MaxAbs());
    }

    // Each row of the motions changes the gradient by that row of the forces. Of the rigid motions, a translation changes nothing,
    // and a rotation turns the gradient with it.
    private static Matrix Cartesian(Molecule molecule, IReadOnlyList<Vector3D> gradient, Matrix motions, Matrix forces)
    {
        Vector3D centre = molecule.CenterOfMass;
        Vector3D[] arms = [.. molecule.Atoms.Select(atom => atom.Position - centre)];
        Vector3D[] axes = RigidMotions.RotationAxes(arms, [.. molecule.Atoms.Select(atom => atom.Mass)]);
        Matrix Extended(Matrix measured, IReadOnlyList<Vector3D> turned, double shift) => Matrix.Of(motions.Columns, motions.Columns,
            (row, i) => (row - motions.Rows) switch
            {
                < 0 => measured[row, i],
                < 3 and int axis => axis == i % 3 ? shift : 0,
                int rigid => axes[rigid - 3].Cross(turned[i / 3])[i % 3],
            });
        double[][] columns = new LuFactors(Extended(motions, arms, 1), Machine.Serial)
            .Solve(Array.ConvertAll(Vectors.Range(0, motions.Columns), Extended(forces, gradient, 0).Column));
        return Matrix.Of(columns.Length, columns.Length, (i, j) => columns[i][j]).Symmetrized();
    }
}
