using System.Globalization;
using Kinetic.Solvers;

namespace Kinetic.Cli;

/// <summary>The lists and ranges that options take.</summary>
internal static class Values
{
    public static long[] Wholes(string option, string text, string example) =>
        Array.ConvertAll(text.Trim('(', ')').Split([',', 'x', '×']), part =>
            long.TryParse(part, NumberStyles.Integer, CultureInfo.InvariantCulture, out long value)
                ? value
                : throw new ArgumentException($"{option} {Files.Quote(text)} must be whole numbers, such as {example}.")
        );

    /// <summary>One number for all the axes, or one each. With two, the third is 1.</summary>
    public static (int X, int Y, int Z) PerAxis(string option, string text, string example) =>
        Array.ConvertAll(Wholes(option, text, example), value =>
            (int)Math.Clamp(value, int.MinValue, int.MaxValue)
        ) switch
        {
            [int all] => (all, all, all),
            [int x, int y] => (x, y, 1),
            [int x, int y, int z] => (x, y, z),
            _ => throw new ArgumentException(
                $"{option} {Files.Quote(text)} must be one number, or one for each of three axes, such as {example}."
            ),
        };

    public static Truncation Ranks(string text) =>
        PerAxis("--rank", text, "8 or 16,8,4") is var (x, y, z) ? Truncation.ToRanks(x, y, z) : default;

    public static Truncation RanksOrTolerance(string? ranks, double? tolerance) =>
        ranks is null ? Truncation.ToTolerance(tolerance ?? 1e-2)
        : tolerance is null ? Ranks(ranks)
        : throw new ArgumentException("Give --rank or --tolerance, not both.");

    /// <summary>The uniform grid of an extent, and which of its ranges run downward.</summary>
    public static (VelocityGrid Grid, bool[] IsDescending) Grid((int X, int Y, int Z) counts, string extent)
    {
        string[] ranges = extent.Split(',');
        if (ranges.Length > 3 || (ranges.Length == 2 && counts.Z > 1))
        {
            throw new ArgumentException(
                $"--extent {Files.Quote(extent)} must be one range for all the axes, or one for each."
            );
        }

        bool[] isDescending = new bool[3];
        return (new VelocityGrid(Axis(0, counts.X), Axis(1, counts.Y), Axis(2, counts.Z)), isDescending);

        // An axis of one node is unused, and sits at 0, unless it has a range of its own.
        VelocityAxis Axis(int axis, int count) =>
            count == 1 && (ranges.Length == 1 || axis >= ranges.Length) ? VelocityAxis.Point
            : ranges[Math.Min(axis, ranges.Length - 1)].Split(':') is [string first, string last]
            && IsNumber(first, out double low)
            && IsNumber(last, out double high)
                ? Uniform(axis, count, low, high)
            : throw new ArgumentException(
                $"--extent {Files.Quote(extent)} must give the first and last node, such as -10:10 or -5:8,-6:6,-6:6."
            );

        VelocityAxis Uniform(int axis, int count, double first, double last)
        {
            isDescending[axis] = first > last;
            return first > last ? VelocityAxis.Uniform(count, last, first) : VelocityAxis.Uniform(count, first, last);
        }
    }

    private static bool IsNumber(string text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value);

    public static int Order(int order) =>
        order is >= 2 and <= 10
            ? order
            : throw new ArgumentException($"Order {order} is not supported: orders run from 2 to 10.");
}
