using Kinetic.Simd;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Interop;

/// <summary>
/// The functions of kinetic.h, which describes each. One returns what its last parameter receives. This part has handles,
/// grids and moments.
/// </summary>
internal static partial class Api
{
    private const int HighestOrder = 11;

    public static int VectorBits() => VectorWidth.Bits;

    public static void Free(Handle handle) => handle.Free();

    public static void Cancel(Handle handle) => handle.As<Cancellable>().Cancel();

    public static object GridUniform(Span<int> counts, Span<double> first, Span<double> last) =>
        new VelocityGrid(
            VelocityAxis.Uniform(counts[0], first[0], last[0]),
            VelocityAxis.Uniform(counts[1], first[1], last[1]),
            VelocityAxis.Uniform(counts[2], first[2], last[2])
        );

    public static object GridCreate(Span<int> counts, Values<double> nodes, Values<double> weights)
    {
        Range[] axes = RangesOf(counts, nodes, least: 1, VelocityAxis.MaxCount, "nodes");
        VelocityAxis Along(int axis) => new(nodes.Span[axes[axis]], weights.Span[axes[axis]]);
        return new VelocityGrid(Along(0), Along(1), Along(2));
    }

    public static object GridCovering(Values<Gas> gases, int count, double reach) =>
        VelocityGrid.Covering(Gas.StatesOf(gases), count, reach);

    public static void GridCounts(Handle grid, Span<int> counts)
    {
        VelocityGrid own = grid.Pieces.Grid;
        (counts[0], counts[1], counts[2]) = (own.X.Count, own.Y.Count, own.Z.Count);
    }

    public static void GridAxis(Handle grid, int axis, Values<double> nodes, Values<double> weights) =>
        Give(grid.Pieces.Grid[(Axis)axis], nodes, weights);

    public static void AxisHermite(double temperature, double centre, Values<double> nodes, Values<double> weights) =>
        Give(VelocityAxes.Hermite(nodes.Count, temperature, centre), nodes, weights);

    public static void AxisHalfRangeHermite(double temperature, Values<double> nodes, Values<double> weights) =>
        Give(VelocityAxes.HalfRangeHermite(nodes.Count, temperature), nodes, weights);

    public static void AxisPanels(Values<double> edges, Values<double> nodes, Values<double> weights) =>
        Give(
            VelocityAxes.Panels(nodes.Count / Math.Max(1, edges.Count - 1), edges.Span),
            nodes,
            weights,
            "as many in each panel"
        );

    public static void AxisStretched(
        double first,
        double last,
        double width,
        Values<double> centres,
        Values<double> nodes,
        Values<double> weights
    ) => Give(VelocityAxes.Stretched(nodes.Count, first, last, width, centres.Span), nodes, weights);

    public static nuint MomentCount(int order) =>
        (nuint)Moments.Count((int)Guard.Range(order, 0, HighestOrder, "The order"));

    public static nuint MomentIndex(int a, int b, int c)
    {
        Guard.Range((double)a + b + c, 0, HighestOrder, "The order");
        return (nuint)Moments.IndexOf(a, b, c);
    }

    public static object CalculatorCreate(Handle grid, int order) =>
        new Cancellable<(MomentCalculator, VelocityGrid)>((new(grid.Pieces, order), grid.Pieces.Grid));

    public static void CalculatorMoments(Handle calculator, Values<double> f, Values<double> moments)
    {
        var own = calculator.As<Cancellable<(MomentCalculator Calculator, VelocityGrid Grid)>>();
        using SoleUse use = own.Begin(out _);
        own.Value.Calculator.Compute(f.Span, moments.Span);
        if (!Fields.Survey(moments.Span).IsFinite)
        {
            Guard.Finite(f.Span, own.Value.Grid);
            throw new ArgumentException("A moment overflows. Give the data in other units.");
        }
    }

    public static void QuantitiesOf(Values<double> moments, int dimensions, Values<Quantities> quantities)
    {
        PinnedRows<double> given = moments.Rows(quantities.Count);
        for (int cell = 0; cell < quantities.Count; cell++)
        {
            quantities.Span[cell] = Quantities.Of(
                dimensions == 0 ? GasState.Of(given[cell]) : GasState.Of(given[cell], dimensions)
            );
        }
    }

    /// <summary>Where each axis has its values, in an array of those of all three.</summary>
    private static Range[] RangesOf(Span<int> counts, Values<double> all, int least, int most, string name)
    {
        int[] sizes = [.. counts];
        Array.ForEach(sizes, size => Guard.Range(size, least, most, $"A count of {name}"));
        Guard.Length(all.Span, sizes.Sum(), "the sum of the counts", name);
        return [0..sizes[0], sizes[0]..^sizes[2], ^sizes[2]..];
    }

    private static void Give(
        VelocityAxis axis,
        Values<double> nodes,
        Values<double> weights,
        string meaning = "one per node of the axis"
    )
    {
        nodes.Fill(axis.Nodes, meaning);
        weights.Fill(axis.Weights, meaning);
    }
}
