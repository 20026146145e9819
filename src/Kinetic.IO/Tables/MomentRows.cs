using System.Globalization;
using System.Text.RegularExpressions;
using Kinetic.IO.Tables.Text;
using Kinetic.Solvers;

namespace Kinetic.IO.Tables;

/// <summary>
/// The moments that a text table lists, in its long form or its wide one, before they are checked for gaps.
/// </summary>
internal sealed partial class MomentRows
{
    public const int HighestOrder = 10;

    // The columns of the long form.
    private const int Kx = 0;
    private const int Value = 1;
    private const int Ky = 2;
    private const int Kz = 3;
    private const int Cell = 4;

    private readonly SortedSet<int> _cells = [];
    private readonly Dictionary<(int Cell, int Moment), (double Value, int Line)> _values = [];

    public MomentRows(string path)
    {
        using TextTable table = new(path, required: 2, ["kx", "value", "ky", "kz", "cell"], WideNames);
        IsWide = table.Names[0] != "kx";
        HasCells = IsWide || table.Has(Cell);
        Omits = [false, !IsWide && !table.Has(Ky), !IsWide && !table.Has(Kz)];
        if (IsWide)
        {
            ReadWide(table);
        }
        else
        {
            ReadLong(table);
        }
    }

    public bool IsWide { get; }

    public bool HasCells { get; }

    /// <summary>For each axis, whether the table has no column for its power.</summary>
    public bool[] Omits { get; }

    public int Order { get; private set; }

    public IEnumerable<int> Cells => _cells;

    public double? this[int cell, int moment] =>
        _values.TryGetValue((cell, moment), out (double Value, int Line) row) ? row.Value : null;

    private static string[]? WideNames(string[] header)
    {
        string[] moments = [.. header.Where(name => WideName().IsMatch(name))];
        return moments.Length >= 3 ? ["cell", .. moments] : null;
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

        if (!_values.TryAdd((cell, moment), (value, table.Line)))
        {
            throw table.Fault(
                $"the moment {MomentTable.Name(moment)} is repeated: it is on line {_values[(cell, moment)].Line} too."
            );
        }

        _cells.Add(cell);
    }
}
