using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Kinetic.Simd.Kernels;

namespace Kinetic.Simd.Registers;

/// <summary>Sixteen floats.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly unsafe struct Singles512(Vector512<float> vector) : IRegister<Singles512>
{
    private readonly Vector512<float> _v = vector;

    public static int Count => 16;

    public static bool IsSingle => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles512 operator +(Singles512 a, Singles512 b) => new(a._v + b._v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles512 operator -(Singles512 a, Singles512 b) => new(a._v - b._v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles512 operator *(Singles512 a, Singles512 b) => new(a._v * b._v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles512 operator /(Singles512 a, Singles512 b) => new(a._v / b._v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles512 Splat(double value) => new(Vector512.Create((float)value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles512 Load(double* source) =>
        new(Vector512.Narrow(Vector512.Load(source), Vector512.Load(source + 8)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(double* destination, Singles512 value)
    {
        Vector512.WidenLower(value._v).Store(destination);
        Vector512.WidenUpper(value._v).Store(destination + 8);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles512 MulAdd(Singles512 a, Singles512 b, Singles512 c) =>
        new(Vector512.MultiplyAddEstimate(a._v, b._v, c._v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles512 Max(Singles512 a, Singles512 b) => new(Vector512.MaxNative(a._v, b._v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles512 ZeroBelow(Singles512 x, Singles512 limit, Singles512 value) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(x._v, limit._v), Vector512<float>.Zero, value._v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles512 Sqrt(Singles512 x) => new(Vector512.Sqrt(x._v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles512 Log(Singles512 x) => new(Vector512.Log(x._v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles512 Exp2(Singles512 x)
    {
        Singles512 limited = Max(
            new(Vector512.MinNative(x._v, Vector512.Create(128f))),
            Splat(Exponential.SingleFloor)
        );
        Singles512 fraction = Exponential.SingleFraction(limited, out Singles512 bits);
        return fraction * new Singles512((bits._v.AsInt32() << 23).AsSingle());
    }
}
