using System.Runtime.InteropServices;
using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Threading;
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
            At(length) = (nuint)
                (Handles.Get<object>(flow) is Batch batch ? batch.First : Handles.Get<FlowClosure>(flow)).StateLength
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
            At(result) = FlowResult.Of(
                Handles
                    .Get<FlowClosure>(flow)
                    .Solve(
                        SpanOf(moments, momentsLength),
                        SpanOf(state, stateLength),
                        SpanOf(positive, fluxLength),
                        SpanOf(negative, fluxLength)
                    )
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
            new Batch(threads, () => new FlowClosure(Handles.Get<VelocityGrid>(grid), order, dimensions, tolerance))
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
            new Batch(threads, () => new FlowClosure(Handles.PiecesOf(pieces), order, dimensions, density, tolerance))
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
            Batch own = Handles.Get<Batch>(batch);
            int count = SpanOf(results, cells).Length;
            int fluxes = own.First.Dimensions * own.First.MomentCount;
            using SoleUse use = own.Begin(out CancellationToken cancellation);
            Job job = new()
            {
                Moments = new Rows(moments, momentsLength, count, own.First.MomentCount),
                States = new Rows(states, statesLength, count, own.First.StateLength),
                Positive = new Rows(positive, fluxLength, count, fluxes),
                Negative = new Rows(negative, fluxLength, count, fluxes),
                Results = results,
                Cancellation = cancellation,
            };
            own.Team.Run(count, job, cancellation, FlowBatch.Share);

            return Ok;
        }
        catch (Exception failure)
        {
            return Report(failure);
        }
    }

    /// <summary>As the job of a <see cref="FlowBatch"/>, on arrays that may be longer than a span can be.</summary>
    private readonly struct Job : IJob<FlowClosure>
    {
        public Rows Moments { get; init; }

        public Rows States { get; init; }

        public Rows Positive { get; init; }

        public Rows Negative { get; init; }

        public FlowResult* Results { get; init; }

        public CancellationToken Cancellation { get; init; }

        public void Do(FlowClosure closure, int cell) =>
            Results[cell] = FlowResult.Of(
                closure.Solve(Moments[cell], States[cell], Positive[cell], Negative[cell], Cancellation)
            );
    }

    private sealed class Batch(int threads, Func<FlowClosure> newClosure) : Cancellable
    {
        public Team<FlowClosure, Job> Team { get; } = new(threads, newClosure);

        public FlowClosure First => Team.Workers[0];
    }
}
