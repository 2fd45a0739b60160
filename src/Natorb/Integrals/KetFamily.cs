namespace Natorb;

/// <summary>
/// Shells of one atom and degree, from the tightest on. From outside them all are the same multipole, so there the integrals of the first
/// serve for the others.
/// </summary>
internal sealed class KetFamily
{
    private readonly Matrix moments;

    private KetFamily(Ket first, Matrix moments)
    {
        this.moments = moments;
        Members = [new(first, WidthOf(first), 1)];
    }

    public List<Member> Members { get; }

    /// <summary>Gathers runs of kets that each lie on one centre, and keeps their order.</summary>
    public static KetFamily[] Of(IEnumerable<Selection> selections, HermiteCube cube)
    {
        List<KetFamily> families = [];
        foreach ((Distribution distribution, int[] functions) in selections)
        {
            var ket = new Ket(distribution, functions, cube);
            var moments = new Matrix(functions.Length, Hermite.Count(distribution.L));
            foreach (Primitive own in distribution.Primitives) moments.Add(Math.Pow(own.Exponent, -1.5), own.Expansion.PickRows(functions));
            if (families.Count == 0 || !families[^1].Adopts(ket, moments)) families.Add(new(ket, moments));
        }
        return [.. families];
    }

    private static double WidthOf(Ket ket) => ket.Distribution.Primitives.Max(own => 1 / own.Exponent);

    // Cartesian shells have lower moments too, which are not in proportion.
    private bool Adopts(Ket ket, Matrix own)
    {
        if ((own.Rows, own.Columns) != (moments.Rows, moments.Columns) || WidthOf(ket) < Members[^1].Width
            || ket.Distribution.Primitives[0].Center != Members[0].Ket.Distribution.Primitives[0].Center) return false;
        double ratio = own.Dot(moments) / moments.Dot(moments);
        if (!(own.Clone().Add(-ratio, moments).MaxAbs() <= 1e-13 * own.MaxAbs())) return false;
        Members.Add(new(ket, WidthOf(ket), ratio));
        return true;
    }

    /// <summary>A shell, with the inverse of its least exponent, and its moment over that of the first.</summary>
    internal readonly record struct Member(Ket Ket, double Width, double Ratio);
}
