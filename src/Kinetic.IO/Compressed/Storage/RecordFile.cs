using System.Buffers;
using System.IO.Hashing;
using Kinetic.IO.Files;
using Kinetic.IO.Hdf.Structures;
using Kinetic.IO.Storage;
using Kinetic.Solvers;

namespace Kinetic.IO.Compressed.Storage;

/// <summary>
/// One compressed file on disk: a whole snapshot, a part of one, or the front of the parts. Any thread may read.
/// </summary>
internal sealed class RecordFile : IDisposable
{
    private readonly InputFile _input;
    private readonly ByteSource? _records;

    public RecordFile(string path)
    {
        _input = InputFile.Open(path);
        try
        {
            if (!HdfFile.IsOne(_input))
            {
                throw Refusal.Of(path, $"it is damaged, or is not a compressed file: it has no HDF5 signature.");
            }

            ListReader lists = _input.Guard(() => new ListReader(_input));
            Index = _input.Guard(() => FileIndex.Read(lists));
            _records = Index.Share.IsFront ? null : _input.Guard(() => lists.Bytes(FileIndex.Records).Read);
        }
        catch
        {
            _input.Dispose();
            throw;
        }
    }

    public string Path => _input.Path;

    public FileIndex Index { get; }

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
        _records!(start, record.AsSpan(0, (int)length));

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

    public void Dispose() => _input.Dispose();
}
