using Kinetic.Solvers;

namespace Kinetic.Cli;

/// <summary>Gathers what the solves find out about the grid, and turns it into the options to change.</summary>
internal sealed class GridAdvice(VelocityGrid grid)
{
    // The trapezoidal rule integrates a Gaussian to 6e-5 at this resolution, and this containment cuts off 5e-4 of one.
    private const double LeastResolution = 0.7;
    private const double LeastContainment = 3.5;

    private readonly bool[] _isUsed = new bool[3];
    private (int Cells, double Least) _coarse = (0, LeastResolution);
    private (int Cells, double Least) _narrow = (0, LeastContainment);
    private int _stopped;
    private int _cells;

    public void Add(CellReport report, ReadOnlySpan<double> moments)
    {
        _cells++;
        _stopped += report.Status == CellReport.Word(ClosureStatus.StepLimit) ? 1 : 0;
        if (report["resolution"] is double resolution and < LeastResolution)
        {
            _coarse = (_coarse.Cells + 1, Math.Min(_coarse.Least, resolution));
        }

        if (report["containment"] is double containment and < LeastContainment)
        {
            _narrow = (_narrow.Cells + 1, Math.Min(_narrow.Least, containment));
        }

        _isUsed[0] |= moments[Moments.IndexOf(2, 0, 0)] != 0;
        _isUsed[1] |= moments[Moments.IndexOf(0, 2, 0)] != 0;
        _isUsed[2] |= moments[Moments.IndexOf(0, 0, 2)] != 0;
    }

    public IEnumerable<string> Lines()
    {
        string Cells(int count) => _cells == 1 ? "the cell" : $"{count} of {_cells} cells";
        int[] given = [grid.X.Count, grid.Y.Count, grid.Z.Count];
        int[] needed = [.. given.Select((count, axis) => _isUsed[axis] ? count : 1)];
        if (_coarse.Cells > 0 && !needed.SequenceEqual(given))
        {
            yield return $"The moments have no spread along some axes. Leave those out with --grid {string.Join(',', needed)}.";
        }
        else if (_coarse.Cells > 0)
        {
            yield return FormattableString.Invariant(
                $"The grid is too coarse for {Cells(_coarse.Cells)}: the thermal speed is down to {_coarse.Least:g2} of the spacing, and needs {LeastResolution}. Raise --grid, or narrow --extent."
            );
        }

        if (_narrow.Cells > 0)
        {
            yield return FormattableString.Invariant(
                $"The grid cuts off the tails of {Cells(_narrow.Cells)}: it ends {_narrow.Least:g2} thermal speeds from the mean, and needs {LeastContainment}. Widen --extent."
            );
        }

        if (_stopped > 0)
        {
            yield return $"The step limit stopped {Cells(_stopped)}. Raise --max-steps, or lower --lambda.";
        }
    }
}
