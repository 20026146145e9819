using System.Text;
using System.Text.Unicode;

namespace Kinetic.IO.Storage;

/// <summary>The text of names and attributes, whose encoding a file seldom states truly.</summary>
internal static class StoredText
{
    /// <summary>UTF-8, or else Latin-1, in which older programs wrote such units as µm. It ends at a zero.</summary>
    public static string Of(ReadOnlySpan<byte> bytes)
    {
        bytes = bytes.IndexOf((byte)0) is >= 0 and int end ? bytes[..end] : bytes;
        return (Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1).GetString(bytes);
    }

    /// <summary>The rows of an array of characters, which is how classic netCDF holds strings.</summary>
    public static string[] InRows(IEnumerable<byte> characters, long width) =>
        [.. characters.Chunk((int)Math.Max(width, 1)).Select(row => Of(row).TrimEnd(' '))];
}
