using System.Globalization;
using Kinetic.Solvers;
using ScottPlot;
using ScottPlot.Panels;
using ScottPlot.Plottables;
using ScottPlot.TickGenerators;
using SkiaSharp;

namespace Kinetic.Cli;

/// <summary>Panels in one style, and their PNG.</summary>
internal static class Figure
{
    private const int Pixels = 512;
    private const int MostTitleLength = 44;

    private static readonly string Font = SKFontManager
        .Default.FontFamilies.Intersect(["Arial", "Helvetica", "DejaVu Sans", "Liberation Sans"])
        .FirstOrDefault(Fonts.Default);
    private static readonly ScottPlot.Palettes.ColorblindFriendly Palette = new();

    /// <summary>Colours that stay distinct to colour-blind readers, without the palette's black and yellow.</summary>
    public static Color Colour(int index) => Palette.GetColor(((int[])[5, 6, 3, 7, 1, 2])[index % 6]);

    public static string Number(double value) =>
        (value + 0.0).ToString(
            Math.Abs(value) is 0 or (>= 1e-3 and < 1e5) ? "0.######" : "0.###e0",
            CultureInfo.InvariantCulture
        );

    public static NumericAutomatic VelocityTicks() => new() { LabelFormatter = Number, MinimumTickSpacing = 24 };

    public static void Label(Plot plot, string title, string across, string up)
    {
        plot.Title(
            string.Join(
                '\n',
                title
                    .Split('\n')
                    .TakeLast(2)
                    .Select(line =>
                        Files.Printable(line.Length > MostTitleLength ? $"…{line[^MostTitleLength..]}" : line)
                    )
            ),
            14
        );
        plot.XLabel(across, 14);
        plot.YLabel(up, 14);
        plot.Font.Set(Font);
    }

    /// <summary>Shows the legend under a plot, in so many columns.</summary>
    public static void KeyBelow(Plot plot, int columns)
    {
        // ScottPlot first measures it as one row, and drops the rows that do not fit. Each of its two passes adds the padding.
        const int HalfRow = 12;
        int rows = (plot.Legend.GetItems().Length + columns - 1) / columns;
        plot.Legend.FontSize = 12;
        plot.ShowLegend(Edge.Bottom).Padding = new PixelPadding(0, 0, bottom: rows * HalfRow, top: 0);
    }

    /// <summary>
    /// A colour map of values on two axes, the first fastest. Each pixel shows its nearest node, so stretched axes are
    /// true to scale.
    /// </summary>
    public static Plot Map(double[] values, VelocityAxis across, VelocityAxis up, ColourScale scale)
    {
        (int[] columns, double left, double right) = Raster(across);
        (int[] rows, double bottom, double top) = Raster(up);
        double[,] image = new double[Pixels, Pixels];
        for (int row = 0; row < Pixels; row++)
        {
            for (int column = 0; column < Pixels; column++)
            {
                image[Pixels - 1 - row, column] = scale.Position(values[columns[column] + (rows[row] * across.Count)]);
            }
        }

        Plot plot = new();
        Heatmap map = plot.Add.Heatmap(image);
        map.Colormap = scale.Map;
        map.ManualRange = new(scale.Low, scale.High);
        map.Rectangle = new CoordinateRect(left, right, bottom, top);
        ColorBar bar = plot.Add.ColorBar(map);
        bar.Axis.TickGenerator = scale.Ticks();
        bar.Axis.TickLabelStyle.FontName = Font;
        plot.Axes.SetLimits(left, right, bottom, top);
        plot.Axes.Bottom.TickGenerator = VelocityTicks();
        plot.Axes.Left.TickGenerator = VelocityTicks();
        plot.Layout.Fixed(new PixelPadding(left: 76, right: 104, bottom: 52, top: 52));
        plot.HideGrid();
        return plot;
    }

    /// <summary>The map of some values; or those of their original, of themselves and of the difference.</summary>
    public static Plot[] Compare(
        string name,
        double[] values,
        double[]? original,
        bool log,
        Func<string, double[], ColourScale, Plot> map
    )
    {
        ColourScale scale = ColourScale.For(log, [.. values, .. original ?? []]);
        if (original is null)
        {
            return [map(name, values, scale)];
        }

        double[] difference = [.. values.Zip(original, (value, exact) => value - exact)];
        return
        [
            map("original", original, scale),
            map(name, values, scale),
            map("difference", difference, scale.ForDifference(difference)),
        ];
    }

    public static byte[] Render(IReadOnlyList<Plot?> panels, int columns, int width = 480, int height = 400)
    {
        using SKSurface surface = SKSurface.Create(
            new SKImageInfo(columns * width, (panels.Count + columns - 1) / columns * height)
        );
        surface.Canvas.Clear(SKColors.White);
        for (int i = 0; i < panels.Count; i++)
        {
            using Plot? panel = panels[i];
            using Image? image = panel?.GetImage(width, height);
            if (image is not null)
            {
                using SKImage picture = SKImage.FromEncodedData(image.GetImageBytes(ImageFormat.Bmp));
                surface.Canvas.DrawImage(picture, i % columns * width, i / columns * height);
            }
        }

        using SKImage whole = surface.Snapshot();
        using SKData png = whole.Encode(SKEncodedImageFormat.Png, 100);
        return png.ToArray();
    }

    private static (int[] Nodes, double First, double Last) Raster(VelocityAxis axis)
    {
        double[] v = axis.Nodes.ToArray();
        double first = v[0] - ((v[1] - v[0]) / 2);
        double last = v[^1] + ((v[^1] - v[^2]) / 2);
        int Nearest(double velocity) =>
            axis.IntervalAt(velocity) is int i && velocity - v[i] > v[i + 1] - velocity
                ? i + 1
                : axis.IntervalAt(velocity);
        return (
            [.. Enumerable.Range(0, Pixels).Select(pixel => Nearest(double.Lerp(first, last, (pixel + 0.5) / Pixels)))],
            first,
            last
        );
    }
}
