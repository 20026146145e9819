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
    ) => FindFluxes(maxwellian.As<Equilibria>(), gases, (Axis)axis, default, positive, negative, statuses);

    public static void MaxwellianFluxesAlong(
        Handle maxwellian,
        Values<Gas> gases,
        Values<double> normals,
        Values<double> positive,
        Values<double> negative,
        Values<ClosureStatus> statuses
    ) =>
        FindFluxes(
            maxwellian.As<Equilibria>(),
            gases,
            null,
            normals.EachOrOne(statuses.Count, 3),
            positive,
            negative,
            statuses
        );

    public static object ObliqueWallCreate(
        Handle pieces,
        int order,
        Span<double> normal,
        double temperature,
        Span<double> velocity,
        double accommodation
    ) =>
        new DiffuseWall(pieces.Pieces, order, Vector3D.Of(normal), temperature, Vector3D.Of(velocity))
        {
            Accommodation = accommodation,
        };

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
        new DiffuseWall(grid.Pieces, order, (Axis)axis, (WallSide)side, temperature, Vector3D.Of(velocity))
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

    public static void WallReflectCarried(
        Handle wall,
        Values<double> incident,
        double amount,
        Values<double> carried,
        Values<double> emitted,
        Values<ClosureStatus> statuses
    )
    {
        (DiffuseWall own, int cells) = (wall.As<DiffuseWall>(), statuses.Count);
        (PinnedRows<double> gas, PinnedRows<double> given, PinnedRows<double> found) = (
            incident.Rows(cells),
            carried.Rows(cells),
            emitted.Rows(cells)
        );
        for (int cell = 0; cell < cells; cell++)
        {
            statuses.Span[cell] = own.ReflectCarried(gas[cell], given[cell], amount, found[cell]);
        }
    }

    public static void WallLoads(Handle wall, Values<double> incident, Values<double> emitted, Values<Load> loads)
    {
        DiffuseWall own = wall.As<DiffuseWall>();
        (PinnedRows<double> toward, PinnedRows<double> away) = (incident.Rows(loads.Count), emitted.Rows(loads.Count));
        for (int cell = 0; cell < loads.Count; cell++)
        {
            (double pressure, Vector3D shear, double heatFlux) = own.LoadOf(toward[cell], away[cell]);
            loads.Span[cell] = new Load(pressure, shear.X, shear.Y, shear.Z, heatFlux);
        }
    }

    private static void FindFluxes(
        Equilibria own,
        Values<Gas> gases,
        Axis? axis,
        PinnedRows<double> normals,
        Values<double> positive,
        Values<double> negative,
        Values<ClosureStatus> statuses
    )
    {
        PinnedRows<double> up = positive.Rows(statuses.Count, own.MomentCount);
        PinnedRows<double> down = negative.Rows(statuses.Count, own.MomentCount);
        using SoleUse use = own.Begin(out _);
        for (int cell = 0; cell < statuses.Count; cell++)
        {
            GasState gas = own.StateOf(gases.Span[cell]);
            bool isHeld = axis is Axis along
                ? own.Maxwellian.HalfRangeFluxesOf(gas, along, up[cell], down[cell])
                : own.Maxwellian.FluxesAlong(gas, Vector3D.Of(normals[cell]), up[cell], down[cell]);
            statuses.Span[cell] = gases.Span[cell].Trivial ?? StatusOf(isHeld);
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
