using Kinetic.Simd.Kernels;
using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Interop;

// Collisions.
internal static partial class Api
{
    public static object CollisionsCreate(Handle grid, int order, int model, double prandtl) =>
        new CollisionTarget(grid.Pieces, order, (CollisionModel)model, prandtl);

    public static object CollisionBatchCreate(Handle grid, int order, int model, double prandtl, int threads) =>
        new Cancellable<CollisionBatch>(new(grid.Pieces, order, (CollisionModel)model, prandtl, threads));

    public static double CollisionsFactor(Handle collisions) => collisions.As<CollisionTarget>().FrequencyFactor;

    public static void CollisionsMoments(
        Handle collisions,
        Values<double> moments,
        Values<double> targets,
        Values<ClosureStatus> statuses
    )
    {
        CollisionTarget own = collisions.As<CollisionTarget>();
        PinnedRows<double> given = moments.Rows(statuses.Count, own.MomentCount);
        PinnedRows<double> found = targets.Rows(statuses.Count, own.MomentCount);
        for (int cell = 0; cell < statuses.Count; cell++)
        {
            statuses.Span[cell] = own.GetMoments(given[cell], found[cell]);
        }
    }

    public static void CollisionsDistributions(
        Handle collisions,
        Values<double> moments,
        Values<double> f,
        Values<ClosureStatus> statuses
    )
    {
        CollisionTarget own = collisions.As<CollisionTarget>();
        PinnedRows<double> given = moments.Rows(statuses.Count, own.MomentCount);
        PinnedRows<double> found = f.Rows(statuses.Count, own.NodeCount);
        for (int cell = 0; cell < statuses.Count; cell++)
        {
            statuses.Span[cell] = own.GetDistribution(given[cell], found[cell]);
        }
    }

    public static void CollisionsRelax(
        Handle collisions,
        Values<double> values,
        int isDistribution,
        Values<double> times,
        int step,
        Values<ClosureStatus> statuses
    )
    {
        int cells = statuses.Count;
        PinnedRows<double> time = times.EachOrOne(cells, 1);
        if (collisions.Target is Cancellable<CollisionBatch> batch)
        {
            using SoleUse use = batch.Begin(out CancellationToken cancellation);
            batch.Value.RelaxRows(
                values.Rows2D(cells),
                isDistribution != 0,
                times.Span,
                statuses.Span,
                (CollisionStep)step,
                cancellation
            );
            return;
        }

        CollisionTarget own = collisions.As<CollisionTarget>();
        PinnedRows<double> rows = values.Rows(cells, isDistribution != 0 ? own.NodeCount : own.MomentCount);
        for (int cell = 0; cell < cells; cell++)
        {
            statuses.Span[cell] = own.RelaxCell(rows[cell], isDistribution != 0, time[cell][0], (CollisionStep)step);
        }
    }
}
