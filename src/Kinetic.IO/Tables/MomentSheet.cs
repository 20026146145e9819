using System.Globalization;
using System.Runtime.InteropServices;
using Kinetic.IO.Arrays.Formats;
using Kinetic.Solvers;

namespace Kinetic.IO.Tables;

/// <summary>The same run of moments for each of some cells, to write in any of the three forms.</summary>
/// <param name="First">The index of each cell's first moment.</param>
/// <param name="Values">One cell after another.</param>
/// <param name="Cells">Their numbers.</param>
/// <param name="CellShape">The dimensions that count them. With none, the long form has no cell column.</param>
internal sealed record MomentSheet(int First, double[] Values, IReadOnlyList<int> Cells, long[] CellShape)
{
    private int Count => Values.Length / Cells.Count;

    public void WriteArray(Stream stream)
    {
        stream.Write(NpyHeader.For([.. CellShape, Count]));
        for (int cell = 0; cell < Cells.Count; cell++)
        {
            stream.Write(MemoryMarshal.AsBytes(Values.AsSpan(cell * Count, Count)));
        }
    }

    public void WriteLong(TextWriter writer)
    {
        bool hasCells = CellShape.Length > 0;
        writer.Write(MomentTable.Header(hasCells));
        for (int cell = 0; cell < Cells.Count; cell++)
        {
            MomentTable.WriteRows(writer, Values.AsSpan(cell * Count, Count), First, hasCells ? Cells[cell] : null);
        }
    }

    public void WriteWide(TextWriter writer)
    {
        writer.Write($"cell,{string.Join(',', Enumerable.Range(First, Count).Select(WideName))}\n");
        for (int cell = 0; cell < Cells.Count; cell++)
        {
            IEnumerable<string> row = new ArraySegment<double>(Values, cell * Count, Count).Select(value =>
                value.ToString("R", CultureInfo.InvariantCulture)
            );
            writer.Write($"{Cells[cell]},{string.Join(',', row)}\n");
        }
    }

    private static string WideName(int moment)
    {
        (int a, int b, int c) = Moments.PowersOf(moment);
        return Math.Max(a, Math.Max(b, c)) < 10 ? $"M{a}{b}{c}" : $"M_{a}_{b}_{c}";
    }
}
