using System.Runtime.InteropServices;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Checks;
using static Kinetic.Interop.Boundary;

namespace Kinetic.Interop;

/// <summary>Pieces, and the axes that suit them. kinetic.h describes each function.</summary>
internal static unsafe class PiecesExports
{
    [UnmanagedCallersOnly(EntryPoint = "kinetic_pieces_create")]
    public static int Create(nint grid, int* counts, double* cuts, nuint length, nint* pieces) =>
        Handles.Create(pieces, () =>
        {
            int[] sizes = [.. SpanOf(counts, 3)];
            Array.ForEach(sizes, size => Guard.Range(size, 0, VelocityPieces.MaxCount, "A count of cuts"));
            Span<double> all = SpanOf(cuts, length);
            Guard.Length(all, sizes.Sum(), "the sum of the counts", nameof(cuts));
            return new VelocityPieces(
                Handles.PiecesOf(grid).Grid,
                all[..sizes[0]],
                all.Slice(sizes[0], sizes[1]),
                all[^sizes[2]..]
            );
        });

    [UnmanagedCallersOnly(EntryPoint = "kinetic_pieces_covering")]
    public static int Covering(Gas* gases, nuint length, int dimensions, int order, nint* pieces) =>
        Handles.Create(pieces, () => VelocityPieces.Covering(Gas.StatesOf(SpanOf(gases, length)), dimensions, order));

    [UnmanagedCallersOnly(EntryPoint = "kinetic_pieces_refined")]
    public static int Refined(Gas* gases, nuint length, int dimensions, int order, int refinement, nint* pieces) =>
        Handles.Create(pieces, () =>
            VelocityPieces.Covering(Gas.StatesOf(SpanOf(gases, length)), dimensions, order, refinement)
        );

    [UnmanagedCallersOnly(EntryPoint = "kinetic_pieces_density")]
    public static int GetDensity(nint pieces, double* density) =>
        Run(() => At(density) = Handles.PiecesOf(pieces).Density);

    [UnmanagedCallersOnly(EntryPoint = "kinetic_pieces_with_density")]
    public static int WithDensity(nint pieces, double density, nint* scaled) => Handles.Create(scaled, () =>
        {
            VelocityPieces own = Handles.PiecesOf(pieces);
            return new VelocityPieces(own.Grid, own.CutsAlong(Axis.X), own.CutsAlong(Axis.Y), own.CutsAlong(Axis.Z))
            {
                Density = density,
            };
        });

    [UnmanagedCallersOnly(EntryPoint = "kinetic_pieces_counts")]
    public static int Counts(nint pieces, int* counts) =>
        Run(() =>
        {
            for (int axis = 0; axis < 3; axis++)
            {
                SpanOf(counts, 3)[axis] = Handles.PiecesOf(pieces).CutsAlong((Axis)axis).Length + 1;
            }
        });

    [UnmanagedCallersOnly(EntryPoint = "kinetic_pieces_cuts")]
    public static int Cuts(nint pieces, int axis, double* cuts, nuint length) =>
        Run(() =>
        {
            ReadOnlySpan<double> own = Handles.PiecesOf(pieces).CutsAlong((Axis)axis);
            Guard.Length(SpanOf(cuts, length), own.Length, "one per cut of the axis", nameof(cuts));
            own.CopyTo(SpanOf(cuts, length));
        });

    [UnmanagedCallersOnly(EntryPoint = "kinetic_pieces_sum")]
    public static int Sum(nint pieces, double* moments, nuint length, double* whole, nuint wholeLength, nuint cells)
    {
        try
        {
            VelocityPieces own = Handles.PiecesOf(pieces);
            int count = CountOf(cells);
            PinnedRows<double> given = RowsOf(moments, length, cells);
            PinnedRows<double> found = RowsOf(whole, wholeLength, cells);
            for (int cell = 0; cell < count; cell++)
            {
                own.Sum(given[cell], found[cell]);
            }

            return Ok;
        }
        catch (Exception failure)
        {
            return Report(failure);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "kinetic_axis_hermite")]
    public static int Hermite(double temperature, double centre, double* nodes, double* weights, nuint length) =>
        Give(count => VelocityAxes.Hermite(count, temperature, centre), nodes, weights, length);

    [UnmanagedCallersOnly(EntryPoint = "kinetic_axis_half_range_hermite")]
    public static int HalfRangeHermite(double temperature, double* nodes, double* weights, nuint length) =>
        Give(count => VelocityAxes.HalfRangeHermite(count, temperature), nodes, weights, length);

    [UnmanagedCallersOnly(EntryPoint = "kinetic_axis_panels")]
    public static int Panels(double* edges, nuint edgesLength, double* nodes, double* weights, nuint length) =>
        Give(
            count =>
                VelocityAxes.Panels(
                    count / Math.Max(1, SpanOf(edges, edgesLength).Length - 1),
                    SpanOf(edges, edgesLength)
                ),
            nodes,
            weights,
            length
        );

    [UnmanagedCallersOnly(EntryPoint = "kinetic_axis_stretched")]
    public static int Stretched(
        double first,
        double last,
        double width,
        double* centres,
        nuint centresLength,
        double* nodes,
        double* weights,
        nuint length
    ) =>
        Give(
            count => VelocityAxes.Stretched(count, first, last, width, SpanOf(centres, centresLength)),
            nodes,
            weights,
            length
        );

    private static int Give(Func<int, VelocityAxis> axisOf, double* nodes, double* weights, nuint length) =>
        Run(() =>
        {
            VelocityAxis axis = axisOf(SpanOf(nodes, length).Length);
            Guard.Length(SpanOf(nodes, length), axis.Count, "as many in each panel", nameof(nodes));
            axis.Nodes.CopyTo(SpanOf(nodes, length));
            axis.Weights.CopyTo(SpanOf(weights, length));
        });
}
