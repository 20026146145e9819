using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using Kinetic.IO.Files;
using Kinetic.Solvers;
using PureHDF;

namespace Kinetic.IO.Compressed.Storage;

/// <summary>Everything in a compressed file but its records, under one checksum. See docs/file-format.md.</summary>
internal sealed record FileIndex(VelocityGrid Grid, ArrayLayout Layout, string Method)
{
    public const int FormatVersion = 1;
    public const string Records = "records";

    private const string VersionName = "kinetic_format";

    public Share Share { get; init; } = Share.Whole(Layout.CellCount);

    /// <summary>Where each record starts, and where the last one ends.</summary>
    public long[] Offsets { get; init; } = [0];

    public uint[] Checksums { get; init; } = [];

    /// <summary>Each cell's relative L2 error and moment error.</summary>
    public double[] Errors { get; init; } = [];

    public static bool IsIn(IH5Group file) => file.AttributeExists(VersionName);

    public static FileIndex Read(string path, IH5Group file, long fileLength)
    {
        if (!IsIn(file))
        {
            throw Refusal.Of(
                path,
                $"it is HDF5, but it is damaged or was not written by kinetic compress: it has no {VersionName} attribute."
            );
        }

        IH5Attribute stamp = file.Attribute(VersionName);
        if ((stamp.Type.Size == 8 ? stamp.Read<long>() : stamp.Read<int>()) is not FormatVersion and long version)
        {
            throw Refusal.Of(
                path,
                $"it has format version {version}, but this release reads version {FormatVersion}. It is damaged, or needs a newer release."
            );
        }

        // No list is longer than the file, so a damaged length is refused before it is allocated.
        T[] List<T>(string name) =>
            file.Dataset(name) is { Space.Dimensions: [ulong length] } dataset
            && length <= (ulong)fileLength / (ulong)Math.Max(1, dataset.Type.Size)
                ? dataset.Read<T[]>()
                : throw Refusal.Of(path, $"it is damaged: dataset {name} claims more than the file holds.");
        string Text(string name) => Encoding.UTF8.GetString(List<byte>(name));
        VelocityAxis Axis(char axis) => new(List<double>($"v{axis}"), List<double>($"w{axis}"));

        Share share = Share.From(List<long>("share"));
        FileIndex index = new(
            new VelocityGrid(Axis('x'), Axis('y'), Axis('z')),
            new ArrayLayout(List<long>("shape"), Text("axes")),
            Text("method")
        )
        {
            Share = share,
            Offsets = List<long>("offsets"),
            Checksums = share.Cells == 0 ? [] : List<uint>("checksums"),
            Errors = share.Cells == 0 ? [] : List<double>("errors"),
        };

        return index.Checksum() == file.Attribute("checksum").Read<uint>() && index.IsConsistent(fileLength)
            ? index
            : throw Refusal.Of(path, $"it is damaged: the checksum of its grid and index does not match.");
    }

    public H5File ToFile()
    {
        H5File file = new() { Attributes = { [VersionName] = FormatVersion, ["checksum"] = Checksum() } };
        foreach ((string name, Array values) in Lists().Where(list => list.Values.Length > 0))
        {
            file[name] = values;
        }

        return file;
    }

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
