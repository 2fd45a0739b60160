using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Natorb;

/// <summary>AVX2 vectors.</summary>
internal unsafe struct Lanes256<T> : ILanes<Lanes256<T>, T>
{
    private Vector256<T> v;

    [MethodImpl(AggressiveInlining)] private Lanes256(Vector256<T> value) => v = value;

    public static int Count { [MethodImpl(AggressiveInlining)] get => Vector256<T>.Count; }
    [MethodImpl(AggressiveInlining)] public static Lanes256<T> All(T value) => new(Vector256.Create(value));
    [MethodImpl(AggressiveInlining)] public static Lanes256<T> operator +(Lanes256<T> a, Lanes256<T> b) => new(a.v + b.v);
    [MethodImpl(AggressiveInlining)] public static Lanes256<T> operator -(Lanes256<T> a, Lanes256<T> b) => new(a.v - b.v);
    [MethodImpl(AggressiveInlining)] public static Lanes256<T> operator *(Lanes256<T> a, Lanes256<T> b) => new(a.v * b.v);
    [MethodImpl(AggressiveInlining)] public static Lanes256<T> operator /(Lanes256<T> a, Lanes256<T> b) => new(a.v / b.v);
    [MethodImpl(AggressiveInlining)] public static Lanes256<T> Sqrt(Lanes256<T> a) => new(Vector256.Sqrt(a.v));
    [MethodImpl(AggressiveInlining)] public static Lanes256<T> Min(Lanes256<T> a, Lanes256<T> b) => IfLess(a, b, a, b);
    [MethodImpl(AggressiveInlining)] public static Lanes256<T> Max(Lanes256<T> a, Lanes256<T> b) => IfLess(a, b, b, a);
    [MethodImpl(AggressiveInlining)] public static bool AnyLess(Lanes256<T> a, Lanes256<T> b) => Vector256.LessThanAny(a.v, b.v);
    [MethodImpl(AggressiveInlining)] public static T Sum(Lanes256<T> a) => Vector256.Sum(a.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> IfLess(Lanes256<T> a, Lanes256<T> b, Lanes256<T> whenLess, Lanes256<T> otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.LessThan(a.v, b.v), whenLess.v, otherwise.v));

    [MethodImpl(AggressiveInlining)]
    public static void AddProduct(ref Lanes256<T> sum, Lanes256<T> a, Lanes256<T> b)
    {
        if (!Fma.IsSupported) sum.v += a.v * b.v;
        else if (typeof(T) == typeof(float))
            sum.v = Vector256.FusedMultiplyAdd(a.v.AsSingle(), b.v.AsSingle(), sum.v.AsSingle()).As<float, T>();
        else sum.v = Vector256.FusedMultiplyAdd(a.v.AsDouble(), b.v.AsDouble(), sum.v.AsDouble()).As<double, T>();
    }

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> MultiplyAdd(Lanes256<T> a, Lanes256<T> b, Lanes256<T> c)
    {
        AddProduct(ref c, a, b);
        return c;
    }

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> Narrow(double* low, double* high) =>
        new(Vector256.Narrow(Vector256.Load(low), Vector256.Load(high)).As<float, T>());

    [MethodImpl(AggressiveInlining)]
    public static Lanes256<T> Gather(double* table, long* rows) =>
        new(Vector256.Create(table[rows[0]], table[rows[1]], table[rows[2]], table[rows[3]]).As<double, T>());
}
