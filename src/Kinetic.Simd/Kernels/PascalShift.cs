using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Kinetic.Simd.Kernels;

/// <summary>
/// The change of variable v → v + shift along one axis: Pascal's triangle, as in-place steps "entry To += shift·entry From".
/// An entry is one number, or a row of four, which then all take the same steps.
/// </summary>
internal sealed class PascalShift(int entries, (short To, short From)[] steps)
{
    /// <summary>Turns moments of v into moments of v + shift.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Moments(Span<double> moments, double shift)
    {
        ref double first = ref moments[..entries][0];
        foreach ((short to, short from) in steps)
        {
            Unsafe.Add(ref first, to) += shift * Unsafe.Add(ref first, from);
        }
    }

    /// <summary>The same for rows of four.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FourMoments(Span<double> rows, double shift)
    {
        ref Vector256<double> first = ref MemoryMarshal.Cast<double, Vector256<double>>(rows)[..entries][0];
        Vector256<double> wide = Vector256.Create(shift);
        foreach ((short to, short from) in steps)
        {
            ref Vector256<double> sum = ref Unsafe.Add(ref first, to);
            sum = Vector256.MultiplyAddEstimate(wide, Unsafe.Add(ref first, from), sum);
        }
    }

    /// <summary>Turns a polynomial in v + shift into one in v: the transpose of shifting moments.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Coefficients(Span<double> coefficients, double shift)
    {
        for (int i = steps.Length - 1; i >= 0; i--)
        {
            coefficients[steps[i].From] += shift * coefficients[steps[i].To];
        }
    }
}
