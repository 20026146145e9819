using Kinetic.IO.Hdf.Structures;

namespace Kinetic.IO.Hdf.Objects;

/// <summary>A member of a group: an object's address, or a path in this file or another.</summary>
internal sealed record Link(string Name, long Address, string? Path = null, string? File = null)
{
    private const int Soft = 1;
    private const int External = 64;

    /// <summary>The members of a group, in any of its three forms. Other objects have none.</summary>
    public static IEnumerable<Link> In(ObjectHeader group)
    {
        HdfFile file = group.File;
        if (group.Find(Message.SymbolTable) is Cursor table)
        {
            return InSymbolTable(file, table.Address(), table.Address());
        }

        IEnumerable<Cursor> messages = group.All(Message.Link);
        if (
            group.Find(Message.LinkInfo) is Cursor info
            && info.Skip(8 * (info.Skip(1).Byte() & 1)).Address() is not Cursor.Undefined and long address
        )
        {
            FractalHeap heap = new(file, address);
            messages = BTrees.Records(file, info.Address()).Select(record => heap.Find(record.Skip(4)));
        }

        return messages.Select(Parse).OfType<Link>();
    }

    // Null for a user-defined link, which means something only to the program that made it.
    private static Link? Parse(Cursor message)
    {
        int flags = message.Skip(1).Byte();
        int kind = (flags & 8) != 0 ? message.Byte() : 0;

        // A creation order and a character set may precede the name.
        message.Skip(((flags & 4) * 2) + ((flags >> 4) & 1));
        string name = message.Text(message.Number(1 << (flags & 3)));
        if (kind > External)
        {
            return null;
        }

        if (kind != External)
        {
            return kind == Soft
                ? new Link(name, Cursor.Undefined, message.Text(message.Short()))
                : new Link(name, message.Address());
        }

        string file = message.Skip(3).Text();
        return new Link(name, Cursor.Undefined, message.Text(), file);
    }

    private static IEnumerable<Link> InSymbolTable(HdfFile file, long tree, long heap)
    {
        Func<long, string> nameAt = Heaps.Names(file, heap);
        int entrySize = (2 * file.AddressSize) + 24;
        HashSet<long> seen = [];
        foreach ((_, long node) in BTrees.Leaves(file, tree, file.LengthSize))
        {
            file.Visit(seen, node);
            Cursor entries = file.At(node + 8, entrySize * file.At(node, 8, "SNOD").Skip(2).Short());
            while (entries.Left > 0)
            {
                Cursor entry = entries.Part(entrySize);
                string name = nameAt(entry.Address());
                long address = entry.Address();
                bool isSoft = entry.Number(4) == 2;
                yield return new Link(name, address, isSoft ? nameAt(entry.Skip(4).Number(4)) : null);
            }
        }
    }
}
