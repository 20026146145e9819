using System.Globalization;
using Kinetic.IO.Arrays.Formats;
using Kinetic.IO.Files;
using Kinetic.IO.Storage;
using Kinetic.IO.Tables;
using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.IO;

/// <summary>
/// The moments of one cell or many. They come from a table with the columns <c>kx,ky,kz,value</c> and perhaps
/// <c>cell</c>; from a wide one, with a row for each cell and columns such as <c>M210</c>; or from a .npy array.
/// </summary>
public sealed class MomentTable
{
    /// <summary>The most moments of all the cells together.</summary>
    internal const int MostValues = 1 << 28;

    private MomentTable(int order, int[] cells, double[] values, long[] cellShape)
    {
        Order = order;
        Cells = cells;
        Values = values;
        CellShape = cellShape;
    }

    /// <summary>The highest total order among the rows.</summary>
    public int Order { get; }

    /// <summary>The numbers in the cell column, increasing. Without that column, they count from 0.</summary>
    public IReadOnlyList<int> Cells { get; }

    /// <summary>One cell after another, each laid out as <see cref="Moments"/> says.</summary>
    public ReadOnlyMemory<double> Values { get; }

    /// <summary>
    /// Whether the file is of a form for many cells: it has a cell column, a row for each, or a dimension for them.
    /// </summary>
    public bool HasCellColumn => CellShape.Length > 0;

    /// <summary>The dimensions that count cells.</summary>
    internal long[] CellShape { get; }

    internal bool IsWide { get; private init; }

    /// <summary>Reads a file in any usual encoding, separator and number style. Rows may come in any order.</summary>
    /// <param name="path">The file, of at most 2 GiB.</param>
    /// <param name="grid">If given, moments along its axes of one node may be left out.</param>
    /// <remarks>
    /// With many cells a value may be blank, NaN or infinite, since one bad cell must not stop the others.
    /// </remarks>
    /// <exception cref="InvalidDataException">
    /// A moment is missing or repeated, or a line cannot be read. The message names it.
    /// </exception>
    public static MomentTable Read(string path, VelocityGrid? grid = null)
    {
        if (IsArray(path))
        {
            return ReadArray(path);
        }

        MomentRows rows = new(path);
        int[] cells = [.. rows.Cells];
        if (cells.Length == 0)
        {
            throw Refusal.Of(path, $"there are no moments below the header.");
        }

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
        List<double> values = [];
        MomentLayout layout = MomentLayout.Of(rows.Order);
        foreach (int cell in cells)
        {
            for (int i = 0; i < layout.Count; i++)
            {
                values.Add(rows[cell, i] ?? Derive(layout, i, values, onlyNodes) ?? throw Missing(path, rows, cell, i));
            }
        }

        return new MomentTable(rows.Order, cells, [.. values], rows.HasCells ? [cells.Length] : [])
        {
            IsWide = rows.IsWide,
        };
    }

    /// <summary>Writes moments with every digit, one cell after another.</summary>
    /// <param name="writer">Where to write.</param>
    /// <param name="moments">The moments of one cell, up to any order.</param>
    /// <param name="cell">
    /// The number for the cell column, or null for none. The header goes before cell 0 and before a cell without a
    /// number.
    /// </param>
    public static void Write(TextWriter writer, ReadOnlySpan<double> moments, int? cell = null)
    {
        ArgumentNullException.ThrowIfNull(writer);
        writer.Write(cell is null or 0 ? Header(hasCells: cell is not null) : "");
        WriteRows(writer, moments, first: 0, cell);
    }

    internal static string Header(bool hasCells) => hasCells ? "cell,kx,ky,kz,value\n" : "kx,ky,kz,value\n";

    /// <summary>Writes a row for each of a run of moments, which starts at some index.</summary>
    internal static void WriteRows(TextWriter writer, ReadOnlySpan<double> moments, int first, int? cell)
    {
        string separator = cell is null ? "" : ",";
        for (int i = 0; i < moments.Length; i++)
        {
            writer.Write(
                string.Create(CultureInfo.InvariantCulture, $"{cell}{separator}{Name(first + i)},{moments[i]:R}\n")
            );
        }
    }

    internal static string Name(int moment) => Moments.PowersOf(moment) is (int a, int b, int c) ? $"{a},{b},{c}" : "";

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

    private static MomentTable ReadArray(string path)
    {
        using InputFile input = InputFile.Open(path);
        StoredArray array = input.Guard(() => NpyHeader.Read(input).ArrayIn(input));
        int order = Enumerable
            .Range(2, MomentRows.HighestOrder - 1)
            .FirstOrDefault(order => array.Shape is [.., long count] && count == Moments.Count(order));
        double size = StoredArray.SizeOf(array.Shape);
        if (order == 0 || size is 0 or > MostValues)
        {
            string need =
                order == 0
                    ? "its last dimension must be the 10, 20, 35, 56, … moments of an order from 2 to 10"
                    : $"it must have from 1 to {MostValues} moments";
            throw Refusal.Of(path, $"it has the shape {NpyHeader.Tuple(array.Shape)}, but {need}.");
        }

        double[] values = new double[(int)size];
        array.Read(Piece.Around(0, array.Shape, values.Length).Runs, values);
        if (array.Shape.Length == 1 && Array.FindIndex(values, value => !double.IsFinite(value)) is >= 0 and int bad)
        {
            throw Refusal.Of(path, $"the moment {Name(bad)} is {values[bad]}, but it must be finite.");
        }

        return new MomentTable(
            order,
            [.. Enumerable.Range(0, values.Length / Moments.Count(order))],
            values,
            array.Shape[..^1]
        )
        {
            IsWide = true,
        };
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
                $"{place}the moment {Name(moment)} is missing. Order {rows.Order} needs every kx + ky + kz ≤ {rows.Order}."
            );
    }

    // Along an axis of one node, a moment is that node's velocity times the moment below it.
    private static double? Derive(MomentLayout layout, int moment, List<double> values, double?[] onlyNodes)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            if (onlyNodes[axis] is double node && layout.Power(moment, axis) > 0)
            {
                return node * values[^(moment - layout.Neighbour(moment, axis, -1))];
            }
        }

        return null;
    }
}
