using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using Kinetic.IO.Files;
using Kinetic.IO.Hdf.Objects;
using Kinetic.IO.Hdf.Structures;
using Kinetic.Solvers;
using PureHDF;

namespace Kinetic.IO.Compressed.Storage;

/// <summary>Everything in a compressed file but its records, under one checksum. See docs/file-format.md.</summary>
internal sealed record FileIndex(VelocityGrid Grid, ArrayLayout Layout, string Method)
{
    public const int FormatVersion = 1;
    public const string Records = "records";

    private const string VersionName = "kinetic_format";
    private const string IdsName = "cell_ids";
    private const string IdsChecksumName = "cell_ids_checksum";

    public Share Share { get; init; } = Share.Whole(Layout.CellCount);

    /// <summary>Where each record starts, and where the last one ends.</summary>
    public long[] Offsets { get; init; } = [0];

    public uint[] Checksums { get; init; } = [];

    /// <summary>Each cell's relative L2 error and moment error.</summary>
    public double[] Errors { get; init; } = [];

    /// <summary>
    /// The input's own ids of all the cells, or empty. The parts of a snapshot leave them to its front.
    /// </summary>
    public long[] CellIds { get; init; } = [];

    public static bool IsIn(ObjectHeader root) => new Attributes(root).Has(VersionName);

    public static FileIndex Read(ListReader file)
    {
        if (file.Attribute(VersionName) is not double version)
        {
            throw Refusal.Of(
                file.Path,
                $"it is HDF5, but it is damaged or was not written by kinetic compress: it has no {VersionName} attribute."
            );
        }

        if (version != FormatVersion)
        {
            throw Refusal.Of(
                file.Path,
                $"it has format version {version}, but this release reads version {FormatVersion}. It is damaged, or needs a newer release."
            );
        }

        string Text(string name) => Encoding.UTF8.GetString(file.List<byte>(name));

        VelocityAxis Axis(char axis) => new(file.List<double>($"v{axis}"), file.List<double>($"w{axis}"));
        Share share = Share.From(file.List<long>("share"));
        double? idsChecksum = file.Attribute(IdsChecksumName);
        FileIndex index = new(
            new VelocityGrid(Axis('x'), Axis('y'), Axis('z')),
            new ArrayLayout(file.List<long>("shape"), Text("axes")),
            Text("method")
        )
        {
            Share = share,
            Offsets = file.List<long>("offsets"),
            Checksums = share.Cells == 0 ? [] : file.List<uint>("checksums"),
            Errors = share.Cells == 0 ? [] : file.List<double>("errors"),
            CellIds = idsChecksum is null ? [] : file.List<long>(IdsName),
        };
        bool isWhole = index.Checksum() == file.Attribute("checksum") && index.IdsChecksum() == (idsChecksum ?? 0);
        return isWhole && index.IsConsistent(file.Length)
            ? index
            : throw Refusal.Of(file.Path, $"it is damaged: the checksum of its grid and index does not match.");
    }

    public H5File ToFile()
    {
        H5File file = new() { Attributes = { [VersionName] = FormatVersion, ["checksum"] = Checksum() } };
        foreach ((string name, Array values) in Lists().Where(list => list.Values.Length > 0))
        {
            file[name] = values;
        }

        if (CellIds.Length > 0)
        {
            file[IdsName] = CellIds;
            file.Attributes[IdsChecksumName] = IdsChecksum();
        }

        return file;
    }

    private uint IdsChecksum() => Crc32.HashToUInt32(MemoryMarshal.AsBytes(CellIds.AsSpan()));

    private IEnumerable<(string Name, Array Values)> Lists() =>
        [
            ("vx", Grid.X.Nodes.ToArray()),
            ("vy", Grid.Y.Nodes.ToArray()),
            ("vz", Grid.Z.Nodes.ToArray()),
            ("wx", Grid.X.Weights.ToArray()),
            ("wy", Grid.Y.Weights.ToArray()),
            ("wz", Grid.Z.Weights.ToArray()),
            ("shape", Layout.Shape.Select(length => (long)length).ToArray()),
            ("axes", Encoding.UTF8.GetBytes(Layout.Axes)),
            ("method", Encoding.UTF8.GetBytes(Method)),
            ("share", Share.ToArray()),
            ("offsets", Offsets),
            ("checksums", Checksums),
            ("errors", Errors),
        ];

    public uint Checksum()
    {
        Crc32 crc = new();
        foreach ((_, Array values) in Lists())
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

    private bool IsConsistent(long fileLength) =>
        Layout.NodeCounts == (Grid.X.Count, Grid.Y.Count, Grid.Z.Count)
        && Share.Fits(Layout.CellCount)
        && Offsets.Length == Share.Cells + 1
        && Checksums.Length == Share.Cells
        && Errors.Length == 2 * Share.Cells
        && Offsets[0] == 0
        && Offsets[^1] <= fileLength
        && Offsets.Zip(Offsets.Skip(1)).All(record => record.First < record.Second);
}
