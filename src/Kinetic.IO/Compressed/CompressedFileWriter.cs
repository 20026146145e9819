using System.Collections.Concurrent;
using System.IO.Hashing;
using Kinetic.IO.Compressed.Storage;
using Kinetic.IO.Files;
using Kinetic.IO.Hdf;
using Kinetic.Solvers;
using Microsoft.Win32.SafeHandles;

namespace Kinetic.IO;

/// <summary>
/// Writes a compressed snapshot, with its cells in any order and from any thread. Nothing appears until
/// <see cref="Commit"/>.
/// </summary>
/// <remarks>
/// It writes format version 1. Records wait in a scratch file beside the output, so memory does not grow with their
/// size, and their order does not affect the result.
/// </remarks>
public sealed class CompressedFileWriter : IDisposable
{
    private const int CopyBytes = 1 << 20;

    private readonly string _path;
    private readonly FileIndex _index;
    private readonly AtomicFile _spool;
    private readonly SafeFileHandle _spoolHandle;
    private readonly (long Start, int Length)[] _spooled;
    private readonly ConcurrentBag<MemoryStream> _buffers = [];
    private long _spoolLength;

    /// <summary>Starts a file.</summary>
    /// <param name="path">Where it will be.</param>
    /// <param name="grid">The grid of every cell.</param>
    /// <param name="layout">The shape and axis order that the snapshot expands to.</param>
    /// <param name="method">A line about how it was compressed, for whoever reads it.</param>
    public CompressedFileWriter(string path, VelocityGrid grid, ArrayLayout layout, string method)
        : this(
            path,
            new FileIndex(
                grid ?? throw new ArgumentNullException(nameof(grid)),
                layout ?? throw new ArgumentNullException(nameof(layout)),
                method,
                FileIndex.Plain
            )
        ) { }

    internal CompressedFileWriter(string path, FileIndex index)
    {
        ArgumentException.ThrowIfNullOrEmpty(index.Method, "method");
        if (index.Layout.NodeCounts != (index.Grid.X.Count, index.Grid.Y.Count, index.Grid.Z.Count))
        {
            throw new ArgumentException($"The layout {index.Layout} does not fit a grid of {index.Grid} nodes.");
        }

        int cells = index.Share.Count;
        _path = path;
        _index = index with { Checksums = new uint[cells], Errors = new double[2 * cells] };
        _spooled = new (long, int)[cells];
        _spool = AtomicFile.Scratch(path);
        _spoolHandle = _spool.Stream.SafeFileHandle;
    }

    /// <summary>The hash of the originals, which lets a rerun recognise a finished part.</summary>
    internal long Source { get; set; }

    /// <summary>Writes one cell.</summary>
    /// <param name="index">The cell's number, from 0.</param>
    /// <param name="cell">The cell, which may be reused afterwards.</param>
    /// <param name="error">Its relative L2 error, for the record, or NaN if that is not known.</param>
    /// <param name="momentError">Its moment error, likewise.</param>
    public void WriteCell(int index, CompressedCell cell, double error = double.NaN, double momentError = double.NaN)
    {
        CompressedCell.RequireGrid(cell, _index.Grid);
        _index.Layout.Check(index, cell.Grid.Count);
        MemoryStream buffer = _buffers.TryTake(out MemoryStream? spare) ? spare : new MemoryStream();
        buffer.SetLength(0);
        CellRecord.Write(cell, buffer);
        WriteRecord(index, buffer.GetBuffer().AsSpan(0, (int)buffer.Length), error, momentError);
        _buffers.Add(buffer);
    }

    /// <summary>Puts the finished file in place, replacing any that was there.</summary>
    /// <exception cref="InvalidOperationException">A cell has not been written.</exception>
    public void Commit()
    {
        long[] offsets = new long[_spooled.Length + 1];
        for (int i = 0; i < _spooled.Length; i++)
        {
            offsets[i + 1] =
                offsets[i]
                + (
                    _spooled[i].Length > 0
                        ? _spooled[i].Length
                        : throw new InvalidOperationException($"Cell {i} has not been written.")
                );
        }

        FlatFile file = (_index with { Offsets = offsets, Share = _index.Share with { Source = Source } }).ToFile();
        if (offsets[^1] > 0)
        {
            file.Add(FileIndex.Records, offsets[^1], CopyRecords);
        }

        using AtomicFile output = new(_path);
        file.WriteTo(output.Stream);
        output.Commit();
    }

    /// <summary>Discards the file unless it was committed.</summary>
    public void Dispose() => _spool.Dispose();

    /// <summary>Writes one record, of the index's version.</summary>
    internal void WriteRecord(int index, ReadOnlySpan<byte> record, double error, double momentError)
    {
        long start = Interlocked.Add(ref _spoolLength, record.Length) - record.Length;
        RandomAccess.Write(_spoolHandle, record, start);
        int own = index - _index.Share.First;
        _spooled[own] = (start, record.Length);
        _index.Checksums[own] = Crc32.HashToUInt32(record);
        _index.Errors[2 * own] = error;
        _index.Errors[(2 * own) + 1] = momentError;
    }

    private void CopyRecords(Stream output)
    {
        byte[] buffer = new byte[(int)Math.Min(CopyBytes, _spoolLength)];
        for (int i = 0; i < _spooled.Length; i++)
        {
            for (int done = 0, length; done < _spooled[i].Length; done += length)
            {
                length = Math.Min(CopyBytes, _spooled[i].Length - done);
                _spool.Stream.Position = _spooled[i].Start + done;
                _spool.Stream.ReadExactly(buffer, 0, length);
                output.Write(buffer, 0, length);
            }
        }
    }
}
