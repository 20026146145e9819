using System.Numerics;

namespace Kinetic.IO.Hdf.Structures;

/// <summary>Walks the two kinds of B-tree from end to end.</summary>
internal static class BTrees
{
    private const int NodeOverhead = 10;
    private const int MostDepth = 32;

    /// <summary>Each child of the lowest nodes of a version 1 tree, with the key before it.</summary>
    public static IEnumerable<(Cursor Key, long Child)> Leaves(HdfFile file, long root, int keySize)
    {
        HashSet<long> seen = [];
        Queue<long> nodes = new([root]);
        while (nodes.TryDequeue(out long address))
        {
            file.Visit(seen, address);
            Cursor head = file.At(address, 8, "TREE").Skip(1);
            int level = head.Byte();
            Cursor entries = file.At(address + 8 + (2 * file.AddressSize), head.Short() * (keySize + file.AddressSize));
            while (entries.Left > 0)
            {
                Cursor key = entries.Part(keySize);
                if (level == 0)
                {
                    yield return (key, entries.Address());
                }
                else
                {
                    nodes.Enqueue(entries.Address());
                }
            }
        }
    }

    /// <summary>Each record of a version 2 tree.</summary>
    public static IEnumerable<Cursor> Records(HdfFile file, long header)
    {
        Cursor head = file.Verified(header, 18 + file.AddressSize + file.LengthSize, "BTHD").Skip(2);
        long nodeSize = head.Number(4);
        int recordSize = head.Short();
        int depth = Math.Min(head.Short(), MostDepth);
        (int countSize, int[] pointerSizes) = Measure(file, nodeSize, recordSize, depth);

        HashSet<long> seen = [];
        Queue<(long Address, long Count, int Depth)> nodes = new([(head.Skip(2).Address(), head.Short(), depth)]);
        while (nodes.TryDequeue(out (long Address, long Count, int Depth) next) && next.Address != Cursor.Undefined)
        {
            file.Visit(seen, next.Address);
            int pointerSize = pointerSizes[next.Depth];
            long length = 6 + (next.Count * recordSize) + ((next.Count + 1) * pointerSize);
            Cursor node = file.Verified(next.Address, length, next.Depth == 0 ? "BTLF" : "BTIN").Skip(2);
            for (int i = 0; i < next.Count; i++)
            {
                yield return node.Part(recordSize);
            }

            while (node.Left > 0)
            {
                Cursor pointer = node.Part(pointerSize);
                nodes.Enqueue((pointer.Address(), pointer.Number(countSize), next.Depth - 1));
            }
        }
    }

    // A pointer holds the counts of records in and under its child, each in as few bytes as its largest value needs.
    private static (int CountSize, int[] PointerSizes) Measure(HdfFile file, long nodeSize, int recordSize, int depth)
    {
        static int BytesFor(long most) => (BitOperations.Log2((ulong)most) / 8) + 1;
        long mostBelow = (nodeSize - NodeOverhead) / recordSize;
        int countSize = BytesFor(mostBelow);
        int[] sizes = new int[depth + 1];
        for (int level = 1; level <= depth; level++)
        {
            sizes[level] = file.AddressSize + countSize + (level > 1 ? BytesFor(mostBelow) : 0);
            long most = (nodeSize - NodeOverhead - sizes[level]) / (recordSize + sizes[level]);
            mostBelow = ((most + 1) * mostBelow) + most;
        }

        return (countSize, sizes);
    }
}
