using Kinetic.IO.Files;
using Kinetic.IO.Hdf.Objects;
using Kinetic.IO.Hdf.Structures;
using Kinetic.IO.Storage;

namespace Kinetic.IO.Hdf.Datasets;

/// <summary>A dataset's shape and type, and the way to its values in any layout.</summary>
internal sealed class Dataset
{
    private const int Compact = 0;
    private const int Contiguous = 1;
    private const int Chunked = 2;
    private const int Virtual = 3;

    public Dataset(ObjectHeader header, string name)
    {
        Name = name;
        Header = header;
        (Shape, Limits) = Datatype.SpaceIn(header.Get(Message.Dataspace));
        Type = Datatype.NumberIn(header.Get(Message.Datatype));
    }

    /// <summary>Its path, for messages.</summary>
    public string Name { get; }

    public ObjectHeader Header { get; }

    public HdfFile File => Header.File;

    public long[] Shape { get; }

    public long[] Limits { get; }

    /// <summary>Null if the values are not plain numbers.</summary>
    public NumberType? Type { get; init; }

    public bool IsVirtual => ReadLayout().Kind == Virtual;

    /// <summary>What is read where nothing was written. Only a fill of 0 can stand for data, as empty bins.</summary>
    public double Gap => Fill == 0 ? 0 : double.NaN;

    /// <summary>The value of what was never written.</summary>
    public double Fill
    {
        get
        {
            Cursor? value = Header.Find(Message.OldFill);
            if (Header.Find(Message.Fill) is Cursor message)
            {
                bool isDefined = message.Byte() < 3 ? message.Skip(2).Byte() != 0 : (message.Byte() & 0x20) != 0;
                value = isDefined ? message : null;
            }

            return value?.Number(4) == Number.Size ? Number.Decode(value.Take(Number.Size).Span)[0] : 0;
        }
    }

    public NumberType Number =>
        Type ?? throw Refusal.Of(File.Input.Path, $"the type of a dataset must be {NumberType.Allowed}.");

    private long Bytes =>
        Shape.Aggregate(Datatype.SizeOf(Header.Get(Message.Datatype)), (bytes, length) => checked(bytes * length));

    /// <param name="files">Opens any other files that hold the values.</param>
    /// <param name="depth">How many virtual datasets lead to this one.</param>
    public StoredArray Open(FileSet files, int depth = 0)
    {
        (_, int kind, _, Cursor layout) = ReadLayout();
        return kind switch
        {
            Compact or Contiguous => new StridedArray(
                OpenBytes(files),
                0,
                Shape,
                StoredArray.StridesOf(Shape, Number.Size),
                Number
            ),
            Chunked => new ChunkedArray(this, OpenChunks()!),
            Virtual => new VirtualArray(this, Heaps.Global(File, layout.Address(), layout.Number(4)), files, depth),
            _ => throw File.Input.Damaged($"a dataset has no known layout"),
        };
    }

    /// <summary>Null unless it is chunked.</summary>
    public ChunkIndex? OpenChunks(long? mostBytes = null) =>
        ReadLayout() is (int version, Chunked, int rank, Cursor layout)
            ? new ChunkIndex(this, version, rank, layout, mostBytes)
            : null;

    /// <summary>Null unless it is text that is stored in one piece.</summary>
    public string[]? ReadTexts()
    {
        if (ReadLayout().Kind is not (Compact or Contiguous))
        {
            return null;
        }

        ByteSource read = OpenBytes();
        byte[] bytes = new byte[Bytes];
        read(0, bytes);
        long count = (long)StoredArray.SizeOf(Shape);
        return Datatype.ValuesIn(File, () => Header.Get(Message.Datatype), new Cursor(File, bytes), count) as string[];
    }

    /// <summary>The bytes of a dataset that is stored in one piece.</summary>
    public ByteSource OpenBytes(FileSet? files = null)
    {
        (int version, int kind, int rank, Cursor layout) = ReadLayout();
        if (kind == Compact)
        {
            ReadOnlyMemory<byte> values = layout.Skip(version < 3 ? (4 * rank) + 4 : 2).Take(Bytes);
            return (offset, bytes) => values.Span.Slice((int)offset, bytes.Length).CopyTo(bytes);
        }

        if (files is not null && Header.Find(Message.ExternalFiles) is Cursor list)
        {
            return OpenExternal(list, files).Read;
        }

        long address =
            kind == Contiguous ? layout.Address() : throw File.Input.Damaged($"a dataset is not in one piece");
        if (address == Cursor.Undefined)
        {
            throw Refusal.Of(File.Input.Path, $"the dataset was created, but its values were never written.");
        }

        if (version >= 3 && layout.Length() != Bytes)
        {
            throw File.Input.Damaged($"a dataset's size is not that of its shape");
        }

        long start = File.OffsetOf(address);
        File.Input.Require(start, Bytes);
        return (offset, bytes) => File.Input.Read(start + offset, bytes);
    }

    private Stretches OpenExternal(Cursor list, FileSet files)
    {
        (InputFile, long, long)[] stretches = new (InputFile, long, long)[list.Skip(6).Short()];
        Func<long, string> nameAt = Heaps.Names(File, list.Address());
        for (int i = 0; i < stretches.Length; i++)
        {
            InputFile raw = files.Open(File, nameAt(list.Length()));
            long start = list.Length();
            long length = list.Length();
            stretches[i] = (raw, start, length < 0 ? long.MaxValue : length);
        }

        return new Stretches(stretches, File.Input);
    }

    // Before version 3, the rank comes first for every kind.
    private (int Version, int Kind, int Rank, Cursor Fields) ReadLayout()
    {
        Cursor layout = Header.Get(Message.Layout);
        int version = layout.Byte();
        int rank = version < 3 ? layout.Byte() : 0;
        int kind = layout.Byte();
        return version <= 5
            ? (version, kind, rank, layout.Skip(version < 3 ? 5 : 0))
            : throw File.Unsupported($"layout version {version}");
    }
}
