using System.Globalization;
using Kinetic.IO.Files;
using Kinetic.IO.Tables;
using Kinetic.Solvers;

namespace Kinetic.IO;

/// <summary>
/// The moments of one cell or many. They come from a table with the columns <c>kx,ky,kz,value</c> and perhaps
/// <c>cell</c>; from a wide one, with a row for each cell and columns such as <c>M210</c>; or from a .npy array.
/// </summary>
public sealed class MomentTable
{
    /// <summary>The most moments of all the cells together.</summary>
    internal const int MostValues = 1 << 28;

    private MomentTable(int order, int[] cells, double[] values, bool hasCells)
    {
        Order = order;
        Cells = cells;
        Values = values;
        HasCellColumn = hasCells;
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
    public bool HasCellColumn { get; }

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
        using MomentSource source = new(path, grid);
        long size = (long)source.CellCount * Moments.Count(source.Order);
        double[] values =
            size <= MostValues
                ? new double[size]
                : throw Refusal.Of(path, $"it is too large: it has {size} moments, and the limit is {MostValues}.");
        source.Read(source.Runs(source.CellCount).Single(), values);
        return new MomentTable(
            source.Order,
            [.. Enumerable.Range(0, source.CellCount).Select(source.NumberOf)],
            values,
            source.CellShape.Length > 0
        );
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
}
