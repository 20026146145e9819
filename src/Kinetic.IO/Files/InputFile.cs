using Microsoft.Win32.SafeHandles;

namespace Kinetic.IO.Files;

/// <summary>
/// A binary input that any thread may read. No read passes its end, so no claimed length outgrows it.
/// </summary>
internal sealed class InputFile : IDisposable
{
    private const int MostMetadataBytes = 1 << 28;
    private readonly FileStream _stream;

    /// <summary>Takes over a stream, which messages call by a path.</summary>
    public InputFile(string path, FileStream stream)
    {
        Path = path;
        _stream = stream;
        Handle = stream.SafeFileHandle;
        Length = stream.Length;
    }

    public string Path { get; }

    public long Length { get; }

    /// <summary>For a parser that needs a stream. Unlike the other members, it has a position.</summary>
    public Stream Stream => _stream;

    private SafeFileHandle Handle { get; }

    public static InputFile Open(string path)
    {
        FileStream stream = Paths.OpenInput(path);
        if (!stream.CanSeek)
        {
            stream.Dispose();
            throw Refusal.Of(path, $"it is a pipe, but an array must be a file.");
        }

        return new InputFile(path, stream);
    }

    public bool Has(long offset, ReadOnlySpan<byte> signature) =>
        Holds(offset, signature.Length) && signature.SequenceEqual(Read(offset, signature.Length));

    public bool Holds(long offset, long length) => offset >= 0 && length >= 0 && length <= Length - offset;

    public byte[] Read(long offset, long length)
    {
        Require(offset, length);
        byte[] bytes = length <= MostMetadataBytes ? new byte[length] : throw Damaged($"a table claims {length} bytes");
        Read(offset, bytes);
        return bytes;
    }

    public void Read(long offset, Span<byte> bytes)
    {
        Require(offset, bytes.Length);
        while (!bytes.IsEmpty)
        {
            int read = RandomAccess.Read(Handle, bytes, offset);
            if (read == 0)
            {
                throw Refusal.Of(Path, $"it was truncated at byte {offset} while it was being read.");
            }

            bytes = bytes[read..];
            offset += read;
        }
    }

    public void Require(long offset, long length)
    {
        if (!Holds(offset, length))
        {
            throw Damaged($"it has {Length} bytes, but claims {length} at byte {offset}");
        }
    }

    public InvalidDataException Damaged(FormattableString cause, Exception? inner = null) =>
        Refusal.Of(Path, $"it is truncated or damaged: {FormattableString.Invariant(cause)}.", inner);

    /// <summary>Runs a parser, and turns whatever damage makes it throw into a refusal.</summary>
    public T Guard<T>(Func<T> parse)
    {
        try
        {
            return parse();
        }
        catch (Exception failure) when (IsDamage(failure))
        {
            throw Damaged(failure);
        }
    }

    public static bool IsDamage(Exception failure) =>
        failure
            is ArgumentException
                or ArithmeticException
                or IndexOutOfRangeException
                or FormatException
                or EndOfStreamException
                or FileNotFoundException
                or NotSupportedException
        || (failure is InvalidDataException && !Refusal.IsOne(failure));

    public InvalidDataException Damaged(Exception failure) =>
        failure is FileNotFoundException or AttributeFault
            ? Refusal.Of(Path, $"{failure.Message}", failure)
            : Damaged($"{Refusal.Printable(failure.Message).TrimEnd('.')}", failure);

    public void Dispose() => _stream.Dispose();
}
