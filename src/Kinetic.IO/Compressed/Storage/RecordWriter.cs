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

    public Tally Tally { get; } = new(index.Share);

    /// <summary>Adds a tile, whose errors go to the <see cref="Tally"/>.</summary>
    public void Add(int record, ReadOnlySpan<byte> bytes) =>
        _spooled[record - index.Share.First] = (_spool.Append(bytes), bytes.Length);

    /// <summary>Adds a cell of version 1.</summary>
    public void Add(int record, CompressedCell cell, double error, double momentError)
    {
        using MemoryStream buffer = new();
        CellRecord.Write(cell, buffer);
        ReadOnlySpan<byte> bytes = buffer.GetBuffer().AsSpan(0, (int)buffer.Length);
        _checksums[record - index.Share.First] = Crc32.HashToUInt32(bytes);
        Add(record, bytes);
        Tally.Add(record, [new() { Error = error, MomentError = momentError }]);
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
            Errors = Tally.Errors,
            Share = index.Share with { Source = source },
        };
        HdfImage image =
            index.Version == FileIndex.Plain ? IndexVersion1.ImageOf(finished) : ChunkedFile.ImageOf(finished, path);
        using AtomicFile output = new(path);
        output.Append(image.ToArray(end));
        CopyRecords(prefix, output);
        output.Commit();
        return Tally.ResultOf(index, image.End + end);
    }

    public void Dispose() => _spool.Dispose();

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
