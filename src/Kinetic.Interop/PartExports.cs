using System.Runtime.InteropServices;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers;
using static Kinetic.Interop.Boundary;

namespace Kinetic.Interop;

/// <summary>Walls, forces and physical quantities, for arrays of cells. kinetic.h describes each function.</summary>
internal static unsafe class PartExports
{
    [UnmanagedCallersOnly(EntryPoint = "kinetic_wall_create")]
    public static int CreateWall(
        nint grid,
        int order,
        int axis,
        int side,
        double temperature,
        double* velocity,
        nint* wall
    ) => NewWall(grid, order, axis, side, temperature, velocity, accommodation: 1, wall);

    [UnmanagedCallersOnly(EntryPoint = "kinetic_maxwell_wall_create")]
    public static int CreateMaxwellWall(
        nint grid,
        int order,
        int axis,
        int side,
        double temperature,
        double* velocity,
        double accommodation,
        nint* wall
    ) => NewWall(grid, order, axis, side, temperature, velocity, accommodation, wall);

    [UnmanagedCallersOnly(EntryPoint = "kinetic_wall_reflect")]
    public static int Reflect(nint wall, double* incident, double* emitted, nuint length, int* statuses, nuint cells)
    {
        try
        {
            DiffuseWall own = Handles.Get<DiffuseWall>(wall);
            int count = SpanOf(statuses, cells).Length;
            PinnedRows<double> given = RowsOf(incident, length, cells);
            PinnedRows<double> found = RowsOf(emitted, length, cells);
            for (int cell = 0; cell < count; cell++)
            {
                statuses[cell] = (int)own.Reflect(given[cell], found[cell]);
            }

            return Ok;
        }
        catch (Exception failure)
        {
            return Report(failure);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "kinetic_transform")]
    public static int Transform(
        double* moments,
        double* moved,
        nuint length,
        double* matrices,
        nuint matricesLength,
        double* shifts,
        nuint shiftsLength,
        nuint cells
    ) => Move(null, moments, moved, length, matrices, matricesLength, shifts, shiftsLength, cells);

    [UnmanagedCallersOnly(EntryPoint = "kinetic_pieces_transform")]
    public static int TransformPieces(
        nint pieces,
        double* moments,
        double* moved,
        nuint length,
        double* matrices,
        nuint matricesLength,
        double* shifts,
        nuint shiftsLength,
        nuint cells
    ) => Move(pieces, moments, moved, length, matrices, matricesLength, shifts, shiftsLength, cells);

    [UnmanagedCallersOnly(EntryPoint = "kinetic_quantities_of")]
    public static int QuantitiesOf(double* moments, nuint length, int dimensions, Quantities* quantities, nuint cells)
    {
        try
        {
            int count = SpanOf(quantities, cells).Length;
            PinnedRows<double> given = RowsOf(moments, length, cells);
            for (int cell = 0; cell < count; cell++)
            {
                GasState gas = dimensions == 0 ? GasState.Of(given[cell]) : GasState.Of(given[cell], dimensions);
                quantities[cell] = Quantities.Of(gas);
            }

            return Ok;
        }
        catch (Exception failure)
        {
            return Report(failure);
        }
    }

    private static int NewWall(
        nint grid,
        int order,
        int axis,
        int side,
        double temperature,
        double* velocity,
        double accommodation,
        nint* wall
    ) =>
        Handles.Create(wall, () =>
            new DiffuseWall(
                Handles.PiecesOf(grid),
                order,
                (Axis)axis,
                (WallSide)side,
                temperature,
                VectorOf(SpanOf(velocity, 3))
            )
            {
                Accommodation = accommodation,
            }
        );

    private static int Move(
        nint? pieces,
        double* moments,
        double* moved,
        nuint length,
        double* matrices,
        nuint matricesLength,
        double* shifts,
        nuint shiftsLength,
        nuint cells
    )
    {
        try
        {
            VelocityPieces? own = pieces is nint handle ? Handles.PiecesOf(handle, nameof(pieces)) : null;
            int count = CountOf(cells);
            PinnedRows<double> given = RowsOf(moments, length, cells);
            PinnedRows<double> found = RowsOf(moved, length, cells);
            PinnedRows<double> matrix = EachOrOne(matrices, matricesLength, cells, 9);
            PinnedRows<double> shift = EachOrOne(shifts, shiftsLength, cells, 3);
            for (int cell = 0; cell < count; cell++)
            {
                if (own is null)
                {
                    Moments.Transform(given[cell], matrix[cell], VectorOf(shift[cell]), found[cell]);
                }
                else
                {
                    own.Transform(given[cell], matrix[cell], VectorOf(shift[cell]), found[cell]);
                }
            }

            return Ok;
        }
        catch (Exception failure)
        {
            return Report(failure);
        }
    }
}
