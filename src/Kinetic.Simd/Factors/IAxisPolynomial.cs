using System.Runtime.CompilerServices;
using Kinetic.Simd.Registers;

namespace Kinetic.Simd.Factors;

/// <summary>A polynomial for each axis, which a kernel inlines.</summary>
internal interface IAxisPolynomial
{
    /// <summary>value·polynomial(ξ).</summary>
    Triple Times(Triple xi, Triple value);
}

/// <summary>The polynomial 1.</summary>
internal readonly struct Unity : IAxisPolynomial
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Triple Times(Triple xi, Triple value) => value;
}

/// <summary>A cubic, from its constant term up.</summary>
internal readonly record struct Cubic(Triple C0, Triple C1, Triple C2, Triple C3) : IAxisPolynomial
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Triple Times(Triple xi, Triple value) => value * (C0 + (xi * C1) + (xi * xi * (C2 + (xi * C3))));
}
