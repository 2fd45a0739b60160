namespace Natorb;

/// <summary>The conditions of the thermochemistry that comes with frequencies.</summary>
public sealed record FrequencySettings
{
    /// <summary>In K.</summary>
    public double Temperature { get; init; } = 298.15;

    /// <summary>In Pa.</summary>
    public double Pressure { get; init; } = 101325;

    /// <summary>The rotational symmetry number; null to find it from the geometry.</summary>
    public int? SymmetryNumber { get; init; }

    internal void Validate()
    {
        if (!(Temperature > 0 && Pressure > 0 && double.IsFinite(Temperature + Pressure)))
            throw new InputException("the temperature and the pressure must be above 0");
        if (SymmetryNumber < 1) throw new InputException("the symmetry number must be at least 1");
    }
}

/// <summary>
/// An ideal gas of rigid rotors and harmonic oscillators. Energies are in Eh for each molecule, and add to the electronic energy.
/// </summary>
public sealed record Thermochemistry
{
    private Thermochemistry() { }

    /// <summary>In K.</summary>
    public double Temperature { get; private init; }

    /// <summary>In Pa.</summary>
    public double Pressure { get; private init; }

    /// <summary>The rotational symmetry number that was used.</summary>
    public int SymmetryNumber { get; private init; }

    /// <summary>Half the sum of the real frequencies.</summary>
    public double ZeroPointEnergy { get; private init; }

    /// <summary>The correction to the internal energy, the zero-point energy included.</summary>
    public double EnergyCorrection { get; private init; }

    /// <summary>The correction to the enthalpy.</summary>
    public double EnthalpyCorrection => EnergyCorrection + Units.Boltzmann * Temperature;

    /// <summary>In Eh/K, the spin degeneracy included.</summary>
    public double Entropy { get; private init; }

    /// <summary>The correction to the Gibbs energy.</summary>
    public double GibbsCorrection => EnthalpyCorrection - Temperature * Entropy;

    internal static Thermochemistry Of(Molecule molecule, IEnumerable<double> wavenumbers, FrequencySettings settings)
    {
        double kT = Units.Boltzmann * settings.Temperature;
        double[] masses = [.. molecule.Atoms.Select(atom => atom.Mass * Units.ElectronMassesPerDalton)];
        Vector3D centre = molecule.CenterOfMass;
        Vector3D[] arms = [.. molecule.Atoms.Select(atom => atom.Position - centre)];
        int rotations = RigidMotions.RotationAxes(arms, masses).Length,
            symmetry = settings.SymmetryNumber ?? RotationalSymmetry.Number(molecule);

        // Energy in units of kT and entropy in units of k. Each rotation's partition function is √(2 I kT).
        double energy = 1.5 + rotations / 2.0, zeroPoint = 0;
        double entropy =
            Math.Log(Math.Pow(masses.Sum() * kT / (2 * Math.PI), 1.5) * kT * Units.PascalPerAtomicUnit / settings.Pressure) + 2.5
            + RigidMotions.Inertia(arms, masses).Values.TakeLast(rotations).Sum(moment => 0.5 * Math.Log(2 * moment * kT) + 0.5)
            + Math.Log((rotations == 3 ? Math.Sqrt(Math.PI) : 1) * (molecule.Multiplicity ?? 1) / symmetry);
        foreach (double x in wavenumbers.Where(wavenumber => wavenumber > 0)
            .Select(wavenumber => wavenumber / Units.WavenumberPerHartree / kT))
        {
            double thermal = x / (Math.Exp(x) - 1);
            zeroPoint += x / 2;
            energy += x / 2 + thermal;
            entropy += thermal - Math.Log(1 - Math.Exp(-x));
        }
        return new()
        {
            Temperature = settings.Temperature,
            Pressure = settings.Pressure,
            SymmetryNumber = symmetry,
            ZeroPointEnergy = zeroPoint * kT,
            EnergyCorrection = energy * kT,
            Entropy = entropy * Units.Boltzmann,
        };
    }
}
