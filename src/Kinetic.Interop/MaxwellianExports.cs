using System.Runtime.InteropServices;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Checks;
using static Kinetic.Interop.Boundary;

namespace Kinetic.Interop;

/// <summary>Maxwellians and the grids that hold them. kinetic.h describes each function.</summary>
internal static unsafe class MaxwellianExports
{
    [UnmanagedCallersOnly(EntryPoint = "kinetic_grid_covering")]
    public static int Covering(Gas* gases, nuint length, int count, double reach, nint* grid) =>
        Handles.Create(grid, () => VelocityGrid.Covering(Gas.StatesOf(SpanOf(gases, length)), count, reach));

    [UnmanagedCallersOnly(EntryPoint = "kinetic_maxwellian_create")]
    public static int Create(nint grid, int order, nint* maxwellian) =>
        Handles.Create(maxwellian, () => new Equilibria(Handles.PiecesOf(grid), order));

    [UnmanagedCallersOnly(EntryPoint = "kinetic_maxwellian_moments")]
    public static int GetMoments(nint maxwellian, Gas* gases, double* moments, nuint length, int* statuses, nuint cells)
    {
        try
        {
            Equilibria own = Handles.Get<Equilibria>(maxwellian);
            int count = SpanOf(statuses, cells).Length;
            PinnedRows<double> rows = RowsOf(moments, length, cells, own.MomentCount);
            using SoleUse use = new(ref own.Users);
            for (int cell = 0; cell < count; cell++)
            {
                Gas gas = SpanOf(gases, cells)[cell];
                rows[cell].Clear();
                statuses[cell] = (int)(
                    gas.Trivial ?? StatusOf(own.Maxwellian.MomentsOf(gas.ToState(own.Dimensions), rows[cell]))
                );
            }

            return Ok;
        }
        catch (Exception failure)
        {
            return Report(failure);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "kinetic_maxwellian_fluxes")]
    public static int GetFluxes(
        nint maxwellian,
        Gas* gases,
        int axis,
        double* positive,
        double* negative,
        nuint length,
        int* statuses,
        nuint cells
    )
    {
        try
        {
            Equilibria own = Handles.Get<Equilibria>(maxwellian);
            int count = SpanOf(statuses, cells).Length;
            PinnedRows<double> up = RowsOf(positive, length, cells, own.MomentCount);
            PinnedRows<double> down = RowsOf(negative, length, cells, own.MomentCount);
            Guard.IndexOf((Axis)axis);
            using SoleUse use = new(ref own.Users);
            for (int cell = 0; cell < count; cell++)
            {
                Gas gas = SpanOf(gases, cells)[cell];
                up[cell].Clear();
                down[cell].Clear();
                statuses[cell] = (int)(
                    gas.Trivial
                    ?? StatusOf(
                        own.Maxwellian.HalfRangeFluxesOf(gas.ToState(own.Dimensions), (Axis)axis, up[cell], down[cell])
                    )
                );
            }

            return Ok;
        }
        catch (Exception failure)
        {
            return Report(failure);
        }
    }

    private static ClosureStatus StatusOf(bool isHeld) => isHeld ? ClosureStatus.Converged : ClosureStatus.Blended;

    private sealed class Equilibria(VelocityPieces pieces, int order)
    {
        public int Users;

        public Maxwellian Maxwellian { get; } = new(pieces);

        public int MomentCount { get; } = pieces.Count * Moments.Count(Guard.Order(order));

        /// <summary>The axes that have nodes share the heat.</summary>
        public int Dimensions { get; } = pieces.Grid.Dimensions;
    }
}
