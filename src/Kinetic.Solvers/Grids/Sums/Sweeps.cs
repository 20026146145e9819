using Kinetic.Simd;
using Kinetic.Simd.Sweeps;

namespace Kinetic.Solvers.Grids.Sums;

/// <summary>Sizes the kernels' objects for a velocity grid.</summary>
internal static class Sweeps
{
    public static GridSweep NewSweep(this VelocityGrid grid, int functions)
    {
        VectorWidth.ThrowIfUnavailable();
        return new GridSweep(grid.X.Count, grid.Y.Count, grid.Z.Count, functions, VectorWidth.Lanes);
    }

    /// <summary>
    /// Powers of the scaled velocity times the scaled weights, until <see cref="AxisBasis.SetPowers"/> changes them.
    /// </summary>
    public static ProductBasis NewBasis(this VelocityGrid grid, int degree)
    {
        ProductBasis basis = ProductBasis.OfDegree(grid.X.Count, grid.Y.Count, grid.Z.Count, degree);
        for (int axis = 0; axis < 3; axis++)
        {
            basis[axis].SetPowers(grid[axis].ScaledNodes, 0, 1, grid[axis].ScaledWeights);
        }

        return basis;
    }

    /// <summary>
    /// A table with the given degrees, whose function k at a scaled velocity v is weight·function(k, v).
    /// </summary>
    public static AxisBasis NewTable(this VelocityAxis axis, int[] degrees, Func<int, double, double> function)
    {
        AxisBasis table = new(axis.Count, degrees);
        for (int i = 0; i < axis.Count; i++)
        {
            for (int k = 0; k < degrees.Length; k++)
            {
                table[i, k] = axis.ScaledWeights[i] * function(k, axis.ScaledNodes[i]);
            }
        }

        return table;
    }
}
