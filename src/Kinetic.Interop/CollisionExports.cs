using System.Runtime.InteropServices;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Checks;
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
            PinnedRows<double> given = RowsOf(moments, length, cells, own.MomentCount);
            PinnedRows<double> found = RowsOf(targets, length, cells, own.MomentCount);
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
            PinnedRows<double> given = RowsOf(moments, momentsLength, cells, own.MomentCount);
            PinnedRows<double> found = RowsOf(f, fLength, cells, own.NodeCount);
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
            new Cancellable<CollisionBatch>(new(Handles.PiecesOf(grid), order, (CollisionModel)model, prandtl, threads))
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
            Span<ClosureStatus> outcomes = SpanOf((ClosureStatus*)statuses, cells, nameof(statuses));
            PinnedRows<double> time = EachOrOne(times, timesLength, cells, 1);
            if (Handles.Get<object>(collisions) is Cancellable<CollisionBatch> batch)
            {
                using SoleUse use = batch.Begin(out CancellationToken cancellation);
                batch.Value.RelaxRows(
                    TableOf(values, length, cells),
                    isDistribution != 0,
                    SpanOf(times, timesLength),
                    outcomes,
                    (CollisionStep)step,
                    cancellation
                );
                return Ok;
            }

            CollisionTarget own = Handles.Get<CollisionTarget>(collisions);
            PinnedRows<double> rows = RowsOf(
                values,
                length,
                cells,
                isDistribution != 0 ? own.NodeCount : own.MomentCount
            );
            for (int cell = 0; cell < outcomes.Length; cell++)
            {
                outcomes[cell] = own.RelaxCell(rows[cell], isDistribution != 0, time[cell][0], (CollisionStep)step);
            }

            return Ok;
        }
        catch (Exception failure)
        {
            return Report(failure);
        }
    }
}
