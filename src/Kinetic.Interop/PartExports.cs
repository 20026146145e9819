using System.Runtime.InteropServices;
using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Threading;
using static Kinetic.Interop.Boundary;

namespace Kinetic.Interop;

/// <summary>Collisions, walls, forces and physical quantities, for arrays of cells. kinetic.h describes each function.</summary>
internal static unsafe class PartExports
{
    [UnmanagedCallersOnly(EntryPoint = "kinetic_collisions_create")]
    public static int CreateCollisions(nint grid, int order, int model, double prandtl, nint* collisions) =>
        Handles.Create(collisions, () =>
            new Collisions(Handles.Get<VelocityGrid>(grid), order, (CollisionModel)model, prandtl)
        );

    [UnmanagedCallersOnly(EntryPoint = "kinetic_collisions_factor")]
    public static int Factor(nint collisions, double* factor) =>
        Run(() => At(factor) = Handles.Get<Collisions>(collisions).Target.FrequencyFactor);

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
            Collisions own = Handles.Get<Collisions>(collisions);
            int count = SpanOf(statuses, cells).Length;
            Rows given = new(moments, length, count, own.MomentCount);
            Rows found = new(targets, length, count, own.MomentCount);
            using SoleUse use = new(ref own.Users);
            for (int cell = 0; cell < count; cell++)
            {
                statuses[cell] = (int)own.Target.GetMoments(given[cell], found[cell]);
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
            Collisions own = Handles.Get<Collisions>(collisions);
            int count = SpanOf(statuses, cells).Length;
            Rows given = new(moments, momentsLength, count, own.MomentCount);
            Rows found = new(f, fLength, count, own.Nodes);
            using SoleUse use = new(ref own.Users);
            for (int cell = 0; cell < count; cell++)
            {
                statuses[cell] = (int)own.Target.GetDistribution(given[cell], found[cell]);
            }

            return Ok;
        }
        catch (Exception failure)
        {
            return Report(failure);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "kinetic_wall_create")]
    public static int CreateWall(
        nint grid,
        int order,
        int axis,
        int side,
        double temperature,
        double* velocity,
        nint* wall
    ) =>
        Handles.Create(wall, () =>
            new DiffuseWall(
                Handles.Get<VelocityGrid>(grid),
                order,
                (Axis)axis,
                (WallSide)side,
                temperature,
                VectorOf(SpanOf(velocity, 3))
            )
        );

    [UnmanagedCallersOnly(EntryPoint = "kinetic_wall_reflect")]
    public static int Reflect(nint wall, double* incident, double* emitted, nuint length, int* statuses, nuint cells)
    {
        try
        {
            DiffuseWall own = Handles.Get<DiffuseWall>(wall);
            int count = SpanOf(statuses, cells).Length;
            Rows given = new(incident, length, count, WidthOf(length, count));
            Rows found = new(emitted, length, count, WidthOf(length, count));
            for (int cell = 0; cell < count; cell++)
            {
                statuses[cell] = (int)own.Reflect(given[cell], found[cell]);
            }

            return Ok;
        }
        catch (Exception failure)
        {
            return Report(failure);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "kinetic_transform")]
    public static int Transform(
        double* moments,
        double* moved,
        nuint length,
        double* matrices,
        nuint matricesLength,
        double* shifts,
        nuint shiftsLength,
        nuint cells
    )
    {
        try
        {
            int count = (int)Guard.Range(cells, 0, int.MaxValue, "The number of cells");
            int width = WidthOf(length, count);
            Rows given = new(moments, length, count, width);
            Rows found = new(moved, length, count, width);
            bool sharesMatrix = matricesLength == 9;
            bool sharesShift = shiftsLength == 3;
            Rows matrix = new(matrices, matricesLength, sharesMatrix ? 1 : count, 9);
            Rows shift = new(shifts, shiftsLength, sharesShift ? 1 : count, 3);
            for (int cell = 0; cell < count; cell++)
            {
                Moments.Transform(
                    given[cell],
                    matrix[sharesMatrix ? 0 : cell],
                    VectorOf(shift[sharesShift ? 0 : cell]),
                    found[cell]
                );
            }

            return Ok;
        }
        catch (Exception failure)
        {
            return Report(failure);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "kinetic_quantities_of")]
    public static int QuantitiesOf(double* moments, nuint length, int dimensions, Quantities* quantities, nuint cells)
    {
        try
        {
            int count = SpanOf(quantities, cells).Length;
            Rows given = new(moments, length, count, WidthOf(length, count));
            for (int cell = 0; cell < count; cell++)
            {
                quantities[cell] = Quantities.Of(GasState.Of(given[cell], dimensions));
            }

            return Ok;
        }
        catch (Exception failure)
        {
            return Report(failure);
        }
    }

    private static int WidthOf(nuint length, int cells) => checked((int)(length / (nuint)Math.Max(cells, 1)));

    private static Vector3D VectorOf(ReadOnlySpan<double> values) => new(values[0], values[1], values[2]);

    private sealed class Collisions(VelocityGrid grid, int order, CollisionModel model, double prandtl)
    {
        public int Users;

        public CollisionTarget Target { get; } = new(grid, order, model, prandtl);

        public int MomentCount { get; } = Moments.Count(order);

        public int Nodes { get; } = grid.Count;
    }
}
