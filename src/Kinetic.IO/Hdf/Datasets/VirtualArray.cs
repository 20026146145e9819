using System.Runtime.InteropServices;
using Kinetic.IO.Files;
using Kinetic.IO.Hdf.Objects;
using Kinetic.IO.Hdf.Structures;
using Kinetic.IO.Storage;

namespace Kinetic.IO.Hdf.Datasets;

/// <summary>A dataset that is put together from selections of others.</summary>
/// <remarks>HDF5 gives the fill value for a source that it cannot find. Here that is a refusal.</remarks>
internal sealed class VirtualArray : StoredArray
{
    private const int MostDepth = 8;
    private const int MostReshaped = 1 << 26;
    private readonly List<Mapping> _mappings = [];
    private readonly double _fill;

    public VirtualArray(Dataset dataset, ReadOnlyMemory<byte> list, FileSet files, int depth)
        : base(dataset.Shape, dataset.Number)
    {
        HdfFile file = dataset.File;
        Cursor entries = Lookup3.Verifies(list.Span) ? new(file, list) : throw file.WrongChecksum();
        int version = entries.Byte();
        if (version > 1)
        {
            throw file.Unsupported("a newer kind of virtual dataset");
        }

        if (depth == MostDepth)
        {
            throw file.Input.Damaged($"its virtual datasets form a loop");
        }

        _fill = dataset.Gap;
        List<(string Path, string Name)> names = [];
        for (long left = entries.Length(); left > 0; left--)
        {
            (string path, string name) = ReadNames(entries, version, names);
            Hyperslab[]? from = Hyperslab.Read(entries, file);
            Hyperslab[] to = Hyperslab.Read(entries, file) ?? Hyperslab.Whole(Shape);
            Lazy<StoredArray> source = new(() => OpenSource(path, name));
            if (
                Array.FindIndex(to, slab => slab.IsUnlimited) is >= 0 and int growing
                && !TryGrow(file, source.Value, from ?? [], to, growing)
            )
            {
                continue;
            }

            if (!Hyperslab.Fit(to, Shape))
            {
                throw file.Input.Damaged($"a source lies outside its virtual dataset");
            }

            _mappings.Add(new Mapping(to, new(() => Join(file, source.Value, from, to))));
        }

        Files = [.. names.Select(source => source.Path).Distinct()];

        StoredArray OpenSource(string path, string name) =>
            files.Find(FileSet.RootOf(path == "." ? file.Input : files.Open(file, path)), name)
                is { IsDataset: true } source
                ? new Dataset(source, name).Open(files, depth + 1)
                : throw Refusal.Of(
                    file.Input.Path,
                    $"its virtual dataset needs {Refusal.Quote(name)} in {Refusal.Quote(path)}, which has no such dataset."
                );
    }

    /// <summary>The files of its sources, as it names them.</summary>
    public string[] Files { get; }

    public override bool HasGaps =>
        _mappings.Sum(mapping => SizeOf(mapping.To.Select(slab => slab.Length))) < SizeOf(Shape);

    public override void Read(Run[] runs, Span<double> values)
    {
        Fill(runs, _fill, values);
        foreach (Mapping mapping in _mappings)
        {
            if (runs.Index().All(run => Shared(run.Item, mapping.To[run.Index]).Any()))
            {
                Source source = mapping.Source.Value;
                Run[] sourceRuns = Array.ConvertAll(source.From, slab => new Run(slab.Start, 1, 1, 0));
                Read(runs, mapping.To, source, sourceRuns, 0, values);
            }
        }
    }

    // The sources may do so.
    public override bool Interleaves(Func<int, bool> isChosen) => true;

    // From version 1, flags say that the file is this one, or that either name is that of an earlier mapping.
    private static (string Path, string Name) ReadNames(
        Cursor entries,
        int version,
        List<(string Path, string Name)> earlier
    )
    {
        string Text() => entries.Text().Replace("%%", "%", StringComparison.Ordinal);
        int flags = version > 0 ? entries.Byte() : 0;
        string path =
            (flags & 4) != 0 ? "."
            : (flags & 1) != 0 ? earlier[checked((int)entries.Length())].Path
            : Text();
        earlier.Add((path, (flags & 2) != 0 ? earlier[checked((int)entries.Length())].Name : Text()));
        return earlier[^1];
    }

    /// <summary>
    /// Cuts two unlimited selections to what the source has now, and grows to hold that. False if it is nothing.
    /// </summary>
    private bool TryGrow(HdfFile file, StoredArray source, Hyperslab[] from, Hyperslab[] to, int dimension)
    {
        const string Feature = "a virtual dataset whose sources end within a block";
        int partner = Array.FindIndex(from, slab => slab.IsUnlimited);
        long length = from[partner].LengthBelow(source.Shape[partner]);
        if (length == 0)
        {
            return false;
        }

        from[partner] = from[partner].Cut(length) ?? throw file.Unsupported(Feature);
        to[dimension] = to[dimension].Cut(length) ?? throw file.Unsupported(Feature);
        Shape[dimension] = Math.Max(Shape[dimension], to[dimension].IndexAt(length - 1) + 1);
        return true;
    }

    /// <summary>Reads a whole selection into memory, where it can take the shape of another.</summary>
    private static Source Reshape(StoredArray array, Hyperslab[] from, long[] shape)
    {
        long[] own = Array.ConvertAll(from, slab => slab.Length);
        double[] values = new double[StridesOf(own, 1)[0] * own[0]];
        Source whole = new(array, from, [.. Enumerable.Range(0, own.Length)]);
        Read(Piece.Around(0, own, values.Length).Runs, Hyperslab.Whole(own), whole, new Run[own.Length], 0, values);

        void Copy(long offset, Span<byte> bytes) =>
            MemoryMarshal.AsBytes(values.AsSpan()).Slice((int)offset, bytes.Length).CopyTo(bytes);
        return new Source(
            new StridedArray(Copy, 0, shape, StridesOf(shape, 8), NumberType.Float64),
            Hyperslab.Whole(shape),
            [.. Enumerable.Range(0, shape.Length)]
        );
    }

    /// <summary>Pairs the dimensions of two selections, leaving out those of one index.</summary>
    private Source Join(HdfFile file, StoredArray array, Hyperslab[]? from, Hyperslab[] to)
    {
        from ??= Hyperslab.Whole(array.Shape);
        if (!Hyperslab.Fit(from, array.Shape))
        {
            throw file.Input.Damaged($"a source is smaller than its virtual dataset claims");
        }

        if (
            !from.Select(slab => slab.Length)
                .Where(length => length > 1)
                .SequenceEqual(to.Select(slab => slab.Length).Where(length => length > 1))
        )
        {
            bool isSmall = SizeOf(Shape) <= MostReshaped;
            bool isEqual = SizeOf(from.Select(slab => slab.Length)) == SizeOf(to.Select(slab => slab.Length));
            return isSmall && isEqual
                ? Reshape(array, from, Array.ConvertAll(to, slab => slab.Length))
                : throw file.Unsupported("a large virtual dataset that reshapes its sources");
        }

        Queue<int> wide = new(Enumerable.Range(0, from.Length).Where(i => from[i].Length > 1));
        return new Source(array, from, Array.ConvertAll(to, slab => slab.Length > 1 ? wide.Dequeue() : -1));
    }

    /// <summary>The steps of a run that a selection has too, and their positions in it.</summary>
    private static IEnumerable<(int Step, long Position)> Shared(Run run, Hyperslab slab) =>
        from step in Enumerable.Range(0, run.Count)
        let position = slab.PositionOf(run.Start + (step * run.Step))
        where position >= 0
        select (step, position);

    /// <summary>
    /// Cuts the runs from some dimension on into those that are even in the source too, and reads each box.
    /// </summary>
    private static void Read(
        Run[] runs,
        Hyperslab[] to,
        Source source,
        Run[] sourceRuns,
        int dimension,
        Span<double> values
    )
    {
        if (dimension == runs.Length)
        {
            source.Array.Read(sourceRuns, values);
            return;
        }

        int partner = source.Partners[dimension];
        int spacing = runs[dimension].To;
        (int Step, long Index)[] pairs =
        [
            .. Shared(runs[dimension], to[dimension])
                .Select(pair => (pair.Step, partner < 0 ? 0 : source.From[partner].IndexAt(pair.Position))),
        ];

        (int Step, long Index) Gap(int i) => (pairs[i].Step - pairs[i - 1].Step, pairs[i].Index - pairs[i - 1].Index);
        for (int first = 0, end = 1; first < pairs.Length; first = end++)
        {
            while (end < pairs.Length && Gap(end) == Gap(first + 1))
            {
                end++;
            }

            (int steps, long indices) = end > first + 1 ? Gap(first + 1) : (1, 1);
            if (partner >= 0)
            {
                sourceRuns[partner] = new Run(pairs[first].Index, end - first, indices, steps * spacing);
            }

            Read(runs, to, source, sourceRuns, dimension + 1, values[(pairs[first].Step * spacing)..]);
        }
    }

    private sealed record Mapping(Hyperslab[] To, Lazy<Source> Source);

    /// <summary>A source, its selection, and its dimension for each virtual one, or −1.</summary>
    private sealed record Source(StoredArray Array, Hyperslab[] From, int[] Partners);
}
