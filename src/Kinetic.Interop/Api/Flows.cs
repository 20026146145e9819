using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Interop;

// The closure of a flow.
internal static partial class Api
{
    public static object FlowCreate(Handle grid, int order, int dimensions, double tolerance) =>
        new FlowClosure(grid.Grid, order, dimensions, tolerance);

    public static object PiecesFlowCreate(Handle pieces, int order, int dimensions, double density, double tolerance) =>
        new FlowClosure(pieces.Pieces, order, dimensions, density, tolerance);

    public static object FlowCreateWith(Handle grid, FlowOptions options) =>
        grid.Target is VelocityPieces pieces
            ? new FlowClosure(pieces, options.Read())
            : new FlowClosure(grid.Grid, options.Read());

    public static object FlowBatchCreate(Handle grid, int order, int dimensions, double tolerance, int threads) =>
        new Cancellable<FlowBatch>(new(grid.Grid, order, dimensions, tolerance, threads));

    public static object PiecesFlowBatchCreate(
        Handle pieces,
        int order,
        int dimensions,
        double density,
        double tolerance,
        int threads
    ) => new Cancellable<FlowBatch>(new(pieces.Pieces, order, dimensions, density, tolerance, threads));

    public static object FlowBatchCreateWith(Handle grid, FlowOptions options) =>
        new Cancellable<FlowBatch>(
            grid.Target is VelocityPieces pieces ? new(pieces, options.Read()) : new(grid.Grid, options.Read())
        );

    public static nuint FlowStateLength(Handle flow) =>
        (nuint)(
            flow.Target is Cancellable<FlowBatch> batch ? batch.Value.StateLength : flow.As<FlowClosure>().StateLength
        );

    public static FlowResult FlowSolve(
        Handle flow,
        Values<double> moments,
        Values<double> state,
        Values<double> positive,
        Values<double> negative
    ) => flow.As<FlowClosure>().Solve(moments.Span, state.Span, positive.Span, negative.Span);

    public static void FlowBatchSolve(
        Handle batch,
        Values<double> moments,
        Values<double> states,
        Values<double> positive,
        Values<double> negative,
        Values<FlowResult> results
    )
    {
        var own = batch.As<Cancellable<FlowBatch>>();
        int cells = results.Count;
        using SoleUse use = own.Begin(out CancellationToken cancellation);
        own.Value.Solve(
            moments.Rows2D(cells),
            states.Rows2D(cells),
            positive.Rows2D(cells),
            negative.Rows2D(cells),
            results.Span,
            cancellation
        );
    }

    public static void FlowBatchSolveAlong(
        Handle batch,
        Values<double> moments,
        Values<double> states,
        int faces,
        Values<double> normals,
        Values<double> positive,
        Values<double> negative,
        Values<double> carried,
        Values<double> carriedPositive,
        Values<double> carriedNegative,
        Values<FlowResult> results
    )
    {
        var own = batch.As<Cancellable<FlowBatch>>();
        int cells = results.Count;
        int width = checked(3 * (int)Guard.Range(faces, 0, int.MaxValue, "The number of faces"));
        normals.EachOrOne(cells, width);
        using SoleUse use = own.Begin(out CancellationToken cancellation);
        CarriedRows rows = new(carried.Rows2D(cells), carriedPositive.Rows2D(cells), carriedNegative.Rows2D(cells));
        own.Value.SolveAlong(
            moments.Rows2D(cells),
            states.Rows2D(cells),
            normals.EachOrOne2D(cells, width),
            positive.Rows2D(cells),
            negative.Rows2D(cells),
            results.Span,
            rows,
            cancellation
        );
    }

    public static void FlowBatchAccelerate(
        Handle batch,
        Values<double> moments,
        Values<double> states,
        Values<double> changes,
        Values<double> turns,
        Values<double> carried,
        Values<FlowResult> results
    )
    {
        var own = batch.As<Cancellable<FlowBatch>>();
        int cells = results.Count;
        using SoleUse use = own.Begin(out CancellationToken cancellation);
        own.Value.Accelerate(
            moments.Rows2D(cells),
            states.Rows2D(cells),
            changes.EachOrOne2D(cells, 3),
            results.Span,
            turns.EachOrOne2D(cells, 3),
            carried.Rows2D(cells),
            cancellation
        );
    }

    public static void FlowBatchDistributions(
        Handle batch,
        Values<double> moments,
        Values<double> f,
        Values<FlowResult> results
    )
    {
        var own = batch.As<Cancellable<FlowBatch>>();
        using SoleUse use = own.Begin(out CancellationToken cancellation);
        own.Value.GetDistributions(moments.Rows2D(results.Count), f.Rows2D(results.Count), results.Span, cancellation);
    }
}
