using CommunityToolkit.HighPerformance;
using Kinetic.Native;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Closure.Outputs;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Threading;

namespace Kinetic.Solvers;

/// <summary>
/// A <see cref="FlowClosure"/> for many cells on several threads, with no allocation. A solve depends on nothing but its
/// own cell and state, so the results are bit-identical at any thread count.
/// </summary>
/// <remarks>A batch runs one call at a time.</remarks>
public sealed class FlowBatch
{
    // Most solves take about a microsecond, which is too little to hand out singly.
    internal const int Share = 8;

    private readonly Team<FlowClosure, Job> _team;

    /// <summary>Sets up a closure for each thread.</summary>
    /// <param name="grid">As for <see cref="FlowClosure"/>.</param>
    /// <param name="order">As for <see cref="FlowClosure"/>.</param>
    /// <param name="dimensions">As for <see cref="FlowClosure"/>.</param>
    /// <param name="tolerance">As for <see cref="FlowClosure"/>.</param>
    /// <param name="threads">The number of threads, the caller's included, or 0 for one per core.</param>
    /// <param name="lapack">The back end, or null for <see cref="Lapack.Default"/>.</param>
    public FlowBatch(
        VelocityGrid grid,
        int order,
        int dimensions,
        double tolerance = 1e-4,
        int threads = 0,
        Lapack? lapack = null
    ) => _team = new(threads, () => new FlowClosure(grid, order, dimensions, tolerance, lapack));

    /// <summary>Sets up a closure of pieces for each thread.</summary>
    /// <param name="pieces">As for <see cref="FlowClosure"/>.</param>
    /// <param name="order">As for <see cref="FlowClosure"/>.</param>
    /// <param name="dimensions">As for <see cref="FlowClosure"/>.</param>
    /// <param name="density">As for <see cref="FlowClosure"/>.</param>
    /// <param name="tolerance">As for <see cref="FlowClosure"/>.</param>
    /// <param name="threads">The number of threads, the caller's included, or 0 for one per core.</param>
    /// <param name="lapack">The back end, or null for <see cref="Lapack.Default"/>.</param>
    public FlowBatch(
        VelocityPieces pieces,
        int order,
        int dimensions,
        double density,
        double tolerance = FlowClosure.PiecesTolerance,
        int threads = 0,
        Lapack? lapack = null
    ) => _team = new(threads, () => new FlowClosure(pieces, order, dimensions, density, tolerance, lapack));

    /// <summary>The number of threads.</summary>
    public int Threads => _team.Workers.Length;

    /// <inheritdoc cref="FlowClosure.Dimensions"/>
    public int Dimensions => _team.Workers[0].Dimensions;

    /// <inheritdoc cref="FlowClosure.MomentCount"/>
    public int MomentCount => _team.Workers[0].MomentCount;

    /// <inheritdoc cref="FlowClosure.StateLength"/>
    public int StateLength => _team.Workers[0].StateLength;

    /// <inheritdoc cref="ClosureSolver.IsProfiling"/>
    public bool IsProfiling
    {
        get => _team.Workers[0].IsProfiling;
        set => TeamProfile.Switch(_team.Workers, value);
    }

    /// <inheritdoc cref="ClosureBatch.Profile"/>
    public ClosureProfile Profile
    {
        get => TeamProfile.Total(_team.Workers);
        set => TeamProfile.SetTotal(_team.Workers, value);
    }

    /// <summary>Closes every cell. Each array holds one cell after another.</summary>
    /// <param name="moments"><see cref="MomentCount"/> values per cell.</param>
    /// <param name="states"><see cref="StateLength"/> values per cell, zero at first.</param>
    /// <param name="positive">Receives <see cref="Dimensions"/> × <see cref="MomentCount"/> values per cell.</param>
    /// <param name="negative">As long. See <see cref="FlowClosure.Solve"/>.</param>
    /// <param name="results">Receives one result per cell. Its length is the number of cells.</param>
    /// <param name="cancellation">Checked every few cells, and before each Newton step.</param>
    /// <exception cref="ArgumentException">An array has the wrong length.</exception>
    /// <exception cref="OperationCanceledException">Cancelled. The states stay usable.</exception>
    public void Solve(
        ReadOnlyMemory<double> moments,
        Memory<double> states,
        Memory<double> positive,
        Memory<double> negative,
        Memory<FlowResult> results,
        CancellationToken cancellation = default
    )
    {
        (int cells, int fluxes) = (results.Length, Dimensions * MomentCount);
        Guard.Apart(positive.Span, negative.Span, nameof(positive), nameof(negative));
        Pinning.Run(
            new Job(_team, cells, cancellation),
            results.Span,
            CellRows.Of(moments.Span, cells, MomentCount, nameof(moments)),
            CellRows.Of(states.Span, cells, StateLength, nameof(states)),
            CellRows.Of(positive.Span, cells, fluxes, nameof(positive)),
            CellRows.Of(negative.Span, cells, fluxes, nameof(negative))
        );
    }

    /// <summary>Closes every cell. Each array has a row for each cell, and may be a part of a wider one.</summary>
    /// <inheritdoc cref="Solve(ReadOnlyMemory{double}, Memory{double}, Memory{double}, Memory{double}, Memory{FlowResult}, CancellationToken)"/>
    public void Solve(
        ReadOnlySpan2D<double> moments,
        Span2D<double> states,
        Span2D<double> positive,
        Span2D<double> negative,
        Span<FlowResult> results,
        CancellationToken cancellation = default
    )
    {
        (int cells, int fluxes) = (results.Length, Dimensions * MomentCount);
        LooseRows<double> upward = CellRows.Of(positive, cells, fluxes);
        LooseRows<double> downward = CellRows.Of(negative, cells, fluxes);
        Guard.Apart(upward.First, downward.First, nameof(positive), nameof(negative));
        Pinning.Run(
            new Job(_team, cells, cancellation),
            results,
            CellRows.Of(moments, cells, MomentCount),
            CellRows.Of(states, cells, StateLength),
            upward,
            downward
        );
    }

    private struct Job(Team<FlowClosure, Job> team, int cells, CancellationToken cancellation)
        : IJob<FlowClosure>,
            IRowWork<FlowResult>
    {
        private PinnedRows<double> _moments;
        private PinnedRows<double> _states;
        private PinnedRows<double> _positive;
        private PinnedRows<double> _negative;
        private PinnedRows<FlowResult> _results;

        public void Run(ReadOnlySpan<PinnedRows<double>> arrays, PinnedRows<FlowResult> results)
        {
            (_moments, _states, _positive, _negative) = (arrays[0], arrays[1], arrays[2], arrays[3]);
            _results = results;
            team.Run(cells, this, cancellation, Share);
        }

        public readonly void Do(FlowClosure closure, int cell) =>
            _results[cell][0] = closure.Solve(
                _moments[cell],
                _states[cell],
                _positive[cell],
                _negative[cell],
                cancellation
            );
    }
}
