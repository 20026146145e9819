using CommunityToolkit.HighPerformance;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Threading;

namespace Kinetic.Solvers;

/// <summary>
/// A <see cref="CollisionTarget"/> for many cells on several threads, with no allocation. The results are bit-identical
/// at any thread count.
/// </summary>
/// <remarks>A batch runs one call at a time.</remarks>
public sealed class CollisionBatch
{
    // A step takes a fraction of a microsecond, which is too little to hand out singly.
    internal const int Share = 32;

    private readonly Team<CollisionTarget, Job> _team;

    /// <summary>Sets up for a grid.</summary>
    /// <param name="grid">As for <see cref="CollisionTarget"/>.</param>
    /// <param name="order">As for <see cref="CollisionTarget"/>.</param>
    /// <param name="model">As for <see cref="CollisionTarget"/>.</param>
    /// <param name="prandtl">As for <see cref="CollisionTarget"/>.</param>
    /// <param name="threads">The number of threads, the caller's included, or 0 for one per core.</param>
    public CollisionBatch(
        VelocityGrid grid,
        int order,
        CollisionModel model = CollisionModel.Bgk,
        double prandtl = 2.0 / 3,
        int threads = 0
    )
        : this(new VelocityPieces(grid), order, model, prandtl, threads) { }

    /// <summary>Sets up for pieces.</summary>
    /// <param name="pieces">As for <see cref="CollisionTarget"/>.</param>
    /// <param name="order">As for <see cref="CollisionTarget"/>.</param>
    /// <param name="model">As for <see cref="CollisionTarget"/>.</param>
    /// <param name="prandtl">As for <see cref="CollisionTarget"/>.</param>
    /// <param name="threads">The number of threads, the caller's included, or 0 for one per core.</param>
    public CollisionBatch(
        VelocityPieces pieces,
        int order,
        CollisionModel model = CollisionModel.Bgk,
        double prandtl = 2.0 / 3,
        int threads = 0
    ) => _team = new(threads, () => new CollisionTarget(pieces, order, model, prandtl));

    /// <summary>The number of threads.</summary>
    public int Threads => _team.Workers.Length;

    /// <inheritdoc cref="CollisionTarget.MomentCount"/>
    public int MomentCount => _team.Workers[0].MomentCount;

    /// <inheritdoc cref="CollisionTarget.NodeCount"/>
    public int NodeCount => _team.Workers[0].NodeCount;

    /// <summary><see cref="CollisionTarget.Relax"/> for every cell.</summary>
    /// <param name="moments">A row of <see cref="MomentCount"/> values for each cell, which are updated.</param>
    /// <param name="times">
    /// dt·p/μ for each cell, or one for all. A cell whose time is negative or NaN is left as it is, and is invalid.
    /// </param>
    /// <param name="statuses">Receives one per cell. Its length is the number of cells.</param>
    /// <param name="step">As for <see cref="CollisionTarget.Relax"/>.</param>
    /// <param name="cancellation">Checked every few cells.</param>
    /// <exception cref="ArgumentException">An array has the wrong shape.</exception>
    /// <exception cref="OperationCanceledException">Cancelled. Some cells have had their step, and some have not.</exception>
    public void Relax(
        Span2D<double> moments,
        ReadOnlySpan<double> times,
        Span<ClosureStatus> statuses,
        CollisionStep step = CollisionStep.Exact,
        CancellationToken cancellation = default
    ) => RelaxRows(moments, isDistribution: false, times, statuses, step, cancellation);

    /// <summary><see cref="CollisionTarget.RelaxDistribution"/> for every cell.</summary>
    /// <param name="distributions">A row of <see cref="NodeCount"/> values for each cell, which are updated.</param>
    /// <param name="times">As for <see cref="Relax"/>.</param>
    /// <param name="statuses">As for <see cref="Relax"/>.</param>
    /// <param name="step">As for <see cref="Relax"/>.</param>
    /// <param name="cancellation">As for <see cref="Relax"/>.</param>
    /// <exception cref="ArgumentException">An array has the wrong shape.</exception>
    /// <exception cref="OperationCanceledException">As for <see cref="Relax"/>.</exception>
    public void RelaxDistributions(
        Span2D<double> distributions,
        ReadOnlySpan<double> times,
        Span<ClosureStatus> statuses,
        CollisionStep step = CollisionStep.Exact,
        CancellationToken cancellation = default
    ) => RelaxRows(distributions, isDistribution: true, times, statuses, step, cancellation);

    internal void RelaxRows(
        Span2D<double> values,
        bool isDistribution,
        ReadOnlySpan<double> times,
        Span<ClosureStatus> statuses,
        CollisionStep step,
        CancellationToken cancellation
    )
    {
        int cells = statuses.Length;
        Job job = new(_team, cells, isDistribution, step, cancellation);
        Pinning.Run(
            job,
            statuses,
            CellRows.Of(values, cells, isDistribution ? NodeCount : MomentCount),
            CellRows.EachOrOne(times, cells, 1)
        );
    }

    private struct Job(
        Team<CollisionTarget, Job> team,
        int cells,
        bool isDistribution,
        CollisionStep step,
        CancellationToken cancellation
    ) : IJob<CollisionTarget>, IRowWork<ClosureStatus>
    {
        private PinnedRows<double> _values;
        private PinnedRows<double> _times;
        private PinnedRows<ClosureStatus> _statuses;

        public void Run(ReadOnlySpan<PinnedRows<double>> arrays, PinnedRows<ClosureStatus> results)
        {
            (_values, _times) = (arrays[0], arrays[1]);
            _statuses = results;
            team.Run(cells, this, cancellation, isDistribution ? 1 : Share);
        }

        public readonly void Do(CollisionTarget collisions, int cell) =>
            _statuses[cell][0] = collisions.RelaxCell(_values[cell], isDistribution, _times[cell][0], step);
    }
}
