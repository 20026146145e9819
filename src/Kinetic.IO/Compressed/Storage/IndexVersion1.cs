using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using Kinetic.IO.Hdf;
using Kinetic.Solvers;

namespace Kinetic.IO.Compressed.Storage;

/// <summary>The index as a dataset for each list, under one checksum.</summary>
internal static class IndexVersion1
{
    private const string Ids = "cell_ids";
    private const string IdsChecksum = "cell_ids_checksum";

    /// <summary>Null if a checksum is wrong.</summary>
    public static FileIndex? Read(ListReader file)
    {
        string Text(string name) => Encoding.UTF8.GetString(file.List<byte>(name));

        VelocityAxis Axis(char axis) => new(file.List<double>($"v{axis}"), file.List<double>($"w{axis}"));
        Share share = Share.From(file.List<long>("share"));
        double? idsChecksum = file.Attribute(IdsChecksum);
        FileIndex index = new(
            new VelocityGrid(Axis('x'), Axis('y'), Axis('z')),
            ArrayLayout.Stored(file.List<long>("shape"), Text("axes")),
            Text("method"),
            FileIndex.Plain
        )
        {
            Share = share,
            Offsets = file.List<long>("offsets"),
            Checksums = share.Count == 0 ? [] : file.List<uint>("checksums"),
            Errors = share.Count == 0 ? [] : file.List<double>("errors"),
            CellIds = idsChecksum is null ? [] : file.List<long>(Ids),
        };
        return
            Checksum(index) == file.Attribute(FileIndex.ChecksumName) && Checksum([index.CellIds]) == (idsChecksum ?? 0)
            ? index
            : null;
    }

    public static void Write(FileIndex index, FlatFile file)
    {
        file.AddAttribute(FileIndex.ChecksumName, Checksum(index));
        foreach ((string name, Array values) in Lists(index).Where(list => list.Values.Length > 0))
        {
            file.Add(name, values);
        }

        if (index.CellIds.Length > 0)
        {
            file.Add(Ids, index.CellIds);
            file.AddAttribute(IdsChecksum, Checksum([index.CellIds]));
        }
    }

    public static uint Checksum(FileIndex index) => Checksum(Lists(index).Select(list => list.Values));

    private static uint Checksum(IEnumerable<Array> lists)
    {
        Crc32 crc = new();
        foreach (Array values in lists)
        {
            crc.Append(
                MemoryMarshal.CreateReadOnlySpan(
                    ref MemoryMarshal.GetArrayDataReference(values),
                    Buffer.ByteLength(values)
                )
            );
        }

        return crc.GetCurrentHashAsUInt32();
    }

    private static IEnumerable<(string Name, Array Values)> Lists(FileIndex index) =>
        [
            ("vx", index.Grid.X.Nodes.ToArray()),
            ("vy", index.Grid.Y.Nodes.ToArray()),
            ("vz", index.Grid.Z.Nodes.ToArray()),
            ("wx", index.Grid.X.Weights.ToArray()),
            ("wy", index.Grid.Y.Weights.ToArray()),
            ("wz", index.Grid.Z.Weights.ToArray()),
            ("shape", index.Layout.Lengths),
            ("axes", Encoding.UTF8.GetBytes(index.Layout.StoredAxes)),
            ("method", Encoding.UTF8.GetBytes(index.Method)),
            ("share", index.Share.ToArray()),
            ("offsets", index.Offsets),
            ("checksums", index.Checksums),
            ("errors", index.Errors),
        ];
}
