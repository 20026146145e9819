using System.Buffers;
using System.IO.Hashing;
using Kinetic.IO.Files;
using Kinetic.IO.Hdf;
using Kinetic.Solvers;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace Kinetic.IO.Compressed.Storage;

/// <summary>
/// One compressed file on disk: a whole snapshot, a part of one, or the front of the parts. Any thread may read.
/// </summary>
internal sealed class RecordFile : IDisposable
{
    private readonly FileStream _stream;
    private readonly NativeFile _file;
    private readonly NativeDataset? _records;
    private readonly Lock _reading = new();

    public RecordFile(string path)
    {
        Path = path;
        _stream = Paths.OpenInput(path);
        try
        {
            _file =
                _stream.CanSeek && Hdf5.HasSignature(_stream)
                    ? Hdf5.Open(path, _stream)
                    : throw Refusal.Of(path, $"it is damaged, or is not a compressed file: it has no HDF5 signature.");
            Index = Hdf5.Guard(path, () => FileIndex.Read(path, _file, _stream.Length));
            _records = Index.Share.IsFront
                ? null
                : Hdf5.Guard(path, () => (NativeDataset)_file.Dataset(FileIndex.Records));
        }
        catch
        {
            _stream.Dispose();
            throw;
        }
    }

    public string Path { get; }

    public FileIndex Index { get; }

    public long Length => _stream.Length;

    /// <summary>Verifies a cell's record, and reads it into <paramref name="destination"/> if there is one.</summary>
    public void Read(int cell, CompressedCell? destination)
    {
        int own = cell - Index.Share.FirstCell;
        long start = Index.Offsets[own];
        long length = Index.Offsets[own + 1] - start;
        if (length > (9L * Index.Grid.Count) + (1 << 26))
        {
            throw Refusal.Of(Path, $"it is damaged: cell {cell} claims more bytes than any cell on its grid can take.");
        }

        byte[] record = ArrayPool<byte>.Shared.Rent((int)length);
        Hdf5.Guard(Path, () =>
        {
            using Lock.Scope one = _reading.EnterScope();
            _records!.Read(record.AsSpan(0, (int)length), new HyperslabSelection((ulong)start, (ulong)length));
            return 0;
        });

        bool isWhole =
            Crc32.HashToUInt32(record.AsSpan(0, (int)length)) == Index.Checksums[own]
            && (destination is null || CellRecord.TryRead(new MemoryStream(record, 0, (int)length), destination));
        ArrayPool<byte>.Shared.Return(record);
        if (!isWhole)
        {
            destination?.SetNodes(default);
            throw Refusal.Of(Path, $"it is damaged: the checksum or the record of cell {cell} is wrong.");
        }
    }

    public void Verify()
    {
        for (int i = 0; i < Index.Share.Cells; i++)
        {
            Read(Index.Share.FirstCell + i, null);
        }
    }

    public void Dispose()
    {
        _file.Dispose();
        _stream.Dispose();
    }
}
