using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Parts;

namespace Kinetic.Solvers;

/// <summary>
/// Collisions, which relax a cell toward a target with exactly its density, momentum and energy on the grid. Build one
/// per thread. After that, no member allocates.
/// </summary>
/// <remarks>
/// The status is <see cref="ClosureStatus.Empty"/> or <see cref="ClosureStatus.Invalid"/> as for a closure, and
/// <see cref="ClosureStatus.Blended"/> if the grid cannot hold the target. A second thread inside any member gets an
/// <see cref="InvalidOperationException"/>.
/// </remarks>
public sealed class CollisionTarget
{
    private readonly VelocityGrid _grid;
    private readonly Relaxation _relaxation;
    private readonly RelaxingCell _cell;
    private readonly MomentCalculator _calculator;

    // The number of axes that share the energy, if the heat flux is capped.
    private readonly int? _cappedAxes;
    private int _users;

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
        : this(new VelocityPieces(grid), order, model, prandtl) { }

    /// <summary>Sets up for pieces, whose moments a cell then has in turn.</summary>
    /// <param name="pieces">The pieces.</param>
    /// <param name="order">That of each piece's moments, from 2 to 10.</param>
    /// <param name="model">Any but ES-BGK.</param>
    /// <param name="prandtl">The Prandtl number, which BGK ignores.</param>
    /// <exception cref="ArgumentException">A value is out of range, or the model is ES-BGK.</exception>
    public CollisionTarget(
        VelocityPieces pieces,
        int order,
        CollisionModel model = CollisionModel.Bgk,
        double prandtl = 2.0 / 3
    )
    {
        ArgumentNullException.ThrowIfNull(pieces);
        _grid = pieces.Grid;
        _relaxation = new Relaxation(model, prandtl);
        Guard.Order(order);
        MaxwellianTarget target = model switch
        {
            CollisionModel.Bgk => new MaxwellianTarget(pieces, order),
            CollisionModel.EsBgk => new EllipsoidalTarget(pieces, order, prandtl),
            _ => new ShakhovTarget(pieces, order),
        };
        _cell = new RelaxingCell(pieces, order, target);
        _calculator = new MomentCalculator(_grid, target is ShakhovTarget ? 3 : 2);
        int axes = Enumerable.Range(0, 3).Count(axis => _grid[axis].Count > 1);
        _cappedAxes = model == CollisionModel.CappedShakhov ? Math.Max(axes, 1) : null;
    }

    /// <summary>The collision frequency ν over p/μ, which gives the gas the viscosity μ.</summary>
    public double FrequencyFactor => _relaxation.Frequency;

    /// <summary>The number of moments of a cell.</summary>
    public int MomentCount => _cell.MomentCount;

    /// <summary>The number of values of a cell's f.</summary>
    public int NodeCount => _grid.Count;

    /// <summary>The whole collision step, in place. It is right for any time, and conserves with every status.</summary>
    /// <remarks>
    /// A cell that is empty or invalid, or whose Maxwellian the grid cannot hold, is left as it is. If the grid holds
    /// the Maxwellian but not the model's target, the cell relaxes toward the Maxwellian.
    /// </remarks>
    /// <param name="moments">The cell's.</param>
    /// <param name="time">dt·p/μ, from 0 to +∞. It is not read if the cell is empty or invalid.</param>
    /// <param name="step">Whether collisions act alone, or as the implicit stage of an IMEX scheme.</param>
    /// <exception cref="ArgumentException">The span has the wrong length, or the time is negative or NaN.</exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ClosureStatus Relax(Span<double> moments, double time, CollisionStep step = CollisionStep.Exact)
    {
        using SoleUse use = new(ref _users);
        if (_cell.Read(moments) is ClosureStatus trivial)
        {
            return trivial;
        }

        (double keep, double kept) = _relaxation.Over(time, step);
        Held held = _cell.Aim(moments, Capped(kept));
        if (held != Held.Nothing)
        {
            _cell.Move(moments, 1 - keep);
        }

        return StatusOf(held);
    }

    /// <summary><see cref="Relax"/> for a solver that keeps f at every node.</summary>
    /// <param name="f">The cell's, which is updated.</param>
    /// <param name="time">As for <see cref="Relax"/>.</param>
    /// <param name="step">As for <see cref="Relax"/>.</param>
    /// <param name="moments">
    /// The moments of f on the whole grid, to order 2 or more, or 3 for Shakhov. If you have them, they save a pass.
    /// </param>
    /// <exception cref="ArgumentException">A span has the wrong length, or the time is negative or NaN.</exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ClosureStatus RelaxDistribution(
        Span<double> f,
        double time,
        CollisionStep step = CollisionStep.Exact,
        ReadOnlySpan<double> moments = default
    )
    {
        Guard.Field(f, _grid);
        using SoleUse use = new(ref _users);
        double[] whole = _cell.Whole;
        if (moments.IsEmpty)
        {
            _calculator.Compute(f, whole);
        }
        else
        {
            ReadOnlySpan<double> first = moments[..Math.Min(moments.Length, whole.Length)];
            Guard.Length(first, whole.Length, "at least the moments that the model needs", nameof(moments));
            first.CopyTo(whole);
        }

        if (_cell.Judge(ShortVector.IsFinite(whole)) is ClosureStatus trivial)
        {
            return trivial;
        }

        (double keep, double kept) = _relaxation.Over(time, step);
        return StatusOf(
            _cell.Target.Blend(new Departure(whole, _cell.Bulk, Capped(kept)), keep, takesNearest: false, f)
        );
    }

    /// <summary>The target's moments: zeros for an empty or invalid cell, and the nearest Maxwellian's if it is not held.</summary>
    /// <remarks>The target moves as the cell relaxes, so for a time step use <see cref="Relax"/>.</remarks>
    /// <param name="moments">The cell's.</param>
    /// <param name="target">As many. It may be the same span.</param>
    /// <exception cref="ArgumentException">A span has the wrong length.</exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ClosureStatus GetMoments(ReadOnlySpan<double> moments, Span<double> target)
    {
        Guard.Length(target, MomentCount, "one per moment");
        using SoleUse use = new(ref _users);
        if (_cell.Read(moments) is ClosureStatus trivial)
        {
            target.Clear();
            return trivial;
        }

        return StatusOf(_cell.Target.GetMoments(DepartureOf(_relaxation.Kept), target));
    }

    /// <summary>The target of <see cref="GetMoments"/> at every node.</summary>
    /// <exception cref="ArgumentException">A span has the wrong length.</exception>
    public ClosureStatus GetDistribution(ReadOnlySpan<double> moments, Span<double> f)
    {
        Guard.Field(f, _grid);
        using SoleUse use = new(ref _users);
        if (_cell.Read(moments) is ClosureStatus trivial)
        {
            f.Clear();
            return trivial;
        }

        return StatusOf(_cell.Target.Blend(DepartureOf(_relaxation.Kept), 0, takesNearest: true, f));
    }

    /// <summary>A step in which the time is the cell's data too, so that a bad one gives a status.</summary>
    internal ClosureStatus RelaxCell(Span<double> cell, bool isDistribution, double time, CollisionStep step)
    {
        double used = time >= 0 ? time : 0;
        ClosureStatus status = isDistribution ? RelaxDistribution(cell, used, step) : Relax(cell, used, step);
        return time >= 0 || status == ClosureStatus.Empty ? status : ClosureStatus.Invalid;
    }

    private static ClosureStatus StatusOf(Held held) =>
        held == Held.All ? ClosureStatus.Converged : ClosureStatus.Blended;

    private Departure DepartureOf(double kept) => new(_cell.Whole, _cell.Bulk, _cell.HasDeparture ? Capped(kept) : 0);

    private double Capped(double kept) =>
        _cappedAxes is int axes
            ? Departure.Capped(kept, Departure.SizeOfHeat(_cell.Whole), _cell.Bulk.Energy / axes)
            : kept;
}
