using System.Globalization;
using System.Text.RegularExpressions;
using Kinetic.IO;

namespace Kinetic.Cli.Study;

/// <summary>When each of several files was written.</summary>
/// <param name="Label">What the times are, for an axis.</param>
/// <param name="Times">One for each file.</param>
internal sealed partial record Timeline(string Label, double[] Times)
{
    /// <summary>The times that the option lists, or null if it is not given.</summary>
    /// <exception cref="ArgumentException">There is not a different number for each file.</exception>
    public static double?[]? Parse(string? option, int files)
    {
        if (option is null)
        {
            return null;
        }

        double?[] times = Array.ConvertAll(option.Split(','), NumberIn);
        return TellApart(times, files)
            ? times
            : throw new ArgumentException(
                $"--times {Files.Quote(option)} must be {files} different numbers, one for each file."
            );
    }

    /// <summary>Null for fewer than two files. Without a time for each, it goes by their names, or else their places.</summary>
    /// <param name="paths">The files.</param>
    /// <param name="times">The time of each, if it is known.</param>
    public static Timeline? Of(string[] paths, double?[] times)
    {
        if (paths.Length < 2)
        {
            return null;
        }

        if (TellApart(times, paths.Length))
        {
            return new("time", [.. times.OfType<double>()]);
        }

        double?[] named = Array.ConvertAll(paths, path =>
            NumberIn(LastNumber().Match(Path.GetFileNameWithoutExtension(path)).Value)
        );
        return TellApart(named, paths.Length)
            ? new("number in the file's name", [.. named.OfType<double>()])
            : new("place in the list of files", [.. paths.Select((_, i) => i + 1.0)]);
    }

    /// <summary>The coordinate or attribute named time or t, at a cell.</summary>
    public static double? TimeIn(ArrayFile file, int cell)
    {
        ArrayLabels labels = file.LabelsOf(cell);
        object? Find(string name) =>
            labels.Find(name)?.Values is { Length: 1 } values
                ? values.GetValue(0)
                : labels.Attributes.GetValueOrDefault(name) ?? labels.FileAttributes.GetValueOrDefault(name);
        return NumberIn(Convert.ToString(Find("time") ?? Find("t"), CultureInfo.InvariantCulture));
    }

    private static bool TellApart(double?[] times, int files) =>
        times.Length == files && times.OfType<double>().Distinct().Count() == files;

    private static double? NumberIn(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
        && double.IsFinite(number)
            ? number
            : null;

    [GeneratedRegex(@"[0-9]+(\.[0-9]+)?(?=[^0-9]*$)")]
    private static partial Regex LastNumber();
}
