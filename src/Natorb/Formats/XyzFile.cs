namespace Natorb;

/// <summary>The XYZ format: a count, a comment line, and a line <c>element x y z</c> for each atom.</summary>
public static class XyzFile
{
    private const int MostAtoms = 10_000;

    /// <summary>Reads the molecule in a file.</summary>
    /// <exception cref="InputException">The file is missing or malformed; the message gives the line.</exception>
    public static Molecule Read(string path, LengthUnit unit = LengthUnit.Angstrom) => Read(TextInput.Open(path), unit);

    /// <summary>Writes the geometry of a result in ångström, atomically.</summary>
    /// <exception cref="ResourceException">The file cannot be written.</exception>
    public static void Write(Result result, string path) => OutputFile.WriteText(path, writer => WriteFrame(writer, result.Molecule, result.Caption()));

    /// <summary>Writes every geometry of an optimisation or a scan, with its energy in Eh on the comment line, as extended XYZ.</summary>
    /// <exception cref="ResourceException">The file cannot be written.</exception>
    public static void WriteFrames(Result result, string path) => OutputFile.WriteText(path, writer =>
    {
        foreach (Frame frame in result.Optimization?.Path ?? []) WriteFrame(writer, frame.Molecule, Invariant($"energy_hartree={frame.Energy:F10}"));
        foreach (ScanPoint point in result.Scan?.Points ?? []) WriteFrame(writer, point.Molecule, point.Converged ? Invariant($"energy_hartree={point.SurfaceEnergy:F10}") : "converged=F");
    });

    internal static Molecule Read(TextInput input, LengthUnit unit)
    {
        string[] header = input.NextWords() ?? throw input.Error("the file is empty");
        int count = input.Integer(header[0], "the number of atoms", 1, MostAtoms);
        string title = input.NextLine()?.Trim() ?? "";
        var atoms = new List<Atom>();
        while (atoms.Count < count)
        {
            string[] words = input.NextWords()
                ?? throw input.Error(Invariant($"the first line promises {count} atoms, but the file ends after {atoms.Count}"));
            atoms.Add(ReadAtom(input, words, unit));
        }
        if (input.NextWords() is [_, var x, _, _, ..] && TextInput.TryNumber(x, out _))
            throw input.Error(Invariant($"the first line promises {count} atoms, but here is another; correct the count"));
        var molecule = new Molecule(atoms) { Title = title };
        try { molecule.Validate(); }
        catch (InputException error) { throw new InputException($"{input.Name}: {error.Message}", error); }
        return molecule;
    }

    private static void WriteFrame(TextWriter writer, Molecule molecule, string comment)
    {
        writer.WriteLine(Invariant($"{molecule.Atoms.Count}\n{comment}"));
        foreach (Atom atom in molecule.Atoms)
        {
            Vector3D r = Units.AngstromPerBohr * atom.Position;
            writer.WriteLine(Invariant($"{atom.Symbol,-2} {r.X,17:F10} {r.Y,17:F10} {r.Z,17:F10}"));
        }
    }

    private static Atom ReadAtom(TextInput input, string[] words, LengthUnit unit)
    {
        if (words.Length < 4) throw input.Error($"expected an element and three coordinates, not {TextInput.Quote(string.Join(' ', words))}");
        int number = Elements.Number(words[0]);
        if (number == 0) throw input.Error($"unknown element {TextInput.Quote(words[0])}");
        var position = new Vector3D(input.Number(words[1], "x"), input.Number(words[2], "y"), input.Number(words[3], "z"));
        return new(number, unit == LengthUnit.Bohr ? position : 1 / Units.AngstromPerBohr * position);
    }
}
