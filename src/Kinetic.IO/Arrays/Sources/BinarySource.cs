using System.IO.MemoryMappedFiles;
using System.Runtime.InteropServices;
using Kinetic.IO.Files;

namespace Kinetic.IO.Arrays.Sources;

/// <summary>Values that lie one after another in a file: .npy and raw binary.</summary>
internal sealed class BinarySource : ArraySource
{
    private readonly string _path;
    private readonly FileStream _file;
    private readonly long _offset;
    private readonly int _size;
    private readonly bool _isBigEndian;

    // In Fortran order the cells interleave, value by value. Mapping the file lets a cell be read without the others.
    private readonly MemoryMappedFile? _map;
    private readonly MemoryMappedViewAccessor? _view;

    public BinarySource(string path, FileStream file, NpyHeader header, string? axes)
    {
        _path = path;
        _file = file;
        _offset = header.DataOffset;
        IsFortran = header.IsFortran;
        (_size, _isBigEndian) = header.Type switch
        {
            "<f8" or "=f8" or "f8" or "float64" => (8, false),
            "<f4" or "=f4" or "f4" or "float32" => (4, false),
            ">f8" => (8, true),
            ">f4" => (4, true),
            _ => throw Refusal.Of(
                path,
                $"the type of the values is {Refusal.Quote(header.Type)}, but it must be float32 or float64."
            ),
        };

        Layout = LayoutOf(path, header.Shape, axes);
        long claimed = (long)_size * Layout.CellCount * Layout.NodeCount;
        long held = file.Length - _offset;
        if (claimed != held)
        {
            throw Refusal.Of(
                path,
                $"it is {(held < claimed ? "truncated" : "too long")}, or its shape is wrong: {Layout} of float{8 * _size} takes {claimed} bytes, but it holds {held}."
            );
        }

        Description =
            $"{(_offset > 0 ? ".npy" : "raw")}, float{8 * _size}{(_isBigEndian ? ", big-endian" : "")}{(IsFortran ? ", Fortran order" : "")}";
        if (IsFortran && Layout.CellCount > 1)
        {
            _map = MemoryMappedFile.CreateFromFile(
                file,
                null,
                0,
                MemoryMappedFileAccess.Read,
                HandleInheritability.None,
                leaveOpen: true
            );
            _view = _map.CreateViewAccessor(0, 0, MemoryMappedFileAccess.Read);
        }
    }

    public override ArrayLayout Layout { get; }

    public override string Description { get; }

    public override bool IsFortran { get; }

    public override void Read(int cell, int firstPlane, int planes, Span<double> values)
    {
        long first = (long)firstPlane * (values.Length / planes);
        Span<byte> bytes = MemoryMarshal.AsBytes(values)[..(values.Length * _size)];
        Span<int> narrow = MemoryMarshal.Cast<byte, int>(bytes);
        Span<long> wide = MemoryMarshal.Cast<byte, long>(bytes);
        if (_view is not null)
        {
            long at = _offset + (_size * (FortranIndex(cell) + (first * Layout.CellCount)));
            for (int i = 0; i < values.Length; i++, at += (long)_size * Layout.CellCount)
            {
                if (_size == 4)
                {
                    narrow[i] = _view.ReadInt32(at);
                }
                else
                {
                    wide[i] = _view.ReadInt64(at);
                }
            }
        }
        else
        {
            ReadExactly(bytes, _offset + (_size * (((long)cell * Layout.NodeCount) + first)));
        }

        Decode(values, _size, _isBigEndian);
    }

    public override void Dispose()
    {
        _view?.Dispose();
        _map?.Dispose();
    }

    private void ReadExactly(Span<byte> bytes, long offset)
    {
        for (int read; !bytes.IsEmpty; bytes = bytes[read..], offset += read)
        {
            if ((read = RandomAccess.Read(_file.SafeFileHandle, bytes, offset)) == 0)
            {
                throw Refusal.Of(_path, $"it was truncated at byte {offset} while it was being read.");
            }
        }
    }

    private long FortranIndex(int cell)
    {
        long index = 0;
        for (int dimension = Layout.CellDimensions - 1; dimension >= 0; dimension--)
        {
            index = (index * Layout.Shape[dimension]) + (cell % Layout.Shape[dimension]);
            cell = cell / Layout.Shape[dimension];
        }

        return index;
    }
}
