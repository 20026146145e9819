using System.Globalization;
using System.Text.RegularExpressions;
using Kinetic.IO;
using Kinetic.IO.Files;
using Kinetic.IO.Labels;

namespace Kinetic.Cli.Study;

/// <summary>When each of several files was written.</summary>
/// <param name="Label">What the times are, for an axis.</param>
/// <param name="Times">One for each file.</param>
internal sealed partial record Timeline(string Label, double[] Times)
{
    /// <summary>Null for fewer than two files.</summary>
    /// <param name="paths">The files.</param>
    /// <param name="own">The time that each states, if any.</param>
    /// <param name="given">The option that overrules them.</param>
    public static Timeline? Of(string[] paths, double?[] own, string? given)
    {
        double?[] named = Array.ConvertAll(paths, path =>
            NumberIn(LastNumber().Match(Path.GetFileNameWithoutExtension(path)).Value)
        );
        double?[] times = given is null ? own : Array.ConvertAll(given.Split(','), NumberIn);
        bool Fits(double?[] list) =>
            list.Length == paths.Length && list.OfType<double>().Distinct().Count() == paths.Length;
        return given is not null && !Fits(times)
                ? throw new ArgumentException(
                    $"--times {Refusal.Quote(given)} must be {paths.Length} different numbers, one for each file."
                )
            : paths.Length < 2 ? null
            : Fits(times) ? new("time", [.. times.OfType<double>()])
            : Fits(named) ? new("number in the file's name", [.. named.OfType<double>()])
            : new("place in the list of files", [.. paths.Select((_, i) => i + 1.0)]);
    }

    /// <summary>The coordinate or attribute named time or t, at a cell.</summary>
    public static double? TimeIn(ArrayFile file, int cell)
    {
        ArrayLabels labels = LabelCuts.OfCell(file.Labels, file.Layout, cell);
        object? Find(string name) =>
            labels.Find(name)?.Values is { Length: 1 } values
                ? values.GetValue(0)
                : labels.Attributes.GetValueOrDefault(name) ?? labels.FileAttributes.GetValueOrDefault(name);
        return NumberIn(Convert.ToString(Find("time") ?? Find("t"), CultureInfo.InvariantCulture));
    }

    private static double? NumberIn(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
        && double.IsFinite(number)
            ? number
            : null;

    [GeneratedRegex(@"[0-9]+(\.[0-9]+)?(?=[^0-9]*$)")]
    private static partial Regex LastNumber();
}
