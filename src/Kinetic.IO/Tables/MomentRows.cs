using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using Kinetic.IO.Files;
using Kinetic.IO.Tables.Text;
using Kinetic.Solvers;

namespace Kinetic.IO.Tables;

/// <summary>
/// The moments that a text table lists, in its long form or its wide one, before they are checked for gaps.
/// </summary>
internal sealed partial class MomentRows : IDisposable
{
    public const int HighestOrder = 10;

    // The columns of the long form.
    private const int Kx = 0;
    private const int Value = 1;
    private const int Ky = 2;
    private const int Kz = 3;
    private const int Cell = 4;

    private readonly string _path;
    private readonly CancellationToken _cancellation;
    private readonly Spool<Row> _rows = new();

    // The range of the cells in each block of rows, so that a sorted table is passed over only once.
    private readonly List<(int Least, int Most)> _blocks = [];
    private readonly List<int> _cells = [];
    private int _sortedCells;
    private Row[] _block = [];

    public MomentRows(string path, CancellationToken cancellation)
    {
        using TextTable table = new(path, required: 2, ["kx", "value", "ky", "kz", "cell"], WideNames);
        IsWide = table.Names[0] != "kx";
        HasCells = IsWide || table.Has(Cell);
        Omits = [false, !IsWide && !table.Has(Ky), !IsWide && !table.Has(Kz)];
        _path = path;
        _cancellation = cancellation;
        try
        {
            Action<TextTable> read = IsWide ? ReadWide : ReadLong;
            read(table);
        }
        catch
        {
            Dispose();
            throw;
        }

        SortCells();
    }

    public bool IsWide { get; }

    public bool HasCells { get; }

    /// <summary>For each axis, whether the table has no column for its power.</summary>
    public bool[] Omits { get; }

    public int Order { get; private set; }

    /// <summary>Their numbers, increasing.</summary>
    public List<int> Cells => _cells;

    /// <summary>Lays out the moments of a run of cells.</summary>
    /// <param name="first">The place of the first in <see cref="Cells"/>.</param>
    /// <param name="values">Receives all the moments to the order, a cell after another.</param>
    /// <param name="lines">Receives the line of each, or 0 if the table has none for it.</param>
    public void Gather(int first, Span<double> values, Span<int> lines)
    {
        int count = Moments.Count(Order);
        ReadOnlySpan<int> cells = CollectionsMarshal.AsSpan(_cells).Slice(first, values.Length / count);
        _block = _block.Length > 0 ? _block : new Row[Math.Min(_rows.Count, Spool<Row>.BlockLength)];
        lines.Clear();
        for (int block = 0; block < _blocks.Count; block++)
        {
            if (_blocks[block].Most < cells[0] || _blocks[block].Least > cells[^1])
            {
                continue;
            }

            long start = (long)block * _block.Length;
            Span<Row> rows = _block.AsSpan(0, (int)Math.Min(_block.Length, _rows.Count - start));
            _rows.Read(start, rows);
            foreach (Row row in rows)
            {
                if (row.Cell < cells[0] || row.Cell > cells[^1])
                {
                    continue;
                }

                int at = (cells.BinarySearch(row.Cell) * count) + row.Moment;
                if (lines[at] > 0)
                {
                    throw Refusal.Of(
                        _path,
                        $"line {row.Line}: the moment {MomentTable.Name(row.Moment)} is repeated: it is on line {lines[at]} too."
                    );
                }

                values[at] = row.Value;
                lines[at] = row.Line;
            }
        }
    }

    public void Dispose() => _rows.Dispose();

    private static string[]? WideNames(string[] header)
    {
        string[] moments = [.. header.Where(name => WideName().IsMatch(name))];
        return
            moments.Length >= 3 || (moments.Length > 0 && (header.Contains("cell") || moments.Length == header.Length))
            ? ["cell", .. moments]
            : null;
    }

    [GeneratedRegex(
        @"^m_?[(\[]?(?:([0-9])([0-9])([0-9])|(?<1>[0-9]{1,3})[_,](?<2>[0-9]{1,3})[_,](?<3>[0-9]{1,3}))[)\]]?$"
    )]
    private static partial Regex WideName();

    private void ReadLong(TextTable table)
    {
        while (table.Read())
        {
            int Whole(int column, int most) => table.Has(column) ? table.Whole(column, most) : 0;
            int moment = IndexOf(table, Whole(Kx, 999), Whole(Ky, 999), Whole(Kz, 999));
            Add(table, Whole(Cell, int.MaxValue), moment, NumberIn(table, Value));
        }
    }

    private void ReadWide(TextTable table)
    {
        int[] moments =
        [
            .. table
                .Names.Skip(1)
                .Select(name => WideName().Match(name).Groups)
                .Select(powers => IndexOf(table, Power(powers[1]), Power(powers[2]), Power(powers[3]))),
        ];
        while (table.Read())
        {
            // pandas writes a cell of NaN as separators alone. Skipping it would renumber all the later cells.
            int blanks = table.Has(0) || _cells.Count == 0 ? 0 : table.BlankRowsBefore;
            for (int blank = 0; blank < blanks; blank++)
            {
                int place = _cells.Count;
                Array.ForEach(moments, moment => Add(table, place, moment, double.NaN));
            }

            int cell = table.Has(0) ? table.Whole(0, int.MaxValue) : _cells.Count;
            for (int i = 0; i < moments.Length; i++)
            {
                Add(table, cell, moments[i], NumberIn(table, i + 1));
            }
        }

        static int Power(Group digits) => int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture);
    }

    private double NumberIn(TextTable table, int column) =>
        HasCells && table.IsBlank(column) ? double.NaN : table.Number(column);

    private int IndexOf(TextTable table, int a, int b, int c)
    {
        Order = Math.Max(Order, a + b + c);
        return Order <= HighestOrder
            ? Moments.IndexOf(a, b, c)
            : throw table.Fault($"the moment {a},{b},{c} has order {Order}, but the limit is {HighestOrder}.");
    }

    private void Add(TextTable table, int cell, int moment, double value)
    {
        if (!double.IsFinite(value) && !HasCells)
        {
            throw table.Fault($"the moment {MomentTable.Name(moment)} is {value}, but it must be finite.");
        }

        if (_rows.Count % Spool<Row>.BlockLength == 0)
        {
            _cancellation.ThrowIfCancellationRequested();
            _blocks.Add((cell, cell));
        }

        _blocks[^1] = (Math.Min(_blocks[^1].Least, cell), Math.Max(_blocks[^1].Most, cell));
        _rows.Add(new Row(value, cell, moment, table.Line));
        if (_cells.Count == 0 || _cells[^1] != cell)
        {
            _cells.Add(cell);
        }

        // Rows in another order name each cell many times.
        if (_cells.Count > (2 * _sortedCells) + 1024)
        {
            SortCells();
        }
    }

    private void SortCells()
    {
        _cells.Sort();
        _sortedCells = 0;
        for (int i = 0; i < _cells.Count; i++)
        {
            if (i == 0 || _cells[i] != _cells[_sortedCells - 1])
            {
                _cells[_sortedCells++] = _cells[i];
            }
        }

        CollectionsMarshal.SetCount(_cells, _sortedCells);
    }

    [StructLayout(LayoutKind.Sequential, Pack = 4)]
    private readonly record struct Row(double Value, int Cell, int Moment, int Line);
}
