using System.IO.Hashing;
using Kinetic.IO.Compressed.Chunks;
using Kinetic.IO.Files;
using Kinetic.IO.Hdf.Writing;
using Kinetic.Solvers;

namespace Kinetic.IO.Compressed.Storage;

/// <summary>
/// Writes one compressed file, from records in any order and from any thread. They wait in a scratch file beside the
/// output, so memory does not grow with their size, and their order does not affect the result.
/// </summary>
internal sealed class RecordWriter(string path, FileIndex index) : IDisposable
{
    private const int CopyBytes = 1 << 20;

    private readonly AtomicFile _spool = AtomicFile.Scratch(path);
    private readonly (long Start, int Length)[] _spooled = new (long, int)[index.Share.Count];
    private readonly uint[] _checksums = new uint[index.Version == FileIndex.Plain ? index.Share.Count : 0];
    private readonly double[] _errors = new double[2 * index.Share.Count];

    /// <summary>Adds a tile.</summary>
    public void Add(int record, ReadOnlySpan<byte> bytes, ReadOnlySpan<EncodingResult> results)
    {
        (double error, double momentError) = EncodingResult.WorstOf(results);
        Add(record, bytes, error, momentError);
    }

    /// <summary>Adds a cell of version 1.</summary>
    public void Add(int record, CompressedCell cell, double error, double momentError)
    {
        using MemoryStream buffer = new();
        CellRecord.Write(cell, buffer);
        ReadOnlySpan<byte> bytes = buffer.GetBuffer().AsSpan(0, (int)buffer.Length);
        _checksums[record - index.Share.First] = Crc32.HashToUInt32(bytes);
        Add(record, bytes, error, momentError);
    }

    /// <summary>Puts the finished file in place, replacing any that was there.</summary>
    /// <param name="source">The hash of the originals, which lets a rerun recognise a finished part.</param>
    public SnapshotResult Commit(long source)
    {
        if (Array.FindIndex(_spooled, record => record.Length == 0) is >= 0 and int missing)
        {
            throw new InvalidOperationException($"Cell {missing} has not been written.");
        }

        byte[] prefix = index.Version == FileIndex.Plain ? [] : ChunkForm.PrefixOf(index.Grid);
        long end = 0;
        FileIndex finished = index with
        {
            Offsets = [0, .. _spooled.Select(record => end += prefix.Length + record.Length)],
            Checksums = _checksums,
            Errors = _errors,
            Share = index.Share with { Source = source },
        };
        HdfImage image =
            index.Version == FileIndex.Plain ? IndexVersion1.ImageOf(finished) : ChunkedFile.ImageOf(finished, path);
        using AtomicFile output = new(path);
        output.Append(image.ToArray(end));
        CopyRecords(prefix, output);
        output.Commit();

        double Worst(int column) => _errors.Where((_, i) => i % 2 == column).DefaultIfEmpty().Max();
        return new SnapshotResult
        {
            Length = image.End + end,
            Error = Worst(0),
            MomentError = Worst(1),
        };
    }

    public void Dispose() => _spool.Dispose();

    private void Add(int record, ReadOnlySpan<byte> bytes, double error, double momentError)
    {
        int own = record - index.Share.First;
        _spooled[own] = (_spool.Append(bytes), bytes.Length);
        _errors[2 * own] = error;
        _errors[(2 * own) + 1] = momentError;
    }

    private void CopyRecords(byte[] prefix, AtomicFile output)
    {
        InputFile spool = _spool.ReadBack();
        byte[] buffer = new byte[Math.Min(CopyBytes, spool.Length)];
        foreach ((long start, int length) in _spooled)
        {
            output.Append(prefix);
            for (int done = 0; done < length; done += buffer.Length)
            {
                Span<byte> piece = buffer.AsSpan(0, Math.Min(buffer.Length, length - done));
                spool.Read(start + done, piece);
                output.Append(piece);
            }
        }
    }
}
