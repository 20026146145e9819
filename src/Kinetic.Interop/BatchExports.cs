using System.Runtime.InteropServices;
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
            own.Moments = new Rows(moments, momentsLength, count, own.Closures.MomentCount);
            own.Next = new Rows(next, nextLength, count, own.Closures.NextMomentCount);
            own.States = new Rows(states, statesLength, count, statesLength == 0 ? 0 : own.Closures.StateLength);
            own.Distributions = new Rows(
                distributions,
                distributionsLength,
                count,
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

        public Rows Moments { get; set; }

        public Rows States { get; set; }

        public Rows Next { get; set; }

        public Rows Distributions { get; set; }
    }
}
