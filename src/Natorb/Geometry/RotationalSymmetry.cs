namespace Natorb;

/// <summary>Counts the proper rotations that map a molecule onto itself.</summary>
internal static class RotationalSymmetry
{
    // In bohr. NOF minima can break a molecule's symmetry slightly.
    private const double Tolerance = 0.01;

    public static int Number(Molecule molecule)
    {
        Vector3D centre = molecule.CenterOfMass;
        Atom[] atoms = [.. molecule.Atoms.Select(atom => atom with { Position = atom.Position - centre })];
        bool Maps(Func<Vector3D, Vector3D> turn) => Array.TrueForAll(atoms, atom =>
            Array.Exists(atoms, image => image.AtomicNumber == atom.AtomicNumber
                && (turn(atom.Position) - image.Position).Length < 2 * Tolerance));
        Atom first = atoms.MaxBy(atom => atom.Position.Length)!;
        if (atoms.Length == 1) return 1;
        Atom second = atoms.MaxBy(atom => first.Position.Unit.Cross(atom.Position).Length)!;
        if (first.Position.Unit.Cross(second.Position).Length < Tolerance) return Maps(r => -1 * r) ? 2 : 1;

        // A rotation is fixed by where it takes two atoms that are not in line with the centre.
        IEnumerable<Vector3D> Images(Atom of) => atoms
            .Where(atom => atom.AtomicNumber == of.AtomicNumber && Math.Abs(atom.Position.Length - of.Position.Length) < Tolerance)
            .Select(atom => atom.Position);
        Vector3D[] from = Frame(first.Position, second.Position);
        return Images(first).Sum(a => Images(second).Count(b =>
            Math.Abs((a - b).Length - (first.Position - second.Position).Length) < 2 * Tolerance
                && Frame(a, b) is var to
                    && Maps(r => r.Dot(from[0]) * to[0] + r.Dot(from[1]) * to[1] + r.Dot(from[2]) * to[2])));
    }

    private static Vector3D[] Frame(Vector3D a, Vector3D b) => [a.Unit, a.Cross(b).Unit, a.Cross(a.Cross(b)).Unit];
}
