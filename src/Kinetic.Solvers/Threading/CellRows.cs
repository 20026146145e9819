using System.Runtime.CompilerServices;
using CommunityToolkit.HighPerformance;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Solvers.Threading;

/// <summary>Checks that an argument of a batch has a row for each cell.</summary>
internal static class CellRows
{
    public static LooseRows<double> Of(
        ReadOnlySpan2D<double> rows,
        int cells,
        int width,
        [CallerArgumentExpression(nameof(rows))] string name = ""
    )
    {
        if (cells == 0 || width == 0 ? !rows.IsEmpty : (rows.Height, rows.Width) != (cells, width))
        {
            throw new ArgumentException(
                $"Expected {cells} rows of {width} values, one for each result, but got {rows.Height} of {rows.Width}.",
                name
            );
        }

        return rows.IsEmpty
            ? default
            : LooseRows<double>.Through(rows.GetRowSpan(0), rows.GetRowSpan(Math.Min(1, cells - 1)));
    }

    /// <summary>From one cell after another.</summary>
    public static LooseRows<double> Of(ReadOnlySpan<double> values, int cells, int width, string name)
    {
        Guard.Length(values, checked(cells * width), "a row for each result", name);
        return values.IsEmpty ? default : new(values[..width], width);
    }

    /// <summary>From one cell after another, or from one row that all share.</summary>
    public static LooseRows<double> EachOrOne(
        ReadOnlySpan<double> values,
        int cells,
        int width,
        [CallerArgumentExpression(nameof(values))] string name = ""
    ) => values.Length == width ? new(values, pitch: 0) : Of(values, cells, width, name);

    /// <summary>Rows of any width, or none at all.</summary>
    public static LooseRows<double> Of(
        ReadOnlySpan2D<double> rows,
        int cells,
        [CallerArgumentExpression(nameof(rows))] string name = ""
    ) => rows.IsEmpty ? default : Of(rows, cells, rows.Width, name);

    /// <summary>The same, or one row that all share.</summary>
    public static LooseRows<double> EachOrOne(
        ReadOnlySpan2D<double> rows,
        int cells,
        [CallerArgumentExpression(nameof(rows))] string name = ""
    ) => rows is { Height: 1, IsEmpty: false } ? new(rows.GetRowSpan(0), pitch: 0) : Of(rows, cells, name);
}
