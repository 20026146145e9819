using Kinetic.Simd.Kernels;

namespace Kinetic.Simd;

/// <summary>Element-wise functions on spans.</summary>
public static class VectorMath
{
    /// <summary>Computes <c>destination[i] = exp(x[i])</c> to within 2 ulp.</summary>
    /// <remarks>
    /// Results overflow to +∞ above 709.78, are subnormal below −708.39 and are 0 below −745.14, as for −∞.
    /// NaN gives NaN. An element's result does not depend on its position or on the span's length.
    /// </remarks>
    /// <param name="x">The exponents.</param>
    /// <param name="destination">As long as <paramref name="x"/>. It may be the same span.</param>
    /// <exception cref="ArgumentException">The lengths differ, or the spans overlap in part.</exception>
    public static void Exp(ReadOnlySpan<double> x, Span<double> destination)
    {
        if (x.Length != destination.Length)
        {
            throw new ArgumentException(
                $"The destination has {destination.Length} elements, but the source has {x.Length}.",
                nameof(destination)
            );
        }

        if (x.Overlaps(destination, out int shift) && shift != 0)
        {
            throw new ArgumentException("The destination overlaps the source in part.", nameof(destination));
        }

        VectorWidth.ThrowIfUnavailable();
        Elementwise.Map<NaturalExp>(x, default, destination, VectorWidth.Lanes);
    }
}
