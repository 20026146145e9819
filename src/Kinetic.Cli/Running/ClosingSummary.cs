using Kinetic.IO;
using Kinetic.Solvers;

namespace Kinetic.Cli;

/// <summary>What <c>close</c> prints. JSON lines go out as they come, and for people it keeps only a few cells.</summary>
internal sealed class ClosingSummary(TextWriter output, int order, VelocityGrid grid, bool isJson)
{
    private const int MostCellsShown = 10;

    private readonly string[] _names =
    [
        .. Enumerable.Range(0, Moments.Count(order + 1)).Skip(Moments.Count(order)).Select(MomentTable.Name),
    ];
    private readonly GridAdvice _advice = new(grid);
    private readonly Dictionary<string, int> _statuses = [];
    private readonly List<CellReport> _failed = [];
    private readonly List<CellReport> _good = [];

    public bool IsAsAsked => _failed.Count == 0;

    public void Add(CellReport report, ReadOnlySpan<double> moments)
    {
        List<CellReport> shown = report.IsAsAsked ? _good : _failed;
        if (shown.Count < MostCellsShown)
        {
            shown.Add(report);
        }

        if (isJson)
        {
            output.WriteLine(report.ToJson(_names));
            return;
        }

        _statuses[report.Status] = _statuses.GetValueOrDefault(report.Status) + 1;
        _advice.Add(report, moments);
    }

    public void Finish()
    {
        if (isJson)
        {
            return;
        }

        CellReport[] shown = [.. _failed.Concat(_good).Take(MostCellsShown)];
        Say($"Order {order} on {grid} nodes: {(shown.Length == 1 ? shown[0] : CellReport.Tally(_statuses))}");
        foreach (string advice in _advice.Lines())
        {
            Say($"{advice}");
        }

        if (shown is [CellReport only])
        {
            Say($"\nNext moments (kx,ky,kz):");
            for (int i = 0; i < _names.Length; i++)
            {
                Say($"  {_names[i], -8} {only.Next[i], 19:g12}");
            }

            return;
        }

        Say($"\nNext moments along vx, for up to {MostCellsShown} cells, failures first. --json gives all.");
        foreach (CellReport report in shown)
        {
            Say($"  cell {report.Cell}: M({_names[0]}) = {report.Next[0]:g12}; {report}");
        }
    }

    private void Say(FormattableString line) => output.WriteLine(FormattableString.Invariant(line));
}
