using Kinetic.IO.Files;
using Kinetic.IO.Hdf;
using Kinetic.IO.Hdf.Objects;
using Kinetic.IO.Hdf.Structures;
using Kinetic.Solvers;

namespace Kinetic.IO.Compressed.Storage;

/// <summary>Everything in a compressed file but its records. See docs/file-format.md.</summary>
internal sealed record FileIndex(VelocityGrid Grid, ArrayLayout Layout, string Method, int Version)
{
    /// <summary>The version whose records are a <see cref="CellRecord"/>.</summary>
    public const int Plain = 1;

    /// <summary>The version whose records are a <see cref="CellEncoder"/>'s.</summary>
    public const int Coded = 2;

    /// <summary>The version whose records are a <see cref="TileEncoder"/>'s.</summary>
    public const int Tiled = 3;

    public const string Records = "records";
    public const string ChecksumName = "checksum";
    private const string VersionName = "kinetic_format";

    public Tiling Tiling { get; init; } = Tiling.Single(Layout.CellCount);

    public Share Share { get; init; } = Share.Whole(Layout.CellCount);

    /// <summary>Where each record starts, and where the last one ends.</summary>
    public long[] Offsets { get; init; } = [0];

    /// <summary>Of each plain record. A coded one holds its own.</summary>
    public uint[] Checksums { get; init; } = [];

    /// <summary>Each record's largest relative L2 error and moment error.</summary>
    public double[] Errors { get; init; } = [];

    /// <summary>
    /// The input's own ids of all the cells, or empty. The parts of a snapshot leave them to its front.
    /// </summary>
    public long[] CellIds { get; init; } = [];

    public static bool IsIn(ObjectHeader root) => new Attributes(root).Has(VersionName);

    public static FileIndex Read(ListReader file)
    {
        FileIndex? index = file.Attribute(VersionName) switch
        {
            Plain => IndexVersion1.Read(file),
            Coded => PackedIndex.Read(file, Coded),
            Tiled => PackedIndex.Read(file, Tiled),
            null => throw Refusal.Of(
                file.Path,
                $"it is HDF5, but it is damaged or was not written by kinetic compress: it has no {VersionName}."
            ),
            double other => throw Refusal.Of(
                file.Path,
                $"it has format version {other}, so it is damaged, or needs a newer release than this."
            ),
        };
        return index?.IsConsistent(file.Length) == true
            ? index
            : throw Refusal.Of(file.Path, $"it is damaged: the checksum of its grid and index does not match.");
    }

    public FlatFile ToFile()
    {
        FlatFile file = new();
        file.AddAttribute(VersionName, Version);
        Action<FileIndex, FlatFile> write = Version == Plain ? IndexVersion1.Write : PackedIndex.Write;
        write(this, file);
        return file;
    }

    private bool IsConsistent(long fileLength) =>
        Layout.NodeCounts == (Grid.X.Count, Grid.Y.Count, Grid.Z.Count)
        && Tiling.Fits(Layout.CellCount)
        && Share.Fits(Tiling.Count)
        && Offsets.Length == Share.Count + 1
        && Checksums.Length == (Version == Plain ? Share.Count : 0)
        && Errors.Length == 2 * Share.Count
        && (CellIds.Length == 0 || CellIds.Length == Layout.CellCount)
        && Offsets[0] == 0
        && Offsets[^1] <= fileLength
        && Offsets.Zip(Offsets.Skip(1)).All(record => record.First < record.Second);
}
