using Kinetic.IO.Hdf.Structures;
using Kinetic.IO.Storage;

namespace Kinetic.IO.Hdf.Objects;

/// <summary>The attributes of an object.</summary>
internal sealed class Attributes : AttributeSet
{
    public const string ScalesName = "DIMENSION_LIST";

    private readonly ObjectHeader _header;
    private readonly Dictionary<string, Stored> _values = [];

    public Attributes(ObjectHeader header)
    {
        _header = header;
        IEnumerable<Cursor> messages = header.All(Message.Attribute);
        if (
            header.Find(Message.AttributeInfo) is Cursor info
            && info.Skip(2 * (info.Skip(1).Byte() & 1)).Address() is not Cursor.Undefined and long address
        )
        {
            FractalHeap heap = new(header.File, address);
            messages = BTrees.Records(header.File, info.Address()).Select(record => heap.Find(record.Part(8)));
        }

        foreach (Cursor message in messages)
        {
            Add(message);
        }
    }

    public override IReadOnlyCollection<string> Names => _values.Keys;

    /// <summary>For each dimension, the addresses of the scales that are attached to it. Empty if none has any.</summary>
    public long[][] Scales()
    {
        if (!_values.TryGetValue(ScalesName, out Stored? value) || !Datatype.IsVariable(TypeOf(value)))
        {
            return [];
        }

        Cursor data = At(value.Data);
        return
        [
            .. Items(value)
                .Select(_ => Heaps.NextList(_header.File, data))
                .Select(list => Cursor.Repeat(list.Left / _header.File.AddressSize, list.Address)),
        ];
    }

    public override bool IsShaped(string name) => ShapeOf(_values[name]).Count(length => length > 1) > 1;

    protected override Array? Read(string name)
    {
        Stored value = _values[name];
        return Datatype.ValuesIn(_header.File, () => TypeOf(value), At(value.Data), CountOf(value));
    }

    private Cursor At(ReadOnlyMemory<byte> bytes) => new(_header.File, bytes);

    private Cursor TypeOf(Stored value) =>
        (value.Flags & 1) != 0 ? _header.Shared(At(value.Type), Message.Datatype) : At(value.Type);

    private long[] ShapeOf(Stored value) =>
        Datatype
            .SpaceIn((value.Flags & 2) != 0 ? _header.Shared(At(value.Space), Message.Dataspace) : At(value.Space))
            .Shape;

    private long CountOf(Stored value) => ShapeOf(value).Aggregate(1L, (count, length) => checked(count * length));

    private IEnumerable<int> Items(Stored value) =>
        Enumerable.Range(0, (int)Math.Min(CountOf(value), value.Data.Length));

    private void Add(Cursor message)
    {
        int version = message.Byte();
        int flags = message.Byte();
        long[] sizes = Cursor.Repeat(3, () => version == 1 ? (message.Short() + 7) & -8 : message.Short());
        string name = message.Skip(version == 3 ? 1 : 0).Text(sizes[0]);
        _values[name] = new Stored(flags, message.Take(sizes[1]), message.Take(sizes[2]), message.Take(message.Left));
    }

    private sealed record Stored(
        int Flags,
        ReadOnlyMemory<byte> Type,
        ReadOnlyMemory<byte> Space,
        ReadOnlyMemory<byte> Data
    );
}
