using System.Runtime.CompilerServices;
using Kinetic.Simd.Registers;

namespace Kinetic.Simd.Factors;

/// <summary>The moments of a product of three factors, from each factor's sums of powers.</summary>
internal sealed unsafe class PowerProducts((int A, int B, int C)[] powers)
{
    private readonly int _length = 1 + powers.Max(p => Math.Max(p.A, Math.Max(p.B, p.C)));

    // Each axis has its own lane of the sums.
    private readonly (int X, int Y, int Z)[] _places = Array.ConvertAll(powers, p =>
        (Triple.Width * p.A, (Triple.Width * p.B) + 1, (Triple.Width * p.C) + 2)
    );

    /// <summary>moments[(a, b, c)] = factor·x[a].X·y[b].Y·z[c].Z.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(
        double factor,
        ReadOnlySpan<Triple> x,
        ReadOnlySpan<Triple> y,
        ReadOnlySpan<Triple> z,
        Span<double> moments
    )
    {
        fixed (
            Triple* first = x[.._length],
                second = y[.._length],
                third = z[.._length]
        )
        fixed (double* start = moments[.._places.Length])
        {
            double* moment = start;
            foreach ((int a, int b, int c) in _places)
            {
                *moment++ = factor * (((double*)first)[a] * ((double*)second)[b] * ((double*)third)[c]);
            }
        }
    }
}
