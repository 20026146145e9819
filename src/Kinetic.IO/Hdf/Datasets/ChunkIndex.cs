using Kinetic.IO.Hdf.Structures;
using Kinetic.IO.Storage;

namespace Kinetic.IO.Hdf.Datasets;

/// <summary>Where a chunk is, how long it is as stored, and which filters it skipped.</summary>
internal readonly record struct Chunk(long Address, long Size, long SkippedFilters);

/// <summary>Finds a dataset's chunks, through any of HDF5's six indexes.</summary>
internal sealed class ChunkIndex
{
    // Deflate shrinks nothing more than 1,032 times.
    private const long MostInflation = 1100;
    private const long UsualChunkBytes = 1 << 26;
    private const long MostChunkBytes = int.MaxValue - 4096;

    private readonly HdfFile _file;
    private readonly Kind _kind;
    private readonly long _address;
    private readonly Chunk _single;
    private readonly long[] _counts;
    private readonly long[] _strides;
    private readonly Lazy<Dictionary<long, Chunk>> _chunks;

    /// <param name="dataset">Its layout is chunked.</param>
    /// <param name="version">That of the layout message.</param>
    /// <param name="rank">The number of sizes in a message before version 3.</param>
    /// <param name="layout">The message's fields for this kind of layout.</param>
    /// <param name="mostBytes">The most that a chunk may hold, if that is known.</param>
    public ChunkIndex(Dataset dataset, int version, int rank, Cursor layout, long? mostBytes)
    {
        _file = dataset.File;
        int flags = version > 3 ? layout.Byte() : 0;
        rank = version < 3 ? rank : layout.Byte();
        int width = version > 3 ? layout.Byte() : 4;
        _address = version > 3 ? 0 : layout.Address();

        // The last size is that of one value.
        long[] sizes = Cursor.Repeat(rank, () => layout.Number(width));
        long bytes = sizes.Aggregate(1L, (product, size) => checked(product * size));
        long most = mostBytes ?? Math.Clamp(MostInflation * _file.Input.Length, UsualChunkBytes, MostChunkBytes);
        if (rank != dataset.Shape.Length + 1 || sizes[^1] != dataset.Number.Size || sizes.Min() < 1 || bytes > most)
        {
            throw _file.Input.Damaged($"a chunk does not fit its dataset, or claims more than the file can hold");
        }

        Shape = sizes[..^1];
        Bytes = (int)bytes;
        FiltersEdges = (flags & 1) == 0;
        if (version > 3)
        {
            _kind = (Kind)layout.Byte();
            _single =
                _kind == Kind.Single && (flags & 2) != 0
                    ? new Chunk(0, layout.Length(), layout.Number(4))
                    : new Chunk(0, Bytes, 0);
            _address = layout
                .Skip(
                    _kind switch
                    {
                        Kind.FixedArray => 1,
                        Kind.ExtensibleArray => 5,
                        Kind.Tree => 6,
                        _ => 0,
                    }
                )
                .Address();
        }

        _counts = CountsIn(dataset.Shape);
        _strides = _kind is Kind.OldTree or Kind.Tree
            ? StoredArray.StridesOf(_counts, 1)
            : StridesAtLimits(dataset.Limits);
        _chunks = new(() =>
            Load().Where(entry => entry.Number >= 0 && entry.Chunk.Address != Cursor.Undefined).ToDictionary()
        );
    }

    private enum Kind
    {
        OldTree,
        Single,
        Implicit,
        FixedArray,
        ExtensibleArray,
        Tree,
    }

    public long[] Shape { get; }

    /// <summary>The size of a chunk with no filter.</summary>
    public int Bytes { get; }

    /// <summary>False if chunks that overhang the dataset are stored with no filter.</summary>
    public bool FiltersEdges { get; }

    /// <summary>Whether some chunk was never written.</summary>
    public bool HasGaps =>
        _address == Cursor.Undefined
        || (_kind is not (Kind.Single or Kind.Implicit) && _chunks.Value.Count < StoredArray.SizeOf(_counts));

    /// <summary>The chunk at a place, counted in chunks; or null if it was never written.</summary>
    public Chunk? Find(long[] place)
    {
        long number = NumberOf(place);
        if (_address == Cursor.Undefined)
        {
            return null;
        }

        return _kind switch
        {
            Kind.Single => _single with { Address = _address },
            Kind.Implicit => new Chunk(_address + (number * Bytes), Bytes, 0),
            _ => _chunks.Value.TryGetValue(number, out Chunk chunk) ? chunk : null,
        };
    }

    private long[] CountsIn(long[] lengths) =>
        [.. lengths.Select((length, i) => length < 0 ? 1 : ((length - 1) / Shape[i]) + 1)];

    // Arrays number the chunks as if the dataset had grown to its limits, with an unlimited dimension slowest.
    private long[] StridesAtLimits(long[] limits)
    {
        long[] counts = CountsIn(limits);
        long[] strides = StoredArray.StridesOf(counts, 1);
        if (Array.IndexOf(limits, Cursor.Undefined) is >= 0 and int unlimited)
        {
            strides[unlimited] = strides[0] * counts[0];
        }

        return strides;
    }

    private long NumberOf(long[] place) => place.Select((index, i) => checked(index * _strides[i])).Sum();

    private IEnumerable<(long Number, Chunk Chunk)> Load() =>
        _kind switch
        {
            Kind.OldTree => BTrees
                .Leaves(_file, _address, 16 + (8 * Shape.Length))
                .Select(leaf => InOldTree(leaf.Key, leaf.Child)),
            Kind.Tree => BTrees.Records(_file, _address).Select(InTree),
            Kind.FixedArray => IndexArrays
                .Fixed(_file, _address)
                .Select(entry => (entry.Index, ChunkIn(entry.Element))),
            Kind.ExtensibleArray => IndexArrays
                .Extensible(_file, _address)
                .Select(entry => (entry.Index, ChunkIn(entry.Element))),
            _ => throw _file.Unsupported($"chunk index {(int)_kind}"),
        };

    private (long, Chunk) InOldTree(Cursor key, long address)
    {
        Chunk chunk = new(address, key.Number(4), key.Number(4));
        long[] corner = Cursor.Repeat(Shape.Length, () => key.Number(8));
        if (corner.Where((index, i) => index < 0 || index % Shape[i] != 0).Any())
        {
            throw _file.Input.Damaged($"a chunk is out of place");
        }

        return (NumberIfInside([.. corner.Select((index, i) => index / Shape[i])]), chunk);
    }

    private (long, Chunk) InTree(Cursor record)
    {
        Chunk chunk = ChunkIn(record.Part(record.Left - (8 * Shape.Length)));
        return (NumberIfInside(Cursor.Repeat(Shape.Length, () => record.Number(8))), chunk);
    }

    private long NumberIfInside(long[] place) =>
        place.Where((index, i) => index >= _counts[i]).Any() ? -1 : NumberOf(place);

    private Chunk ChunkIn(Cursor element)
    {
        long address = element.Address();
        return element.Left == 0
            ? new Chunk(address, Bytes, 0)
            : new Chunk(address, element.Number(element.Left - 4), element.Number(4));
    }
}
