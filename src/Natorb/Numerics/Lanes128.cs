using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Natorb;

/// <summary>Arm's vectors, and those of x86 processors before AVX2.</summary>
internal unsafe struct Lanes128<T> : ILanes<Lanes128<T>, T>
{
    private Vector128<T> v;

    [MethodImpl(AggressiveInlining)] private Lanes128(Vector128<T> value) => v = value;

    public static int Count { [MethodImpl(AggressiveInlining)] get => Vector128<T>.Count; }
    [MethodImpl(AggressiveInlining)] public static Lanes128<T> All(T value) => new(Vector128.Create(value));
    [MethodImpl(AggressiveInlining)] public static Lanes128<T> operator +(Lanes128<T> a, Lanes128<T> b) => new(a.v + b.v);
    [MethodImpl(AggressiveInlining)] public static Lanes128<T> operator -(Lanes128<T> a, Lanes128<T> b) => new(a.v - b.v);
    [MethodImpl(AggressiveInlining)] public static Lanes128<T> operator *(Lanes128<T> a, Lanes128<T> b) => new(a.v * b.v);
    [MethodImpl(AggressiveInlining)] public static Lanes128<T> operator /(Lanes128<T> a, Lanes128<T> b) => new(a.v / b.v);
    [MethodImpl(AggressiveInlining)] public static Lanes128<T> Sqrt(Lanes128<T> a) => new(Vector128.Sqrt(a.v));
    [MethodImpl(AggressiveInlining)] public static Lanes128<T> Min(Lanes128<T> a, Lanes128<T> b) => IfLess(a, b, a, b);
    [MethodImpl(AggressiveInlining)] public static Lanes128<T> Max(Lanes128<T> a, Lanes128<T> b) => IfLess(a, b, b, a);
    [MethodImpl(AggressiveInlining)] public static bool AnyLess(Lanes128<T> a, Lanes128<T> b) => Vector128.LessThanAny(a.v, b.v);
    [MethodImpl(AggressiveInlining)] public static T Sum(Lanes128<T> a) => Vector128.Sum(a.v);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> IfLess(Lanes128<T> a, Lanes128<T> b, Lanes128<T> whenLess, Lanes128<T> otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.LessThan(a.v, b.v), whenLess.v, otherwise.v));

    [MethodImpl(AggressiveInlining)]
    public static void AddProduct(ref Lanes128<T> sum, Lanes128<T> a, Lanes128<T> b)
    {
        if (!(Fma.IsSupported || AdvSimd.Arm64.IsSupported)) sum.v += a.v * b.v;
        else if (typeof(T) == typeof(float))
            sum.v = Vector128.FusedMultiplyAdd(a.v.AsSingle(), b.v.AsSingle(), sum.v.AsSingle()).As<float, T>();
        else sum.v = Vector128.FusedMultiplyAdd(a.v.AsDouble(), b.v.AsDouble(), sum.v.AsDouble()).As<double, T>();
    }

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> MultiplyAdd(Lanes128<T> a, Lanes128<T> b, Lanes128<T> c)
    {
        AddProduct(ref c, a, b);
        return c;
    }

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> Narrow(double* low, double* high) =>
        new(Vector128.Narrow(Vector128.Load(low), Vector128.Load(high)).As<float, T>());

    [MethodImpl(AggressiveInlining)]
    public static Lanes128<T> Gather(double* table, long* rows) =>
        new(Vector128.Create(table[rows[0]], table[rows[1]]).As<double, T>());
}
