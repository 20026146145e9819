using System.Globalization;
using Kinetic.IO.Arrays.Formats;
using Kinetic.Solvers;

namespace Kinetic.IO.Tables;

/// <summary>The same run of moments for each of some cells, to write a cell at a time in any of the three forms.</summary>
/// <param name="First">The index of each cell's first moment.</param>
/// <param name="Count">The moments of a cell.</param>
/// <param name="CellShape">The dimensions that count cells. With none, the long form has no cell column.</param>
internal sealed record MomentSheet(int First, int Count, long[] CellShape)
{
    public byte[] ArrayHeader => NpyHeader.For([.. CellShape, Count]);

    public string Header(bool isWide) =>
        isWide
            ? $"cell,{string.Join(',', Enumerable.Range(First, Count).Select(WideName))}\n"
            : MomentTable.Header(hasCells: CellShape.Length > 0);

    public void Write(TextWriter writer, bool isWide, int cell, ReadOnlySpan<double> values)
    {
        if (!isWide)
        {
            MomentTable.WriteRows(writer, values, First, CellShape.Length > 0 ? cell : null);
            return;
        }

        writer.Write(cell.ToString(CultureInfo.InvariantCulture));
        foreach (double value in values)
        {
            writer.Write(',');
            writer.Write(value.ToString("R", CultureInfo.InvariantCulture));
        }

        writer.Write('\n');
    }

    private static string WideName(int moment)
    {
        (int a, int b, int c) = Moments.PowersOf(moment);
        return Math.Max(a, Math.Max(b, c)) < 10 ? $"M{a}{b}{c}" : $"M_{a}_{b}_{c}";
    }
}
