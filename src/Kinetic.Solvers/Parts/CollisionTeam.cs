using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Threading;

namespace Kinetic.Solvers.Parts;

/// <summary>The arguments of a collision step for many cells.</summary>
internal readonly record struct CollisionRows(
    int Cells,
    PinnedRows<double> Values,
    PinnedRows<double> Carried,
    PinnedRows<double> Times,
    CollisionStep Step
);

internal delegate ClosureStatus CellStep<in TWorker>(TWorker worker, in CollisionRows rows, int cell);

/// <summary>Takes any kind of collision step in many cells, on several threads.</summary>
internal sealed class CollisionTeam<TWorker>(int threads, Func<TWorker> newWorker)
{
    // A step takes a fraction of a microsecond, which is too little to hand out singly.
    private const int Share = 32;

    private readonly Team<TWorker, Job> _team = new(threads, newWorker);

    public int Threads => _team.Workers.Length;

    /// <summary>The calling thread's.</summary>
    public TWorker First => _team.Workers[0];

    public void Run(
        CellStep<TWorker> take,
        LooseRows<double> values,
        LooseRows<double> carried,
        ReadOnlySpan<double> times,
        Span<ClosureStatus> statuses,
        CancellationToken cancellation,
        CollisionStep step = CollisionStep.Exact,
        bool isSlow = false
    )
    {
        Job job = new(_team, take, statuses.Length, step, isSlow ? 1 : Share, cancellation);
        Pinning.Run(job, statuses, values, carried, CellRows.EachOrOne(times, statuses.Length, 1));
    }

    private struct Job(
        Team<TWorker, Job> team,
        CellStep<TWorker> take,
        int cells,
        CollisionStep step,
        int share,
        CancellationToken cancellation
    ) : IJob<TWorker>, IRowWork<ClosureStatus>
    {
        private CollisionRows _rows;
        private PinnedRows<ClosureStatus> _statuses;

        public void Run(ReadOnlySpan<PinnedRows<double>> arrays, PinnedRows<ClosureStatus> results)
        {
            if (arrays[0].Overlaps(arrays[1], cells))
            {
                throw new ArgumentException("The moments and the quantity that the gas carries share memory.");
            }

            _rows = new CollisionRows(cells, arrays[0], arrays[1], arrays[2], step);
            _statuses = results;
            team.Run(cells, this, cancellation, share);
        }

        public readonly void Do(TWorker worker, int cell) => _statuses[cell][0] = take(worker, _rows, cell);
    }
}
