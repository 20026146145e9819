namespace Kinetic.Cli;

/// <summary>
/// Gathers the reports on a part's cells from any thread. It keeps nothing per cell, unless JSON lines are wanted.
/// </summary>
internal sealed class CompressionSummary(IReadOnlyList<long> ids, bool keepsJson)
{
    private readonly Lock _adding = new();
    private readonly SortedDictionary<string, int> _statuses = [];
    private readonly SortedDictionary<int, string> _json = [];
    private CellReport? _last;
    private double _error;
    private double _momentError;

    public IEnumerable<string> JsonLines => _json.Values;

    public int Cells { get; private set; }

    public int SignedCells { get; private set; }

    public bool IsAsAsked { get; private set; } = true;

    public void Add(CellReport report)
    {
        using Lock.Scope one = _adding.EnterScope();
        Cells++;
        SignedCells += report[Methods.Signed] is null ? 0 : 1;
        _last = report;
        IsAsAsked = IsAsAsked && report.IsAsAsked;
        _statuses[report.Status] = _statuses.GetValueOrDefault(report.Status) + 1;
        _error = Math.Max(_error, (double)report[Methods.Error]!);
        _momentError = Math.Max(_momentError, (double)report[Methods.MomentError]!);
        if (keepsJson)
        {
            CellReport named =
                ids.Count == 0 ? report : report with { Facts = [.. report.Facts, ("id", ids[report.Cell])] };
            _json[report.Cell] = named.ToJson([]);
        }
    }

    public override string ToString() =>
        Cells == 1
            ? $"{_last}"
            : FormattableString.Invariant(
                $"{CellReport.Tally(_statuses)}; largest error {_error:g3}, moment error {_momentError:g3}"
            );
}
