using System.Text.RegularExpressions;
using Kinetic.IO.Files;

namespace Kinetic.IO.Tables.Text;

/// <summary>
/// Rows of named columns as spreadsheets and Fortran write them. The header shows the separator: commas, semicolons,
/// tabs or spaces. Titles above it, comments, empty rows and columns with other names are skipped.
/// </summary>
internal sealed partial class TextTable : IDisposable
{
    private const int MostTitleLines = 1000;
    private const string CommentMarks = "#!%";

    private readonly string _path;

    private readonly TextLines _lines;
    private readonly NumberReader _numbers = new();
    private readonly List<Range> _fields = [];
    private string[] _names;
    private int[] _columns = [];
    private bool _isTabbed;
    private int _marked;
    private char[] _row = new char[256];
    private char _separator;
    private int _width;

    /// <param name="path">The file.</param>
    /// <param name="required">How many of the names, from the first, must be there.</param>
    /// <param name="names">The columns, which are then asked for by their place here.</param>
    /// <param name="otherNames">
    /// Given a header in lower case without those, returns the columns of another form, or null.
    /// </param>
    public TextTable(string path, int required, string[] names, Func<string[], string[]?>? otherNames = null)
    {
        _path = path;
        _names = names;
        _lines = new TextLines(path);
        try
        {
            FindHeader(required, otherNames);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public int Line => _lines.Number;

    /// <summary>The names of the form that the header has.</summary>
    public IReadOnlyList<string> Names => _names;

    /// <summary>How many rows with all their separators and no data came just before this one.</summary>
    public int BlankRowsBefore { get; private set; }

    /// <summary>Whether the row marks a field out, but leaves it empty. A row that was cut short does not.</summary>
    public bool IsBlank(int column) =>
        _columns[column] < _marked && (_columns[column] >= _fields.Count || Field(_columns[column]).IsEmpty);

    public bool Has(int column) => _columns[column] >= 0;

    /// <summary>Moves to the next row that has data.</summary>
    public bool Read()
    {
        BlankRowsBefore = 0;
        while (_lines.TryRead(out ReadOnlySpan<char> line))
        {
            if (IsComment(line))
            {
                continue;
            }

            if (_isTabbed)
            {
                _separator = line.Count('\t') == _width - 1 && !line.Trim().Contains(' ') ? '\t' : ' ';
            }

            if (Split(line) == 0 || RepeatsHeader())
            {
                BlankRowsBefore += _fields.Count == 0 && _marked == _width ? 1 : 0;
                continue;
            }

            // Without separators to mark it, a missing field would shift the others.
            if (_fields.Count > _width || (_separator == ' ' && _fields.Count < _width))
            {
                string? absent = _fields.Count > _width ? _names.Where((_, i) => !Has(i)).FirstOrDefault() : null;
                string question = absent is null ? "" : $" Is the header missing the column {absent}?";
                string commas = _separator == ',' ? " Decimal commas need semicolons between the fields." : "";
                throw Fault($"it has {_fields.Count} fields, but the header has {_width}.{question}{commas}");
            }

            return true;
        }

        return _numbers.DoubtfulLine is > 0 and int doubtful && _separator != ';'
            ? throw Refusal.Of(
                _path,
                $"line {doubtful}: the number is ambiguous, since its comma may be decimal or group thousands. Use a decimal point and no grouping."
            )
            : false;
    }

    public ReadOnlySpan<char> Text(int column) =>
        _columns[column] < _fields.Count && Field(_columns[column]) is { IsEmpty: false } text
            ? text
            : throw Fault($"the {_names[column]} column is empty.");

    public double Number(int column) =>
        _numbers.Parse(Text(column), Line, out double value) is string fault
            ? throw Fault($"{_names[column]} {Refusal.Quote(Text(column))} {fault}.")
            : value;

    public int Whole(int column, int most) =>
        Number(column) is double value && value >= 0 && value <= most && value == Math.Floor(value)
            ? (int)value
            : throw Fault($"{_names[column]} {Refusal.Quote(Text(column))} must be a whole number from 0 to {most}.");

    public InvalidDataException Fault(FormattableString cause) =>
        Refusal.Of(_path, $"line {Line}: {FormattableString.Invariant(cause)}");

    public void Dispose() => _lines.Dispose();

    // A spreadsheet's error values start like comments, but skipping them would lose rows in silence.
    private static bool IsComment(ReadOnlySpan<char> line) =>
        line.TrimStart().TrimStart('"') is { IsEmpty: false } start
        && (
            CommentMarks.Contains(start[0], StringComparison.Ordinal)
            || start.StartsWith("//")
            || start.StartsWith("```")
        )
        && !ErrorValue().IsMatch(start);

    [GeneratedRegex(@"^#(N/A|[A-Z/0]+[!?])(\W|$)")]
    private static partial Regex ErrorValue();

    private void FindHeader(int required, Func<string[], string[]?>? otherNames)
    {
        (int Found, int Line, string Missing) nearest = default;
        while (Line < MostTitleLines && _lines.TryRead(out ReadOnlySpan<char> line))
        {
            // NumPy's savetxt and gnuplot put the header in a comment.
            line = line.TrimStart('\uFEFF').TrimStart(' ').TrimStart(CommentMarks);
            foreach (char separator in ",;\t |")
            {
                _separator = separator;
                _width = Split(line);
                string[] header = [.. Enumerable.Range(0, _width).Select(i => Field(i).ToString().ToLowerInvariant())];
                string[] missing = [.. _names.Take(required).Except(header)];
                string[]? names = missing.Length == 0 ? _names : otherNames?.Invoke(header);
                if (names is not null)
                {
                    _names = names;
                    Bind(header);
                    return;
                }

                nearest =
                    required - missing.Length > nearest.Found
                        ? (required - missing.Length, Line, string.Join(", ", missing))
                        : nearest;
            }
        }

        string expected = string.Join(',', _names.Take(required));
        throw nearest.Found > 0
            ? Refusal.Of(
                _path,
                $"line {nearest.Line}: the header is missing the column {nearest.Missing}. It must name {expected}."
            )
            : Refusal.Of(
                _path,
                $"{(Line <= 1 ? "it is empty" : "there is no header")}: a line must name the columns {expected}."
            );
    }

    private void Bind(string[] header)
    {
        _columns = new int[_names.Length];
        for (int i = 0; i < _names.Length; i++)
        {
            if ((_columns[i] = Array.IndexOf(header, _names[i])) != Array.LastIndexOf(header, _names[i]))
            {
                throw Fault($"the header has the column {_names[i]} twice.");
            }
        }

        // Fortran and people pad with tabs and spaces alike, unless a name has a space in it or is empty.
        _isTabbed =
            _separator == '\t'
            && !header.Any(name => name.Length == 0 || name.Contains(' ', StringComparison.Ordinal))
            && _width == _columns.Count(column => column >= 0);
    }

    // Files that were joined end to end have their header again in the middle.
    private bool RepeatsHeader()
    {
        for (int i = 0; i < _names.Length; i++)
        {
            if (
                Has(i)
                && !(
                    _columns[i] < _fields.Count
                    && Field(_columns[i]).TrimStart('\uFEFF').Equals(_names[i], StringComparison.OrdinalIgnoreCase)
                )
            )
            {
                return false;
            }
        }

        return true;
    }

    private ReadOnlySpan<char> Field(int index) => _row.AsSpan(_fields[index]).Trim().Trim("\"'").Trim();

    /// <summary>Finds the fields, without the empty ones at the end, and returns their number.</summary>
    private int Split(ReadOnlySpan<char> line)
    {
        _row = line.Length > _row.Length ? new char[line.Length] : _row;
        line.CopyTo(_row);
        _fields.Clear();
        bool isQuoted = false;
        for (int i = 0, start = 0; i <= line.Length; i++)
        {
            bool isEnd =
                i == line.Length || (!isQuoted && line[i] is '#' or '!' && i > 0 && char.IsWhiteSpace(line[i - 1]));
            isQuoted ^= !isEnd && line[i] == '"';
            if (isEnd || (!isQuoted && (line[i] == _separator || (_separator == ' ' && line[i] == '\t'))))
            {
                if (i > start || _separator != ' ')
                {
                    _fields.Add(start..i);
                }

                start = i + 1;
                i = isEnd ? line.Length : i;
            }
        }

        _marked = _fields.Count;
        while (_fields.Count > 0 && Field(_fields.Count - 1).TrimEnd('\u001a').IsEmpty)
        {
            _fields.RemoveAt(_fields.Count - 1);
        }

        return _fields.Count;
    }
}
