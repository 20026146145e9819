using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Registers;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Grids.Equilibria;

namespace Kinetic.Solvers.Parts;

/// <summary>One gas in one cell during a collision step. It is read, then aimed at a target, and then moved part of the way.</summary>
internal sealed class RelaxingCell
{
    private readonly int _given;
    private readonly int _widestSquare;
    private readonly double[] _way;
    private Bulk _bulk;

    /// <param name="pieces">The pieces.</param>
    /// <param name="order">That of their moments.</param>
    /// <param name="target">The model's.</param>
    public RelaxingCell(VelocityPieces pieces, int order, MaxwellianTarget target)
    {
        Pieces = pieces;
        Target = target;
        Whole = new double[Moments.Count(target is ShakhovTarget ? 3 : 2)];
        _given = Math.Min(Whole.Length, Moments.Count(order));
        _way = new double[pieces.Count * Moments.Count(order)];
        _widestSquare = Bulk.Squares[Enumerable.Range(0, 3).MaxBy(axis => pieces.Grid[axis].Count)];
    }

    public VelocityPieces Pieces { get; }

    public MaxwellianTarget Target { get; }

    public int MomentCount => _way.Length;

    /// <summary>The moments of the whole grid, to the order that the target needs.</summary>
    public double[] Whole { get; }

    public ref readonly Bulk Bulk => ref _bulk;

    /// <summary>Whether the cell has all that the target keeps a share of. At order 2 it has no heat flux.</summary>
    public bool HasDeparture => _given == Whole.Length;

    /// <summary>The size of the cell's mean of (v − u)·|v − u|².</summary>
    public double Heat => _given > 10 ? Departure.SizeOfHeat(Whole) : 0;

    /// <summary>The target's moments less the cell's.</summary>
    public ReadOnlySpan<double> Way => _way;

    /// <summary>The piece that takes back the round-off, which shows least there.</summary>
    public int Heaviest { get; private set; }

    /// <summary>The status, if the cell has nothing to relax.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ClosureStatus? Read(ReadOnlySpan<double> moments)
    {
        Guard.Length(moments, MomentCount, "one per moment");
        Pieces.AddUp(moments, Whole.AsSpan(.._given));
        bool isFinite = ShortVector.IsFinite(moments);
        ClosureStatus? status = Judge(isFinite);
        bool isNoise = status == ClosureStatus.Invalid && isFinite && Pieces.IsNoise(moments, Pieces.Noise);
        return isNoise ? ClosureStatus.Empty : status;
    }

    /// <summary>The same, once <see cref="Whole"/> is written.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ClosureStatus? Judge(bool isFinite)
    {
        _bulk = new Bulk(Whole);
        return !isFinite ? ClosureStatus.Invalid
            : Whole[0] is >= 0 and < Bulk.Vacuum ? ClosureStatus.Empty
            : _bulk.IsPhysical ? null
            : ClosureStatus.Invalid;
    }

    /// <summary>Finds the <see cref="Way"/> to a target.</summary>
    /// <param name="moments">Those that were read.</param>
    /// <param name="kept">The target's share of the cell's stress or heat flux.</param>
    /// <param name="shift">The target's velocity less the cell's.</param>
    /// <param name="rise">The same for the temperature, in three dimensions.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Held Aim(ReadOnlySpan<double> moments, double kept, Vector3D shift = default, double rise = 0)
    {
        Bulk target = _bulk;
        for (int axis = 0; axis < 3; axis++)
        {
            target.Velocity[axis] += shift[axis];
            target.Variance[axis] += rise;
        }

        Held held = Target.GetStepMoments(new Departure(Whole, target, HasDeparture ? kept : 0), _way);
        ShortVector.AddScaled(-1, moments, _way);
        if (held == Held.Nothing || !ShortVector.IsFinite(_way))
        {
            return Held.Nothing;
        }

        Triple velocity = new(shift.X, shift.Y, shift.Z);
        double energy = (3 * rise) + (((2 * _bulk.Mean) + velocity) * velocity).Sum;
        Conserve(moments, _bulk.Density * velocity, _bulk.Density * energy);
        return held;
    }

    public void Move(Span<double> moments, double share) => ShortVector.AddScaled(share, _way, moments);

    // The target's round-off would add up over many steps, so the way is given exactly the gains that it is to have.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Conserve(ReadOnlySpan<double> moments, Triple momentum, double energy)
    {
        int count = MomentCount / Pieces.Count;
        int heaviest = 0;
        for (int piece = 1; piece < Pieces.Count; piece++)
        {
            heaviest = moments[piece * count] > moments[heaviest * count] ? piece : heaviest;
        }

        Heaviest = heaviest;
        Span<double> own = _way.AsSpan(heaviest * count, count);
        Span<double> total = stackalloc double[10];
        Pieces.AddUp(_way, total);
        own[0] -= total[0];
        own[1] -= total[1] - momentum.X;
        own[2] -= total[2] - momentum.Y;
        own[3] -= total[3] - momentum.Z;
        own[_widestSquare] -= total[4] + total[7] + total[9] - energy;
    }
}
