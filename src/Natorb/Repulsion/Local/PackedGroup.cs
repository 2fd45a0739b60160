namespace Natorb;

/// <summary>The projections of a group's orbitals and partners on its support, as the kernels read them.</summary>
internal sealed unsafe class PackedGroup<T> : IDisposable where T : unmanaged
{
    private readonly NativeBuffer buffer = new();

    /// <summary>The overlaps are S C, for all orbitals.</summary>
    public PackedGroup(OrbitalGroup group, Matrix overlaps)
    {
        Group = group;
        (int count, int partners) = (group.Orbitals.Length, group.Partners.Length);
        Matrix projected = group.Support.Project(overlaps, partners > 0 ? group.Partners : group.Orbitals);
        Own = buffer.TakeZeroed<T>((long)group.Length * (count + 2 * group.PaddedPartners));
        int next = 0;
        foreach (Reach reach in group.Reaches)
        {
            T* byPartners = ByPartners(reach), byFunctions = ByFunctions(reach);
            for (int mu = 0; mu < reach.Count; mu++)
            {
                Span<double> row = projected.Row(next++);
                for (int q = 0; q < count; q++) Own[(reach.First + mu) * count + q] = Simd.From<T>(row[q]);
                for (int p = 0; p < partners; p++)
                {
                    byPartners[(p / Tile.Rows * reach.Count + mu) * Tile.Rows + p % Tile.Rows] =
                        byFunctions[(mu / Tile.Rows * partners + p) * Tile.Rows + mu % Tile.Rows] = Simd.From<T>(row[p]);
                }
            }
        }
    }

    public OrbitalGroup Group { get; }

    /// <summary>[place][orbital].</summary>
    public T* Own { get; }

    /// <summary>A reach's partners as [partner / 6][function][6].</summary>
    public T* ByPartners(Reach reach) => Own + Group.Length * Group.Orbitals.Length + reach.First * Group.PaddedPartners;

    /// <summary>The same as [function / 6][partner][6].</summary>
    public T* ByFunctions(Reach reach) => ByPartners(reach) + Group.Length * Group.PaddedPartners;

    public void Dispose() => buffer.Dispose();
}
