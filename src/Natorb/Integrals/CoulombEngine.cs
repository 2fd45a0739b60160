using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Natorb;

/// <summary>Repulsion integrals between one source and a batch of distributions. An engine serves one thread.</summary>
internal abstract unsafe class CoulombEngine(HermiteCube cube) : IDisposable
{
    private protected readonly NativeBuffer Recursion = new();
    private protected readonly NativeBuffer Potentials = new();
    private protected readonly NativeBuffer Results = new();

    private protected HermiteCube Cube { get; } = cube;

    public static CoulombEngine Create(HermiteCube cube, VectorWidth width) => width switch
    {
        VectorWidth.Bits512 => new CoulombEngine<Lanes512<double>>(cube),
        VectorWidth.Bits256 => new CoulombEngine<Lanes256<double>>(cube),
        _ => new CoulombEngine<Lanes128<double>>(cube),
    };

    /// <summary>Writes the integrals of source function f with the batch to rows[f · stride + target].</summary>
    public abstract void Compute(Ket ket, BraBatch bras, double* rows, nint stride);

    /// <summary>
    /// Those of a family as [f][padded function of the batch][lane], from the slots whose bound is above the given one. Where its shells
    /// stand for each other, they err by about that much too.
    /// </summary>
    public abstract void Interleaved(KetFamily family, BraBatch bras, double negligible, double* values);

    public void Dispose()
    {
        Recursion.Dispose();
        Potentials.Dispose();
        Results.Dispose();
    }
}

/// <summary>(ab|cd) = Σ E^ab_tuv (−1)^(τ+ν+φ) E^cd_τνφ R_(t+τ)(u+ν)(v+φ), with a different ab in each lane.</summary>
internal sealed unsafe class CoulombEngine<TV> : CoulombEngine where TV : unmanaged, ILanes<TV, double>
{
    // The logarithm of about what their polynomials add to the overlap of two Gaussians.
    private const double Polynomials = 4;

    private readonly Boys boys = Boys.Table;
    private readonly TV* integrals, boysValues, separation, scratch;

    public CoulombEngine(HermiteCube cube) : base(cube)
    {
        integrals = Recursion.TakeZeroed<TV>(2 * cube.Volume + Boys.MostOrder + 5);
        boysValues = integrals + 2 * cube.Volume;
        separation = boysValues + Boys.MostOrder + 1;
        scratch = separation + 3;
    }

    public override void Compute(Ket ket, BraBatch bras, double* rows, nint stride)
    {
        TV* results = Results.TakeZeroed<TV>(ket.Size * bras.PaddedSize);
        fixed (double* data = bras.Data)
        {
            for (int slot = 0; slot < bras.Bounds.Length; slot++)
                if (!Add(ket, bras, (TV*)data + slot * bras.SlotLength, bras.Bounds[slot], results)) break;
        }
        double* values = (double*)results;
        int[] targets = bras.Targets;
        for (int f = 0; f < ket.Size; f++, rows += stride, values += bras.PaddedSize * TV.Count)
        {
            for (int i = 0; i < targets.Length; i++)
                if (targets[i] >= 0) rows[targets[i]] = values[i];
        }
    }

    public override void Interleaved(KetFamily family, BraBatch bras, double negligible, double* values)
    {
        ReadOnlySpan<KetFamily.Member> members = CollectionsMarshal.AsSpan(family.Members);
        int length = members[0].Ket.Size * bras.PaddedSize;
        var results = (TV*)values;
        new Span<TV>(results, members.Length * length).Clear();

        // Block k holds the first shell's integrals with the slots to which the shells up to k are points.
        TV* shared = Results.Take<TV>(members.Length * length);
        int mostPoints = 1;
        Vector3D at = members[0].Ket.Distribution.Primitives[0].Center;
        fixed (double* data = bras.Data)
        {
            for (int slot = 0; slot < bras.Bounds.Length && bras.Bounds[slot] >= negligible; slot++)
            {
                // Two Gaussians overlap as exp(−R²/(1/p + 1/q)).
                TV* head = (TV*)data + slot * bras.SlotLength;
                (TV x, TV y, TV z) = (head[1] - TV.All(at.X), head[2] - TV.All(at.Y), head[3] - TV.All(at.Z));
                double reach = Math.Log(bras.Bounds[slot] / negligible) + Polynomials;
                TV widest = (x * x + y * y + z * z) * TV.All(1 / reach) - TV.All(1) / head[0];
                int points = members.Length;
                while (points > 1 && TV.AnyLess(widest, TV.All(members[points - 1].Width))) points--;
                for (; mostPoints < points; mostPoints++) new Span<TV>(shared + mostPoints * length, length).Clear();
                Add(members[0].Ket, bras, head, bras.Bounds[slot], points > 1 ? shared + (points - 1) * length : results);
                for (int k = points; k < members.Length; k++) Add(members[k].Ket, bras, head, bras.Bounds[slot], results + k * length);
            }
        }
        for (int k = mostPoints - 1; k > 0; k--)
        {
            TV* own = shared + k * length, whole = results + k * length, next = k > 1 ? own - length : results;
            TV ratio = TV.All(members[k].Ratio);
            for (int i = 0; i < length; i++)
            {
                TV.AddProduct(ref whole[i], ratio, own[i]);
                next[i] += own[i];
            }
        }
    }

    /// <summary>R_tuv up to degree l between the Gaussians of one slot and another, at their places in the cube.</summary>
    public TV* Hermites(Primitive other, TV* head, int l)
    {
        fixed (HermiteCube.Step* steps = Cube.Steps) HermiteIntegrals(other, head, l, steps);
        return integrals;
    }

    /// <summary>
    /// (Λ_h|f) for the Gaussians of one slot, up to degree l, as [source function][h], with rows padded to a multiple of four.
    /// Null if all are negligible.
    /// </summary>
    public TV* Potential(Ket ket, TV* head, int l, double bound)
    {
        Primitive[] primitives = ket.Distribution.Primitives;
        if (primitives.Length == 0 || primitives[0].Bound * bound < Distribution.Negligible) return null;
        int hermites = Hermite.Count(l);
        int padded = (hermites + 3) & ~3;
        int size = ket.Size;
        TV* potentials = Potentials.Take<TV>(size * padded);
        fixed (int* starts = ket.Starts, places = ket.Places, ownPlaces = Cube.Places)
        fixed (double* weights = ket.Weights)
        fixed (HermiteCube.Step* steps = Cube.Steps)
        {
            for (int i = 0; i < primitives.Length && primitives[i].Bound * bound >= Distribution.Negligible; i++)
            {
                HermiteIntegrals(primitives[i], head, l + ket.Distribution.L, steps);
                if (l == 0) ContractOne(starts + i * size, size, places, weights, potentials, i > 0);
                else ContractFours(starts + i * size, size, places, weights, ownPlaces, padded, potentials, i > 0);
            }
        }
        return potentials;
    }

    // Adds the integrals of one slot, unless they are negligible.
    private bool Add(Ket ket, BraBatch bras, TV* head, double bound, TV* results)
    {
        TV* potentials = Potential(ket, head, bras.L, bound);
        if (potentials != null) Expand(potentials, ket.Size, Hermite.Count(bras.L), head + BraBatch.Head, bras.PaddedSize, results);
        return potentials != null;
    }

    // R^n_000 = 2π^(5/2) / (pq √(p+q)) (−2α)^n F_n(α |P − Q|²), then down in n, in place.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void HermiteIntegrals(Primitive other, TV* head, int l, HermiteCube.Step* steps)
    {
        TV* r = integrals;
        TV* f = boysValues;
        TV* d = separation;
        TV q = TV.All(other.Exponent);
        TV product = head[0] * q;
        TV sum = head[0] + q;
        TV inverse = TV.All(1) / (product * sum);
        TV alpha = product * product * inverse;
        TV x = d[0] = head[1] - TV.All(other.Center.X);
        TV y = d[1] = head[2] - TV.All(other.Center.Y);
        TV z = d[2] = head[3] - TV.All(other.Center.Z);
        TV factor = TV.All(34.986836655249725) * inverse * TV.Sqrt(sum);
        boys.Evaluate(l, alpha * TV.MultiplyAdd(x, x, TV.MultiplyAdd(y, y, z * z)), f, (long*)scratch);
        alpha *= TV.All(-2);
        for (int n = 0; n <= l; n++, factor *= alpha) f[n] *= factor;
        r[0] = f[l];
        for (int degree = 1, count = 4; degree <= l; degree++, count += (degree + 1) * (degree + 2) / 2)
        {
            for (HermiteCube.Step* step = steps + count - 1; step > steps; step--)
                r[step->Place] = TV.MultiplyAdd(d[step->Axis], r[step->Parent], TV.All(step->Multiplier) * r[step->Grandparent]);
            r[0] = f[l - degree];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ContractOne(int* starts, int size, int* places, double* weights, TV* potentials, bool add)
    {
        for (int f = 0; f < size; f++)
        {
            TV sum = add ? potentials[4 * f] : default;
            for (nint term = starts[f]; term < starts[f + 1]; term++)
                sum = TV.MultiplyAdd(TV.All(weights[term]), integrals[places[term]], sum);
            potentials[4 * f] = sum;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ContractFours(int* starts, int size, int* places, double* weights, int* ownPlaces, int padded, TV* potentials, bool add)
    {
        for (int h = 0; h < padded; h += 4)
        {
            TV* r0 = integrals + ownPlaces[h];
            TV* r1 = integrals + ownPlaces[h + 1];
            TV* r2 = integrals + ownPlaces[h + 2];
            TV* r3 = integrals + ownPlaces[h + 3];
            TV* target = potentials + h;
            nint term = starts[0];
            for (int f = 1; f <= size; f++, target += padded)
            {
                TV s0 = default;
                TV s1 = default;
                TV s2 = default;
                TV s3 = default;
                if (add)
                {
                    s0 = target[0]; s1 = target[1]; s2 = target[2]; s3 = target[3];
                }
                for (nint end = starts[f]; term < end; term++)
                {
                    TV weight = TV.All(weights[term]);
                    nint place = places[term];
                    TV.AddProduct(ref s0, weight, r0[place]); TV.AddProduct(ref s1, weight, r1[place]);
                    TV.AddProduct(ref s2, weight, r2[place]); TV.AddProduct(ref s3, weight, r3[place]);
                }
                target[0] = s0; target[1] = s1; target[2] = s2; target[3] = s3;
            }
        }
    }

    // results[f][k] += Σ_h potentials[f][h] E[k][h].
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Expand(TV* potentials, int kets, int hermites, TV* expansion, int size, TV* results)
    {
        nint padded = (hermites + 3) & ~3;
        for (; kets > 1; kets -= 2, potentials += 2 * padded, results += size)
        {
            TV* e = expansion;
            for (int k = 0; k < size; k += 4, results += 4)
            {
                TV* next = results + size;
                TV s0 = results[0], s1 = results[1], s2 = results[2], s3 = results[3];
                TV t0 = next[0], t1 = next[1], t2 = next[2], t3 = next[3];
                for (TV* y = potentials, end = y + hermites; y < end; y++, e += 4)
                {
                    TV one = *y, other = y[padded];
                    AddToBoth(ref s0, ref t0, one, other, e[0]);
                    AddToBoth(ref s1, ref t1, one, other, e[1]);
                    AddToBoth(ref s2, ref t2, one, other, e[2]);
                    AddToBoth(ref s3, ref t3, one, other, e[3]);
                }
                results[0] = s0; results[1] = s1; results[2] = s2; results[3] = s3;
                next[0] = t0; next[1] = t1; next[2] = t2; next[3] = t3;
            }
        }
        for (int k = 0; kets == 1 && k < size; k += 4, results += 4)
        {
            TV s0 = results[0], s1 = results[1], s2 = results[2], s3 = results[3];
            for (TV* y = potentials, end = y + hermites; y < end; y++, expansion += 4)
            {
                TV value = *y;
                TV.AddProduct(ref s0, value, expansion[0]); TV.AddProduct(ref s1, value, expansion[1]);
                TV.AddProduct(ref s2, value, expansion[2]); TV.AddProduct(ref s3, value, expansion[3]);
            }
            results[0] = s0; results[1] = s1; results[2] = s2; results[3] = s3;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddToBoth(ref TV first, ref TV second, TV one, TV other, TV factor)
    {
        TV.AddProduct(ref first, one, factor);
        TV.AddProduct(ref second, other, factor);
    }
}
