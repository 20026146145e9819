using Kinetic.IO.Hdf.Structures;
using Kinetic.IO.Storage;

namespace Kinetic.IO.Hdf.Objects;

/// <summary>The attributes of an object.</summary>
internal sealed class Attributes
{
    private readonly Dictionary<string, Func<double[]?>> _values = [];

    public Attributes(ObjectHeader header)
    {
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
            Add(header, message);
        }
    }

    public bool Has(string name) => _values.ContainsKey(name);

    /// <summary>Empty if there is no such attribute, and NaN if it is not numbers.</summary>
    public double[] Numbers(string name) =>
        _values.TryGetValue(name, out Func<double[]?>? read) ? read() ?? [double.NaN] : [];

    private void Add(ObjectHeader header, Cursor message)
    {
        int version = message.Byte();
        int flags = message.Byte();
        long[] sizes = Cursor.Repeat(3, () => version == 1 ? (message.Short() + 7) & -8 : message.Short());
        string name = message.Skip(version == 3 ? 1 : 0).Text(sizes[0]);
        Cursor type = message.Part(sizes[1]);
        Cursor space = message.Part(sizes[2]);
        Lazy<double[]?> numbers = new(() =>
        {
            if (
                Datatype.NumberIn((flags & 1) != 0 ? header.Shared(type, Message.Datatype) : type)
                is not NumberType number
            )
            {
                return null;
            }

            long[] shape = Datatype.SpaceIn((flags & 2) != 0 ? header.Shared(space, Message.Dataspace) : space).Shape;
            return number.Decode(
                message.Take(shape.Aggregate((long)number.Size, (bytes, length) => checked(bytes * length))).Span
            );
        });
        _values[name] = () => numbers.Value;
    }
}
