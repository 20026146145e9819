using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Grids.Equilibria;

namespace Kinetic.Solvers.Closure.Pieces;

/// <summary>What can be said of a cell on pieces before any is solved.</summary>
internal sealed class CellCheck(PieceSetup setup)
{
    // Carried moments can leave a faint piece with a negative variance. So much of the cell's pressure is more than that.
    private const double MostNegativeShare = 0.01;

    // A gas on an axis of one node may be off it by round-off alone.
    private const double FlatSlack = 1e-12;

    private readonly VelocityPieces _pieces = setup.Pieces;
    private readonly int _count = setup.Count;
    private readonly double _noise = setup.Noise;

    // A moment that is this large could have a flux that is not finite.
    private readonly double _room =
        1e295 / Enumerable.Range(0, 3).Max(axis => Math.Max(setup.Pieces.Grid[axis].SpeedUnit, 1));
    private readonly int[] _carriedAxes = [.. Enumerable.Range(0, 3).Except(setup.Axes)];

    /// <summary>
    /// Copies a cell. The status is Empty or Invalid if there is nothing to solve. Blended if the moments along an axis with no entropy, which no solve
    /// looks at, are impossible. Otherwise Converged.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public ClosureStatus Read(ReadOnlySpan<double> moments, Span<double> copy)
    {
        if (!ShortVector.TryCopy(moments, _room, copy))
        {
            return ClosureStatus.Invalid;
        }

        Span<double> whole = stackalloc double[10];
        _pieces.AddUp(moments, whole);
        Bulk bulk = new(whole);
        if (!bulk.IsPhysical || bulk.Density < Bulk.Vacuum)
        {
            return _pieces.IsNoise(moments, _noise) ? ClosureStatus.Empty : ClosureStatus.Invalid;
        }

        foreach (int axis in _carriedAxes)
        {
            if (bulk.Density > _noise && !IsPossible(moments, bulk, axis))
            {
                return ClosureStatus.Blended;
            }
        }

        return ClosureStatus.Converged;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsPossible(ReadOnlySpan<double> moments, in Bulk bulk, int axis)
    {
        VelocityAxis line = _pieces.Grid[axis];
        double unit = line.SpeedUnit;
        if (line.Count == 1)
        {
            return Math.Abs(bulk.Velocity[axis] - line.Nodes[0]) <= FlatSlack * unit
                && Math.Abs(bulk.Variance[axis]) <= FlatSlack * unit * unit;
        }

        double slack = (MostNegativeShare * bulk.Density * bulk.Energy) + (_noise * unit * unit);
        double perDensity = 1 / bulk.Density;
        int square = Bulk.Squares[axis];
        bool isPossible = bulk.Velocity[axis] >= line.Nodes[0] && bulk.Velocity[axis] <= line.Nodes[^1];
        for (int start = 0; start < moments.Length; start += _count)
        {
            double first = moments[start + 1 + axis];
            isPossible &=
                moments[start] <= _noise
                || first * perDensity * first <= moments[start] * perDensity * (moments[start + square] + slack);
        }

        return isPossible;
    }
}
