using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Kinetic.Simd.Kernels;

namespace Kinetic.Simd.Registers;

/// <summary>Eight floats.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly unsafe struct Singles256(Vector256<float> vector) : IRegister<Singles256>
{
    private readonly Vector256<float> _v = vector;

    public static int Count => 8;

    public static bool IsSingle => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles256 operator +(Singles256 a, Singles256 b) => new(a._v + b._v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles256 operator -(Singles256 a, Singles256 b) => new(a._v - b._v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles256 operator *(Singles256 a, Singles256 b) => new(a._v * b._v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles256 operator /(Singles256 a, Singles256 b) => new(a._v / b._v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles256 Splat(double value) => new(Vector256.Create((float)value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles256 Load(double* source) =>
        new(Vector256.Narrow(Vector256.Load(source), Vector256.Load(source + 4)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(double* destination, Singles256 value)
    {
        Vector256.WidenLower(value._v).Store(destination);
        Vector256.WidenUpper(value._v).Store(destination + 4);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles256 MulAdd(Singles256 a, Singles256 b, Singles256 c) =>
        new(Vector256.MultiplyAddEstimate(a._v, b._v, c._v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles256 Max(Singles256 a, Singles256 b) => new(Vector256.MaxNative(a._v, b._v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles256 ZeroBelow(Singles256 x, Singles256 limit, Singles256 value) =>
        new(Vector256.ConditionalSelect(Vector256.LessThan(x._v, limit._v), Vector256<float>.Zero, value._v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles256 Sqrt(Singles256 x) => new(Vector256.Sqrt(x._v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles256 Log(Singles256 x) => new(Vector256.Log(x._v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles256 Exp2(Singles256 x)
    {
        Singles256 limited = Max(
            new(Vector256.MinNative(x._v, Vector256.Create(128f))),
            Splat(Exponential.SingleFloor)
        );
        Singles256 fraction = Exponential.SingleFraction(limited, out Singles256 bits);
        return fraction * new Singles256((bits._v.AsInt32() << 23).AsSingle());
    }
}
