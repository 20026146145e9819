using System.Runtime.InteropServices;
using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Checks;
using static Kinetic.Interop.Boundary;

namespace Kinetic.Interop;

/// <summary>The closure of a flow. kinetic.h describes each function.</summary>
internal static unsafe class FlowExports
{
    [UnmanagedCallersOnly(EntryPoint = "kinetic_flow_create")]
    public static int Create(nint grid, int order, int dimensions, double tolerance, nint* flow) =>
        Handles.Create(flow, () => new FlowClosure(Handles.Get<VelocityGrid>(grid), order, dimensions, tolerance));

    [UnmanagedCallersOnly(EntryPoint = "kinetic_pieces_flow_create")]
    public static int CreateForPieces(
        nint pieces,
        int order,
        int dimensions,
        double density,
        double tolerance,
        nint* flow
    ) => Handles.Create(flow, () => new FlowClosure(Handles.PiecesOf(pieces), order, dimensions, density, tolerance));

    [UnmanagedCallersOnly(EntryPoint = "kinetic_flow_state_length")]
    public static int StateLength(nint flow, nuint* length) =>
        Run(() =>
            At(length) = (nuint)(
                Handles.Get<object>(flow) is Cancellable<FlowBatch> batch
                    ? batch.Value.StateLength
                    : Handles.Get<FlowClosure>(flow).StateLength
            )
        );

    [UnmanagedCallersOnly(EntryPoint = "kinetic_flow_solve")]
    public static int Solve(
        nint flow,
        double* moments,
        nuint momentsLength,
        double* state,
        nuint stateLength,
        double* positive,
        double* negative,
        nuint fluxLength,
        FlowResult* result
    )
    {
        try
        {
            At(result) = Handles
                .Get<FlowClosure>(flow)
                .Solve(
                    SpanOf(moments, momentsLength),
                    SpanOf(state, stateLength),
                    SpanOf(positive, fluxLength),
                    SpanOf(negative, fluxLength)
                );

            return Ok;
        }
        catch (Exception failure)
        {
            return Report(failure);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "kinetic_flow_batch_create")]
    public static int CreateBatch(nint grid, int order, int dimensions, double tolerance, int threads, nint* batch) =>
        Handles.Create(batch, () =>
            new Cancellable<FlowBatch>(new(Handles.Get<VelocityGrid>(grid), order, dimensions, tolerance, threads))
        );

    [UnmanagedCallersOnly(EntryPoint = "kinetic_pieces_flow_batch_create")]
    public static int CreateBatchForPieces(
        nint pieces,
        int order,
        int dimensions,
        double density,
        double tolerance,
        int threads,
        nint* batch
    ) =>
        Handles.Create(batch, () =>
            new Cancellable<FlowBatch>(new(Handles.PiecesOf(pieces), order, dimensions, density, tolerance, threads))
        );

    [UnmanagedCallersOnly(EntryPoint = "kinetic_flow_batch_solve")]
    public static int SolveBatch(
        nint batch,
        double* moments,
        nuint momentsLength,
        double* states,
        nuint statesLength,
        double* positive,
        double* negative,
        nuint fluxLength,
        FlowResult* results,
        nuint cells
    )
    {
        try
        {
            Cancellable<FlowBatch> own = Handles.Get<Cancellable<FlowBatch>>(batch);
            using SoleUse use = own.Begin(out CancellationToken cancellation);
            own.Value.Solve(
                TableOf(moments, momentsLength, cells),
                TableOf(states, statesLength, cells),
                TableOf(positive, fluxLength, cells),
                TableOf(negative, fluxLength, cells),
                SpanOf(results, cells),
                cancellation
            );

            return Ok;
        }
        catch (Exception failure)
        {
            return Report(failure);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "kinetic_flow_create_with")]
    public static int CreateWith(nint grid, FlowOptions* options, nint* flow) =>
        Handles.Create(flow, () =>
            Handles.Get<object>(grid) is VelocityPieces pieces
                ? new FlowClosure(pieces, At(options).Read())
                : new FlowClosure(Handles.Get<VelocityGrid>(grid), At(options).Read())
        );

    [UnmanagedCallersOnly(EntryPoint = "kinetic_flow_batch_create_with")]
    public static int CreateBatchWith(nint grid, FlowOptions* options, nint* batch) =>
        Handles.Create(batch, () =>
            new Cancellable<FlowBatch>(
                Handles.Get<object>(grid) is VelocityPieces pieces
                    ? new(pieces, At(options).Read())
                    : new(Handles.Get<VelocityGrid>(grid), At(options).Read())
            )
        );
}
