using Kinetic.IO.Arrays.Formats;
using Kinetic.IO.Files;
using Kinetic.IO.Storage;
using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.IO.Tables;

/// <summary>
/// The moments of a table or an array, to read a run of cells at a time. A table is checked whole when it is opened, and
/// then waits in a scratch file, so memory does not grow with the cells.
/// </summary>
internal sealed class MomentSource : IDisposable
{
    private const int WindowValues = 1 << 19;

    private readonly Spool<double> _spool = new();
    private InputFile? _input;
    private StoredArray? _array;
    private List<int>? _numbers;

    /// <summary>Opens a file as <see cref="MomentTable.Read"/> does.</summary>
    public MomentSource(string path, VelocityGrid? grid, CancellationToken cancellation = default)
    {
        try
        {
            if (IsArray(path))
            {
                OpenArray(path);
            }
            else
            {
                ReadTable(path, grid, cancellation);
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public int Order { get; private set; }

    /// <summary>The dimensions that count cells.</summary>
    public long[] CellShape { get; private set; } = [];

    public int CellCount => (int)StoredArray.SizeOf(CellShape);

    public bool IsWide { get; private set; } = true;

    /// <summary>The number that the file gives a cell.</summary>
    public int NumberOf(int cell) => _numbers?[cell] ?? cell;

    /// <summary>The cells in order, in runs that hold at most some number.</summary>
    public IEnumerable<Piece> Runs(int most) => Piece.Of(CellShape, most);

    public void Read(Piece cells, Span<double> values)
    {
        int count = Moments.Count(Order);
        if (_array is null)
        {
            _spool.Read(cells.First * count, values[..(cells.Length * count)]);
        }
        else
        {
            _array.Read(
                [.. cells.Runs.Select(run => run with { To = run.To * count }), new Run(0, count, 1, 1)],
                values
            );
        }
    }

    public void Dispose()
    {
        _spool.Dispose();
        _input?.Dispose();
    }

    // Only a file with a length is looked into, since a look would use up the start of a pipe.
    private static bool IsArray(string path)
    {
        if (!Paths.HasContents(path))
        {
            return false;
        }

        using InputFile input = InputFile.Open(path);
        return NpyHeader.IsIn(input);
    }

    private static InvalidDataException Missing(string path, MomentRows rows, int cell, int moment)
    {
        int omitted = Array.FindIndex([0, 1, 2], axis =>
            rows.Omits[axis] && MomentLayout.Of(rows.Order).Power(moment, axis) > 0
        );
        string place = rows.HasCells && !rows.IsWide ? $"cell {cell}: " : "";
        return omitted >= 0
            ? Refusal.Of(
                path,
                $"the header is missing the column k{"xyz"[omitted]}, which only a grid with one node along v{"xyz"[omitted]} can do without."
            )
            : Refusal.Of(
                path,
                $"{place}the moment {MomentTable.Name(moment)} is missing. Order {rows.Order} needs every kx + ky + kz ≤ {rows.Order}."
            );
    }

    // Along an axis of one node, a moment is that node's velocity times the moment below it.
    private static double? Derive(MomentLayout layout, int moment, ReadOnlySpan<double> cell, double?[] onlyNodes)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            if (onlyNodes[axis] is double node && layout.Power(moment, axis) > 0)
            {
                return node * cell[layout.Neighbour(moment, axis, -1)];
            }
        }

        return null;
    }

    private void OpenArray(string path)
    {
        InputFile input = _input = InputFile.Open(path);
        StoredArray array = _array = input.Guard(() => NpyHeader.Read(input).ArrayIn(input));
        Order = Enumerable
            .Range(2, MomentRows.HighestOrder - 1)
            .FirstOrDefault(order => array.Shape is [.., long count] && count == Moments.Count(order));
        if (
            Order == 0
            || StoredArray.SizeOf(array.Shape[..^1]) is double cells && (cells == 0 || cells > ArrayLayout.MaxCellCount)
        )
        {
            string need =
                Order == 0
                    ? "its last dimension must be the 10, 20, 35, 56, … moments of an order from 2 to 10"
                    : $"it must have from 1 to {ArrayLayout.MaxCellCount} cells";
            throw Refusal.Of(path, $"it has the shape {NpyHeader.Tuple(array.Shape)}, but {need}.");
        }

        CellShape = array.Shape[..^1];
        if (CellShape.Length == 0)
        {
            double[] values = new double[Moments.Count(Order)];
            Read(Runs(1).Single(), values);
            if (Array.FindIndex(values, value => !double.IsFinite(value)) is >= 0 and int bad)
            {
                throw Refusal.Of(path, $"the moment {MomentTable.Name(bad)} is {values[bad]}, but it must be finite.");
            }
        }
    }

    private void ReadTable(string path, VelocityGrid? grid, CancellationToken cancellation)
    {
        using MomentRows rows = new(path, cancellation);
        _numbers =
            rows.Cells.Count > 0 ? rows.Cells : throw Refusal.Of(path, $"there are no moments below the header.");
        Order = rows.Order;
        IsWide = rows.IsWide;
        CellShape = rows.HasCells ? [_numbers.Count] : [];

        // With no grid to say otherwise, an axis that has no column is unused.
        double?[] onlyNodes =
        [
            .. rows.Omits.Select(
                (isOmitted, axis) =>
                    grid is null ? (isOmitted ? 0 : (double?)null)
                    : grid[axis].Count == 1 ? grid[axis].Nodes[0]
                    : null
            ),
        ];
        MomentLayout layout = MomentLayout.Of(Order);
        int window = Math.Min(WindowValues / layout.Count, _numbers.Count);
        double[] values = new double[window * layout.Count];
        int[] lines = new int[values.Length];
        for (int first = 0; first < _numbers.Count; first += window)
        {
            cancellation.ThrowIfCancellationRequested();
            int length = Math.Min(window, _numbers.Count - first) * layout.Count;
            rows.Gather(first, values.AsSpan(0, length), lines);
            for (int at = 0; at < length; at++)
            {
                (int cell, int moment) = Math.DivRem(at, layout.Count);
                if (lines[at] == 0)
                {
                    values[at] = Derive(layout, moment, values.AsSpan(at - moment), onlyNodes)
                        ?? throw Missing(path, rows, _numbers[first + cell], moment);
                }

                _spool.Add(values[at]);
            }
        }
    }
}
