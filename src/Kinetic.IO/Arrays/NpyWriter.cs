using System.Buffers;
using System.Runtime.InteropServices;
using Kinetic.IO.Arrays.Formats;
using Kinetic.IO.Files;
using Kinetic.IO.Storage;
using Microsoft.Win32.SafeHandles;

namespace Kinetic.IO;

/// <summary>
/// Writes cells to a float64 .npy file in C order, in any order and from any thread. Nothing appears until
/// <see cref="Commit"/>.
/// </summary>
public sealed class NpyWriter : IDisposable
{
    private const int PieceValues = 1 << 21;
    private readonly string _path;
    private readonly ArrayLayout _layout;
    private readonly AtomicFile _file;

    // Cells that the output interleaves wait here, one after another.
    private readonly AtomicFile? _spool;
    private readonly SafeFileHandle _cells;
    private readonly long _offset;
    private readonly long[] _nodeSteps;
    private readonly Piece[] _pieces;

    /// <summary>Starts a file. A cell that is never written holds zeros.</summary>
    public NpyWriter(string path, ArrayLayout layout)
    {
        ArgumentNullException.ThrowIfNull(layout);
        byte[] header = NpyHeader.For(layout.Lengths);
        _path = path;
        _layout = layout;
        _offset = header.Length;
        _nodeSteps = layout.OneCell.Merge([], axis => 8L * layout.StepAlong(axis));
        _pieces = [.. Piece.Of(layout.OneCell.Lengths, PieceValues)];
        _file = new AtomicFile(path);
        _file.Stream.Write(header);
        _spool = layout.HasCellsFirst ? null : AtomicFile.Scratch(path);
        _cells = (_spool ?? _file).Stream.SafeFileHandle;
    }

    /// <summary>Writes one cell, given x-fastest.</summary>
    public void WriteCell(int cell, ReadOnlySpan<double> f)
    {
        _layout.Check(cell, f.Length);
        if (!_layout.HasDescending)
        {
            WriteStored(cell, f);
            return;
        }

        double[] turned = ArrayPool<double>.Shared.Rent(f.Length);
        f.CopyTo(turned);
        _layout.Turn(turned.AsSpan(0, f.Length));
        WriteStored(cell, turned.AsSpan(0, f.Length));
        ArrayPool<double>.Shared.Return(turned);
    }

    /// <summary>Puts the finished file in place, replacing any that was there.</summary>
    public void Commit()
    {
        (_spool ?? _file).Stream.SetLength(_offset + (8L * _layout.CellCount * _layout.NodeCount));
        if (_spool is not null)
        {
            Interleave(new InputFile(_path, _spool.Stream));
        }

        _file.Commit();
    }

    /// <summary>Discards the file unless it was committed.</summary>
    public void Dispose()
    {
        _spool?.Dispose();
        _file.Dispose();
    }

    private void WriteStored(int cell, ReadOnlySpan<double> f)
    {
        double[] buffer = ArrayPool<double>.Shared.Rent(_pieces[0].Length);
        foreach (Piece piece in _pieces)
        {
            int first = (int)piece.Runs.Select((run, i) => run.Start * _nodeSteps[i]).Sum();
            IEnumerable<Loop> loops = piece.Runs.Select((run, i) => new Loop(run.Count, _nodeSteps[i], run.To));
            Loop.Copy(MemoryMarshal.AsBytes(f)[first..], NumberType.Float64, loops, buffer);
            RandomAccess.Write(
                _cells,
                MemoryMarshal.AsBytes(buffer.AsSpan(0, piece.Length)),
                _offset + (8 * (((long)cell * f.Length) + piece.First))
            );
        }

        ArrayPool<double>.Shared.Return(buffer);
    }

    private void Interleave(InputFile spool)
    {
        Queue<long> withinCell = new(StoredArray.StridesOf(_layout.OneCell.Lengths, 8));
        long[] strides = _layout.Merge(StoredArray.StridesOf(_layout.CellShape, 8L * _layout.NodeCount), _ =>
            withinCell.Dequeue()
        );
        StridedArray array = new(spool.Read, _offset, _layout.Lengths, strides, NumberType.Float64);
        double[] buffer = ArrayPool<double>.Shared.Rent(PieceValues);
        foreach (Piece piece in Piece.Of(array.Shape, PieceValues))
        {
            array.Read(piece.Runs, buffer);
            _file.Stream.Write(MemoryMarshal.AsBytes(buffer.AsSpan(0, piece.Length)));
        }

        ArrayPool<double>.Shared.Return(buffer);
    }
}
