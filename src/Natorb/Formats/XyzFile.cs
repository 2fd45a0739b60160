namespace Natorb;

/// <summary>The XYZ format: a count, a comment line, and a line <c>element x y z</c> for each atom.</summary>
public static class XyzFile
{
    /// <summary>Reads the first molecule in a file. What is open to doubt goes into <see cref="Molecule.Notes"/>.</summary>
    /// <exception cref="InputException">The file is missing or malformed; the message gives the line.</exception>
    public static Molecule Read(string path, LengthUnit unit = LengthUnit.Angstrom) => Read(TextInput.Open(path), unit);

    /// <summary>Writes the geometry of a result in ångström, atomically.</summary>
    /// <exception cref="ResourceException">The file cannot be written.</exception>
    public static void Write(Result result, string path) =>
        OutputFile.WriteText(path, writer => WriteFrame(writer, result.Molecule, result.Caption()));

    /// <summary>Writes every geometry of an optimisation or a scan, with its energy in Eh on the comment line, as extended XYZ.</summary>
    /// <exception cref="ResourceException">The file cannot be written.</exception>
    public static void WriteFrames(Result result, string path) => OutputFile.WriteText(path, writer =>
    {
        foreach (Frame frame in result.Optimization?.Path ?? [])
            WriteFrame(writer, frame.Molecule, Invariant($"energy_hartree={frame.Energy:F10}"));
        foreach (ScanPoint point in result.Scan?.Points ?? [])
        {
            WriteFrame(writer, point.Molecule,
                point.Converged ? Invariant($"energy_hartree={point.SurfaceEnergy:F10}") : "converged=F");
        }
    });

    internal static Molecule Read(TextInput input, LengthUnit unit) => new XyzReader(input, unit).Read();

    private static void WriteFrame(TextWriter writer, Molecule molecule, string comment)
    {
        writer.WriteLine(Invariant($"{molecule.Atoms.Count}\n{comment}"));
        foreach (Atom atom in molecule.Atoms)
        {
            Vector3D r = Units.AngstromPerBohr * atom.Position;
            string label = atom.IsGhost ? "@" + atom.Symbol : atom.Symbol;
            writer.WriteLine(Invariant($"{label,-2} {r.X,17:F10} {r.Y,17:F10} {r.Z,17:F10}"));
        }
    }
}
