using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Kinetic.IO.Files;

/// <summary>A list of values that moves from memory to the temporary folder once it is long.</summary>
internal sealed class Spool<T> : IDisposable
    where T : unmanaged
{
    public const int BlockLength = 1 << 16;

    private readonly List<T> _latest = [];
    private AtomicFile? _file;
    private long _written;

    public long Count => _written + _latest.Count;

    public void Add(in T value)
    {
        if (_latest.Count == BlockLength)
        {
            _file ??= AtomicFile.Scratch(Path.Combine(Path.GetTempPath(), "spool"));
            _file.Append(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(_latest)));
            _written += BlockLength;
            _latest.Clear();
        }

        _latest.Add(value);
    }

    public void Read(long first, Span<T> values)
    {
        int early = (int)Math.Clamp(_written - first, 0, values.Length);
        if (early > 0)
        {
            _file!.ReadBack().Read(first * Unsafe.SizeOf<T>(), MemoryMarshal.AsBytes(values[..early]));
        }

        CollectionsMarshal
            .AsSpan(_latest)
            .Slice((int)Math.Max(first - _written, 0), values.Length - early)
            .CopyTo(values[early..]);
    }

    public void Dispose() => _file?.Dispose();
}
