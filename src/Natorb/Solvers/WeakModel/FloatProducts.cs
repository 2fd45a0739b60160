using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;
using Eight = Natorb.Lanes256<float>;
using Sixteen = Natorb.Lanes512<float>;

namespace Natorb;

/// <summary>The register kernels of <see cref="FloatSquare"/>. Every one sums in the same order, so all give the same result.</summary>
internal static unsafe class FloatProducts
{
    private const int Tile = FloatSquare.Tile;

    /// <summary>C = A B, where the rows of B and C are a whole number of tiles long.</summary>
    public static void Multiply(float* a, int strideOfA, int rows, int depth, float* b, float* c, int stride)
    {
        for (int column = 0; column < stride; column += Tile)
        {
            int row = 0;
            for (; row + 8 <= rows && Simd.Widest == VectorWidth.Bits512; row += 8)
                EightRows(a + row * strideOfA, strideOfA, depth, b + column, c + row * stride + column, stride);
            for (; row + 4 <= rows; row += 4)
                FourRows(a + row * strideOfA, strideOfA, depth, b + column, c + row * stride + column, stride);
            for (; row < rows; row++)
            {
                float* target = c + row * stride + column;
                OneRowTwice(a + row * strideOfA, depth, b + column, b + column, target, target, stride);
            }
        }
    }

    /// <summary>C = A B and E = A D, all of one stride. A few rows of one product alone would wait for their own sums.</summary>
    public static void MultiplyTwice(float* a, int rows, int depth, float* b, float* d, float* c, float* e, int stride)
    {
        int whole = rows / 4 * 4;
        if (whole > 0) Multiply(a, stride, whole, depth, b, c, stride);
        if (whole > 0) Multiply(a, stride, whole, depth, d, e, stride);
        for (int column = 0; column < stride; column += Tile)
        {
            for (int start = whole * stride; start < rows * stride; start += stride)
                OneRowTwice(a + start, depth, b + column, d + column, c + start + column, e + start + column, stride);
        }
    }

    /// <summary>Transposes a square whose side is a multiple of four.</summary>
    public static void Transpose(float* source, float* target, int side, nint stride)
    {
        for (nint i = 0; i < side; i += 4)
            for (nint j = 0; j < side; j += 4) TransposeBlock(source + j * stride + i, target + i * stride + j, stride);
    }

    [MethodImpl(AggressiveInlining)]
    private static void TransposeBlock(float* source, float* target, nint stride)
    {
        if (!Sse.IsSupported)
        {
            for (int k = 0; k < 16; k++) target[k / 4 * stride + k % 4] = source[k % 4 * stride + k / 4];
            return;
        }
        Vector128<float> a = Vector128.Load(source), b = Vector128.Load(source + stride);
        Vector128<float> c = Vector128.Load(source + 2 * stride), d = Vector128.Load(source + 3 * stride);
        Vector128<float> lowAb = Sse.UnpackLow(a, b), highAb = Sse.UnpackHigh(a, b);
        Vector128<float> lowCd = Sse.UnpackLow(c, d), highCd = Sse.UnpackHigh(c, d);
        Sse.MoveLowToHigh(lowAb, lowCd).Store(target);
        Sse.MoveHighToLow(lowCd, lowAb).Store(target + stride);
        Sse.MoveLowToHigh(highAb, highCd).Store(target + 2 * stride);
        Sse.MoveHighToLow(highCd, highAb).Store(target + 3 * stride);
    }

    // A tile is one and a half of AVX-512's vectors.
    [MethodImpl(NoInlining)]
    private static void EightRows(float* a, nint strideOfA, int depth, float* b, float* c, nint stride)
    {
        Sixteen c0 = default, c1 = default, c2 = default, c3 = default, c4 = default, c5 = default, c6 = default, c7 = default;
        Eight e0 = default, e1 = default, e2 = default, e3 = default, e4 = default, e5 = default, e6 = default, e7 = default;
        nint three = 3 * strideOfA;
        for (float* end = a + depth, lower = a + 4 * strideOfA; a < end; a++, lower++, b += stride)
        {
            Sixteen wide = *(Sixteen*)b;
            Eight narrow = *(Eight*)(b + 16);
            Accumulate(ref c0, ref e0, a[0], wide, narrow);
            Accumulate(ref c1, ref e1, a[strideOfA], wide, narrow);
            Accumulate(ref c2, ref e2, a[2 * strideOfA], wide, narrow);
            Accumulate(ref c3, ref e3, a[three], wide, narrow);
            Accumulate(ref c4, ref e4, lower[0], wide, narrow);
            Accumulate(ref c5, ref e5, lower[strideOfA], wide, narrow);
            Accumulate(ref c6, ref e6, lower[2 * strideOfA], wide, narrow);
            Accumulate(ref c7, ref e7, lower[three], wide, narrow);
        }
        Store(c, c0, e0);
        Store(c + stride, c1, e1);
        Store(c + 2 * stride, c2, e2);
        Store(c + 3 * stride, c3, e3);
        Store(c + 4 * stride, c4, e4);
        Store(c + 5 * stride, c5, e5);
        Store(c + 6 * stride, c6, e6);
        Store(c + 7 * stride, c7, e7);
    }

    [MethodImpl(NoInlining)]
    private static void FourRows(float* a, nint strideOfA, int depth, float* b, float* c, nint stride)
    {
        Eight c00 = default, c01 = default, c02 = default, c10 = default, c11 = default, c12 = default;
        Eight c20 = default, c21 = default, c22 = default, c30 = default, c31 = default, c32 = default;
        for (float* end = a + depth; a < end; a++, b += stride)
        {
            var row = (Eight*)b;
            Eight b0 = row[0], b1 = row[1], b2 = row[2];
            Accumulate(ref c00, ref c01, ref c02, a[0], b0, b1, b2);
            Accumulate(ref c10, ref c11, ref c12, a[strideOfA], b0, b1, b2);
            Accumulate(ref c20, ref c21, ref c22, a[2 * strideOfA], b0, b1, b2);
            Accumulate(ref c30, ref c31, ref c32, a[3 * strideOfA], b0, b1, b2);
        }
        Store(c, c00, c01, c02);
        Store(c + stride, c10, c11, c12);
        Store(c + 2 * stride, c20, c21, c22);
        Store(c + 3 * stride, c30, c31, c32);
    }

    [MethodImpl(NoInlining)]
    private static void OneRowTwice(float* a, int depth, float* b, float* d, float* c, float* e, nint stride)
    {
        Eight c0 = default, c1 = default, c2 = default, e0 = default, e1 = default, e2 = default;
        for (float* end = a + depth; a < end; a++, b += stride, d += stride)
        {
            Accumulate(ref c0, ref c1, ref c2, a[0], ((Eight*)b)[0], ((Eight*)b)[1], ((Eight*)b)[2]);
            Accumulate(ref e0, ref e1, ref e2, a[0], ((Eight*)d)[0], ((Eight*)d)[1], ((Eight*)d)[2]);
        }
        Store(c, c0, c1, c2);
        Store(e, e0, e1, e2);
    }

    [MethodImpl(AggressiveInlining)]
    private static void Accumulate(ref Eight c0, ref Eight c1, ref Eight c2, float a, Eight b0, Eight b1, Eight b2)
    {
        var x = Eight.All(a);
        Eight.AddProduct(ref c0, x, b0);
        Eight.AddProduct(ref c1, x, b1);
        Eight.AddProduct(ref c2, x, b2);
    }

    [MethodImpl(AggressiveInlining)]
    private static void Accumulate(ref Sixteen first, ref Eight rest, float a, Sixteen wide, Eight narrow)
    {
        var x = Vector512.Create(a);
        Sixteen.AddProduct(ref first, Unsafe.BitCast<Vector512<float>, Sixteen>(x), wide);
        Eight.AddProduct(ref rest, Unsafe.BitCast<Vector256<float>, Eight>(x.GetLower()), narrow);
    }

    [MethodImpl(AggressiveInlining)]
    private static void Store(float* c, Eight c0, Eight c1, Eight c2)
    {
        var row = (Eight*)c;
        row[0] = c0;
        row[1] = c1;
        row[2] = c2;
    }

    [MethodImpl(AggressiveInlining)]
    private static void Store(float* c, Sixteen first, Eight rest)
    {
        *(Sixteen*)c = first;
        *(Eight*)(c + 16) = rest;
    }
}
