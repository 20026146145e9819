using System.Runtime.CompilerServices;

namespace Kinetic.Solvers.Grids.Equilibria;

/// <summary>One number per axis.</summary>
[InlineArray(3)]
internal struct PerAxis
{
    private double _first;
}

/// <summary>A cell's density, mean velocity and variance along each axis.</summary>
internal struct Bulk
{
    /// <summary>Below this density, f would be subnormal in its tails and could not carry its own moments.</summary>
    public const double Vacuum = 1e-290;

    public double Density;
    public PerAxis Velocity;
    public PerAxis Variance;

    /// <summary>Reads the first ten moments.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Bulk(ReadOnlySpan<double> moments)
    {
        ReadOnlySpan<int> squares = [4, 7, 9];
        Density = moments[0];
        for (int axis = 0; axis < 3; axis++)
        {
            Velocity[axis] = moments[1 + axis] / Density;
            Variance[axis] = (moments[squares[axis]] / Density) - (Velocity[axis] * Velocity[axis]);
        }
    }

    /// <summary>The mean of |v − u|².</summary>
    public readonly double Energy => Variance[0] + Variance[1] + Variance[2];

    /// <summary>
    /// Whether the density is positive and the temperature is not negative by more than moments rounded to single
    /// precision explain.
    /// </summary>
    public readonly bool IsPhysical =>
        Density > 0
        && double.IsFinite(Density)
        && double.IsFinite(Energy)
        && Energy >= -4e-7 * ((Velocity[0] * Velocity[0]) + (Velocity[1] * Velocity[1]) + (Velocity[2] * Velocity[2]));
}
