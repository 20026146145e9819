using Kinetic.IO.Compressed.Chunks;
using Kinetic.IO.Files;
using Kinetic.IO.Hdf.Objects;
using Kinetic.IO.Hdf.Structures;
using Kinetic.Solvers;

namespace Kinetic.IO.Compressed.Storage;

/// <summary>Everything in a compressed file but its records. See docs/file-format.md.</summary>
internal sealed record FileIndex(VelocityGrid Grid, ArrayLayout Layout, string Method, int Version)
{
    /// <summary>The version whose records are a <see cref="CellRecord"/>.</summary>
    public const int Plain = 1;

    /// <summary>Only read: a list of cells, as <see cref="CellEncoder"/> codes them.</summary>
    public const int Coded = 2;

    /// <summary>Only read: a list of tiles, as <see cref="TileEncoder"/> codes them.</summary>
    public const int Tiled = 3;

    /// <summary>The version whose tiles are the chunks of an ordinary array.</summary>
    public const int Chunked = 4;

    public const string Records = "records";
    public const string ChecksumName = "checksum";
    public const string VersionName = "kinetic_format";

    public Tiling Tiling { get; init; } = Tiling.Single(Layout.CellShape);

    public Share Share { get; init; } = Share.Whole(Layout.CellCount);

    /// <summary>Where each record starts, and where the last one ends. A chunked file that is read has HDF5's own index for that.</summary>
    public long[] Offsets { get; init; } = [0];

    /// <summary>Of each plain record. A coded one holds its own.</summary>
    public uint[] Checksums { get; init; } = [];

    /// <summary>Each record's largest relative L2 error and moment error.</summary>
    public double[] Errors { get; init; } = [];

    /// <summary>
    /// The input's own ids of all the cells, or empty. The parts of a snapshot leave them to its front.
    /// </summary>
    public long[] CellIds { get; init; } = [];

    /// <summary>Complete labels, for a chunked file that is to be written.</summary>
    public ArrayLabels? Labels { get; init; }

    // A program that copies our array to a file of its own copies the attribute too.
    public static bool IsIn(ObjectHeader root) =>
        new Attributes(root).Numbers(VersionName) is [double version] && (version != Chunked || ChunkedFile.IsIn(root));

    public static FileIndex Read(ListReader file)
    {
        FileIndex? index = file.Attribute(VersionName) switch
        {
            Plain => IndexVersion1.Read(file),
            Coded => PackedIndex.Read(file, Coded),
            Tiled => PackedIndex.Read(file, Tiled),
            Chunked => PackedIndex.Read(ChunkedFile.IndexGroupOf(file), Chunked),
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

    private bool IsConsistent(long fileLength) =>
        Layout.NodeCounts == (Grid.X.Count, Grid.Y.Count, Grid.Z.Count)
        && Share.Fits(Tiling.Count)
        && Offsets.Length == (Version == Chunked ? 0 : Share.Count) + 1
        && Checksums.Length == (Version == Plain ? Share.Count : 0)
        && Errors.Length == 2 * Share.Count
        && (CellIds.Length == 0 || CellIds.Length == Layout.CellCount)
        && Offsets[0] == 0
        && Offsets[^1] <= fileLength
        && Offsets.Zip(Offsets.Skip(1)).All(record => record.First < record.Second);
}
