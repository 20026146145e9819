using System.IO.Compression;
using System.IO.Hashing;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Kinetic.IO.Hdf.Writing;
using Kinetic.Solvers;

namespace Kinetic.IO.Compressed.Storage;

/// <summary>
/// The index from version 2 on: one zlib stream of lists, since each HDF5 dataset costs as much as a small cell does.
/// </summary>
internal static class PackedIndex
{
    private const string Name = "index";

    /// <summary>Null if the checksum is wrong.</summary>
    public static FileIndex? Read(ListReader file, int version)
    {
        byte[] packed = file.List<byte>(Name);
        if (Crc32.HashToUInt32(packed) != file.Attribute(FileIndex.ChecksumName))
        {
            return null;
        }

        using BinaryReader reader = new(new ZLibStream(new MemoryStream(packed), CompressionMode.Decompress));

        // Deflate shrinks nothing more than 1,032 times.
        T[] Next<T>()
            where T : unmanaged
        {
            int bytes = reader.ReadInt32();
            T[] list =
                bytes <= 1100L * packed.Length
                    ? new T[bytes / Unsafe.SizeOf<T>()]
                    : throw new FormatException("a list of its index is too long");
            reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(list.AsSpan()));
            return list;
        }

        ArrayLayout layout = ArrayLayout.Stored(Next<long>(), Encoding.UTF8.GetString(Next<byte>()));

        VelocityAxis Axis(int axis)
        {
            double[] nodes = Next<double>();
            double[] weights = Next<double>();
            return weights.Length == 0
                ? VelocityAxis.Uniform(layout.CountAlong(axis), nodes[0], nodes[1])
                : new VelocityAxis(nodes, weights);
        }

        long end = 0;
        return new FileIndex(
            new VelocityGrid(Axis(0), Axis(1), Axis(2)),
            layout,
            Encoding.UTF8.GetString(Next<byte>()),
            version
        )
        {
            Share = Share.From(Next<long>()),
            Offsets = version == FileIndex.Chunked ? [0] : [0, .. Next<int>().Select(length => end += length)],
            Errors = [.. Next<float>()],
            CellIds = Next<long>(),
            Tiling =
                version == FileIndex.Coded ? Tiling.Single(layout.CellShape) : TilingOf(Next<int>(), layout, version),
        };
    }

    public static void Write(FileIndex index, HdfObject group)
    {
        using MemoryStream packed = new();
        using (BinaryWriter writer = new(new ZLibStream(packed, CompressionLevel.SmallestSize, leaveOpen: true)))
        {
            void Add<T>(ReadOnlySpan<T> list)
                where T : unmanaged
            {
                writer.Write(MemoryMarshal.AsBytes(list).Length);
                writer.Write(MemoryMarshal.AsBytes(list));
            }

            Add<long>(index.Layout.Lengths);
            Add<byte>(Encoding.UTF8.GetBytes(index.Layout.StoredAxes));
            foreach (VelocityAxis axis in (VelocityAxis[])[index.Grid.X, index.Grid.Y, index.Grid.Z])
            {
                bool isUniform = axis.IsUniform;
                Add(isUniform ? [axis.Nodes[0], axis.Nodes[^1]] : axis.Nodes);
                Add(isUniform ? [] : axis.Weights);
            }

            Add<byte>(Encoding.UTF8.GetBytes(index.Method));
            Add<long>(index.Share.ToArray());
            Add<float>(Array.ConvertAll(index.Errors, error => (float)error));
            Add<long>(index.CellIds);
            Add<int>([.. index.Tiling.Sides]);
        }

        byte[] bytes = packed.ToArray();
        group.AddAttribute(FileIndex.ChecksumName, new[] { Crc32.HashToUInt32(bytes) });
        group.AddDataset(Name, bytes);
    }

    // Version 3 has a lattice of its own, and lists x first.
    private static Tiling TilingOf(int[] list, ArrayLayout layout, int version)
    {
        (int[] lengths, int[] sides) =
            version == FileIndex.Tiled
                ? ([list[2], list[1], list[0]], [list[5], list[4], list[3]])
                : (Array.ConvertAll(layout.CellShape, length => (int)length), list);
        return Tiling.Fits(lengths, sides, layout.CellCount)
            ? new Tiling(lengths, sides)
            : throw new FormatException("its tiles do not fit its cells");
    }
}
