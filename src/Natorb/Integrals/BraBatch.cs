namespace Natorb;

/// <summary>Distributions of one shape, interleaved so that each takes a vector lane. Slot j holds the j-th primitive of each.</summary>
internal sealed class BraBatch
{
    /// <summary>Vectors at the head of a slot: the exponent and the centre.</summary>
    public const int Head = 4;

    /// <param name="members">At most <paramref name="lanes"/> distributions with the same degree and size.</param>
    /// <param name="targets">For each member, where the integral over each function belongs in a row of results; −1 for nowhere.</param>
    /// <param name="lanes">Doubles in a vector.</param>
    public BraBatch(IReadOnlyList<Distribution> members, IReadOnlyList<int[]> targets, int lanes)
    {
        L = members[0].L;
        Size = members[0].Size;
        int hermites = Hermite.Count(L);
        Primitive[] longest = members.MaxBy(member => member.Primitives.Length)!.Primitives;
        int slots = longest.Length;
        SlotLength = Head + hermites * PaddedSize;
        Data = new double[slots * SlotLength * lanes];
        Bounds = new double[slots];
        Targets = new int[Size * lanes];
        Array.Fill(Targets, -1);
        for (int lane = 0; lane < lanes; lane++)
        {
            Primitive[] primitives = lane < members.Count ? members[lane].Primitives : [];
            for (int f = 0; lane < members.Count && f < Size; f++) Targets[f * lanes + lane] = targets[lane][f];
            for (int slot = 0; slot < slots; slot++)
            {
                Span<double> data = Data.AsSpan(slot * SlotLength * lanes + lane);

                // An idle lane has no charge, and lies where another does, so that it never makes a far slot look near.
                (double exponent, Vector3D center, Matrix expansion) = (slot < primitives.Length ? primitives : longest)[slot];
                data[0] = exponent;
                data[lanes] = center.X;
                data[2 * lanes] = center.Y;
                data[3 * lanes] = center.Z;
                if (slot >= primitives.Length) continue;
                Bounds[slot] = Math.Max(Bounds[slot], primitives[slot].Bound);
                for (int f = 0; f < Size; f++)
                    for (int h = 0; h < hermites; h++) data[(Head + (f / 4 * hermites + h) * 4 + f % 4) * lanes] = expansion[f, h];
            }
        }
    }

    public int L { get; }
    public int Size { get; }
    public int PaddedSize => Tile.RoundUp(Size, 4);

    /// <summary>Vectors in a slot: the head, then the expansion as [function / 4][Hermite index][function % 4].</summary>
    public int SlotLength { get; }
    public double[] Data { get; }

    /// <summary>The largest bound in each slot, descending.</summary>
    public double[] Bounds { get; }

    /// <summary>Which of the list that it was made from each lane holds.</summary>
    public int[] Members { get; private init; } = [];

    /// <summary>[function][lane].</summary>
    public int[] Targets { get; }

    /// <summary>The indices of the distributions that share each batch: alike in shape, and close in their number of primitives.</summary>
    private static List<int[]> Group(IReadOnlyList<Distribution> all, int[] among, int lanes)
    {
        double Shape(Distribution own) => ((own.L * 4096.0 + own.Size) * 65536 + own.Primitives.Length) * 128;
        int[] order = Array.ConvertAll(
            Vectors.DescendingOrder(Array.ConvertAll(among, i => Shape(all[i]) + Math.Clamp(Math.Log(all[i].Bound), -60, 60))),
                k => among[k]);
        var groups = new List<int[]>();
        for (int first = 0, end; first < order.Length; first = end)
        {
            Distribution leader = all[order[first]];
            end = first + 1;
            while (end < Math.Min(first + lanes, order.Length) && all[order[end]].L == leader.L && all[order[end]].Size == leader.Size)
                end++;
            groups.Add(order[first..end]);
        }
        return groups;
    }

    /// <summary>Only distributions of the same kind share a batch.</summary>
    public static BraBatch[] Of(IReadOnlyList<Distribution> all, IReadOnlyList<int[]> targets, int lanes, Func<int, int> kind)
    {
        List<int[]> groups = [.. Enumerable.Range(0, all.Count).GroupBy(kind).SelectMany(alike => Group(all, [.. alike], lanes))];
        var batches = new BraBatch[groups.Count];
        Team.For(batches.Length, (_, b) => batches[b] =
            new(Array.ConvertAll(groups[b], i => all[i]), Array.ConvertAll(groups[b], i => targets[i]), lanes) { Members = groups[b] });
        return batches;
    }
}
