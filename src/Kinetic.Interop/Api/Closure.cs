using Kinetic.Simd.Kernels;
using Kinetic.Solvers;
using Kinetic.Solvers.Closure.Stages;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Interop;

// The exact closure, and low-rank recovery.
internal static partial class Api
{
    public static nuint StateLength(int order) => (nuint)WarmState.Length(Moments.Count(Guard.Order(order)));

    public static object SolverCreate(Handle grid, int order) => new ClosureSolver(grid.Grid, order);

    public static Result SolverSolve(Handle solver, Values<double> moments, Options options, Values<double> state) =>
        Result.Of(solver.As<ClosureSolver>().Solve(moments.Span, options.Read(), state.Span));

    public static void SolverNextMoments(Handle solver, Values<double> next) =>
        next.Fill(solver.As<ClosureSolver>().NextMoments, "one per moment of the next order");

    public static void SolverFlux(Handle solver, int axis, Values<double> flux) =>
        solver.As<ClosureSolver>().GetFlux((Axis)axis, flux.Span);

    public static void SolverHalfFluxes(Handle solver, int axis, Values<double> positive, Values<double> negative) =>
        solver.As<ClosureSolver>().GetHalfRangeFluxes((Axis)axis, positive.Span, negative.Span);

    public static void SolverDistribution(Handle solver, Values<double> f) =>
        solver.As<ClosureSolver>().GetDistribution(f.Span);

    public static object BatchCreate(Handle grid, int order, int threads) => new Closures(grid.Grid, order, threads);

    public static void BatchSolve(
        Handle batch,
        Values<double> moments,
        Options options,
        Values<double> states,
        Values<Result> results,
        Values<double> next,
        Values<double> distributions
    )
    {
        (Closures own, int cells) = (batch.As<Closures>(), results.Count);
        using SoleUse use = own.Begin(out CancellationToken cancellation);
        own.Results = results;
        own.Options = options.Read() with { Cancellation = cancellation };
        own.Moments = moments.Rows(cells, own.Batch.MomentCount);
        own.Next = next.Rows(cells, own.Batch.NextMomentCount);
        own.States = states.Rows(cells, states.Length == 0 ? 0 : own.Batch.StateLength);
        own.Distributions = distributions.Rows(cells, distributions.Length == 0 ? 0 : own.Nodes);
        own.Batch.ForEach(cells, own.SolveCell, cancellation);
    }

    public static object RecoveryCreate(Handle grid, int order, int maxSteps)
    {
        EntropicRecovery solver =
            maxSteps == 0 ? new(grid.Grid, order) : new(grid.Grid, order) { MaxIterations = maxSteps };
        return new Cancellable<(EntropicRecovery, CompressedCell)>((solver, new(grid.Grid)));
    }

    public static Recovered RecoverySolve(Handle recovery, Values<double> moments, Span<int> ranks, Values<double> f)
    {
        var own = recovery.As<Cancellable<(EntropicRecovery, CompressedCell)>>();
        (EntropicRecovery solver, CompressedCell cell) = own.Value;
        Guard.Field(f.Span, cell.Grid, nameof(f));
        using SoleUse use = own.Begin(out CancellationToken cancellation);
        RecoveryResult result = solver.Solve(
            moments.Span,
            Truncation.ToRanks(ranks[0], ranks[1], ranks[2]),
            cell,
            cancellation
        );
        cell.Expand(f.Span);
        return new Recovered((int)result.Stop, result.Iterations, cell.DegreesOfFreedom, result.MomentError);
    }

    /// <summary>A batch, and the arguments of the call in progress.</summary>
    private sealed class Closures(VelocityGrid grid, int order, int threads) : Cancellable
    {
        public Values<Result> Results;
        public ClosureOptions Options;
        public PinnedRows<double> Moments;
        public PinnedRows<double> States;
        public PinnedRows<double> Next;
        public PinnedRows<double> Distributions;

        public ClosureBatch Batch { get; } = new(grid, order, threads);

        public int Nodes { get; } = grid.Count;

        public Action<ClosureSolver, int> SolveCell => field ??= Solve;

        private void Solve(ClosureSolver solver, int cell)
        {
            Results.Span[cell] = Result.Of(solver.Solve(Moments[cell], Options, States[cell]));
            solver.NextMoments.CopyTo(Next[cell]);
            if (Distributions.Width > 0)
            {
                solver.GetDistribution(Distributions[cell]);
            }
        }
    }
}
