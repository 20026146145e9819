using System.IO.Hashing;
using System.Text;
using Kinetic.IO.Hdf.Writing;
using Kinetic.IO.Storage;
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

    /// <summary>The start of a file, which its records follow.</summary>
    public static HdfImage ImageOf(FileIndex index)
    {
        HdfImage image = new();
        HdfObject root = image.Root;
        root.AddAttribute(FileIndex.VersionName, new[] { index.Version });
        root.AddAttribute(FileIndex.ChecksumName, new[] { Checksum(index) });
        foreach ((string name, Array values) in Lists(index).Where(list => list.Values.Length > 0))
        {
            root.AddDataset(name, values);
        }

        if (index.CellIds.Length > 0)
        {
            root.AddDataset(Ids, index.CellIds);
            root.AddAttribute(IdsChecksum, new[] { Checksum([index.CellIds]) });
        }

        if (index.Offsets[^1] is > 0 and long length)
        {
            HdfObject records = root.AddDataset(FileIndex.Records, Fields.TypeOf(new NumberType('u', 1)), [length]);
            Layouts.Contiguous(records, () => image.End, length);
        }

        return image;
    }

    public static uint Checksum(FileIndex index) => Checksum(Lists(index).Select(list => list.Values));

    private static uint Checksum(IEnumerable<Array> lists)
    {
        Crc32 crc = new();
        foreach (Array values in lists)
        {
            crc.Append(NumberType.BytesOf(values));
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
