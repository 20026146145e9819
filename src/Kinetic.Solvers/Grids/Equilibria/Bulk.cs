using System.Runtime.CompilerServices;
using Kinetic.Simd.Registers;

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
        Density = moments[0];
        Triple mean = new Triple(moments[1], moments[2], moments[3]) / Density;
        Triple variance = (new Triple(moments[4], moments[7], moments[9]) / Density) - (mean * mean);
        (Velocity[0], Velocity[1], Velocity[2]) = (mean.X, mean.Y, mean.Z);
        (Variance[0], Variance[1], Variance[2]) = (variance.X, variance.Y, variance.Z);
    }

    /// <summary>A gas whose temperature is the variance along each axis of a grid that has several nodes.</summary>
    public Bulk(in GasState gas, VelocityGrid grid)
    {
        Density = gas.Density;
        for (int axis = 0; axis < 3; axis++)
        {
            Velocity[axis] = gas.Velocity[axis];
            Variance[axis] = grid[axis].Count > 1 || grid.Count == 1 ? gas.Temperature : 0;
        }
    }

    /// <summary>Where the moments of vx², vy² and vz² are.</summary>
    public static ReadOnlySpan<int> Squares => [4, 7, 9];

    public readonly Triple Mean => new(Velocity[0], Velocity[1], Velocity[2]);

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

    /// <summary>
    /// How well a grid suits the cell: see <see cref="ClosureResult.Resolution"/> and
    /// <see cref="ClosureResult.Containment"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public readonly (double Resolution, double Containment) FitTo(VelocityGrid grid)
    {
        double resolution = double.MaxValue;
        double containment = double.MaxValue;
        for (int axis = 0; axis < 3; axis++)
        {
            VelocityAxis line = grid[axis];
            if (line.Count == 1)
            {
                continue;
            }

            double mean = Velocity[axis];
            double spread = Math.Sqrt(Math.Max(Variance[axis], 0));
            double room = Math.Min(mean - line.Nodes[0], line.Nodes[^1] - mean);
            resolution = Math.Min(resolution, spread / line.SpacingAt(mean));
            containment = Math.Min(containment, room > 0 ? room / spread : 0);
        }

        return (resolution, containment);
    }
}
