using Kinetic.Simd.Kernels;
using Kinetic.Solvers;

namespace Kinetic.Interop;

// Pieces, and changes of frame.
internal static partial class Api
{
    public static object PiecesCreate(Handle grid, Span<int> counts, Values<double> cuts)
    {
        Range[] axes = RangesOf(counts, cuts, least: 0, VelocityPieces.MaxCount, "cuts");
        return new VelocityPieces(grid.Pieces.Grid, cuts.Span[axes[0]], cuts.Span[axes[1]], cuts.Span[axes[2]]);
    }

    public static object PiecesCovering(Values<Gas> gases, int dimensions, int order) =>
        PiecesRefined(gases, dimensions, order, refinement: 0);

    public static object PiecesRefined(Values<Gas> gases, int dimensions, int order, int refinement) =>
        VelocityPieces.Covering(Gas.StatesOf(gases), dimensions, order, refinement);

    public static double PiecesDensity(Handle pieces) => pieces.Pieces.Density;

    public static object PiecesWithDensity(Handle pieces, double density)
    {
        VelocityPieces own = pieces.Pieces;
        return new VelocityPieces(own.Grid, own.CutsAlong(Axis.X), own.CutsAlong(Axis.Y), own.CutsAlong(Axis.Z))
        {
            Density = density,
        };
    }

    public static void PiecesCounts(Handle pieces, Span<int> counts)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            counts[axis] = pieces.Pieces.CutsAlong((Axis)axis).Length + 1;
        }
    }

    public static void PiecesCuts(Handle pieces, int axis, Values<double> cuts) =>
        cuts.Fill(pieces.Pieces.CutsAlong((Axis)axis), "one per cut of the axis");

    public static void PiecesSum(Handle pieces, Values<double> moments, Values<double> whole, nuint cells)
    {
        (VelocityPieces own, int count) = (pieces.Pieces, Boundary.CountOf(cells));
        (PinnedRows<double> given, PinnedRows<double> found) = (moments.Rows(count), whole.Rows(count));
        for (int cell = 0; cell < count; cell++)
        {
            own.Sum(given[cell], found[cell]);
        }
    }

    public static void PiecesCarry(
        Handle pieces,
        Values<double> moments,
        Values<double> amounts,
        Values<double> carried,
        nuint cells
    )
    {
        (VelocityPieces own, int count) = (pieces.Pieces, Boundary.CountOf(cells));
        (PinnedRows<double> given, PinnedRows<double> found) = (moments.Rows(count), carried.Rows(count));
        PinnedRows<double> amount = amounts.EachOrOne(count, 1);
        for (int cell = 0; cell < count; cell++)
        {
            own.Carry(given[cell], amount[cell][0], found[cell]);
        }
    }

    public static void Transform(
        Values<double> moments,
        Values<double> moved,
        Values<double> matrices,
        Values<double> shifts,
        nuint cells
    ) => Move(null, moments, moved, matrices, shifts, Boundary.CountOf(cells));

    public static void PiecesTransform(
        Handle pieces,
        Values<double> moments,
        Values<double> moved,
        Values<double> matrices,
        Values<double> shifts,
        nuint cells
    ) => Move(pieces.Pieces, moments, moved, matrices, shifts, Boundary.CountOf(cells));

    private static void Move(
        VelocityPieces? pieces,
        Values<double> moments,
        Values<double> moved,
        Values<double> matrices,
        Values<double> shifts,
        int cells
    )
    {
        (PinnedRows<double> given, PinnedRows<double> found) = (moments.Rows(cells), moved.Rows(cells));
        (PinnedRows<double> matrix, PinnedRows<double> shift) = (
            matrices.EachOrOne(cells, 9),
            shifts.EachOrOne(cells, 3)
        );
        for (int cell = 0; cell < cells; cell++)
        {
            if (pieces is null)
            {
                Moments.Transform(given[cell], matrix[cell], Vector3D.Of(shift[cell]), found[cell]);
            }
            else
            {
                pieces.Transform(given[cell], matrix[cell], Vector3D.Of(shift[cell]), found[cell]);
            }
        }
    }
}
