using Kinetic.Simd.Folding;
using Kinetic.Simd.Sweeps;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Entropy;

/// <summary>
/// What a sweep of f finds: its standardised moments, which hold the dual's value, gradient and Hessian. The Newton
/// step, the error bound and the fluxes are all functions of a table.
/// </summary>
internal sealed class SweptMoments(VelocityGrid grid, int order, int directions = 0)
{
    /// <summary>The moments up to twice the order.</summary>
    public ProductBasis Moments { get; } = grid.NewBasis(2 * order);

    /// <summary>The moments in y and z at each x, up to twice the order plus one, and those of any half-ranges.</summary>
    public FoldedSums ByX { get; } = new(grid.X.Count, order, directions);

    /// <summary>Σ Δv·f.</summary>
    public double Mass => Moments.Sums.Span[0];

    /// <summary>The variables of the moments.</summary>
    public Frame Frame { get; set; }

    /// <summary>The axes in which f is even.</summary>
    public Mirrors Mirrors { get; set; }

    /// <summary>Values of f below 2 to this power may have been skipped.</summary>
    public double Floor { get; set; }

    /// <summary>How many times the sweep's recurrence multiplied round-off, where the top moments have their weight.</summary>
    public double Growth { get; set; }

    /// <summary>The |ξ| along an axis at which the top moments have their weight.</summary>
    public double Reach(int axis) => Math.Sqrt(Along(axis, 2 * order) / Along(axis, (2 * order) - 2));

    private double Along(int axis, int power) =>
        Moments.Sums.Span[Moments.IndexOf(axis == 0 ? power : 0, axis == 1 ? power : 0, axis == 2 ? power : 0)];
}
