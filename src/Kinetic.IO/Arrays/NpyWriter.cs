using System.Buffers;
using System.Runtime.InteropServices;
using Kinetic.IO.Arrays.Sources;
using Kinetic.IO.Files;
using Microsoft.Win32.SafeHandles;

namespace Kinetic.IO;

/// <summary>
/// Writes cells to a float64 .npy file in C order, in any order and from any thread. Nothing appears until
/// <see cref="Commit"/>.
/// </summary>
public sealed class NpyWriter : IDisposable
{
    private readonly AtomicFile _file;
    private readonly SafeFileHandle _handle;
    private readonly ArrayLayout _layout;
    private readonly Slabs _slabs;
    private readonly long _offset;

    /// <summary>Starts a file. A cell that is never written holds zeros.</summary>
    public NpyWriter(string path, ArrayLayout layout)
    {
        ArgumentNullException.ThrowIfNull(layout);
        byte[] header = NpyHeader.For(layout);
        _layout = layout;
        _slabs = new Slabs(layout, reversed: false, stride: 1);
        _offset = header.Length;
        _file = new AtomicFile(path);
        _file.Stream.Write(header);
        _handle = _file.Stream.SafeFileHandle;
    }

    /// <summary>Writes one cell, given x-fastest.</summary>
    public void WriteCell(int cell, ReadOnlySpan<double> f)
    {
        _layout.Check(cell, f.Length);
        double[] buffer = ArrayPool<double>.Shared.Rent(_slabs.PlanesPerSlab * _slabs.PlaneLength);
        for (int plane = 0; plane < _slabs.Planes; plane += _slabs.PlanesPerSlab)
        {
            Span<double> slab = buffer.AsSpan(
                0,
                Math.Min(_slabs.PlanesPerSlab, _slabs.Planes - plane) * _slabs.PlaneLength
            );
            _slabs.Copy(
                slab,
                plane,
                MemoryMarshal.CreateSpan(ref MemoryMarshal.GetReference(f), f.Length),
                toCell: false
            );
            RandomAccess.Write(
                _handle,
                MemoryMarshal.AsBytes(slab),
                _offset + (8 * (((long)cell * f.Length) + ((long)plane * _slabs.PlaneLength)))
            );
        }

        ArrayPool<double>.Shared.Return(buffer);
    }

    /// <summary>Puts the finished file in place, replacing any that was there.</summary>
    public void Commit()
    {
        _file.Stream.SetLength(_offset + (8L * _layout.CellCount * _layout.NodeCount));
        _file.Commit();
    }

    /// <summary>Discards the file unless it was committed.</summary>
    public void Dispose() => _file.Dispose();
}
