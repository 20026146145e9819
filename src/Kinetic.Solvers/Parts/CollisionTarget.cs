using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Grids.Equilibria;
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
    private readonly VelocityPieces _pieces;
    private readonly Relaxation _relaxation;
    private readonly MaxwellianTarget _target;
    private readonly MomentCalculator _calculator;
    private readonly int _given;
    private readonly int _widestSquare;
    private readonly double[] _whole;
    private readonly double[] _aim;
    private Bulk _bulk;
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
    /// <param name="model">BGK or Shakhov.</param>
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
        VelocityGrid grid = pieces.Grid;
        _pieces = pieces;
        _relaxation = new Relaxation(model, prandtl);
        MomentCount = pieces.Count * Moments.Count(Guard.Order(order));
        _target = model switch
        {
            CollisionModel.EsBgk => new EllipsoidalTarget(pieces, order, prandtl),
            CollisionModel.Shakhov => new ShakhovTarget(pieces, order),
            _ => new MaxwellianTarget(pieces, order),
        };

        int needed = model == CollisionModel.Shakhov ? 3 : 2;
        _calculator = new MomentCalculator(grid, needed);
        _whole = new double[Moments.Count(needed)];
        _given = Math.Min(_whole.Length, Moments.Count(order));
        _aim = new double[MomentCount];
        _widestSquare = Bulk.Squares[Enumerable.Range(0, 3).MaxBy(axis => grid[axis].Count)];
    }

    /// <summary>The collision frequency ν over p/μ, which gives the gas the viscosity μ.</summary>
    public double FrequencyFactor => _relaxation.Frequency;

    /// <summary>The number of moments of a cell.</summary>
    public int MomentCount { get; }

    /// <summary>The number of values of a cell's f.</summary>
    public int NodeCount => _pieces.Grid.Count;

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
        if (Read(moments) is ClosureStatus trivial)
        {
            return trivial;
        }

        (double keep, double kept) = _relaxation.Over(time, step);
        Held held = _target.GetStepMoments(DepartureOf(kept), _aim);
        ShortVector.AddScaled(-1, moments, _aim);
        if (held == Held.Nothing || !ShortVector.IsFinite(_aim))
        {
            return ClosureStatus.Blended;
        }

        Conserve(moments, _aim);
        ShortVector.AddScaled(1 - keep, _aim, moments);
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
        Guard.Field(f, _pieces.Grid);
        using SoleUse use = new(ref _users);
        if (moments.IsEmpty)
        {
            _calculator.Compute(f, _whole);
        }
        else
        {
            ReadOnlySpan<double> first = moments[..Math.Min(moments.Length, _whole.Length)];
            Guard.Length(first, _whole.Length, "at least the moments that the model needs", nameof(moments));
            first.CopyTo(_whole);
        }

        if (Judge(ShortVector.IsFinite(_whole)) is ClosureStatus trivial)
        {
            return trivial;
        }

        (double keep, double kept) = _relaxation.Over(time, step);
        return StatusOf(_target.Blend(new Departure(_whole, _bulk, kept), keep, takesNearest: false, f));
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
        if (Read(moments) is ClosureStatus trivial)
        {
            target.Clear();
            return trivial;
        }

        return StatusOf(_target.GetMoments(DepartureOf(_relaxation.Kept), target));
    }

    /// <summary>The target of <see cref="GetMoments"/> at every node.</summary>
    /// <exception cref="ArgumentException">A span has the wrong length.</exception>
    public ClosureStatus GetDistribution(ReadOnlySpan<double> moments, Span<double> f)
    {
        Guard.Field(f, _pieces.Grid);
        using SoleUse use = new(ref _users);
        if (Read(moments) is ClosureStatus trivial)
        {
            f.Clear();
            return trivial;
        }

        return StatusOf(_target.Blend(DepartureOf(_relaxation.Kept), 0, takesNearest: true, f));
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

    // Moments of order 2 have no heat flux for Shakhov to keep.
    private Departure DepartureOf(double kept) => new(_whole, _bulk, _given < _whole.Length ? 0 : kept);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ClosureStatus? Read(ReadOnlySpan<double> moments)
    {
        Guard.Length(moments, MomentCount, "one per moment");
        _pieces.AddUp(moments, _whole.AsSpan(.._given));
        bool isFinite = ShortVector.IsFinite(moments);
        ClosureStatus? status = Judge(isFinite);
        bool isNoise = status == ClosureStatus.Invalid && isFinite && _pieces.IsNoise(moments, _pieces.Noise);
        return isNoise ? ClosureStatus.Empty : status;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ClosureStatus? Judge(bool isFinite)
    {
        _bulk = new Bulk(_whole);
        return !isFinite ? ClosureStatus.Invalid
            : _whole[0] is >= 0 and < Bulk.Vacuum ? ClosureStatus.Empty
            : _bulk.IsPhysical ? null
            : ClosureStatus.Invalid;
    }

    // The target's round-off would add up over many steps. The heaviest piece takes it back, where it shows least.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Conserve(ReadOnlySpan<double> moments, Span<double> change)
    {
        int count = MomentCount / _pieces.Count;
        int heaviest = 0;
        for (int start = count; start < moments.Length; start += count)
        {
            heaviest = moments[start] > moments[heaviest] ? start : heaviest;
        }

        Span<double> total = stackalloc double[10];
        _pieces.AddUp(change, total);
        for (int i = 0; i < 4; i++)
        {
            change[heaviest + i] -= total[i];
        }

        change[heaviest + _widestSquare] -= total[4] + total[7] + total[9];
    }
}
