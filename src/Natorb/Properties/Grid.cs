namespace Natorb;

/// <summary>Evenly spaced points in a box, with z running fastest.</summary>
internal sealed record Grid(Vector3D Origin, double Spacing, int[] Counts)
{
    public double Size => (double)Counts[0] * Counts[1] * Counts[2];

    /// <summary>The origin and the spacing are rounded to six decimals, so that a file can state them exactly.</summary>
    public static Grid Around(IReadOnlyList<Atom> atoms, double margin, double spacing)
    {
        double step = Math.Max(Math.Round(spacing, 6), 1e-6);
        double[] low = Vectors.Of(3, axis => atoms.Min(atom => atom.Position[axis]));
        double[] high = Vectors.Of(3, axis => atoms.Max(atom => atom.Position[axis]));
        double[] counts = Vectors.Of(3, axis => Math.Ceiling((high[axis] - low[axis] + 2 * margin) / step) + 1);
        double[] origin = Vectors.Of(3, axis => Math.Round((low[axis] + high[axis] - (counts[axis] - 1) * step) / 2, 6));
        return new(Vector3D.At(origin, 0), step, Array.ConvertAll(counts, count => (int)count));
    }

    public IEnumerable<Vector3D> Points()
    {
        for (int x = 0; x < Counts[0]; x++)
        {
            for (int y = 0; y < Counts[1]; y++)
                for (int z = 0; z < Counts[2]; z++) yield return Origin + Spacing * new Vector3D(x, y, z);
        }
    }
}
