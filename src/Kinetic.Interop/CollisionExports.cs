using System.Runtime.InteropServices;
using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Threading;
using static Kinetic.Interop.Boundary;

namespace Kinetic.Interop;

/// <summary>Collisions, for arrays of cells. kinetic.h describes each function.</summary>
internal static unsafe class CollisionExports
{
    [UnmanagedCallersOnly(EntryPoint = "kinetic_collisions_create")]
    public static int CreateCollisions(nint grid, int order, int model, double prandtl, nint* collisions) =>
        Handles.Create(collisions, () =>
            new CollisionTarget(Handles.PiecesOf(grid), order, (CollisionModel)model, prandtl)
        );

    [UnmanagedCallersOnly(EntryPoint = "kinetic_collisions_factor")]
    public static int Factor(nint collisions, double* factor) =>
        Run(() => At(factor) = Handles.Get<CollisionTarget>(collisions).FrequencyFactor);

    [UnmanagedCallersOnly(EntryPoint = "kinetic_collisions_moments")]
    public static int TargetMoments(
        nint collisions,
        double* moments,
        double* targets,
        nuint length,
        int* statuses,
        nuint cells
    )
    {
        try
        {
            CollisionTarget own = Handles.Get<CollisionTarget>(collisions);
            int count = SpanOf(statuses, cells).Length;
            Rows given = new(moments, length, count, own.MomentCount);
            Rows found = new(targets, length, count, own.MomentCount);
            for (int cell = 0; cell < count; cell++)
            {
                statuses[cell] = (int)own.GetMoments(given[cell], found[cell]);
            }

            return Ok;
        }
        catch (Exception failure)
        {
            return Report(failure);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "kinetic_collisions_distributions")]
    public static int TargetDistributions(
        nint collisions,
        double* moments,
        nuint momentsLength,
        double* f,
        nuint fLength,
        int* statuses,
        nuint cells
    )
    {
        try
        {
            CollisionTarget own = Handles.Get<CollisionTarget>(collisions);
            int count = SpanOf(statuses, cells).Length;
            Rows given = new(moments, momentsLength, count, own.MomentCount);
            Rows found = new(f, fLength, count, own.NodeCount);
            for (int cell = 0; cell < count; cell++)
            {
                statuses[cell] = (int)own.GetDistribution(given[cell], found[cell]);
            }

            return Ok;
        }
        catch (Exception failure)
        {
            return Report(failure);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "kinetic_collision_batch_create")]
    public static int CreateBatch(nint grid, int order, int model, double prandtl, int threads, nint* batch) =>
        Handles.Create(batch, () =>
            new Batch(threads, () => new CollisionTarget(Handles.PiecesOf(grid), order, (CollisionModel)model, prandtl))
        );

    [UnmanagedCallersOnly(EntryPoint = "kinetic_collisions_relax")]
    public static int Relax(
        nint collisions,
        double* values,
        nuint length,
        int isDistribution,
        double* times,
        nuint timesLength,
        int step,
        int* statuses,
        nuint cells
    )
    {
        try
        {
            Batch? batch = Handles.Get<object>(collisions) as Batch;
            CollisionTarget first = batch?.Team.Workers[0] ?? Handles.Get<CollisionTarget>(collisions);
            int count = SpanOf(statuses, cells).Length;
            Job job = new()
            {
                Values = new Rows(values, length, count, isDistribution != 0 ? first.NodeCount : first.MomentCount),
                IsDistribution = isDistribution != 0,
                Times = Rows.EachOrOne(times, timesLength, count, 1),
                Step = (CollisionStep)step,
                Statuses = statuses,
            };
            if (batch is null)
            {
                for (int cell = 0; cell < count; cell++)
                {
                    job.Do(first, cell);
                }
            }
            else
            {
                using SoleUse use = batch.Begin(out CancellationToken cancellation);
                batch.Team.Run(count, job, cancellation, job.IsDistribution ? 1 : CollisionBatch.Share);
            }

            return Ok;
        }
        catch (Exception failure)
        {
            return Report(failure);
        }
    }

    /// <summary>As the job of a <see cref="CollisionBatch"/>, on arrays that may be longer than a span can be.</summary>
    private readonly struct Job : IJob<CollisionTarget>
    {
        public Rows Values { get; init; }

        public bool IsDistribution { get; init; }

        public Rows Times { get; init; }

        public CollisionStep Step { get; init; }

        public int* Statuses { get; init; }

        public void Do(CollisionTarget collisions, int cell) =>
            Statuses[cell] = (int)collisions.RelaxCell(Values[cell], IsDistribution, Times[cell][0], Step);
    }

    private sealed class Batch(int threads, Func<CollisionTarget> newTarget) : Cancellable
    {
        public Team<CollisionTarget, Job> Team { get; } = new(threads, newTarget);
    }
}
