using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Kinetic.Simd.Registers;

/// <summary>A number for each of x, y and z, in one register. Its fourth lane is spare, and is never read.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct Triple(Vector256<double> lanes)
{
    /// <summary>The doubles that one takes in memory.</summary>
    public const int Width = 4;

    public readonly Vector256<double> Lanes = lanes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Triple(double x, double y, double z)
        : this(Vector256.Create(x, y, z, 0)) { }

    public double X => Lanes[0];

    public double Y => Lanes[1];

    public double Z => Lanes[2];

    public double Sum
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => X + Y + Z;
    }

    public double Largest
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Math.Max(X, Math.Max(Y, Z));
    }

    public double this[int axis] => Lanes[axis];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator Triple(double all) => new(Vector256.Create(all));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Triple operator +(Triple a, Triple b) => new(a.Lanes + b.Lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Triple operator -(Triple a, Triple b) => new(a.Lanes - b.Lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Triple operator -(Triple a) => new(-a.Lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Triple operator *(Triple a, Triple b) => new(a.Lanes * b.Lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Triple operator /(Triple a, Triple b) => new(a.Lanes / b.Lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Triple Abs(Triple a) => new(Vector256.Abs(a.Lanes));

    /// <summary>The greater of each pair. With a NaN it is either.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Triple Max(Triple a, Triple b) => new(Vector256.MaxNative(a.Lanes, b.Lanes));
}
