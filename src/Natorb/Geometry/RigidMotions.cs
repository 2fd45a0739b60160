namespace Natorb;

/// <summary>Separates a molecule's own motions from its translations and rotations.</summary>
internal static class RigidMotions
{
    // A molecule is linear if no atom is further from its axis than this, in bohr.
    private const double OffAxis = 0.01;

    /// <summary>The moments of inertia, ascending, and their axes, for any weights in place of the masses.</summary>
    public static Spectrum Inertia(Vector3D[] arms, double[] masses) =>
        Matrix.Of(3, 3, (a, b) => arms.Select((r, i) => masses[i] * ((a == b ? r.Dot(r) : 0) - r[a] * r[b])).Sum()).Eigen();

    /// <summary>The axes about which turning moves the atoms: three, two for a linear molecule, none for an atom.</summary>
    public static Vector3D[] RotationAxes(Vector3D[] arms, double[] masses) =>
        Array.FindAll(Vector3D.Split(Inertia(arms, masses).Vectors.Transpose().Data),
            axis => Array.Exists(arms, r => axis.Cross(r).Length > OffAxis));

    /// <summary>Orthonormal columns that span the mass-weighted motions that keep the frozen atoms still and are not rigid.</summary>
    /// <param name="coordinates">The geometry.</param>
    /// <param name="masses">Each atom's weight.</param>
    /// <param name="frozen">Atoms that may not move.</param>
    /// <param name="isotropic">False in a field, where turning the molecule changes its energy.</param>
    public static Matrix InternalMotions(double[] coordinates, double[] masses, IReadOnlyCollection<int> frozen, bool isotropic = true)
    {
        Vector3D[] positions = Vector3D.Split(coordinates);
        Vector3D centre = frozen.Count > 0
            ? positions[frozen.First()]
            : 1 / masses.Sum() * positions.Select((r, i) => masses[i] * r).Aggregate((a, b) => a + b);
        Vector3D[] arms = Array.ConvertAll(positions, r => r - centre), frozenArms = [.. frozen.Select(atom => arms[atom])];
        IEnumerable<Vector3D> axes = frozen.Count < 2 ? RotationAxes(arms, masses) : [frozenArms[1].Unit];
        var rigid = new List<Func<int, Vector3D>>();
        foreach (Vector3D axis in axes.Where(axis => isotropic
            && Array.TrueForAll(frozenArms, r => axis.Cross(r).Length < 1e-8)
            && Array.Exists(arms, r => axis.Cross(r).Length > OffAxis)))
            rigid.Add(atom => axis.Cross(arms[atom]));
        if (frozen.Count == 0) rigid.AddRange(Enumerable.Range(0, 3).Select(axis => (Func<int, Vector3D>)(_ => Vector3D.Axis(axis))));

        int[] free = Array.FindAll(Vectors.Range(0, coordinates.Length), i => !frozen.Contains(i / 3));
        Matrix within = rigid.Count == 0 ? Matrix.Identity(free.Length)
            : Matrix.Of(free.Length, rigid.Count, (i, k) => Math.Sqrt(masses[free[i] / 3]) * rigid[k](free[i] / 3)[free[i] % 3])
                .NearestOrthonormal().Complement;
        return Matrix.Identity(coordinates.Length).PickColumns(free) * within;
    }
}
