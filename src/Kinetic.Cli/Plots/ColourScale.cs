using System.Globalization;
using ScottPlot;
using ScottPlot.TickGenerators;

namespace Kinetic.Cli;

/// <summary>
/// How values become positions on a colour bar or an axis. Linear values are divided by a power of ten first,
/// because the plotting library cannot draw a range such as 1e-250.
/// </summary>
/// <remarks>A logarithmic scale that diverges has its decades on each side of 0, and its unit is the least that it shows.</remarks>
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
        return log && -least > most / Math.Pow(10, Decades) ? Signed(Math.Max(most, -least))
            : log && most > 0 ? new(Math.Log10(most) - Decades, Math.Log10(most), 1, IsLog: true)
            : new(least / unit, most > least ? most / unit : (least / unit) + 1, unit, IsLog: false);
    }

    /// <summary>For the difference of values on this scale. On a logarithmic one it shows down to the same depth.</summary>
    public ColourScale ForDifference(double[] values) =>
        values.Max(Math.Abs) switch
        {
            0 => new(-1, 1, 1, IsLog: false, IsDiverging: true),
            _ when IsLog => IsDiverging ? this : Signed(Math.Pow(10, High)),
            double peak => new(
                -peak / UnitOf(peak),
                peak / UnitOf(peak),
                UnitOf(peak),
                IsLog: false,
                IsDiverging: true
            ),
        };

    public static NumericAutomatic LogTicks() =>
        new()
        {
            IntegerTicksOnly = true,
            MinorTickGenerator = new EvenlySpacedMinorTickGenerator(1),
            LabelFormatter = power => string.Create(CultureInfo.InvariantCulture, $"1e{power + 0.0:0}"),
        };

    public double Position(double value) =>
        !IsLog ? value / Unit
        : IsDiverging ? Math.CopySign(Math.Log10(Math.Max(Math.Abs(value) / Unit, 1)), value)
        : Math.Max(Low, Math.Log10(Math.Max(value, double.Epsilon)));

    public NumericAutomatic Ticks()
    {
        NumericAutomatic ticks = IsLog ? LogTicks() : new();
        ticks.LabelFormatter =
            !IsLog ? position => Figure.Number(Math.Round(position, 9) * Unit)
            : IsDiverging
                ? position =>
                    (Math.Sign(position) * Math.Pow(10, Math.Abs(position)) * Unit).ToString(
                        "0e0;-0e0;0",
                        CultureInfo.InvariantCulture
                    )
            : ticks.LabelFormatter;
        return ticks;
    }

    private static ColourScale Signed(double peak)
    {
        double least = Math.Max(UnitOf(peak) / Math.Pow(10, Decades), 1e-300);
        double top = Math.Max(Math.Log10(peak / least), 1);
        return new(-top, top, least, IsLog: true, IsDiverging: true);
    }

    private static double UnitOf(double peak) => peak > 1e-300 ? Math.Pow(10, Math.Floor(Math.Log10(peak))) : 1;
}
