namespace Natorb;

/// <summary>A harmonic vibration.</summary>
public sealed record NormalMode
{
    internal NormalMode() { }

    /// <summary>In cm⁻¹; an imaginary one is negative.</summary>
    public double Frequency { get; internal init; }

    /// <summary>The infrared intensity, in km/mol.</summary>
    public double Intensity { get; internal init; }

    /// <summary>In u.</summary>
    public double ReducedMass { get; internal init; }

    /// <summary>Each atom's Cartesian displacement. Together they have length 1.</summary>
    public IReadOnlyList<Vector3D> Displacements { get; internal init; } = [];
}

/// <summary>The harmonic analysis of a geometry.</summary>
public sealed record Vibrations
{
    internal Vibrations() { }

    /// <summary>By ascending frequency: 3N − 6, or 3N − 5 for a linear molecule.</summary>
    public IReadOnlyList<NormalMode> Modes { get; internal init; } = [];

    /// <summary>The number of imaginary frequencies: 0 at a minimum, 1 at a transition state.</summary>
    public int ImaginaryCount => Modes.Count(mode => mode.Frequency < 0);

    /// <summary>Whether the gradient is small enough for the frequencies to mean anything.</summary>
    public bool IsStationary { get; internal init; }

    /// <summary>Ideal-gas thermochemistry from the real modes.</summary>
    public Thermochemistry Thermochemistry { get; internal init; } = null!;
}

/// <summary>The Hessian by central differences of gradients, along the mass-weighted motions that are not rigid.</summary>
internal static class HarmonicAnalysis
{
    /// <summary>A geometry is stationary if no gradient component is above this.</summary>
    public const double Stationary = 3e-4;

    private const double Displacement = 0.01, KilometresPerMole = 974.8801;

    /// <summary>The modes, and the largest asymmetry of the Hessian in Eh/bohr², which shows how smooth the surface was.</summary>
    public static (NormalMode[] Modes, double Asymmetry) Run(Molecule molecule, ISurface surface, Action<int, int>? onGradient = null)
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
        return (Array.ConvertAll(Vectors.Range(0, count), k =>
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
        }), Matrix.Of(count, count, (i, j) => (hessian[i, j] - hessian[j, i]) / (lengths[i] * lengths[j])).MaxAbs());
    }
}
