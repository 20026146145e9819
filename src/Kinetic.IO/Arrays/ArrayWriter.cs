using System.Buffers;
using System.Runtime.InteropServices;
using Kinetic.IO.Arrays.Formats;
using Kinetic.IO.Files;
using Kinetic.IO.Hdf.Writing;
using Kinetic.IO.Labels;
using Kinetic.IO.Storage;
using Kinetic.Solvers;

namespace Kinetic.IO;

/// <summary>
/// Writes cells to a plain array of float64 in C order, in any order and from any thread. Nothing appears until
/// <see cref="Commit"/>. A cell that is never written holds zeros.
/// </summary>
public sealed class ArrayWriter : IDisposable
{
    private const int PieceValues = 1 << 21;
    private readonly ArrayLayout _layout;
    private readonly AtomicFile _file;

    // Cells that the output interleaves wait here, one after another.
    private readonly AtomicFile? _spool;
    private readonly long _offset;
    private readonly long[] _nodeSteps;
    private readonly Piece[] _pieces;

    private ArrayWriter(string path, ArrayLayout layout, byte[] header)
    {
        _layout = layout;
        _offset = header.Length;
        _nodeSteps = layout.OneCell.Merge([], axis => 8L * layout.StepAlong(axis));
        _pieces = [.. Piece.Of(layout.OneCell.Lengths, PieceValues)];
        _file = new AtomicFile(path);
        try
        {
            // First, so that an array that cannot fit is refused before any work.
            _file.SetLength(_offset + BytesOf(layout));
            _file.Append(header);
            _spool = layout.HasCellsFirst ? null : AtomicFile.Scratch(path);
        }
        catch
        {
            _file.Dispose();
            throw;
        }
    }

    /// <summary>Starts a .npy file.</summary>
    public static ArrayWriter ForNumPy(string path, ArrayLayout layout)
    {
        ArgumentNullException.ThrowIfNull(layout);
        return new ArrayWriter(path, layout, NpyHeader.For(layout.Lengths));
    }

    /// <summary>Starts a file that is both HDF5 and netCDF-4. Its array is named <c>f</c>, and has the grid as its coordinates.</summary>
    /// <exception cref="ArgumentException">The grid or the labels do not fit the layout.</exception>
    public static ArrayWriter ForNetCdf(string path, VelocityGrid grid, ArrayLayout layout, ArrayLabels? labels = null)
    {
        ArgumentNullException.ThrowIfNull(layout);
        HdfImage image = new();
        HdfObject array = LabelWriter.Write(image, LabelFit.Complete(labels, grid, layout), layout);
        Layouts.Contiguous(array, () => image.End, BytesOf(layout));
        return new ArrayWriter(path, layout, image.ToArray(BytesOf(layout)));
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
        if (_spool is not null)
        {
            _spool.SetLength(_offset + BytesOf(_layout));
            Interleave(_spool.ReadBack());
        }

        _file.Commit();
    }

    /// <summary>Discards the file unless it was committed.</summary>
    public void Dispose()
    {
        _spool?.Dispose();
        _file.Dispose();
    }

    private static long BytesOf(ArrayLayout layout) => 8L * layout.CellCount * layout.NodeCount;

    private void WriteStored(int cell, ReadOnlySpan<double> f)
    {
        double[] buffer = ArrayPool<double>.Shared.Rent(_pieces[0].Length);
        foreach (Piece piece in _pieces)
        {
            int first = (int)piece.Runs.Select((run, i) => run.Start * _nodeSteps[i]).Sum();
            IEnumerable<Loop> loops = piece.Runs.Select((run, i) => new Loop(run.Count, _nodeSteps[i], run.To));
            Loop.Copy(MemoryMarshal.AsBytes(f)[first..], NumberType.Float64, loops, buffer);
            long offset = _offset + (8 * (((long)cell * f.Length) + piece.First));
            (_spool ?? _file).Write(offset, MemoryMarshal.AsBytes(buffer.AsSpan(0, piece.Length)));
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
            _file.Append(MemoryMarshal.AsBytes(buffer.AsSpan(0, piece.Length)));
        }

        ArrayPool<double>.Shared.Return(buffer);
    }
}
