using CommunityToolkit.HighPerformance;
using Kinetic.Native;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Closure.Outputs;
using Kinetic.Solvers.Threading;

namespace Kinetic.Solvers;

/// <summary>
/// Closes many cells on several threads, with a solver for each and no allocation per cell.
/// A solve depends on nothing but its own cell, so the results are bit-identical at any thread count.
/// </summary>
/// <remarks>A batch runs one call at a time.</remarks>
public sealed class ClosureBatch
{
    private readonly Team<ClosureSolver, Job> _team;

    /// <summary>Sets up a solver for each thread.</summary>
    /// <param name="grid">As for <see cref="ClosureSolver"/>.</param>
    /// <param name="order">As for <see cref="ClosureSolver"/>.</param>
    /// <param name="threads">The number of threads, the caller's included, or 0 for one per core.</param>
    /// <param name="lapack">The back end, or null for <see cref="Lapack.Default"/>.</param>
    public ClosureBatch(VelocityGrid grid, int order, int threads = 0, Lapack? lapack = null) =>
        _team = new(threads, () => new ClosureSolver(grid, order, lapack));

    /// <summary>The number of threads.</summary>
    public int Threads => _team.Workers.Length;

    /// <summary>The number of moments of a cell.</summary>
    public int MomentCount => _team.Workers[0].MomentCount;

    /// <summary>The number of next moments of a cell.</summary>
    public int NextMomentCount => _team.Workers[0].NextMoments.Length;

    /// <summary>The length of a cell's warm-start state.</summary>
    public int StateLength => _team.Workers[0].StateLength;

    /// <inheritdoc cref="ClosureSolver.IsProfiling"/>
    public bool IsProfiling
    {
        get => _team.Workers[0].IsProfiling;
        set => TeamProfile.Switch(_team.Workers, value);
    }

    /// <summary>
    /// The work of the solves that were profiled, on all threads. Set it to <c>default</c> to start afresh.
    /// </summary>
    public ClosureProfile Profile
    {
        get => TeamProfile.Total(_team.Workers);
        set => TeamProfile.SetTotal(_team.Workers, value);
    }

    /// <summary>Closes every cell. Each array holds one cell after another.</summary>
    /// <param name="moments"><see cref="MomentCount"/> values per cell.</param>
    /// <param name="results">Receives one result per cell. Its length is the number of cells.</param>
    /// <param name="nextMoments">Receives <see cref="NextMomentCount"/> values per cell.</param>
    /// <param name="options">The same for every cell.</param>
    /// <param name="states">For warm starts: <see cref="StateLength"/> values per cell, zero at first.</param>
    /// <param name="cancellation">Checked before each cell.</param>
    /// <exception cref="OperationCanceledException">Cancelled. Cells that were begun are finished.</exception>
    public void Solve(
        ReadOnlyMemory<double> moments,
        Memory<ClosureResult> results,
        Memory<double> nextMoments,
        ClosureOptions options = default,
        Memory<double> states = default,
        CancellationToken cancellation = default
    )
    {
        int cells = results.Length;
        Pinning.Run(
            new Job(_team, cells, options, cancellation),
            results.Span,
            CellRows.Of(moments.Span, cells, MomentCount, nameof(moments)),
            CellRows.Of(nextMoments.Span, cells, NextMomentCount, nameof(nextMoments)),
            CellRows.Of(states.Span, cells, states.IsEmpty ? 0 : StateLength, nameof(states))
        );
    }

    /// <summary>Closes every cell. Each array has a row for each cell, and may be a part of a wider one.</summary>
    /// <inheritdoc cref="Solve(ReadOnlyMemory{double}, Memory{ClosureResult}, Memory{double}, ClosureOptions, Memory{double}, CancellationToken)"/>
    public void Solve(
        ReadOnlySpan2D<double> moments,
        Span<ClosureResult> results,
        Span2D<double> nextMoments,
        ClosureOptions options = default,
        Span2D<double> states = default,
        CancellationToken cancellation = default
    )
    {
        int cells = results.Length;
        Pinning.Run(
            new Job(_team, cells, options, cancellation),
            results,
            CellRows.Of(moments, cells, MomentCount),
            CellRows.Of(nextMoments, cells, NextMomentCount),
            CellRows.Of(states, cells, states.IsEmpty ? 0 : StateLength)
        );
    }

    /// <summary>
    /// Calls an action for every cell, with a solver that it alone may use meanwhile: solve, then read whatever you
    /// need.
    /// </summary>
    /// <exception cref="OperationCanceledException">Cancelled. Cells that were begun are finished.</exception>
    public void ForEach(int cells, Action<ClosureSolver, int> action, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(action);
        ArgumentOutOfRangeException.ThrowIfNegative(cells);
        _team.Run(cells, new Job { Action = action }, cancellation);
    }

    private struct Job(Team<ClosureSolver, Job> team, int cells, ClosureOptions options, CancellationToken cancellation)
        : IJob<ClosureSolver>,
            IRowWork<ClosureResult>
    {
        private PinnedRows<double> _moments;
        private PinnedRows<double> _next;
        private PinnedRows<double> _states;
        private PinnedRows<ClosureResult> _results;

        /// <summary>The caller's own work, in place of a solve.</summary>
        public Action<ClosureSolver, int>? Action { get; init; }

        public void Run(ReadOnlySpan<PinnedRows<double>> arrays, PinnedRows<ClosureResult> results)
        {
            (_moments, _next, _states) = (arrays[0], arrays[1], arrays[2]);
            _results = results;
            team.Run(cells, this, cancellation);
        }

        public readonly void Do(ClosureSolver solver, int cell)
        {
            if (Action is not null)
            {
                Action(solver, cell);
                return;
            }

            _results[cell][0] = solver.Solve(_moments[cell], options, _states[cell]);
            solver.NextMoments.CopyTo(_next[cell]);
        }
    }
}
