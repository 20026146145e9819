using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Kinetic.Simd.Kernels;

namespace Kinetic.Simd.Registers;

/// <summary>Four floats.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly unsafe struct Singles128(Vector128<float> vector) : IRegister<Singles128>
{
    private readonly Vector128<float> _v = vector;

    public static int Count => 4;

    public static bool IsSingle => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles128 operator +(Singles128 a, Singles128 b) => new(a._v + b._v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles128 operator -(Singles128 a, Singles128 b) => new(a._v - b._v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles128 operator *(Singles128 a, Singles128 b) => new(a._v * b._v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles128 operator /(Singles128 a, Singles128 b) => new(a._v / b._v);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles128 Splat(double value) => new(Vector128.Create((float)value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles128 Load(double* source) =>
        new(Vector128.Narrow(Vector128.Load(source), Vector128.Load(source + 2)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(double* destination, Singles128 value)
    {
        Vector128.WidenLower(value._v).Store(destination);
        Vector128.WidenUpper(value._v).Store(destination + 2);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles128 MulAdd(Singles128 a, Singles128 b, Singles128 c) =>
        new(Vector128.MultiplyAddEstimate(a._v, b._v, c._v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles128 Max(Singles128 a, Singles128 b) => new(Vector128.MaxNative(a._v, b._v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles128 ZeroBelow(Singles128 x, Singles128 limit, Singles128 value) =>
        new(Vector128.ConditionalSelect(Vector128.LessThan(x._v, limit._v), Vector128<float>.Zero, value._v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles128 Sqrt(Singles128 x) => new(Vector128.Sqrt(x._v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles128 Log(Singles128 x) => new(Vector128.Log(x._v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles128 Exp2(Singles128 x)
    {
        Singles128 limited = Max(
            new(Vector128.MinNative(x._v, Vector128.Create(128f))),
            Splat(Exponential.SingleFloor)
        );
        Singles128 fraction = Exponential.SingleFraction(limited, out Singles128 bits);
        return fraction * new Singles128((bits._v.AsInt32() << 23).AsSingle());
    }
}
