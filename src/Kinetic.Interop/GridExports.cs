using System.Runtime.InteropServices;
using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Grids.Sums;
using static Kinetic.Interop.Boundary;

namespace Kinetic.Interop;

/// <summary>Grids and moments. kinetic.h describes each function.</summary>
internal static unsafe class GridExports
{
    private const int HighestOrder = 11;

    [UnmanagedCallersOnly(EntryPoint = "kinetic_grid_uniform")]
    public static int Uniform(int* counts, double* first, double* last, nint* grid) => Handles.Create(grid, () =>
        {
            VelocityAxis Along(int axis) =>
                VelocityAxis.Uniform(SpanOf(counts, 3)[axis], SpanOf(first, 3)[axis], SpanOf(last, 3)[axis]);
            return new VelocityGrid(Along(0), Along(1), Along(2));
        });

    [UnmanagedCallersOnly(EntryPoint = "kinetic_grid_create")]
    public static int Create(int* counts, double* nodes, double* weights, nuint length, nint* grid) =>
        Handles.Create(grid, () =>
        {
            int[] sizes = [.. SpanOf(counts, 3)];
            Array.ForEach(sizes, size => Guard.Range(size, 1, VelocityAxis.MaxCount, "A count of nodes"));
            Guard.Length(SpanOf(nodes, length), sizes.Sum(), "the sum of the counts", nameof(nodes));

            VelocityAxis Along(int axis)
            {
                int start = sizes[..axis].Sum();
                return new VelocityAxis(
                    SpanOf(nodes, length).Slice(start, sizes[axis]),
                    SpanOf(weights, length).Slice(start, sizes[axis])
                );
            }

            return new VelocityGrid(Along(0), Along(1), Along(2));
        });

    [UnmanagedCallersOnly(EntryPoint = "kinetic_grid_counts")]
    public static int Counts(nint grid, int* counts) =>
        Run(() =>
        {
            for (int axis = 0; axis < 3; axis++)
            {
                SpanOf(counts, 3)[axis] = Handles.PiecesOf(grid).Grid[axis].Count;
            }
        });

    [UnmanagedCallersOnly(EntryPoint = "kinetic_grid_axis")]
    public static int GetAxis(nint grid, int axis, double* nodes, double* weights, nuint length) =>
        Run(() =>
        {
            VelocityAxis line = Handles.PiecesOf(grid).Grid[(Axis)axis];
            Guard.Length(SpanOf(nodes, length), line.Count, "one per node of the axis", nameof(nodes));
            line.Nodes.CopyTo(SpanOf(nodes, length));
            line.Weights.CopyTo(SpanOf(weights, length));
        });

    [UnmanagedCallersOnly(EntryPoint = "kinetic_moment_count")]
    public static int MomentCount(int order, nuint* count) =>
        Run(() => At(count) = (nuint)Moments.Count((int)Guard.Range(order, 0, HighestOrder, "The order")));

    [UnmanagedCallersOnly(EntryPoint = "kinetic_moment_index")]
    public static int MomentIndex(int a, int b, int c, nuint* index) =>
        Run(() =>
        {
            Guard.Range((double)a + b + c, 0, HighestOrder, "The order");
            At(index) = (nuint)Moments.IndexOf(a, b, c);
        });

    [UnmanagedCallersOnly(EntryPoint = "kinetic_calculator_create")]
    public static int CreateCalculator(nint grid, int order, nint* calculator) =>
        Handles.Create(calculator, () => new Calculator(Handles.PiecesOf(grid), order));

    [UnmanagedCallersOnly(EntryPoint = "kinetic_calculator_moments")]
    public static int Compute(nint calculator, double* f, nuint fLength, double* moments, nuint momentsLength)
    {
        try
        {
            Handles.Get<Calculator>(calculator).Compute(SpanOf(f, fLength), SpanOf(moments, momentsLength));
            return Ok;
        }
        catch (Exception failure)
        {
            return Report(failure);
        }
    }

    private sealed class Calculator(VelocityPieces pieces, int order)
    {
        private readonly MomentCalculator _calculator = new(pieces, order);
        private int _users;

        public void Compute(ReadOnlySpan<double> f, Span<double> moments)
        {
            using SoleUse use = new(ref _users);
            _calculator.Compute(f, moments);
            if (!Fields.Survey(moments).IsFinite)
            {
                Guard.Finite(f, pieces.Grid);
                throw new ArgumentException("A moment overflows. Give the data in other units.");
            }
        }
    }
}
