using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Solvers.Closure.Pieces;

/// <summary>The half-range fluxes of one set of moments, in a row for each cell.</summary>
internal readonly record struct FluxRows(PinnedRows<double> Positive, PinnedRows<double> Negative);

/// <summary>The arguments of a flow's solve, with a row for each cell.</summary>
internal readonly record struct FlowRows(
    PinnedRows<double> Moments,
    PinnedRows<double> States,
    FluxRows Fluxes,
    PinnedRows<FlowResult> Results
)
{
    private static readonly string[] Names = ["moments", "states", "positive", "negative"];

    public static FlowRows Of(ReadOnlySpan<PinnedRows<double>> arrays, PinnedRows<FlowResult> results) =>
        new(arrays[0], arrays[1], new(arrays[2], arrays[3]), results);

    /// <summary>Refuses arrays that share memory. Only a cell's own fluxes may take the place of its moments.</summary>
    public static void RequireApart(ReadOnlySpan<PinnedRows<double>> arrays, int cells)
    {
        for (int i = 0; i < Names.Length; i++)
        {
            for (int j = i + 1; j < Names.Length; j++)
            {
                if (arrays[i].Overlaps(arrays[j], cells, exceptOwn: i == 0 && j is (2 or 3)))
                {
                    Guard.ThrowOverlap(Names[i], Names[j]);
                }
            }
        }
    }
}
