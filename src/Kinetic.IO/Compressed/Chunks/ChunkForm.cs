using System.IO.Hashing;
using System.Runtime.InteropServices;
using Kinetic.IO.Compressed.Storage;
using Kinetic.IO.Hdf.Writing;
using Kinetic.Solvers;
using Kinetic.Solvers.Compression.Coding.Bits;
using Kinetic.Solvers.Compression.Tensors;

namespace Kinetic.IO.Compressed.Chunks;

/// <summary>
/// All that the HDF5 filter knows of a file. It sees only a chunk and 16 words, since h5py allows no more. So an axis
/// that is not even comes at the start of every chunk. See docs/file-format.md.
/// </summary>
/// <param name="Modes">The chunk's dimensions, fastest first: 0 to 2 for vx, vy and vz, and 3 to 5 for the tile's x, y and z.</param>
/// <param name="Descending">A bit for each velocity.</param>
/// <param name="Sources">Where each velocity's nodes come from.</param>
/// <param name="Sides">Of a whole tile.</param>
/// <param name="Nodes">Along each velocity.</param>
/// <param name="Ends">The first and last node of each.</param>
internal sealed record ChunkForm(
    int[] Modes,
    int Descending,
    ChunkForm.Source[] Sources,
    Shape Sides,
    Shape Nodes,
    double[] Ends
)
{
    /// <summary>HDF5 leaves the ids from 32768 for private use.</summary>
    public const int FilterId = 45803;

    private const int Words = 16;

    public enum Source
    {
        Even,
        Listed,
        AsX,
        AsY,
    }

    /// <summary>The doubles of a chunk.</summary>
    public int Length => Sides.Count * Nodes.Count;

    public int PrefixLength =>
        Sources.Contains(Source.Listed)
            ? sizeof(uint)
                + Enumerable
                    .Range(0, 3)
                    .Sum(axis => Sources[axis] == Source.Listed ? 2 * sizeof(double) * Nodes[axis] : 0)
            : 0;

    public static ChunkForm Of(FileIndex index)
    {
        (VelocityGrid grid, ArrayLayout layout) = (index.Grid, index.Layout);
        int[] sides = [.. index.Tiling.Sides.Where(side => side > 1).Reverse()];
        int next = 3 + sides.Length;
        int[] modes = layout.Merge(index.Tiling.Sides.Select(side => side > 1 ? --next : -1), axis => axis);
        return new ChunkForm(
            [.. modes.Where(mode => mode >= 0).Reverse()],
            Enum.GetValues<Axis>().Sum(axis => layout.IsDescending(axis) ? 1 << (int)axis : 0),
            SourcesOf(grid),
            Shape.Of([.. sides, 1, 1, 1]),
            new Shape(grid.X.Count, grid.Y.Count, grid.Z.Count),
            [.. Enumerable.Range(0, 3).SelectMany(axis => (double[])[grid[axis].Nodes[0], grid[axis].Nodes[^1]])]
        );
    }

    /// <exception cref="InvalidDataException">They are not a filter's parameters.</exception>
    public static ChunkForm Read(ReadOnlySpan<uint> words)
    {
        if (words.Length != Words || words[0] >> 27 != FileIndex.Chunked)
        {
            throw new InvalidDataException("The filter's parameters are damaged, or need a newer release than this.");
        }

        static int[] Split(ulong packed, int count, int bits) =>
            [.. Enumerable.Range(0, count).Select(i => (int)(packed >> (i * bits)) & ((1 << bits) - 1))];
        static Shape Lengths(ulong packed, int bits) =>
            Shape.Of(Array.ConvertAll(Split(packed, 3, bits), field => field + 1));
        ChunkForm form = new(
            [.. Split(words[0], 6, 3).TakeWhile(field => field > 0).Select(field => field - 1)],
            (int)(words[0] >> 18) & 7,
            Array.ConvertAll(Split(words[0] >> 21, 3, 2), field => (Source)field),
            Lengths(words[1], 10),
            Lengths(words[2] | ((ulong)words[3] << 32), 16),
            MemoryMarshal.Cast<uint, double>(words[4..]).ToArray()
        );
        return form.IsSound() ? form : throw new InvalidDataException("The filter's parameters are damaged.");
    }

    /// <summary>The nodes and weights of each axis that is listed, and their CRC-32; or nothing.</summary>
    public static byte[] PrefixOf(VelocityGrid grid)
    {
        double[] listed =
        [
            .. SourcesOf(grid)
                .SelectMany(
                    (source, axis) =>
                        source == Source.Listed ? (double[])[.. grid[axis].Nodes, .. grid[axis].Weights] : []
                ),
        ];
        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(listed.AsSpan());
        return bytes.IsEmpty ? [] : [.. bytes, .. Fields.Bytes(Crc32.HashToUInt32(bytes))];
    }

    public Filter ToFilter()
    {
        static ulong Join(IEnumerable<int> fields, int bits) =>
            fields.Reverse().Aggregate(0UL, (packed, field) => (packed << bits) | (uint)field);
        ulong head =
            Join(Modes.Select(mode => mode + 1), 3)
            | ((ulong)Descending << 18)
            | (Join(Sources.Select(source => (int)source), 2) << 21)
            | ((ulong)FileIndex.Chunked << 27);
        ulong sides = Join([Sides.X - 1, Sides.Y - 1, Sides.Z - 1], 10);
        ulong nodes = Join([Nodes.X - 1, Nodes.Y - 1, Nodes.Z - 1], 16);
        return new Filter(
            FilterId,
            "kinetic",
            [(uint)head, (uint)sides, (uint)nodes, (uint)(nodes >> 32), .. MemoryMarshal.Cast<double, uint>(Ends)]
        );
    }

    public int LengthAlong(int mode) => mode < 3 ? Nodes[mode] : Sides[mode - 3];

    /// <summary>Null if the prefix is damaged.</summary>
    public VelocityGrid? GridOf(ReadOnlySpan<byte> prefix)
    {
        if (!prefix.IsEmpty && BitConverter.ToUInt32(prefix[^4..]) != Crc32.HashToUInt32(prefix[..^4]))
        {
            return null;
        }

        ReadOnlySpan<double> listed = MemoryMarshal.Cast<byte, double>(prefix);
        VelocityAxis[] axes = new VelocityAxis[3];
        for (int axis = 0; axis < 3; axis++)
        {
            int count = Nodes[axis];
            axes[axis] = Sources[axis] switch
            {
                Source.Even => count == 1
                    ? VelocityAxis.Point
                    : VelocityAxis.Uniform(count, Ends[2 * axis], Ends[(2 * axis) + 1]),
                Source.Listed => new VelocityAxis(listed[..count], listed.Slice(count, count)),
                Source other => axes[other - Source.AsX],
            };
            listed = listed[(Sources[axis] == Source.Listed ? 2 * count : 0)..];
        }

        return new VelocityGrid(axes[0], axes[1], axes[2]);
    }

    private static Source[] SourcesOf(VelocityGrid grid)
    {
        static bool AreSame(VelocityAxis one, VelocityAxis other) =>
            MemoryMarshal.AsBytes(one.Nodes).SequenceEqual(MemoryMarshal.AsBytes(other.Nodes))
            && one.Weights.SequenceEqual(other.Weights);

        Source SourceOf(int axis) =>
            grid[axis].IsUniform || AreSame(grid[axis], VelocityAxis.Point) ? Source.Even
            : axis > 0 && AreSame(grid[axis], grid.X) ? Source.AsX
            : axis > 1 && AreSame(grid[axis], grid.Y) ? Source.AsY
            : Source.Listed;
        return [SourceOf(0), SourceOf(1), SourceOf(2)];
    }

    private bool IsSound()
    {
        double values = Enumerable.Range(0, 6).Aggregate(1.0, (product, mode) => product * LengthAlong(mode));
        return values <= VelocityGrid.MaxCount
            && Sides.Count <= TileWorkspace.MostCells
            && Modes.All(mode => mode < 6)
            && Enumerable
                .Range(0, 6)
                .All(mode => Modes.Count(mode) == 1 || (LengthAlong(mode) == 1 && !Modes.Contains(mode)))
            && Sources
                .Index()
                .All(source =>
                    source.Item < Source.AsX
                    || (
                        source.Item - Source.AsX < source.Index
                        && Nodes[source.Item - Source.AsX] == Nodes[source.Index]
                    )
                );
    }
}
