using System.Globalization;
using Kinetic.IO.Files;
using Kinetic.IO.Tables.Text;
using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.IO;

/// <summary>
/// The moments of one cell or many, from a CSV file with the columns <c>kx,ky,kz,value</c> and perhaps <c>cell</c>.
/// </summary>
public sealed class MomentTable
{
    private const int Value = 3;
    private const int Cell = 4;
    private const int HighestOrder = 10;

    private MomentTable(int order, int[] cells, double[] values, bool hasCellColumn)
    {
        Order = order;
        Cells = cells;
        Values = values;
        HasCellColumn = hasCellColumn;
    }

    /// <summary>The highest total order among the rows.</summary>
    public int Order { get; }

    /// <summary>The numbers in the cell column, increasing. Without that column, the single number 0.</summary>
    public IReadOnlyList<int> Cells { get; }

    /// <summary>One cell after another, each laid out as <see cref="Moments"/> says.</summary>
    public ReadOnlyMemory<double> Values { get; }

    /// <summary>Whether the file has a cell column.</summary>
    public bool HasCellColumn { get; }

    /// <summary>Reads a file in any usual encoding, separator and number style. Rows may come in any order.</summary>
    /// <param name="path">The file, of at most 2 GiB.</param>
    /// <param name="grid">If given, moments along its axes of one node may be left out.</param>
    /// <remarks>
    /// With a cell column a value may be NaN or infinite, since one bad cell must not stop the others.
    /// </remarks>
    /// <exception cref="InvalidDataException">
    /// A moment is missing or repeated, or a line cannot be read. The message names it.
    /// </exception>
    public static MomentTable Read(string path, VelocityGrid? grid = null)
    {
        using TextTable table = new(path, required: 4, "kx", "ky", "kz", "value", "cell");
        Dictionary<(int Cell, int Moment), (double Value, int Line)> rows = [];
        SortedSet<int> cells = [];
        int order = 0;
        while (table.Read())
        {
            int a = table.Whole(0, 999);
            int b = table.Whole(1, 999);
            int c = table.Whole(2, 999);
            int cell = table.Has(Cell) ? table.Whole(Cell, int.MaxValue) : 0;
            double value = table.Number(Value);
            if ((order = Math.Max(order, a + b + c)) > HighestOrder)
            {
                throw table.Fault($"the moment {a},{b},{c} has order {order}, but the limit is {HighestOrder}.");
            }

            if (!double.IsFinite(value) && !table.Has(Cell))
            {
                throw table.Fault($"the moment {a},{b},{c} is {value}, but it must be finite.");
            }

            if (!rows.TryAdd((cell, Moments.IndexOf(a, b, c)), (value, table.Line)))
            {
                throw table.Fault(
                    $"the moment {a},{b},{c} is repeated: it is on line {rows[(cell, Moments.IndexOf(a, b, c))].Line} too."
                );
            }

            cells.Add(cell);
        }

        if (rows.Count == 0)
        {
            throw Refusal.Of(path, $"there are no moments below the header.");
        }

        List<double> values = [];
        MomentLayout layout = MomentLayout.Of(order);
        foreach (int cell in cells)
        {
            for (int i = 0; i < layout.Count; i++)
            {
                values.Add(
                    rows.TryGetValue((cell, i), out (double Value, int Line) row)
                        ? row.Value
                        : Derive(layout, i, values, grid)
                            ?? throw Refusal.Of(
                                path,
                                $"{(table.Has(Cell) ? $"cell {cell}: " : "")}the moment {Name(i)} is missing. Order {order} needs every kx + ky + kz ≤ {order}."
                            )
                );
            }
        }

        return new MomentTable(order, [.. cells], [.. values], table.Has(Cell));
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
        writer.Write(
            cell is null ? "kx,ky,kz,value\n"
            : cell == 0 ? "cell,kx,ky,kz,value\n"
            : ""
        );
        for (int i = 0; i < moments.Length; i++)
        {
            writer.Write(
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"{cell}{(cell is null ? "" : ",")}{Name(i)},{moments[i]:R}\n"
                )
            );
        }
    }

    internal static string Name(int moment) => Moments.PowersOf(moment) is (int a, int b, int c) ? $"{a},{b},{c}" : "";

    // Along an axis of one node, a moment is that node's velocity times the moment below it.
    private static double? Derive(MomentLayout layout, int moment, List<double> values, VelocityGrid? grid)
    {
        for (int axis = 0; axis < 3 && grid is not null; axis++)
        {
            if (grid[axis].Count == 1 && layout.Power(moment, axis) > 0)
            {
                return grid[axis].Nodes[0] * values[^(moment - layout.Neighbour(moment, axis, -1))];
            }
        }

        return null;
    }
}
