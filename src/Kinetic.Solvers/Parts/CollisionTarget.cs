using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Grids.Equilibria;
using Kinetic.Solvers.Parts;

namespace Kinetic.Solvers;

/// <summary>
/// The distribution that collisions relax a cell toward, with exactly the cell's density, momentum and energy on the
/// grid. Build one per thread. After that, no member allocates.
/// </summary>
/// <remarks>
/// The status is <see cref="ClosureStatus.Empty"/> or <see cref="ClosureStatus.Invalid"/>, with zeros, as for a closure.
/// It is <see cref="ClosureStatus.Blended"/> if the grid cannot hold the target, which is then the nearest that it can.
/// </remarks>
public sealed class CollisionTarget
{
    private readonly VelocityGrid _grid;
    private readonly int _count;
    private readonly Maxwellian _maxwellian;
    private readonly IDeparture? _departure;

    /// <summary>Sets up for a grid, an order and a model.</summary>
    /// <param name="grid">The grid.</param>
    /// <param name="order">That of the cells' moments, from 2 to 10. At 2 there is no heat flux for Shakhov to keep.</param>
    /// <param name="model">The model.</param>
    /// <param name="prandtl">
    /// The Prandtl number, which BGK ignores. ES-BGK needs at least 2/3 in three velocity dimensions, and 1/2 in two.
    /// </param>
    /// <exception cref="ArgumentException">A value is out of range.</exception>
    public CollisionTarget(
        VelocityGrid grid,
        int order,
        CollisionModel model = CollisionModel.Bgk,
        double prandtl = 2.0 / 3
    )
    {
        _maxwellian = new Maxwellian(grid);
        _grid = grid;
        _count = Moments.Count(Guard.Order(order));
        Guard.Range(prandtl, 1e-3, 1e3, "The Prandtl number");
        _departure = model switch
        {
            CollisionModel.Bgk => null,
            CollisionModel.EsBgk => new EllipsoidalTarget(grid, order, prandtl),
            CollisionModel.Shakhov => new ShakhovTarget(grid, order, prandtl),
            _ => throw new ArgumentOutOfRangeException(
                nameof(model),
                model,
                "The model must be Bgk, EsBgk or Shakhov."
            ),
        };
        FrequencyFactor = model == CollisionModel.EsBgk ? prandtl : 1;
    }

    /// <summary>The collision frequency ν over p/μ, which gives the gas the viscosity μ.</summary>
    public double FrequencyFactor { get; }

    /// <summary>The target's moments.</summary>
    /// <param name="moments">The cell's.</param>
    /// <param name="target">As many. It may be the same span.</param>
    /// <exception cref="ArgumentException">A span has the wrong length.</exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ClosureStatus GetMoments(ReadOnlySpan<double> moments, Span<double> target)
    {
        Guard.Length(target, _count, "one per moment");
        if (Refuse(moments, target) is ClosureStatus trivial)
        {
            return trivial;
        }

        return StatusOf(_departure?.GetMoments(moments, target) ?? _maxwellian.DiscreteMoments(moments, target));
    }

    /// <summary>The target at every node.</summary>
    /// <exception cref="ArgumentException">A span has the wrong length.</exception>
    public ClosureStatus GetDistribution(ReadOnlySpan<double> moments, Span<double> f)
    {
        Guard.Field(f, _grid);
        if (Refuse(moments, f) is ClosureStatus trivial)
        {
            return trivial;
        }

        return StatusOf(_departure?.GetDistribution(moments, f) ?? _maxwellian.Discrete(moments, f));
    }

    private static ClosureStatus StatusOf(bool isExact) => isExact ? ClosureStatus.Converged : ClosureStatus.Blended;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ClosureStatus? Refuse(ReadOnlySpan<double> moments, Span<double> output)
    {
        Guard.Length(moments, _count, "one per moment");
        bool isFinite = ShortVector.IsFinite(moments);
        bool isEmpty = isFinite && moments[0] is >= 0 and < Bulk.Vacuum;
        if (isFinite && !isEmpty && new Bulk(moments).IsPhysical)
        {
            return null;
        }

        output.Clear();
        return isEmpty ? ClosureStatus.Empty : ClosureStatus.Invalid;
    }
}
