using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Kinetic.Simd.Kernels;

namespace Kinetic.Simd.Registers;

/// <summary>
/// Eight doubles in an AVX-512 register. Each special instruction has a software form, so that any machine can test
/// this path.
/// </summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly unsafe struct Lanes512(Vector512<double> vector) : ILanes<Lanes512>
{
    private readonly Vector512<double> _v = vector;

    public static int Count => 8;

    public static bool HasTable => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 operator +(Lanes512 a, Lanes512 b) => new(a._v + b._v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 operator -(Lanes512 a, Lanes512 b) => new(a._v - b._v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 operator *(Lanes512 a, Lanes512 b) => new(a._v * b._v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 operator /(Lanes512 a, Lanes512 b) => new(a._v / b._v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 Max(Lanes512 a, Lanes512 b) => new(Vector512.MaxNative(a._v, b._v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 Sqrt(Lanes512 x) => new(Vector512.Sqrt(x._v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 Log(Lanes512 x) => new(Vector512.Log(x._v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 Exp2(Lanes512 x) => FlooredExp2.Apply(x, Splat(Exponential.DoubleFloor));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 ShiftOutExponent(Lanes512 x) =>
        new(((x._v.AsInt64() >>> 52) | Vector512.Create(0x433L << 52)).AsDouble());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 Splat(double value) => new(Vector512.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 Load(double* source) => new(Vector512.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 Widen(float* source) =>
        new(Vector512.WidenLower(Vector256.Load(source).ToVector512Unsafe()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(double* destination, Lanes512 value) => value._v.Store(destination);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 MulAdd(Lanes512 a, Lanes512 b, Lanes512 c) =>
        new(Vector512.MultiplyAddEstimate(a._v, b._v, c._v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(Lanes512 value) => Vector512.Sum(value._v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AnyAbove(Lanes512 x, Lanes512 limit) => Vector512.GreaterThanAny(x._v, limit._v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AnyBeyond(Lanes512 x, Lanes512 limit) =>
        Vector512.GreaterThan(Vector512.Abs(x._v), limit._v).ExtractMostSignificantBits() != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 Clamp(Lanes512 x, Lanes512 low, Lanes512 high) =>
        new(
            Avx512F.IsSupported
                ? Avx512F.Min(high._v, Avx512F.Max(low._v, x._v))
                : Vector512.Clamp(x._v, low._v, high._v)
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 ZeroBelow(Lanes512 x, Lanes512 limit, Lanes512 value) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(x._v, limit._v), Vector512<double>.Zero, value._v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 ShiftIntoExponent(Lanes512 bits) => new((bits._v.AsInt64() << 52).AsDouble());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 ScaleByTable(Lanes512 excess, Lanes512 k, Lanes512 bits)
    {
        // 2^(i/16) for i = 0 to 15. The scale instruction floors k, which leaves exactly that fraction to supply.
        Vector512<double> low = Vector512.Create(
            1.0,
            1.0442737824274138,
            1.0905077326652577,
            1.1387886347566916,
            1.189207115002721,
            1.241857812073484,
            1.2968395546510096,
            1.3542555469368927
        );
        Vector512<double> high = Vector512.Create(
            1.4142135623730951,
            1.4768261459394993,
            1.5422108254079407,
            1.6104903319492543,
            1.681792830507429,
            1.7562521603732995,
            1.8340080864093424,
            1.9152065613971474
        );
        if (!Avx512F.IsSupported)
        {
            return ScaleInSoftware(excess, k, bits, low, high);
        }

        Vector512<double> power = Avx512F.PermuteVar8x64x2(low, bits._v.AsInt64(), high);
        return new(Avx512F.Scale(Avx512F.FusedMultiplyAdd(excess._v, power, power), k._v));
    }

    private static Lanes512 ScaleInSoftware(
        Lanes512 excess,
        Lanes512 k,
        Lanes512 bits,
        Vector512<double> low,
        Vector512<double> high
    )
    {
        double* result = stackalloc double[Count];
        for (int lane = 0; lane < Count; lane++)
        {
            int sixteenths = (int)(bits._v.AsInt64()[lane] & 15);
            double power = sixteenths < 8 ? low[sixteenths] : high[sixteenths - 8];
            result[lane] = Math.ScaleB(
                Math.FusedMultiplyAdd(excess._v[lane], power, power),
                (int)Math.Floor(k._v[lane])
            );
        }

        return Load(result);
    }
}
