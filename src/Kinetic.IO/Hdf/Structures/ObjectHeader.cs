namespace Kinetic.IO.Hdf.Structures;

internal enum Message
{
    Dataspace = 1,
    LinkInfo = 2,
    Datatype = 3,
    OldFill = 4,
    Fill = 5,
    Link = 6,
    ExternalFiles = 7,
    Layout = 8,
    GroupInfo = 10,
    Filters = 11,
    Attribute = 12,
    Continuation = 16,
    SymbolTable = 17,
    AttributeInfo = 21,
}

/// <summary>
/// The messages that describe a group, a dataset or a named type. Each is parsed only when it is asked for.
/// </summary>
internal sealed class ObjectHeader
{
    private const int SharedFlag = 2;
    private readonly List<(Message Type, int Flags, ReadOnlyMemory<byte> Body)> _messages = [];
    private readonly Queue<(long Address, long Length)> _continuations = [];

    public ObjectHeader(HdfFile file, long address)
    {
        File = file;
        Address = address;
        Cursor start = file.At(address, 6);
        bool isOld = start.Byte() == 1;
        int flags = isOld ? 0 : start.Skip(4).Byte();
        ReadMessages(
            isOld ? file.At(address + 16, file.At(address + 8, 4).Number(4)) : FirstBlock(flags),
            isOld,
            flags
        );

        HashSet<long> seen = [];
        long total = 0;
        while (_continuations.TryDequeue(out (long Address, long Length) next))
        {
            file.Visit(seen, next.Address);
            total += next.Length;
            file.Input.Require(0, total);
            ReadMessages(
                isOld ? file.At(next.Address, next.Length) : file.Verified(next.Address, next.Length - 4, "OCHK"),
                isOld,
                flags
            );
        }
    }

    public HdfFile File { get; }

    public long Address { get; }

    public bool IsDataset => Has(Message.Layout);

    public bool Has(Message type) => _messages.Exists(message => message.Type == type);

    public IEnumerable<Cursor> All(Message type) =>
        from message in _messages
        where message.Type == type
        let body = new Cursor(File, message.Body)
        select (message.Flags & SharedFlag) == 0 ? body : Shared(body, type);

    public Cursor? Find(Message type) => All(type).FirstOrDefault();

    public Cursor Get(Message type) => Find(type) ?? throw File.Input.Damaged($"an HDF5 object has no {type} message");

    /// <summary>Follows a reference to a message of another object. That one is never shared in turn.</summary>
    public Cursor Shared(Cursor reference, Message type)
    {
        int version = reference.Byte();
        int place = reference.Byte();
        if (version == 3 && place == 1)
        {
            throw File.Unsupported("a table of shared messages");
        }

        ObjectHeader owner = new(File, reference.Skip(version == 1 ? 6 + File.LengthSize : 0).Address());
        return new Cursor(
            File,
            owner._messages.Find(message => message.Type == type && (message.Flags & SharedFlag) == 0).Body
        );
    }

    private Cursor FirstBlock(int flags)
    {
        int sizeAt = 6 + ((flags & 0x20) != 0 ? 16 : 0) + ((flags & 0x10) != 0 ? 4 : 0);
        int width = 1 << (flags & 3);
        long size = File.At(Address + sizeAt, width).Number(width);
        return File.Verified(Address, sizeAt + width + size, "OHDR").Skip(sizeAt + width - 4);
    }

    private void ReadMessages(Cursor block, bool isOld, int headerFlags)
    {
        int padding = isOld ? 3 : (headerFlags & 4) / 2;
        while (block.Left >= (isOld ? 5 : 4) + padding)
        {
            Message type = (Message)block.Number(isOld ? 2 : 1);
            int size = block.Short();
            int flags = block.Byte();
            ReadOnlyMemory<byte> body = block.Skip(padding).Take(size);
            _messages.Add((type, flags, body));
            if (type == Message.Continuation)
            {
                Cursor next = new(File, body);
                _continuations.Enqueue((next.Address(), next.Length()));
            }
        }
    }
}
