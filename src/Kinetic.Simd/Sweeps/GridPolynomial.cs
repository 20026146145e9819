using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;

namespace Kinetic.Simd.Sweeps;

/// <summary>
/// A polynomial in three shifted and scaled coordinates, with their powers tabulated on a tensor grid.
/// </summary>
internal sealed class GridPolynomial
{
    private readonly AlignedBuffer[] _powers;

    public GridPolynomial(int nx, int ny, int nz, int degree)
    {
        Terms = degree + 1;
        _powers = [new(nx * Terms), new(ny * Terms), new(nz * Terms)];
        Coefficients = new AlignedBuffer(Terms * Terms * Terms);
    }

    /// <summary>Powers per axis: the degree plus one.</summary>
    public int Terms { get; }

    /// <summary>The coefficients, placed by <see cref="IndexOf"/>.</summary>
    public AlignedBuffer Coefficients { get; }

    public int IndexOf(int a, int b, int c) => a + (Terms * (b + (Terms * c)));

    /// <summary>The nodes × <see cref="Terms"/> matrix of an axis's powers, column-major.</summary>
    public AlignedBuffer Powers(int axis) => _powers[axis];

    /// <summary>Makes an axis's coordinate (x − centre)/scale.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void SetAxis(int axis, ReadOnlySpan<double> x, double centre, double scale)
    {
        double inverse = 1 / scale;
        fixed (double* powers = _powers[axis])
        {
            double* end = powers + (x.Length * Terms);
            for (int i = 0; i < x.Length; i++)
            {
                double standard = (x[i] - centre) * inverse;
                double power = 1;
                for (double* value = powers + i; value < end; value += x.Length, power *= standard)
                {
                    *value = power;
                }
            }
        }
    }

    /// <summary>Sets the coefficients at the given positions to factor·values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scatter(int[] positions, ReadOnlySpan<double> values, double factor)
    {
        Span<double> cube = Coefficients.Span;
        for (int i = 0; i < positions.Length; i++)
        {
            cube[positions[i]] = factor * values[i];
        }
    }
}
