using System.Runtime.InteropServices;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Checks;
using static Kinetic.Interop.Boundary;

namespace Kinetic.Interop;

/// <summary>The closure of many cells. kinetic.h describes each function.</summary>
internal static unsafe class BatchExports
{
    [UnmanagedCallersOnly(EntryPoint = "kinetic_batch_create")]
    public static int Create(nint grid, int order, int threads, nint* batch) =>
        Handles.Create(batch, () => new Batch(Handles.Get<VelocityGrid>(grid), order, threads));

    [UnmanagedCallersOnly(EntryPoint = "kinetic_batch_solve")]
    public static int Solve(
        nint batch,
        double* moments,
        nuint momentsLength,
        Options* options,
        double* states,
        nuint statesLength,
        Result* results,
        nuint cells,
        double* next,
        nuint nextLength,
        double* distributions,
        nuint distributionsLength
    )
    {
        try
        {
            Batch own = Handles.Get<Batch>(batch);
            int count = SpanOf(results, cells).Length;
            using SoleUse use = own.Begin(out CancellationToken cancellation);
            own.Results = results;
            own.Options = Options.Read(options) with { Cancellation = cancellation };
            own.Moments = RowsOf(moments, momentsLength, cells, own.Closures.MomentCount);
            own.Next = RowsOf(next, nextLength, cells, own.Closures.NextMomentCount);
            own.States = RowsOf(states, statesLength, cells, statesLength == 0 ? 0 : own.Closures.StateLength);
            own.Distributions = RowsOf(
                distributions,
                distributionsLength,
                cells,
                distributionsLength == 0 ? 0 : own.Nodes
            );
            own.Closures.ForEach(count, own.SolveCell, cancellation);
            return Ok;
        }
        catch (Exception failure)
        {
            return Report(failure);
        }
    }

    /// <summary>The solvers, and the arguments of the call in progress.</summary>
    private sealed class Batch : Cancellable
    {
        public Batch(VelocityGrid grid, int order, int threads)
        {
            Closures = new ClosureBatch(grid, order, threads);
            Nodes = grid.Count;
            SolveCell = (solver, cell) =>
            {
                Results[cell] = Result.Of(solver.Solve(Moments[cell], Options, States[cell]));
                solver.NextMoments.CopyTo(Next[cell]);
                if (!Distributions[cell].IsEmpty)
                {
                    solver.GetDistribution(Distributions[cell]);
                }
            };
        }

        public ClosureBatch Closures { get; }

        public int Nodes { get; }

        public Action<ClosureSolver, int> SolveCell { get; }

        public Result* Results { get; set; }

        public ClosureOptions Options { get; set; }

        public PinnedRows<double> Moments { get; set; }

        public PinnedRows<double> States { get; set; }

        public PinnedRows<double> Next { get; set; }

        public PinnedRows<double> Distributions { get; set; }
    }
}
