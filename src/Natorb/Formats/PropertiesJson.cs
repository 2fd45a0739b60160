using System.Text.Json;

namespace Natorb;

/// <summary>The key <c>properties</c> of a result.</summary>
internal static class PropertiesJson
{
    public static void Write(Utf8JsonWriter json, Result result) => json.Object("properties", () =>
    {
        ElectronicProperties properties = result.Properties;
        int[] axes = [0, 1, 2];
        const double buckingham = Units.DebyePerAtomicUnit * Units.AngstromPerBohr;
        json.Vector("dipole_debye", properties.Dipole, Units.DebyePerAtomicUnit);
        json.Table("quadrupole_buckingham", properties.Quadrupole(), buckingham);
        double[,,] octupole = properties.Octupole();
        json.Array("octupole_debye_angstrom2", axes, a => json.Array(null, axes, b =>
            json.Numbers(null, Vectors.Of(3, c => octupole[a, b, c] * buckingham * Units.AngstromPerBohr))));
        json.Numbers("mulliken_charges", properties.MullikenCharges);
        json.Numbers("ionization_potentials_ev",
            properties.DysonOrbitals.Select(orbital => -orbital.Energy * Units.ElectronVoltPerHartree));
        json.Numbers("pole_strengths", properties.DysonOrbitals.Select(orbital => orbital.Occupation / 2));
        json.Array("dyson_orbitals", properties.DysonOrbitals, orbital => json.Numbers(null, orbital.Coefficients));
        json.Numbers("canonical_energies", properties.CanonicalOrbitals.Select(orbital => orbital.Energy));
        json.Table("canonical_density", properties.CanonicalDensity());
        json.Number("spin_squared", result.Densities.SpinSquared);
    });
}
