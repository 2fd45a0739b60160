using Natorb;

namespace Paper;

/// <summary>The paper's tables in Markdown. Each cell has our value, and under it the published one in italics.</summary>
internal static class Tables
{
    private static readonly Functional[] Functionals = [Functional.Pnof5, Functional.Pnof7s, Functional.Pnof7];

    public static void Occupations()
    {
        Console.WriteLine("| occupations of a bond and a lone pair, cc-pVDZ | PNOF5 | PNOF7s | PNOF7 |\n|---|---|---|---|");
        Settings four = Water.Usual with { FreezeCore = false, WeakOrbitals = 4 };
        void Line(string label, double bond, Settings settings, string format, string published) =>
            Row(label, published, Functionals.Select(functional =>
            {
                Result result = Water.Calculate(Water.At(bond), "cc-pVDZ", settings with { Functional = functional }).Energy().Checked();
                return $"{result.Orbitals[4].Occupation.ToString(format, null)}, {result.Orbitals[2].Occupation.ToString(format, null)}";
            }));
        Line("experimental geometry", 0.9578, Water.Usual, "F5", "1.98183, 1.99306|1.98158, 1.99297|1.97575, 1.99051");
        Line("both bonds at 1000 Å", 1000, Water.Usual, "F5", "1, 1.99464|1, 1.99242|1, 1.98303");
        Line("experimental; no frozen pair, four weak orbitals", 0.9578, four, "F3", "1.980, 1.992|1.980, 1.992|1.971, 1.988");
        Line("1000 Å; the same", 1000, four, "F3", "1, 1.993|1, 1.991|1, 1.976");
    }

    public static void Properties(Water[] sets)
    {
        Console.WriteLine($"\n| difference from experiment | {string.Join(" | ", sets.Select(set => set.Basis))} |\n|---|---|---|---|");
        void Rows(string label, Func<Result, string> cell, params string[] published)
        {
            foreach ((Functional functional, string values) in Functionals.Append(Functional.HartreeFock).Zip(published))
                Row($"{label}, {functional}", values, sets.Select(set => cell(set.Optimized[functional])));
        }
        Rows("bond (Å) and angle", r => Water.Shape(r.Molecule) is var (bond, angle) ? $"{bond - 0.9578:F4}, {angle - 104.5:F1}" : "",
            "0.0072, -1.2|0.0005, 0.3|-0.0007, 0.6", "0.0075, -1.2|0.0007, 0.3|-0.0004, 0.6", "0.0134, -1.7|0.0066, -0.2|0.0052, 0.1");
        Rows("frequencies (cm⁻¹)", r => r.Vibrations!.Modes is [var bend, var even, var odd]
            ? $"{even.Frequency - 3832:F0}, {bend.Frequency - 1649:F0}, {odd.Frequency - 3943:F0}"
            : "",
            "-37, 104, -65|-8, 86, -34|11, 79, -16", "-45, 105, -66|-9, 130, 19|34, 128, 30",
            "-162, 82, -180|-125, 56, -146|-128, 5, -142");
        Rows("ionization (eV)", r => $"{-r.Properties.DysonOrbitals[0].Energy * Units.ElectronVoltPerHartree - 12.6:F3}",
            "0.461|0.801|0.896", "0.458|0.798|0.892", "0.394|0.726|0.815", "0.848|1.173|1.265");
        Row("ionization (eV), ΔNOF-MP2", "-0.225|0.399|0.584", sets.Select(set => $"{set.Ionization - 12.6:F3}"));
        Rows("dipole (D)", r => $"{r.Properties.Dipole.Length * Units.DebyePerAtomicUnit - 1.855:F3}",
            "0.174|0.128|0.102", "0.173|0.128|0.101", "0.161|0.117|0.091", "0.189|0.133|0.110");
        const double buckingham = Units.DebyePerAtomicUnit * Units.AngstromPerBohr;
        Rows("Θ_xx, Θ_yy (B)", r => r.Properties.Quadrupole() is var theta
            ? $"{theta[0, 0] * buckingham + 2.5:F3}, {theta[1, 1] * buckingham - 2.63:F3}"
            : "",
            "0.559, -0.363|0.358, -0.103|0.291, -0.016", "0.559, -0.364|0.358, -0.104|0.291, -0.017",
            "0.493, -0.311|0.365, -0.118|0.294, -0.025");
        Row("D_e itself (kcal/mol), NOF-MP2", "222.2|242.2|247.4", sets.Select(set => $"{set.Binding:F1}"));
        Row("O singlet-triplet gap (kcal/mol), NOF-MP2", "2.8|0.1|-0.8", sets.Select(set => $"{set.OxygenGap - 45.4:F1}"));
    }

    public static void Minimum()
    {
        (double bond, double angle) = Water.Shape(Water.Calculate(Water.At(), "cc-pVDZ", Water.Corrected).Optimize().Checked().Molecule);
        Console.WriteLine($"\nThe NOF-MP2/cc-pVDZ minimum is at {bond:F4} Å and {angle:F2}° (*0.966 Å and 102.7°*).");
    }

    private static void Row(string label, string published, IEnumerable<string> ours) =>
        Console.WriteLine($"| {label} | {string.Join(" | ", ours.Zip(published.Split('|'), (our, their) => $"{our}<br>*{their}*"))} |");
}
