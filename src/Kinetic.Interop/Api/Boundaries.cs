using Kinetic.Simd.Kernels;
using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Interop;

// Maxwellians and walls.
internal static partial class Api
{
    public static object MaxwellianCreate(Handle grid, int order) => new Equilibria(grid.Pieces, order);

    public static void MaxwellianMoments(
        Handle maxwellian,
        Values<Gas> gases,
        Values<double> moments,
        Values<ClosureStatus> statuses
    )
    {
        Equilibria own = maxwellian.As<Equilibria>();
        PinnedRows<double> rows = moments.Rows(statuses.Count, own.MomentCount);
        using SoleUse use = own.Begin(out _);
        for (int cell = 0; cell < statuses.Count; cell++)
        {
            Gas gas = gases.Span[cell];
            bool isHeld = own.Maxwellian.MomentsOf(own.StateOf(gas), rows[cell]);
            statuses.Span[cell] = gas.Trivial ?? StatusOf(isHeld);
        }
    }

    public static void MaxwellianFluxes(
        Handle maxwellian,
        Values<Gas> gases,
        int axis,
        Values<double> positive,
        Values<double> negative,
        Values<ClosureStatus> statuses
    )
    {
        Equilibria own = maxwellian.As<Equilibria>();
        PinnedRows<double> up = positive.Rows(statuses.Count, own.MomentCount);
        PinnedRows<double> down = negative.Rows(statuses.Count, own.MomentCount);
        using SoleUse use = own.Begin(out _);
        for (int cell = 0; cell < statuses.Count; cell++)
        {
            Gas gas = gases.Span[cell];
            bool isHeld = own.Maxwellian.HalfRangeFluxesOf(own.StateOf(gas), (Axis)axis, up[cell], down[cell]);
            statuses.Span[cell] = gas.Trivial ?? StatusOf(isHeld);
        }
    }

    public static object WallCreate(
        Handle grid,
        int order,
        int axis,
        int side,
        double temperature,
        Span<double> velocity
    ) => MaxwellWallCreate(grid, order, axis, side, temperature, velocity, accommodation: 1);

    public static object MaxwellWallCreate(
        Handle grid,
        int order,
        int axis,
        int side,
        double temperature,
        Span<double> velocity,
        double accommodation
    ) =>
        new DiffuseWall(grid.Pieces, order, (Axis)axis, (WallSide)side, temperature, VectorOf(velocity))
        {
            Accommodation = accommodation,
        };

    public static void WallReflect(
        Handle wall,
        Values<double> incident,
        Values<double> emitted,
        Values<ClosureStatus> statuses
    )
    {
        DiffuseWall own = wall.As<DiffuseWall>();
        (PinnedRows<double> given, PinnedRows<double> found) = (
            incident.Rows(statuses.Count),
            emitted.Rows(statuses.Count)
        );
        for (int cell = 0; cell < statuses.Count; cell++)
        {
            statuses.Span[cell] = own.Reflect(given[cell], found[cell]);
        }
    }

    private static ClosureStatus StatusOf(bool isHeld) => isHeld ? ClosureStatus.Converged : ClosureStatus.Blended;

    private sealed class Equilibria(VelocityPieces pieces, int order) : Cancellable
    {
        public Maxwellian Maxwellian { get; } = new(pieces);

        public int MomentCount { get; } = pieces.Count * Moments.Count(Guard.Order(order));

        /// <summary>The axes that have nodes share the heat. A gas that has no Maxwellian gives zeros.</summary>
        public GasState StateOf(Gas gas) => gas.Trivial is null ? gas.ToState(pieces.Grid.Dimensions) : default;
    }
}
