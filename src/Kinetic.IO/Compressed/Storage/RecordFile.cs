using System.Buffers;
using System.IO.Hashing;
using Kinetic.IO.Compressed.Chunks;
using Kinetic.IO.Files;
using Kinetic.IO.Hdf.Objects;
using Kinetic.IO.Hdf.Structures;
using Kinetic.IO.Storage;
using Kinetic.Solvers.Compression.Coding;

namespace Kinetic.IO.Compressed.Storage;

/// <summary>Where a file's records are.</summary>
/// <param name="Read">Reads bytes.</param>
/// <param name="PlaceOf">Where a record's are, by its number in the snapshot.</param>
/// <param name="Prefix">What each starts with, before the record proper.</param>
internal sealed record RecordPlaces(ByteSource Read, Func<int, (long Start, long Length)> PlaceOf, byte[] Prefix);

/// <summary>
/// One compressed file on disk: a whole snapshot, a part of one, or the front of the parts. Any thread may read.
/// </summary>
internal sealed class RecordFile : IDisposable
{
    private readonly InputFile _input;
    private readonly ListReader _root;
    private readonly RecordPlaces? _records;

    public RecordFile(string path)
    {
        _input = InputFile.Open(path);
        try
        {
            if (!HdfFile.IsOne(_input))
            {
                throw Refusal.Of(path, $"it is damaged, or is not a compressed file: it has no HDF5 signature.");
            }

            ListReader lists = _input.Guard(() => new ListReader(FileSet.RootOf(_input)));
            Index = _input.Guard(() => FileIndex.Read(lists));
            _records = Index.Share.IsFront ? null : _input.Guard(() => OpenRecords(lists));
            _root = lists;
        }
        catch
        {
            _input.Dispose();
            throw;
        }
    }

    public string Path => _input.Path;

    public FileIndex Index { get; }

    public InputFile Input => _input;

    public static InvalidDataException Damaged(string path, Tiling tiling, int number) =>
        Refusal.Of(path, $"it is damaged: the checksum or the record of {tiling.Name(number)} is wrong.");

    /// <summary>
    /// Hands a record to a parser, which says whether it is whole. A plain one is verified first.
    /// </summary>
    public void Read(int number, Func<ArraySegment<byte>, bool> tryParse)
    {
        int own = number - Index.Share.First;
        (long start, long length) = _records!.PlaceOf(number);
        if (length > Math.Min(Array.MaxLength, (9L * Index.Grid.Count * Index.Tiling.Size) + (1 << 26)))
        {
            throw Refusal.Of(
                Path,
                $"it is damaged: the record of {Index.Tiling.Name(number)} claims more bytes than any on its grid can take."
            );
        }

        ArraySegment<byte> record = new(ArrayPool<byte>.Shared.Rent((int)length), 0, (int)length);
        _records.Read(start, record);
        bool isWhole =
            (Index.Version != FileIndex.Plain || Crc32.HashToUInt32(record) == Index.Checksums[own])
            && record.AsSpan().StartsWith(_records.Prefix)
            && tryParse(record[_records.Prefix.Length..]);
        ArrayPool<byte>.Shared.Return(record.Array!);
        if (!isWhole)
        {
            throw Damaged(Path, Index.Tiling, number);
        }
    }

    /// <summary>Checks what other programs see of a whole file or a front, and returns the names of its parts.</summary>
    public string[] CheckFront()
    {
        int parts = Index.Share.Parts > 1 ? Index.Share.Parts : 0;
        if (Index.Version != FileIndex.Chunked)
        {
            return
            [
                .. Enumerable
                    .Range(0, parts)
                    .Select(part => System.IO.Path.GetFileName(Share.PathOf(Path, part, parts))),
            ];
        }

        return _input.Guard(() =>
        {
            ChunkedFile.RequireUnedited(_root, Index);
            return parts > 0 ? ChunkedFile.PartNamesOf(_root, parts) : [];
        });
    }

    public void Verify()
    {
        RecordChecksum seal = new(Index.Grid);
        for (int i = 0; i < Index.Share.Count; i++)
        {
            Read(Index.Share.First + i, record => Index.Version == FileIndex.Plain || seal.IsIntact(record));
        }
    }

    public void Dispose() => _input.Dispose();

    private RecordPlaces OpenRecords(ListReader lists)
    {
        if (Index.Version == FileIndex.Chunked)
        {
            return ChunkedFile.OpenRecords(lists, Index);
        }

        (long[] offsets, int first) = (Index.Offsets, Index.Share.First);
        return lists.Bytes(FileIndex.Records) is (ByteSource read, long length) && length == offsets[^1]
            ? new(read, record => (offsets[record - first], offsets[record - first + 1] - offsets[record - first]), [])
            : throw _input.Damaged($"its records are not as long as its index says");
    }
}
