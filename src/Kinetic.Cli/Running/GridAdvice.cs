using Kinetic.IO;
using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Cli;

/// <summary>Turns what the solves found out about the grid into the options to change.</summary>
internal static class GridAdvice
{
    // The trapezoidal rule integrates a Gaussian to 6e-5 at this resolution, and this containment cuts off 5e-4 of one.
    private const double LeastResolution = 0.7;
    private const double LeastContainment = 3.5;

    public static IEnumerable<string> For(CellReport[] reports, MomentTable table, VelocityGrid grid)
    {
        double[] Values(string fact) => [.. reports.Select(report => report[fact]).OfType<double>()];
        string Cells(int count) => reports.Length == 1 ? "the cell" : $"{count} of {reports.Length} cells";

        double[] coarse = [.. Values("resolution").Where(value => value < LeastResolution)];
        double[] narrow = [.. Values("containment").Where(value => value < LeastContainment)];
        int[] given = [grid.X.Count, grid.Y.Count, grid.Z.Count];
        int[] needed = [.. given.Select((count, axis) => IsUnused(table, axis) ? 1 : count)];
        if (coarse.Length > 0 && !needed.SequenceEqual(given))
        {
            yield return $"The moments have no spread along some axes. Leave those out with --grid {string.Join(',', needed)}.";
        }
        else if (coarse.Length > 0)
        {
            yield return FormattableString.Invariant(
                $"The grid is too coarse for {Cells(coarse.Length)}: the thermal speed is down to {coarse.Min():g2} of the spacing, and needs {LeastResolution}. Raise --grid, or narrow --extent."
            );
        }

        if (narrow.Length > 0)
        {
            yield return FormattableString.Invariant(
                $"The grid cuts off the tails of {Cells(narrow.Length)}: it ends {narrow.Min():g2} thermal speeds from the mean, and needs {LeastContainment}. Widen --extent."
            );
        }

        int stopped = reports.Count(report => report.Status == CellReport.Word(ClosureStatus.StepLimit));
        if (stopped > 0)
        {
            yield return $"The step limit stopped {Cells(stopped)}. Raise --max-steps, or lower --lambda.";
        }
    }

    private static bool IsUnused(MomentTable table, int axis)
    {
        int count = Moments.Count(table.Order);
        int square = MomentLayout.Of(2).Neighbour(0, axis, 2);
        return Enumerable.Range(0, table.Cells.Count).All(cell => table.Values.Span[(cell * count) + square] == 0);
    }
}
