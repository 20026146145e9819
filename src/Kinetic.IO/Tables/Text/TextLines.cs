using System.Text;
using Kinetic.IO.Files;

namespace Kinetic.IO.Tables.Text;

/// <summary>The lines of a text file, whatever its encoding and line ends. It may be a pipe.</summary>
internal sealed class TextLines : IDisposable
{
    private const long MostBytes = 1L << 31;
    private const int MostLineLength = 1 << 16;

    private readonly string _path;
    private readonly StreamReader _reader;
    private readonly char[] _buffer = new char[2 * MostLineLength];
    private int _start;
    private int _end;
    private long _total;

    public TextLines(string path)
    {
        _path = path;
        FileStream file = Paths.OpenInput(path);
        Span<byte> first = stackalloc byte[2];
        if (file.CanSeek && file.Length > MostBytes)
        {
            file.Dispose();
            throw TooLarge();
        }

        // A byte-order mark decides. Without one, a zero beside the first letter gives UTF-16 away.
        // Any other code page differs from UTF-8 only in titles and comments, which are skipped.
        bool isWide =
            file.CanSeek && RandomAccess.Read(file.SafeFileHandle, first, 0) == 2 && (first[0] == 0) != (first[1] == 0);
        _reader = new StreamReader(
            file,
            !isWide ? Encoding.UTF8
                : first[0] == 0 ? Encoding.BigEndianUnicode
                : Encoding.Unicode
        );
    }

    /// <summary>The number of the last line, from 1.</summary>
    public int Number { get; private set; }

    public bool TryRead(out ReadOnlySpan<char> line)
    {
        if (_end - _start <= MostLineLength)
        {
            Refill();
        }

        ReadOnlySpan<char> rest = _buffer.AsSpan(_start, _end - _start);
        int length = rest.IndexOfAny('\r', '\n');
        line = length < 0 ? rest : rest[..length];
        _start += length < 0 ? rest.Length : length + (rest[length..].StartsWith("\r\n") ? 2 : 1);
        Number++;
        if (line.Contains('\0') || line.Length >= MostLineLength)
        {
            throw line.Contains('\0')
                ? Refusal.Of(
                    _path,
                    $"line {Number}: this is binary data, not a text table. Save a spreadsheet as CSV first."
                )
                : Refusal.Of(_path, $"line {Number}: it is longer than the limit of {MostLineLength} characters.");
        }

        return !rest.IsEmpty;
    }

    public void Dispose() => _reader.Dispose();

    private void Refill()
    {
        if (!_reader.EndOfStream)
        {
            _buffer.AsSpan(_start, _end - _start).CopyTo(_buffer);
            int kept = _end - _start;
            int read = _reader.ReadBlock(_buffer.AsSpan(kept));
            _start = 0;
            _end = kept + read;
            _total += read;
            if (_total > MostBytes)
            {
                throw TooLarge();
            }
        }
    }

    private InvalidDataException TooLarge() => Refusal.Of(_path, $"it is too large: the limit for a table is 2 GiB.");
}
