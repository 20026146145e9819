using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Kinetic.IO.Files;

namespace Kinetic.IO.Arrays.Sources;

/// <summary>
/// The header of a .npy file of version 1, 2 or 3: a Python dictionary after a signature and its length.
/// </summary>
internal sealed partial record NpyHeader(string Type, bool IsFortran, long[] Shape, long DataOffset)
{
    private const int MostBytes = 1 << 20;

    private static ReadOnlySpan<byte> Signature => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    /// <summary>Null if the file is not .npy.</summary>
    public static NpyHeader? Read(string path, FileStream file)
    {
        Span<byte> start = stackalloc byte[12];
        RandomAccess.Read(file.SafeFileHandle, start, 0);
        if (!start.StartsWith(Signature))
        {
            return null;
        }

        if (file.Length > 7 && (start[6] is < 1 or > 3 || start[7] != 0))
        {
            throw Refusal.Of(path, $"it is .npy version {start[6]}.{start[7]}, but only versions 1, 2 and 3 exist.");
        }

        (int offset, long length) =
            start[6] == 1
                ? (10, BinaryPrimitives.ReadUInt16LittleEndian(start[8..]))
                : (12, BinaryPrimitives.ReadUInt32LittleEndian(start[8..]));
        if (offset + length > Math.Min(file.Length, MostBytes))
        {
            throw Refusal.Of(
                path,
                $"it is truncated or damaged: the .npy header claims {offset + length} bytes, but the file has {file.Length} and the limit is {MostBytes}."
            );
        }

        byte[] bytes = new byte[length];
        RandomAccess.Read(file.SafeFileHandle, bytes, offset);
        string text = Encoding.UTF8.GetString(bytes);
        Match type = TypePattern().Match(text);
        Match order = OrderPattern().Match(text);
        Match shape = ShapePattern().Match(text);
        if (!(type.Success && order.Success && shape.Success))
        {
            throw Refusal.Of(
                path,
                $"the .npy header is damaged, or is not that of a plain array of numbers: {Refusal.Quote(text.Trim())}."
            );
        }

        long[] lengths =
        [
            .. shape.Groups[1].Captures.Select(length => long.Parse(length.ValueSpan, CultureInfo.InvariantCulture)),
        ];
        return new NpyHeader(type.Groups[1].Value, order.Groups[1].Value == "True", lengths, offset + length);
    }

    /// <summary>The header for float64 in C order, padded as NumPy pads it.</summary>
    public static byte[] For(ArrayLayout layout)
    {
        string text = $"{{'descr': '<f8', 'fortran_order': False, 'shape': {layout}, }}";
        text = text.PadRight(((text.Length + 11 + 63) & -64) - 11) + "\n";
        return [.. Signature, 1, 0, (byte)text.Length, (byte)(text.Length >> 8), .. Encoding.ASCII.GetBytes(text)];
    }

    [GeneratedRegex("""['"]descr['"]\s*:\s*['"]([^'"]*)['"]""")]
    private static partial Regex TypePattern();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*(True|False)""")]
    private static partial Regex OrderPattern();

    [GeneratedRegex("""['"]shape['"]\s*:\s*\((?>\s*([0-9]{1,18})L?\s*(?:,|(?=\))))*\s*\)""")]
    private static partial Regex ShapePattern();
}
