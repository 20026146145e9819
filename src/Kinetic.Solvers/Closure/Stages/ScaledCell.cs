using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Equilibria;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Closure.Stages;

/// <summary>
/// A cell's moments brought to unit density on the scaled axes, where a density of 1e-250 looks like any other.
/// </summary>
internal sealed class ScaledCell
{
    private const double FaintestValue = 1e-303;

    private readonly VelocityGrid _grid;
    private readonly double _greatestDensity;
    private readonly MomentLayout _layout;
    private readonly double[] _inverseUnits;
    private readonly double[] _given;
    private readonly double[] _target;
    private Bulk _bulk;

    public ScaledCell(VelocityGrid grid, int order)
    {
        _grid = grid;
        _layout = MomentLayout.Of(order);
        _inverseUnits = Array.ConvertAll(_layout.Units(grid), unit => 1 / unit);
        _given = new double[_layout.Count];

        // Room is left for the next moments, and for an f that is concentrated on the finest nodes.
        double greatestUnit = Math.Max(MomentLayout.Of(order + 1).Units(grid).Max(), 1e12 / grid.VolumeUnit);
        _greatestDensity = 1e307 / greatestUnit;
        _target = grid.HasFlatAxis ? new double[_layout.Count] : _given;
    }

    /// <summary>In the caller's units.</summary>
    public ref readonly Bulk Bulk => ref _bulk;

    public Frame Frame => new(_grid, new Bulk(_target));

    /// <summary>The real f is this times the scaled one.</summary>
    public double Unit { get; private set; }

    public ReadOnlySpan<double> Given => _given;

    /// <summary>The given moments, except those along an axis of one node, which follow from the others.</summary>
    public ReadOnlySpan<double> Target => _target;

    /// <summary>Whether <see cref="Target"/> agrees with <see cref="Given"/>.</summary>
    public bool FitsFlatAxes { get; private set; }

    /// <summary>Takes in a cell. Returns its status if there is nothing to solve.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ClosureStatus? Read(ReadOnlySpan<double> moments, double tolerance)
    {
        double density = moments[0];
        double inverse = 1 / density;
        Unit = density / _grid.VolumeUnit;
        if (density >= 0 && (density < Bulk.Vacuum || Unit < FaintestValue))
        {
            return IsVacuum(moments) ? ClosureStatus.Empty : ClosureStatus.Invalid;
        }

        bool isFinite = ShortVector.TryMultiply(moments, inverse, _inverseUnits, _given);

        _bulk = new Bulk(moments);
        if (!isFinite || !_bulk.IsPhysical || !(density < _greatestDensity))
        {
            return ClosureStatus.Invalid;
        }

        FitsFlatAxes = _target == _given || DeriveFlatAxes(tolerance);
        return null;
    }

    public void ToScaledAxes(Span<double> moments)
    {
        for (int i = 0; i < moments.Length; i++)
        {
            moments[i] *= _inverseUnits[i];
        }
    }

    private bool IsVacuum(ReadOnlySpan<double> moments)
    {
        bool isVacuum = true;
        for (int i = 0; i < moments.Length; i++)
        {
            isVacuum &=
                Math.Abs(moments[i]) * _inverseUnits[i] <= 2 * Math.Max(Bulk.Vacuum, FaintestValue * _grid.VolumeUnit);
        }

        return isVacuum;
    }

    private bool DeriveFlatAxes(double tolerance)
    {
        _given.CopyTo(_target, 0);
        for (int axis = 0; axis < 3; axis++)
        {
            for (int i = 0; i < _target.Length && _grid[axis].Count == 1; i++)
            {
                if (_layout.Power(i, axis) > 0)
                {
                    _target[i] = _grid[axis].ScaledNodes[0] * _target[_layout.Neighbour(i, axis, -1)];
                }
            }
        }

        bool agrees = true;
        for (int i = 0; i < _target.Length; i++)
        {
            agrees &= Math.Abs(_target[i] - _given[i]) <= 1e-4 * tolerance;
        }

        return agrees;
    }
}
