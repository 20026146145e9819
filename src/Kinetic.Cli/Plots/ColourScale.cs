using System.Globalization;
using ScottPlot;
using ScottPlot.TickGenerators;

namespace Kinetic.Cli;

/// <summary>
/// How values become positions on a colour bar or an axis. Linear values are divided by a power of ten first,
/// because the plotting library cannot draw a range such as 1e-250.
/// </summary>
internal sealed record ColourScale(double Low, double High, double Unit, bool IsLog, bool IsDiverging = false)
{
    private const double Decades = 8;

    /// <summary>Both maps are perceptually uniform.</summary>
    public IColormap Map => IsDiverging ? new ScottPlot.Colormaps.Balance() : new ScottPlot.Colormaps.Viridis();

    public static ColourScale For(bool log, double[] values)
    {
        double least = Math.Min(values.Min(), 0);
        double most = values.Max();
        double unit = UnitOf(Math.Max(most, -least));
        return log && most > 0
            ? new(Math.Log10(most) - Decades, Math.Log10(most), 1, IsLog: true)
            : new(least / unit, most > least ? most / unit : (least / unit) + 1, unit, IsLog: false);
    }

    public static ColourScale AroundZero(double[] values) =>
        values.Max(Math.Abs) is double peak and > 0
            ? new(-peak / UnitOf(peak), peak / UnitOf(peak), UnitOf(peak), false, IsDiverging: true)
            : new(-1, 1, 1, false, true);

    public static NumericAutomatic LogTicks() =>
        new()
        {
            IntegerTicksOnly = true,
            MinorTickGenerator = new EvenlySpacedMinorTickGenerator(1),
            LabelFormatter = power => string.Create(CultureInfo.InvariantCulture, $"1e{power + 0.0:0}"),
        };

    public double Position(double value) =>
        IsLog ? Math.Max(Low, Math.Log10(Math.Max(value, double.Epsilon))) : value / Unit;

    public NumericAutomatic Ticks() =>
        IsLog ? LogTicks() : new() { LabelFormatter = position => Figure.Number(Math.Round(position, 9) * Unit) };

    private static double UnitOf(double peak) => peak > 1e-300 ? Math.Pow(10, Math.Floor(Math.Log10(peak))) : 1;
}
