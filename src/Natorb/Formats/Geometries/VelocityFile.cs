namespace Natorb;

/// <summary>The last frame of a trajectory: its time in femtoseconds, the atoms, and their velocities in atomic units.</summary>
internal sealed record LastFrame(double Time, Atom[] Atoms, Vector3D[] Velocities);

/// <summary>
/// Velocities in Å/fs, a line for each atom: <c>vx vy vz</c>, with or without its symbol, or <c>symbol x y z vx vy vz</c>.
/// </summary>
public static class VelocityFile
{
    /// <summary>Reads velocities, into atomic units. Of a file of XYZ frames, such as a trajectory, the last frame counts.</summary>
    /// <exception cref="InputException">The file is missing or malformed; the message gives the line.</exception>
    public static IReadOnlyList<Vector3D> Read(string path) => ReadLast(TextInput.Open(path)).Velocities;

    /// <summary>The atoms are given only by a file with positions.</summary>
    internal static LastFrame ReadLast(TextInput input)
    {
        (double time, int? count, List<Atom> atoms, List<Vector3D> velocities) = (0, null, [], []);
        while (input.NextWords('#', '!') is { } words)
        {
            if (words.Length == 1 && TextInput.TryInteger(words[0], out int promised))
            {
                (time, count, atoms, velocities) = (TimeOf(input.NextLine() ?? ""), promised, [], []);
                continue;
            }

            // Four columns in a frame are a geometry, which must not pass for velocities.
            if (words.Length != 7 && (count is not null || words.Length is not (3 or 4)))
                throw input.Error($"expected '{(count is null ? "" : "symbol x y z ")}vx vy vz' in Å/fs, not {TextInput.Quote(words)}");
            Vector3D Triple(int first) => Vector3D.At(Vectors.Of(3, axis => input.Number(words[first + axis], "a component")), 0);
            velocities.Add(1 / Units.AngstromPerFemtosecond * Triple(words.Length - 3));
            if (words.Length < 7) continue;
            AtomLabel label = AtomLabel.Parse(words[0]) ?? throw input.Error($"unknown element {TextInput.Quote(words[0])}");
            atoms.Add(new(label.Element, 1 / Units.AngstromPerBohr * Triple(1)));
        }
        return velocities.Count > 0 && velocities.Count == (count ?? velocities.Count) ? new(time, [.. atoms], [.. velocities])
            : throw input.Error(count is null ? "the file has no velocities"
                : Invariant($"the last frame has {velocities.Count} of its {count} atoms"));
    }

    // Ours is time_fs=…, and DoNOF's the first number.
    private static double TimeOf(string comment)
    {
        int start = Math.Max(0, comment.IndexOf("time_fs=", StringComparison.Ordinal));
        foreach (string word in TextInput.Words(comment[start..].Replace('=', ' ')))
            if (TextInput.TryNumber(word, out double time)) return time;
        return 0;
    }
}
