using System.Runtime.CompilerServices;
using Kinetic.Solvers.Grids.Equilibria;

namespace Kinetic.Solvers.Entropy;

/// <summary>
/// Standardised velocities ξ = (v − centre)/scale on the scaled axes. Monomials of ξ keep the Newton system well
/// conditioned wherever the gas sits on the grid and however cold it is.
/// </summary>
internal struct Frame
{
    // Past this, centring the moments leaves under seven of their digits.
    private const double MostCancellation = 1e9;

    public PerAxis Centre;
    public PerAxis Scale;

    /// <summary>
    /// The frame of a cell, from its bulk on the scaled axes. It never leaves the grid or gets finer than the nodes.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Frame(VelocityGrid grid, in Bulk bulk)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            VelocityAxis line = grid[axis];
            ReadOnlySpan<double> v = line.ScaledNodes;
            Centre[axis] = Math.Clamp(bulk.Velocity[axis], v[0], v[^1]);
            if (v.Length == 1)
            {
                Scale[axis] = 1;
                continue;
            }

            int i = line.IntervalAt(Centre[axis] * line.SpeedUnit);
            double finest = 0.5 * (v[i + 1] - v[i]);

            // About a node or a midpoint, a uniform axis folds into pairs.
            if (axis > 0)
            {
                double halves = (Centre[axis] - v[i]) / finest;
                Centre[axis] =
                    halves < 0.5 ? v[i]
                    : halves > 1.5 ? v[i + 1]
                    : 0.5 * (v[i] + v[i + 1]);
            }

            Scale[axis] = Math.Clamp(Math.Sqrt(Math.Max(bulk.Variance[axis], 0)), finest, v[^1] - v[0]);
        }
    }

    /// <summary>The most that a raw moment of some order exceeds its central one, which multiplies round-off.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public readonly double Cancellation(int order)
    {
        double ratio =
            1
            + Math.Max(
                Math.Abs(Centre[0]) / Scale[0],
                Math.Max(Math.Abs(Centre[1]) / Scale[1], Math.Abs(Centre[2]) / Scale[2])
            );
        double power = 1;
        for (int k = 0; k < order; k++)
        {
            power *= ratio;
        }

        return power;
    }

    /// <summary>Whether round-off leaves some central moment of an order with fewer than six digits.</summary>
    public readonly bool IsNoisy(int order) => Cancellation(order) > MostCancellation;

    public readonly bool IsSame(in Frame other) =>
        ((ReadOnlySpan<double>)Centre).SequenceEqual(other.Centre)
        && ((ReadOnlySpan<double>)Scale).SequenceEqual(other.Scale);

    /// <summary>Whether this frame still suits a cell whose own frame is <paramref name="other"/>.</summary>
    public readonly bool IsNear(in Frame other)
    {
        bool near = true;
        for (int axis = 0; axis < 3; axis++)
        {
            near &=
                Math.Abs(Centre[axis] - other.Centre[axis]) <= 0.75 * other.Scale[axis]
                && Scale[axis] <= 1.5 * other.Scale[axis]
                && other.Scale[axis] <= 1.5 * Scale[axis];
        }

        return near;
    }
}
