using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Kinetic.IO.Files;
using Kinetic.IO.Storage;

namespace Kinetic.IO.Arrays.Formats;

/// <summary>
/// The header of a .npy file of version 1, 2 or 3: a Python dictionary after a signature and its length.
/// </summary>
internal sealed partial record NpyHeader(string Type, bool IsFortran, long[] Shape, long DataOffset)
{
    private const int MostBytes = 1 << 20;

    private static ReadOnlySpan<byte> Signature => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public static bool IsIn(InputFile input) => input.Has(0, Signature);

    public static NpyHeader Read(InputFile input) => Read(input.Path, input.Stream, input.Length);

    /// <summary>Reads from the start of a stream of some length.</summary>
    public static NpyHeader Read(string path, Stream stream, long fileLength)
    {
        Span<byte> start = stackalloc byte[12];
        stream.ReadAtLeast(start[..10], 10, throwOnEndOfStream: false);
        if (!start.StartsWith(Signature))
        {
            throw Refusal.Of(path, $"it is damaged: an array in it is not .npy.");
        }

        if (fileLength > 7 && (start[6] is < 1 or > 3 || start[7] != 0))
        {
            throw Refusal.Of(path, $"it is .npy version {start[6]}.{start[7]}, but only versions 1, 2 and 3 exist.");
        }

        int offset = start[6] == 1 ? 10 : 12;
        stream.ReadAtLeast(start[10..offset], offset - 10, throwOnEndOfStream: false);
        long end = offset + (long)BinaryPrimitives.ReadUInt32LittleEndian(start[8..]);
        if (end > Math.Min(fileLength, MostBytes))
        {
            throw Refusal.Of(
                path,
                $"it is truncated or damaged: the .npy header claims {end} bytes of {fileLength}, and the limit is {MostBytes}."
            );
        }

        byte[] bytes = new byte[end - offset];
        stream.ReadExactly(bytes);
        string text = Encoding.UTF8.GetString(bytes);
        Match type = TypePattern().Match(text);
        Match order = OrderPattern().Match(text);
        Match shape = ShapePattern().Match(text);
        if (!(type.Success && order.Success && shape.Success))
        {
            throw Refusal.Of(path, $"the .npy header is damaged: {Refusal.Quote(text.Trim())}.");
        }

        long[] lengths =
        [
            .. shape.Groups[1].Captures.Select(length => long.Parse(length.ValueSpan, CultureInfo.InvariantCulture)),
        ];
        return new NpyHeader(type.Groups[1].Value, order.Groups[1].Value == "True", lengths, end);
    }

    /// <summary>The header for float64 in C order, padded as NumPy pads it.</summary>
    public static byte[] For(IReadOnlyList<long> shape)
    {
        string text = $"{{'descr': '<f8', 'fortran_order': False, 'shape': {Tuple(shape)}, }}";
        text = text.PadRight(((text.Length + 11 + 63) & -64) - 11) + "\n";
        return [.. Signature, 1, 0, (byte)text.Length, (byte)(text.Length >> 8), .. Encoding.ASCII.GetBytes(text)];
    }

    public static string Tuple(IReadOnlyList<long> shape) =>
        $"({string.Join(", ", shape.Take(32))}{(shape.Count == 1 ? "," : "")})";

    public NumberType NumberIn(string path) =>
        NumberType.Parse(Type)
        ?? throw Refusal.Of(
            path,
            $"it must be a plain array of {NumberType.Allowed}, but its type is {Refusal.Quote(Type)}."
        );

    public void RequireLength(string path, long fileLength)
    {
        double claimed = NumberIn(path).Size * StoredArray.SizeOf(Shape);
        long held = fileLength - DataOffset;
        if (claimed != held)
        {
            string fault = held < claimed ? "truncated" : "too long";
            throw Refusal.Of(
                path,
                $"it is {fault}, or its shape is wrong: {Tuple(Shape)} of {NumberIn(path)} takes {claimed} bytes, but it holds {held}."
            );
        }
    }

    public StoredArray ArrayIn(InputFile input)
    {
        RequireLength(input.Path, input.Length);
        NumberType type = NumberIn(input.Path);
        long[] strides = IsFortran
            ? [.. StoredArray.StridesOf([.. Shape.Reverse()], type.Size).Reverse()]
            : StoredArray.StridesOf(Shape, type.Size);
        return new StridedArray(input.Read, DataOffset, Shape, strides, type);
    }

    // The type of a structured array is a list, which is taken as its bracket.
    [GeneratedRegex("""['"]descr['"]\s*:\s*(?:['"](?<1>[^'"]*)['"]|(?<1>\[))""")]
    private static partial Regex TypePattern();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*(True|False)""")]
    private static partial Regex OrderPattern();

    [GeneratedRegex("""['"]shape['"]\s*:\s*\((?>\s*([0-9]{1,18})L?\s*(?:,|(?=\))))*\s*\)""")]
    private static partial Regex ShapePattern();
}
