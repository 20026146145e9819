using Kinetic.IO.Hdf.Structures;
using Kinetic.IO.Storage;

namespace Kinetic.IO.Hdf.Objects;

/// <summary>The attributes of an object.</summary>
internal sealed class Attributes : IAttributes
{
    private const int FixedText = 3;
    private const int Variable = 9;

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
            messages = BTrees
                .Records(header.File, info.Address())
                .Select(record => heap.Find(record.Part(8)))
                .OfType<Cursor>();
        }

        foreach (Cursor message in messages)
        {
            Add(message);
        }
    }

    public bool Has(string name) => _values.ContainsKey(name);

    public double[] Numbers(string name) =>
        !_values.TryGetValue(name, out Stored? value) ? []
        : Datatype.NumberIn(TypeOf(value)) is NumberType number
            ? number.Decode(At(value.Data).Take(checked(CountOf(value) * number.Size)).Span)
        : [double.NaN];

    public bool IsFloat(string name) =>
        _values.TryGetValue(name, out Stored? value) && Datatype.NumberIn(TypeOf(value)) is { IsFloat: true };

    public string[] Texts(string name)
    {
        if (!_values.TryGetValue(name, out Stored? value))
        {
            return [];
        }

        Cursor type = TypeOf(value);
        int kind = type.Byte() & 15;
        bool isText = (type.Number(3) & 15) == 1;
        long size = type.Number(4);
        Cursor data = At(value.Data);
        return kind == FixedText && size > 0 ? [.. Items(value).Select(_ => data.Text(size).Trim())]
            : kind == Variable && isText
                ? [.. Items(value).Select(_ => NextList(data)).Select(text => text.Text(text.Left).Trim())]
            : [];
    }

    /// <summary>For each dimension, the addresses of the scales that are attached to it. Empty if none has any.</summary>
    public long[][] Scales()
    {
        if (!_values.TryGetValue("DIMENSION_LIST", out Stored? value) || (TypeOf(value).Byte() & 15) != Variable)
        {
            return [];
        }

        Cursor data = At(value.Data);
        return
        [
            .. Items(value)
                .Select(_ => NextList(data))
                .Select(list => Cursor.Repeat(list.Left / _header.File.AddressSize, list.Address)),
        ];
    }

    private Cursor At(ReadOnlyMemory<byte> bytes) => new(_header.File, bytes);

    private Cursor TypeOf(Stored value) =>
        (value.Flags & 1) != 0 ? _header.Shared(At(value.Type), Message.Datatype) : At(value.Type);

    private long CountOf(Stored value) =>
        Datatype
            .SpaceIn((value.Flags & 2) != 0 ? _header.Shared(At(value.Space), Message.Dataspace) : At(value.Space))
            .Shape.Aggregate(1L, (count, length) => checked(count * length));

    private IEnumerable<int> Items(Stored value) =>
        Enumerable.Range(0, (int)Math.Min(CountOf(value), value.Data.Length));

    // A value of variable length is its count, and where a global heap has it.
    private Cursor NextList(Cursor data)
    {
        long count = data.Number(4);
        long heap = data.Address();
        long index = data.Number(4);
        return At(count == 0 ? default : Heaps.Global(_header.File, heap, index));
    }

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
