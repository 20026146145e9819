using Kinetic.Solvers.Grids.Checks;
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
    /// <param name="moments"><see cref="MomentCount"/> values per cell, which are updated.</param>
    /// <param name="times">
    /// dt·p/μ for each cell, or one for all. A cell whose time is negative or NaN is left as it is, and is invalid.
    /// </param>
    /// <param name="statuses">Receives one per cell. Its length is the number of cells.</param>
    /// <param name="step">As for <see cref="CollisionTarget.Relax"/>.</param>
    /// <param name="cancellation">Checked every few cells.</param>
    /// <exception cref="ArgumentException">An array has the wrong length.</exception>
    /// <exception cref="OperationCanceledException">Cancelled. Some cells have had their step, and some have not.</exception>
    public void Relax(
        Memory<double> moments,
        ReadOnlyMemory<double> times,
        Memory<ClosureStatus> statuses,
        CollisionStep step = CollisionStep.Exact,
        CancellationToken cancellation = default
    )
    {
        Guard.Length(moments.Span, checked(statuses.Length * MomentCount), "MomentCount per status", nameof(moments));
        Run(new Job(moments, IsDistribution: false, times, statuses, step), cancellation);
    }

    /// <summary><see cref="CollisionTarget.RelaxDistribution"/> for every cell.</summary>
    /// <param name="distributions"><see cref="NodeCount"/> values per cell, which are updated.</param>
    /// <param name="times">As for <see cref="Relax"/>.</param>
    /// <param name="statuses">As for <see cref="Relax"/>.</param>
    /// <param name="step">As for <see cref="Relax"/>.</param>
    /// <param name="cancellation">As for <see cref="Relax"/>.</param>
    /// <exception cref="ArgumentException">An array has the wrong length.</exception>
    /// <exception cref="OperationCanceledException">As for <see cref="Relax"/>.</exception>
    public void RelaxDistributions(
        Memory<double> distributions,
        ReadOnlyMemory<double> times,
        Memory<ClosureStatus> statuses,
        CollisionStep step = CollisionStep.Exact,
        CancellationToken cancellation = default
    )
    {
        int length = checked(statuses.Length * NodeCount);
        Guard.Length(distributions.Span, length, "NodeCount per status", nameof(distributions));
        Run(new Job(distributions, IsDistribution: true, times, statuses, step), cancellation);
    }

    private void Run(in Job job, CancellationToken cancellation)
    {
        int cells = job.Statuses.Length;
        Guard.Length(job.Times.Span, job.Times.Length == 1 ? 1 : cells, "one per status, or one for all", "times");
        _team.Run(cells, job, cancellation, job.IsDistribution ? 1 : Share);
    }

    private readonly record struct Job(
        Memory<double> Cells,
        bool IsDistribution,
        ReadOnlyMemory<double> Times,
        Memory<ClosureStatus> Statuses,
        CollisionStep Step
    ) : IJob<CollisionTarget>
    {
        public void Do(CollisionTarget collisions, int cell)
        {
            int width = IsDistribution ? collisions.NodeCount : collisions.MomentCount;
            double time = Times.Span[Times.Length == 1 ? 0 : cell];
            Span<double> values = Cells.Span.Slice(cell * width, width);
            Statuses.Span[cell] = collisions.RelaxCell(values, IsDistribution, time, Step);
        }
    }
}
