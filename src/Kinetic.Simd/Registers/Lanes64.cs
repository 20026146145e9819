using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;

namespace Kinetic.Simd.Registers;

/// <summary>One double: the scalar path, and the tail of every wider one.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly unsafe struct Lanes64(double scalar) : ILanes<Lanes64>
{
    private readonly double _v = scalar;

    public static int Count => 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes64 operator +(Lanes64 a, Lanes64 b) => new(a._v + b._v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes64 operator -(Lanes64 a, Lanes64 b) => new(a._v - b._v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes64 operator *(Lanes64 a, Lanes64 b) => new(a._v * b._v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes64 operator /(Lanes64 a, Lanes64 b) => new(a._v / b._v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes64 Max(Lanes64 a, Lanes64 b) => a._v > b._v ? a : b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes64 Sqrt(Lanes64 x) => new(Math.Sqrt(x._v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes64 Log(Lanes64 x) => new(Math.Log(x._v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes64 Exp2(Lanes64 x) => FlooredExp2.Apply(x, Splat(Exponential.DoubleFloor));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes64 ShiftOutExponent(Lanes64 x) =>
        new(BitConverter.Int64BitsToDouble((BitConverter.DoubleToInt64Bits(x._v) >>> 52) | (0x433L << 52)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes64 Splat(double value) => new(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes64 Load(double* source) => new(*source);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes64 Widen(float* source) => new(*source);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(double* destination, Lanes64 value) => *destination = value._v;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes64 MulAdd(Lanes64 a, Lanes64 b, Lanes64 c) => new(double.MultiplyAddEstimate(a._v, b._v, c._v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(Lanes64 value) => value._v;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AnyAbove(Lanes64 x, Lanes64 limit) => x._v > limit._v;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AnyBeyond(Lanes64 x, Lanes64 limit) => Math.Abs(x._v) > limit._v;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes64 Clamp(Lanes64 x, Lanes64 low, Lanes64 high) =>
        x._v < low._v ? low
        : x._v > high._v ? high
        : x;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes64 ZeroBelow(Lanes64 x, Lanes64 limit, Lanes64 value) => x._v < limit._v ? default : value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes64 ShiftIntoExponent(Lanes64 bits) =>
        new(BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(bits._v) << 52));
}
