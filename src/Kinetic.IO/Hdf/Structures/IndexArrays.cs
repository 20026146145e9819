using System.Numerics;

namespace Kinetic.IO.Hdf.Structures;

/// <summary>Lists the elements that have been written to a fixed or an extensible array, with their indices.</summary>
internal static class IndexArrays
{
    public static IEnumerable<(long Index, Cursor Element)> Fixed(HdfFile file, long header)
    {
        Cursor head = file.Verified(header, 8 + file.LengthSize + file.AddressSize, "FAHD").Skip(2);
        Form form = new(file, ElementSize: head.Byte(), PageLength: 1L << head.Byte());
        long count = head.Length();
        long address = head.Address();
        int prefix = 6 + file.AddressSize;
        if (address == Cursor.Undefined)
        {
            return [];
        }

        if (count <= form.PageLength)
        {
            return form.Elements(
                file.Verified(address, prefix + (count * form.ElementSize), "FADB").Skip(prefix - 4),
                0,
                count
            );
        }

        long maskSize = (form.PagesIn(count) + 7) / 8;
        ReadOnlyMemory<byte> mask = file.Verified(address, prefix + maskSize, "FADB").Skip(prefix - 4).Take(maskSize);
        return form.Pages(address + prefix + maskSize + 4, 0, count, mask, 0);
    }

    public static IEnumerable<(long Index, Cursor Element)> Extensible(HdfFile file, long header)
    {
        Cursor head = file.Verified(header, 12 + (6 * file.LengthSize) + file.AddressSize, "EAHD").Skip(2);
        int elementSize = head.Byte();
        int bits = head.Byte();
        int inline = head.Byte();
        int shortestBlock = head.Byte();
        int fewestBlocks = head.Byte();
        Form form = new(file, elementSize, PageLength: 1L << head.Byte());
        long address = head.Skip(6 * file.LengthSize).Address();
        if (address == Cursor.Undefined)
        {
            return [];
        }

        // Level by level, the number of blocks and their length double in turn. The index block lists the first levels'
        // blocks itself, and has a secondary block for each of the others.
        int levels = 1 + bits - BitOperations.Log2((uint)shortestBlock);
        int ownLevels = 2 * BitOperations.Log2((uint)fewestBlocks);
        int addresses = (2 * (fewestBlocks - 1)) + levels - ownLevels;
        Cursor index = file.Verified(
            address,
            6 + (inline * elementSize) + ((1 + addresses) * file.AddressSize),
            "EAIB"
        );
        List<(long, Cursor)> elements = [.. form.Elements(index.Skip(2 + file.AddressSize), 0, inline)];
        int prefix = 6 + file.AddressSize + ((bits + 7) / 8);
        long first = inline;
        for (int level = 0; level < levels; level++)
        {
            long blocks = 1L << (level / 2);
            long length = (long)shortestBlock << ((level + 1) / 2);
            if (level < ownLevels)
            {
                elements.AddRange(form.Blocks(index.Part(blocks * file.AddressSize), prefix, first, length, default));
            }
            else if (index.Address() is not Cursor.Undefined and long secondary)
            {
                long maskSize = length > form.PageLength ? blocks * ((form.PagesIn(length) + 7) / 8) : 0;
                Cursor list = file.Verified(secondary, prefix + maskSize + (blocks * file.AddressSize), "EASB")
                    .Skip(prefix - 4);
                ReadOnlyMemory<byte> mask = list.Take(maskSize);
                elements.AddRange(form.Blocks(list, prefix, first, length, mask));
            }

            first += blocks * length;
        }

        return elements;
    }

    private sealed record Form(HdfFile File, int ElementSize, long PageLength)
    {
        public long PagesIn(long count) => (count + PageLength - 1) / PageLength;

        public IEnumerable<(long, Cursor)> Elements(Cursor block, long first, long count)
        {
            for (long i = 0; i < count; i++)
            {
                yield return (first + i, block.Part(Math.Max(ElementSize, 1)));
            }
        }

        /// <summary>A bit of the mask, from the highest, tells whether each page has been written.</summary>
        public IEnumerable<(long, Cursor)> Pages(
            long address,
            long first,
            long count,
            ReadOnlyMemory<byte> mask,
            long bit
        )
        {
            for (long done = 0; done < count; done += PageLength, bit++)
            {
                long length = Math.Min(PageLength, count - done);
                if ((mask.Span[(int)(bit / 8)] & (0x80 >> (int)(bit % 8))) != 0)
                {
                    foreach (
                        (long, Cursor) element in Elements(
                            File.Verified(address, length * ElementSize),
                            first + done,
                            length
                        )
                    )
                    {
                        yield return element;
                    }
                }

                address += (length * ElementSize) + 4;
            }
        }

        public List<(long, Cursor)> Blocks(
            Cursor addresses,
            int prefix,
            long first,
            long length,
            ReadOnlyMemory<byte> mask
        )
        {
            List<(long, Cursor)> elements = [];
            for (long block = 0; addresses.Left > 0; block++, first += length)
            {
                if (addresses.Address() is not Cursor.Undefined and long address)
                {
                    elements.AddRange(
                        length > PageLength
                            ? Pages(address + prefix + 4, first, length, mask, block * PagesIn(length))
                            : Elements(
                                File.Verified(address, prefix + (length * ElementSize), "EADB").Skip(prefix - 4),
                                first,
                                length
                            )
                    );
                }
            }

            return elements;
        }
    }
}
