using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Pieces;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Closure.Pieces;

/// <summary>Which way the nodes of a piece cross a face.</summary>
internal enum Side : byte
{
    None,
    Positive,
    Negative,
    Both,
}

/// <summary>Writes the upwind halves of one set of moments, from lanes that have its next moments. A whole piece moves one way along an axis.</summary>
internal sealed class FluxWriter
{
    private readonly MomentSet _set;
    private readonly int _count;
    private readonly int _direction;
    private readonly int _dimensions;
    private readonly int[][] _raised;
    private readonly (Vector3D Low, Vector3D High)[] _boxes;
    private readonly bool[][] _isPositive;

    // Along an axis of one node there is nothing to close: a flux is that node times its moment.
    private readonly double?[] _loneNodes;

    public FluxWriter(PieceSetup setup, MomentSet set)
    {
        MomentLayout layout = MomentLayout.Of(set == MomentSet.Gas ? setup.Order : 1);
        VelocityGrid grid = setup.Pieces.Grid;
        _set = set;
        _count = layout.Count;
        _direction = setup.Pieces.Count * _count;
        _dimensions = setup.Dimensions;
        _raised = layout.Raised;
        _loneNodes =
        [
            .. Enumerable.Range(0, 3).Select(axis => grid[axis].Count == 1 ? grid[axis].Nodes[0] : (double?)null),
        ];
        _boxes =
        [
            .. from piece in Enumerable.Range(0, setup.Pieces.Count).Select(setup.Pieces.GridOf)
            let low = new Vector3D(piece.X.Nodes[0], piece.Y.Nodes[0], piece.Z.Nodes[0])
            select (low, new Vector3D(piece.X.Nodes[^1], piece.Y.Nodes[^1], piece.Z.Nodes[^1])),
        ];
        _isPositive = [.. Enumerable.Range(0, 3).Select(axis => Array.ConvertAll(_boxes, box => box.High[axis] > 0))];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AlongAxes(LaneClosure lanes, ReadOnlySpan<PieceOfCell> pieces, in FluxRows rows)
    {
        LaneRows next = lanes.Given(_set);
        LineSearch[] searches = lanes.Searches;
        (PinnedRows<double> positive, PinnedRows<double> negative) = rows;
        int count = _count;
        for (int axis = 0; axis < _dimensions; axis++)
        {
            bool[] isPositive = _isPositive[axis];
            int start = axis * _direction;
            for (int lane = 0; lane < pieces.Length; lane++)
            {
                (int cell, int piece) = pieces[lane];
                if (searches[lane].IsSolved)
                {
                    Span<double> half = isPositive[piece] ? positive[cell] : negative[cell];
                    ReadFlux(next, lane, axis, half.Slice(start + (piece * count), count));
                }
            }
        }
    }

    /// <summary>The same for one piece, from its moments to the next order.</summary>
    public void AlongAxes(PieceOfCell piece, ReadOnlySpan<double> next, in FluxRows rows)
    {
        for (int axis = 0; axis < _dimensions; axis++)
        {
            PinnedRows<double> half = _isPositive[axis][piece.Piece] ? rows.Positive : rows.Negative;
            ShortVector.Gather(next, _raised[axis], half[piece.Cell][((axis * _direction) + (piece.Piece * _count))..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Side SideOf(int piece, Vector3D normal)
    {
        (Vector3D low, Vector3D high) = _boxes[piece];
        double middle = normal.Dot(low) + normal.Dot(high);
        double width =
            (Math.Abs(normal.X) * (high.X - low.X))
            + (Math.Abs(normal.Y) * (high.Y - low.Y))
            + (Math.Abs(normal.Z) * (high.Z - low.Z));
        return middle >= width ? Side.Positive
            : middle <= -width ? Side.Negative
            : Side.Both;
    }

    /// <summary>The same along the slope of the lanes' weight, under which they have summed any piece that goes both ways.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AlongNormal(
        LaneClosure lanes,
        ReadOnlySpan<PieceOfCell> pieces,
        ReadOnlySpan<Side> sides,
        int face,
        in FluxRows rows
    )
    {
        LaneRows whole = lanes.FindFlux(_set);
        LaneRows forward = lanes.Weighted(_set);
        for (int lane = 0; lane < pieces.Length; lane++)
        {
            int start = (face * _direction) + (pieces[lane].Piece * _count);
            Span<double> positive = rows.Positive[pieces[lane].Cell].Slice(start, _count);
            Span<double> negative = rows.Negative[pieces[lane].Cell].Slice(start, _count);
            if (sides[lane] == Side.Both)
            {
                whole.Split(lane, forward, positive, negative);
            }
            else if (sides[lane] != Side.None)
            {
                whole.Read(lane, sides[lane] == Side.Positive ? positive : negative);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ReadFlux(LaneRows next, int lane, int axis, Span<double> flux)
    {
        if (_loneNodes[axis] is double node)
        {
            next.Read(lane, flux);
            Fields.Scale(flux, node, flux);
        }
        else
        {
            next.Gather(lane, _raised[axis], flux);
        }
    }
}
