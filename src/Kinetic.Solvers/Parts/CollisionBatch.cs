using CommunityToolkit.HighPerformance;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Parts;
using Kinetic.Solvers.Threading;

namespace Kinetic.Solvers;

/// <summary>
/// A <see cref="CollisionTarget"/> for many cells on several threads, with no allocation. The results are bit-identical
/// at any thread count.
/// </summary>
/// <remarks>A batch runs one call at a time.</remarks>
public sealed class CollisionBatch
{
    private static readonly CellStep<CollisionTarget> OfMoments = (
        CollisionTarget worker,
        in CollisionRows rows,
        int cell
    ) => worker.RelaxCell(rows.Values[cell], isDistribution: false, rows.Times[cell][0], rows.Step);
    private static readonly CellStep<CollisionTarget> OfNodes = (
        CollisionTarget worker,
        in CollisionRows rows,
        int cell
    ) => worker.RelaxCell(rows.Values[cell], isDistribution: true, rows.Times[cell][0], rows.Step);

    private readonly CollisionTeam<CollisionTarget> _team;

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
    public int Threads => _team.Threads;

    /// <inheritdoc cref="CollisionTarget.MomentCount"/>
    public int MomentCount => _team.First.MomentCount;

    /// <inheritdoc cref="CollisionTarget.NodeCount"/>
    public int NodeCount => _team.First.NodeCount;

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
        LooseRows<double> rows = CellRows.Of(values, statuses.Length, isDistribution ? NodeCount : MomentCount);
        _team.Run(
            isDistribution ? OfNodes : OfMoments,
            rows,
            default,
            times,
            statuses,
            cancellation,
            step,
            isSlow: isDistribution
        );
    }
}
