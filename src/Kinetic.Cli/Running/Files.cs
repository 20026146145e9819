using Kinetic.IO.Files;

namespace Kinetic.Cli;

/// <summary>The library's rules for naming and writing files, which the command follows for its own.</summary>
internal static class Files
{
    /// <summary>Text from a user, made short and safe for a terminal.</summary>
    public static string Quote(ReadOnlySpan<char> text) => Refusal.Quote(text);

    public static string Printable(string text) => Refusal.Printable(text);

    /// <summary>The first few of some names.</summary>
    public static string List(IEnumerable<string> names) => Refusal.List(names);

    public static InvalidDataException Refuse(string path, FormattableString cause) => Refusal.Of(path, cause);

    public static void RefuseToReplace(string? output, params IEnumerable<string?> inputs) =>
        Paths.RefuseToReplace(output, inputs);

    /// <summary>Nothing appears at the path unless all is written.</summary>
    public static void Write(string path, byte[] bytes) => AtomicFile.WriteAllBytes(path, bytes);
}
