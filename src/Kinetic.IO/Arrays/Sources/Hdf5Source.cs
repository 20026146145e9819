using System.Runtime.InteropServices;
using Kinetic.IO.Files;
using Kinetic.IO.Hdf;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace Kinetic.IO.Arrays.Sources;

/// <summary>A dataset of an HDF5 file, contiguous or chunked, at any depth.</summary>
internal sealed class Hdf5Source : ArraySource
{
    private const int MostObjects = 100_000;
    private const int MostDepth = 32;
    private const int MostCachedChunks = 1 << 16;
    private const double MostCacheBytes = 1 << 28;

    // Deflate shrinks nothing more than 1,032 times.
    private const double MostInflation = 1100;

    private readonly string _path;
    private readonly NativeFile _file;
    private readonly NativeDataset _dataset;
    private readonly H5DatasetAccess _access;
    private readonly bool _isBigEndian;
    private readonly Lock _reading = new();

    public Hdf5Source(string path, FileStream stream, ArrayOptions options)
    {
        _path = path;
        _file = Hdf5.Open(path, stream);
        string name = options.Dataset ?? OnlyArray();
        if (!_file.LinkExists(name) || _file.Get(name) is not NativeDataset dataset)
        {
            throw Refusal.Of(path, $"there is no dataset {Refusal.Quote(name)}. Its arrays are: {List(Arrays())}.");
        }

        if (!IsReal(_dataset = dataset))
        {
            throw Refusal.Of(
                path,
                $"the type of dataset {Refusal.Quote(name)} is {dataset.Type.Class} of {dataset.Type.Size} bytes, but it must be float32 or float64."
            );
        }

        Layout = LayoutOf(path, Array.ConvertAll(dataset.Space.Dimensions, length => (long)length), options.Axes);
        Description = $"HDF5, dataset {Refusal.Printable(name)}, float{8 * dataset.Type.Size}";
        double cellBytes = (double)dataset.Type.Size * Layout.NodeCount;
        if (dataset.Layout.Class == H5DataLayoutClass.Chunked)
        {
            if (
                dataset.Layout.Chunks.Aggregate((double)dataset.Type.Size, (product, length) => product * length)
                > Math.Max(MostCacheBytes / 4, MostInflation * stream.Length)
            )
            {
                throw Refusal.Of(
                    path,
                    $"it is damaged: one chunk of dataset {Refusal.Quote(name)} claims more than the file can hold."
                );
            }

            _access = new H5DatasetAccess(
                ChunkCache: new SimpleReadingChunkCache(MostCachedChunks, (ulong)Math.Min(CacheBytes(), MostCacheBytes))
            );
        }
        else if (cellBytes * Layout.CellCount > stream.Length)
        {
            throw Refusal.Of(
                path,
                $"it is truncated: dataset {Refusal.Quote(name)} of shape {Layout} takes more than the file's {stream.Length} bytes."
            );
        }

        _isBigEndian = IsBigEndian(dataset);
    }

    public override ArrayLayout Layout { get; }

    public override string Description { get; }

    public override void Read(int cell, int firstPlane, int planes, Span<double> values)
    {
        ulong[] starts = new ulong[Layout.Shape.Count];
        ulong[] blocks = [.. Layout.Shape.Select(length => (ulong)length)];
        starts[Layout.CellDimensions] = (ulong)firstPlane;
        blocks[Layout.CellDimensions] = (ulong)planes;
        for (int dimension = Layout.CellDimensions - 1; dimension >= 0; dimension--)
        {
            starts[dimension] = (ulong)(cell % Layout.Shape[dimension]);
            blocks[dimension] = 1;
            cell = cell / Layout.Shape[dimension];
        }

        HyperslabSelection selection = new(starts.Length, starts, blocks);
        try
        {
            using Lock.Scope one = _reading.EnterScope();
            _dataset.Read(_access, MemoryMarshal.AsBytes(values)[..(values.Length * _dataset.Type.Size)], selection);
        }
        catch (Exception failure)
        {
            throw Hdf5.Damaged(_path, failure);
        }

        Decode(values, _dataset.Type.Size, _isBigEndian);
    }

    public override void Dispose() => _file.Dispose();

    private static bool IsReal(IH5Dataset dataset) =>
        dataset.Type is { Class: H5DataTypeClass.FloatingPoint, Size: 4 or 8 };

    // Rows are read in order, so a chunk is inflated only once if the cache holds a whole layer of them: across the
    // slowest velocity, or across a cell if chunks span several. Twice that, since two threads read different cells.
    private double CacheBytes()
    {
        ulong[] chunk = _dataset.Layout.Chunks;
        int firstWhole = Layout.CellDimensions + (chunk.Take(Layout.CellDimensions).Any(length => length > 1) ? 0 : 1);
        return Layout
            .Shape.Select((length, i) => chunk[i] * (i < firstWhole ? 1 : Math.Ceiling((double)length / chunk[i])))
            .Aggregate(2.0 * _dataset.Type.Size, (product, length) => product * length);
    }

    // PureHDF tells the byte order only by refusing to convert it.
    private static bool IsBigEndian(NativeDataset dataset)
    {
        HyperslabSelection first = new(
            dataset.Space.Rank,
            new ulong[dataset.Space.Rank],
            [.. dataset.Space.Dimensions.Select(_ => 1UL)]
        );
        try
        {
            if (dataset.Type.Size == 8)
            {
                dataset.Read<double[]>(first);
            }
            else
            {
                dataset.Read<float[]>(first);
            }

            return false;
        }
        catch (Exception refusal)
            when (refusal.GetBaseException().Message.StartsWith("Byte order conversion", StringComparison.Ordinal))
        {
            return true;
        }
    }

    private static string List(List<(string Name, int Rank)> arrays) =>
        arrays.Count == 0
            ? "none"
            : string.Join(", ", arrays.Take(12).Select(array => Refusal.Quote(array.Name)))
                + (arrays.Count > 12 ? ", …" : "");

    // Lists of axes and scalars beside a distribution do not make it ambiguous.
    private string OnlyArray()
    {
        List<(string Name, int Rank)> arrays = Arrays();
        List<(string Name, int Rank)> large = arrays.FindAll(array => array.Rank >= 3);
        return (large.Count > 0 ? large : arrays) is [(string name, _)]
            ? name
            : throw Refusal.Of(
                _path,
                $"it holds {arrays.Count} arrays of floats, so pick one with --dataset: {List(arrays)}."
            );
    }

    private List<(string Name, int Rank)> Arrays()
    {
        List<(string, int)> arrays = [];
        int seen = 0;
        Visit(_file, "", 0);
        return arrays;

        // The limits also end a walk round a cycle of links.
        void Visit(IH5Group group, string prefix, int depth)
        {
            foreach (IH5Object child in group.Children().TakeWhile(_ => seen++ < MostObjects))
            {
                if (child is IH5Group inner && depth < MostDepth)
                {
                    Visit(inner, $"{prefix}{child.Name}/", depth + 1);
                }
                else if (child is IH5Dataset dataset && IsReal(dataset) && dataset.Space.Rank > 0)
                {
                    arrays.Add((prefix + child.Name, dataset.Space.Rank));
                }
            }
        }
    }
}
