using System.Runtime.CompilerServices;
using Kinetic.Simd.Folding;
using Kinetic.Simd.Sweeps;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Closure.Whole;

/// <summary>
/// Finishes the sums of a table that fluxes need. Of each direction's two half-ranges it takes the minor one, which
/// runs against the gas: the other is then a difference that loses no digits, and a faint backflow keeps its sign.
/// </summary>
internal sealed class FluxMoments(VelocityGrid grid, int order)
{
    private readonly ProductBasis _whole = grid.NewBasis((2 * order) + 1);
    private readonly ProductBasis _half = grid.NewBasis(2 * order);
    private readonly double[] _speeds =
    [
        .. grid.X.ScaledWeights.ToArray().Zip(grid.X.ScaledNodes.ToArray(), (w, v) => w * v),
    ];
    private readonly int _negatives = grid.X.Nodes.ToArray().Count(v => v < 0);

    /// <summary>Where <see cref="Whole"/> has some powers.</summary>
    public int IndexInWhole(int a, int b, int c) => _whole.IndexOf(a, b, c);

    /// <summary>Where <see cref="Half"/> has some powers.</summary>
    public int IndexInHalf(int a, int b, int c) => _half.IndexOf(a, b, c);

    /// <summary>Whether the minor half-range along an axis is that of the positive nodes.</summary>
    public static bool IsPositive(in Frame frame, int axis) => frame.Centre[axis] <= 0;

    /// <summary>The standardised moments to twice the order plus one, valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<double> Whole(SweptMoments table)
    {
        _whole.X.SetPowers(grid.X.ScaledNodes, table.Frame.Centre[0], table.Frame.Scale[0], grid.X.ScaledWeights);
        table.ByX.Whole.SumOverX(_whole, _whole.X, table.Mirrors, ..);
        return _whole.Sums.Span;
    }

    /// <summary>The minor half-range's flux of the standardised moments to twice the order, valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<double> Half(SweptMoments table, int axis)
    {
        if (axis == 0)
        {
            Range nodes = IsPositive(table.Frame, 0) ? _negatives.. : .._negatives;
            _half.X.SetPowers(
                grid.X.ScaledNodes[nodes],
                table.Frame.Centre[0],
                table.Frame.Scale[0],
                _speeds.AsSpan(nodes)
            );
            table.ByX.Whole.SumOverX(_half, _half.X, table.Mirrors, nodes);
        }
        else if (axis == 1)
        {
            table.ByX.HalfY!.SumOverX(_half, table.Moments.X, Mirrors.None, ..);
        }
        else
        {
            table.ByX.HalfZ!.SumOverX(_half, table.Moments.X, table.Mirrors, ..);
        }

        return _half.Sums.Span;
    }
}
