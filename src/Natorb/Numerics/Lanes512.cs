using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Natorb;

/// <summary>AVX-512 vectors.</summary>
internal unsafe struct Lanes512<T> : ILanes<Lanes512<T>, T>
{
    private Vector512<T> v;

    [MethodImpl(AggressiveInlining)] private Lanes512(Vector512<T> value) => v = value;

    public static int Count { [MethodImpl(AggressiveInlining)] get => Vector512<T>.Count; }
    [MethodImpl(AggressiveInlining)] public static Lanes512<T> All(T value) => new(Vector512.Create(value));
    [MethodImpl(AggressiveInlining)] public static Lanes512<T> operator +(Lanes512<T> a, Lanes512<T> b) => new(a.v + b.v);
    [MethodImpl(AggressiveInlining)] public static Lanes512<T> operator -(Lanes512<T> a, Lanes512<T> b) => new(a.v - b.v);
    [MethodImpl(AggressiveInlining)] public static Lanes512<T> operator *(Lanes512<T> a, Lanes512<T> b) => new(a.v * b.v);
    [MethodImpl(AggressiveInlining)] public static Lanes512<T> operator /(Lanes512<T> a, Lanes512<T> b) => new(a.v / b.v);
    [MethodImpl(AggressiveInlining)] public static Lanes512<T> Sqrt(Lanes512<T> a) => new(Vector512.Sqrt(a.v));
    [MethodImpl(AggressiveInlining)] public static Lanes512<T> Min(Lanes512<T> a, Lanes512<T> b) => IfLess(a, b, a, b);
    [MethodImpl(AggressiveInlining)] public static Lanes512<T> Max(Lanes512<T> a, Lanes512<T> b) => IfLess(a, b, b, a);
    [MethodImpl(AggressiveInlining)] public static bool AnyLess(Lanes512<T> a, Lanes512<T> b) => Vector512.LessThanAny(a.v, b.v);
    [MethodImpl(AggressiveInlining)] public static T Sum(Lanes512<T> a) => Vector512.Sum(a.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> IfLess(Lanes512<T> a, Lanes512<T> b, Lanes512<T> whenLess, Lanes512<T> otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(a.v, b.v), whenLess.v, otherwise.v));

    [MethodImpl(AggressiveInlining)]
    public static void AddProduct(ref Lanes512<T> sum, Lanes512<T> a, Lanes512<T> b)
    {
        if (!Avx512F.IsSupported) sum.v += a.v * b.v;
        else if (typeof(T) == typeof(float))
            sum.v = Vector512.FusedMultiplyAdd(a.v.AsSingle(), b.v.AsSingle(), sum.v.AsSingle()).As<float, T>();
        else sum.v = Vector512.FusedMultiplyAdd(a.v.AsDouble(), b.v.AsDouble(), sum.v.AsDouble()).As<double, T>();
    }

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> MultiplyAdd(Lanes512<T> a, Lanes512<T> b, Lanes512<T> c)
    {
        AddProduct(ref c, a, b);
        return c;
    }

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> Narrow(double* low, double* high) =>
        new(Vector512.Narrow(Vector512.Load(low), Vector512.Load(high)).As<float, T>());

    [MethodImpl(AggressiveInlining)]
    public static Lanes512<T> Gather(double* table, long* rows) =>
        new(Vector512.Create(table[rows[0]], table[rows[1]], table[rows[2]], table[rows[3]],
            table[rows[4]], table[rows[5]], table[rows[6]], table[rows[7]]).As<double, T>());
}
