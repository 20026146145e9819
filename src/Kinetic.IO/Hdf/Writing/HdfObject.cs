using System.Text;
using Kinetic.IO.Hdf.Structures;
using Kinetic.IO.Storage;
using static Kinetic.IO.Hdf.Writing.Fields;

namespace Kinetic.IO.Hdf.Writing;

/// <summary>A group or a dataset that is being written. All that describes it lies in its header, under a checksum.</summary>
internal sealed class HdfObject
{
    /// <summary>A message holds under 64 kB.</summary>
    private const int MostInHeader = 60_000;
    private const byte Utf8 = 1;

    private readonly HdfImage _image;
    private readonly HdfImage.Block _header;
    private readonly List<(Message Type, Encoded Body)> _messages = [];
    private long _members;

    private HdfObject(HdfImage image)
    {
        _image = image;
        _header = image.Add(Encode);

        // Without this, HDF5 counts no attributes in a header of version 2.
        Add(Message.AttributeInfo, () => [0, 0, .. Undefined, .. Undefined]);
    }

    public long Address => _header.Address;

    public static HdfObject NewGroup(HdfImage image)
    {
        // netCDF wants to know in which order the members were made.
        HdfObject group = new(image);
        group.Add(Message.LinkInfo, () => [0, 1, .. Bytes(group._members), .. Undefined, .. Undefined]);
        group.Add(Message.GroupInfo, () => [0, 0]);
        return group;
    }

    public void Add(Message type, Encoded body) => _messages.Add((type, body));

    public HdfObject AddGroup(string name) => Link(name, NewGroup(_image));

    /// <summary>Adds a dataset, which still needs its <see cref="Layouts">layout</see>.</summary>
    public HdfObject AddDataset(string name, byte[] type, long[] shape)
    {
        HdfObject dataset = new(_image);
        dataset.Add(Message.Dataspace, () => SpaceOf(shape));
        dataset.Add(Message.Datatype, () => type);
        return Link(name, dataset);
    }

    /// <summary>Adds a dataset of numbers or texts, by default as a list.</summary>
    public HdfObject AddDataset(string name, Array values, long[]? shape = null)
    {
        (byte[] type, Encoded data) = Store(values);
        HdfObject dataset = AddDataset(name, type, shape ?? [values.Length]);
        long length = data().Length;
        if (length <= MostInHeader)
        {
            Layouts.Compact(dataset, data);
        }
        else
        {
            HdfImage.Block block = _image.Add(data);
            Layouts.Contiguous(dataset, () => block.Address, length);
        }

        return dataset;
    }

    /// <summary>Adds numbers or texts. A list of one becomes a single value.</summary>
    public void AddAttribute(string name, Array values)
    {
        if (
            values is string[] { Length: 1 } texts
            && texts[0] is string text
            && Encoding.UTF8.GetByteCount(text) <= MostInHeader
        )
        {
            byte[] bytes = text.Length > 0 ? Encoding.UTF8.GetBytes(text) : [0];
            AddAttribute(name, TypeOfText(bytes), [], () => bytes);
            return;
        }

        (byte[] type, Encoded data) = Store(values);
        AddAttribute(name, type, values.Length == 1 ? [] : [values.Length], data);
    }

    public void AddAttribute(string name, byte[] type, long[] shape, Encoded data)
    {
        byte[][] parts = [Terminated(name), type, SpaceOf(shape)];
        byte[] lengths = [.. parts.SelectMany(part => Bytes((ushort)part.Length))];
        Add(Message.Attribute, () => [3, 0, .. lengths, Utf8, .. parts.SelectMany(part => part), .. data()]);
    }

    private (byte[] Type, Encoded Data) Store(Array values)
    {
        if (values is not string[] texts)
        {
            return (TypeOf(NumberType.Of(values)!.Value), () => NumberType.BytesOf(values).ToArray());
        }

        (int Length, Encoded Place)[] stored =
        [
            .. texts.Select(Encoding.UTF8.GetBytes).Select(text => (text.Length, _image.AddToHeap(() => text))),
        ];
        return (AnyText, () => [.. stored.SelectMany(text => Bytes(text.Length).Concat(text.Place()))]);
    }

    private HdfObject Link(string name, HdfObject member)
    {
        // The flags say that the name's length has two bytes, and follows an order of creation and a character set.
        const byte Flags = 0b10101;
        byte[] text = Encoding.UTF8.GetBytes(name);
        long order = _members++;
        Add(Message.Link, () =>
            [1, Flags, .. Bytes(order), Utf8, .. Bytes((ushort)text.Length), .. text, .. Bytes(member.Address)]
        );
        return member;
    }

    // Version 2, with a length of 4 bytes.
    private byte[] Encode()
    {
        List<byte> messages = [];
        foreach ((Message type, Encoded encoded) in _messages)
        {
            byte[] body = encoded();
            messages.AddRange([(byte)type, .. Bytes(checked((ushort)body.Length)), 0, .. body]);
        }

        return Sealed([.. "OHDR"u8, 2, 2, .. Bytes(messages.Count), .. messages]);
    }
}
