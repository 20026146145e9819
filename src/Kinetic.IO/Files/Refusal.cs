using System.Globalization;

namespace Kinetic.IO.Files;

/// <summary>Every refusal of a file is one line: the file, the place and the cause.</summary>
internal static class Refusal
{
    public static InvalidDataException Of(string path, FormattableString cause, Exception? inner = null) =>
        new($"{path}: {cause.ToString(CultureInfo.InvariantCulture)}", inner) { Source = nameof(Refusal) };

    public static bool IsOne(Exception failure) => failure.Source == nameof(Refusal);

    /// <summary>The first few of some names from a file.</summary>
    public static string List(IEnumerable<string> names)
    {
        const int Most = 12;
        string[] first = [.. names.Take(Most + 1)];
        return first.Length == 0 ? "none" : string.Join(", ", first.Take(Most)) + (first.Length > Most ? ", …" : "");
    }

    /// <summary>Text from a file, made short and safe for a terminal.</summary>
    public static string Quote(ReadOnlySpan<char> text) =>
        $"'{Printable(text[..Math.Min(text.Length, 60)])}{(text.Length > 60 ? "…" : "")}'";

    public static string Printable(ReadOnlySpan<char> text) =>
        string.Concat(text.ToArray().Select(c => char.IsControl(c) ? '?' : c));
}
