using Kinetic.IO.Arrays.Formats;
using Kinetic.IO.Compressed.Storage;
using Kinetic.IO.Files;
using Kinetic.IO.Hdf.Datasets;
using Kinetic.IO.Hdf.Filters;
using Kinetic.IO.Hdf.Objects;
using Kinetic.IO.Hdf.Structures;
using Kinetic.IO.Hdf.Writing;
using Kinetic.IO.Labels;
using Kinetic.IO.Storage;
using Kinetic.Solvers;

namespace Kinetic.IO.Compressed.Chunks;

/// <summary>Format version 4: a labelled array whose chunks are tiles, and a group with the index. See docs/file-format.md.</summary>
internal static class ChunkedFile
{
    /// <summary>Whether a file still has our index and our chunks, which a plain copy of it has not.</summary>
    public static bool IsIn(ObjectHeader root)
    {
        ListReader file = new(root);
        return file.Find(LabelRules.OwnGroup) is not null && ArrayIn(file) is not null;
    }

    public static ListReader IndexGroupOf(ListReader root) =>
        new(
            (ArrayIn(root) is null ? null : root.Find(LabelRules.OwnGroup))
                ?? throw Refusal.Of(
                    root.Path,
                    $"it is a plain copy of a compressed file, or is damaged: it lacks the compressed array or the group {LabelRules.OwnGroup}. Read a copy as any other array."
                )
        );

    /// <summary>The files of a front's parts, as HDF5 will look for them.</summary>
    public static string[] PartNamesOf(ListReader root, int parts)
    {
        using FileSet files = new(root.Input);
        return ArrayIn(root)!.Open(files) is VirtualArray { Files: string[] names } && names.Length == parts
            ? names
            : throw root.Input.Damaged($"its array does not name its {parts} parts");
    }

    /// <summary>Refuses a file from which other programs would read other values or nodes than its records hold.</summary>
    public static void RequireUnedited(ListReader root, FileIndex index)
    {
        using HdfContainer file = new(root.Input, ignored: []);
        Entry array = file.Find(ArrayIn(root)!.Name)!;
        AttributeSet attributes = array.Attributes.Value;
        bool IsHarmless(string name) =>
            attributes.ValueOf(name) is double[] or float[]
            && attributes
                .Numbers(name)
                .All(value =>
                    name is "scale_factor" or "unitSI" ? value == 1
                    : name == "add_offset" ? value == 0
                    : double.IsNaN(value)
                );
        if (Packing.Attributes.FirstOrDefault(name => attributes.Has(name) && !IsHarmless(name)) is string added)
        {
            throw Refusal.Of(
                root.Path,
                $"its array has been given the attribute {added}, with which other programs change the values that it holds. Remove the attribute, or expand the file before you add it."
            );
        }

        Dimension[] dimensions = new Relations(file, array).Dimensions;
        foreach ((int place, Axis axis) in index.Layout.Velocities)
        {
            if (
                dimensions.ElementAtOrDefault(place)?.Read() is Coordinates found
                && !LabelFit.Gives(found, index.Grid[axis], index.Layout.IsDescending(axis))
            )
            {
                throw Refusal.Of(
                    root.Path,
                    $"the nodes or weights of {Refusal.Quote(dimensions[place].Name)} have been edited or damaged, but its values and moments are those of the old ones. Put them back, or expand the file before you edit them."
                );
            }
        }
    }

    /// <summary>The start of a file, which its chunks follow.</summary>
    public static HdfImage ImageOf(FileIndex index, string path)
    {
        (Share share, Tiling tiling, ArrayLayout layout) = (index.Share, index.Tiling, index.Layout);
        HdfImage image = new();
        HdfObject array = share is { Parts: > 1, IsFront: false }
            ? image.Root.AddDataset(NameOf(share), Fields.TypeOf(NumberType.Float64), layout.Lengths)
            : LabelWriter.Write(image, index.Labels!, layout);
        long LengthOf(int tile) =>
            (uint)(tile - share.First) < share.Count
                ? index.Offsets[tile - share.First + 1] - index.Offsets[tile - share.First]
                : 0;
        if (share.IsFront)
        {
            Layouts.Virtual(
                image,
                array,
                [.. Enumerable.Range(0, share.Parts).SelectMany(part => BoxesOf(index, path, part))]
            );
        }
        else
        {
            Layouts.Chunked(image, array, ChunkOf(index), ChunkForm.Of(index).ToFilter(), tiling.Count, LengthOf);
        }

        image.Root.AddAttribute(FileIndex.VersionName, new[] { index.Version });
        PackedIndex.Write(index, image.Root.AddGroup(LabelRules.OwnGroup));
        return image;
    }

    public static RecordPlaces OpenRecords(ListReader root, FileIndex index)
    {
        Dataset array = ArrayIn(root)!;
        ChunkIndex? chunks = array.Shape.SequenceEqual(index.Layout.Lengths)
            ? array.OpenChunks(mostBytes: int.MaxValue)
            : null;
        if (chunks?.Shape.SequenceEqual(ChunkOf(index)) != true)
        {
            throw root.Input.Damaged($"its array does not have the shape and the tiles that its index gives");
        }

        // A missing chunk is then a damaged record.
        (long, long) PlaceOf(int tile) =>
            root.Input.Guard(() => chunks.Find(index.Layout.Merge(index.Tiling.PlaceOf(tile), _ => 0))) is Chunk chunk
                ? (array.File.OffsetOf(chunk.Address), chunk.Size)
                : (0, 0);
        return new RecordPlaces(root.Input.Read, PlaceOf, ChunkForm.PrefixOf(index.Grid));
    }

    public static FileLabels ReadLabels(InputFile input, ArrayLayout layout)
    {
        using HdfContainer file = new(input, ignored: []);
        Entry array = file.Find(ArrayIn(new ListReader(FileSet.RootOf(input)))!.Name)!;
        return new LabelReader(file, array, new Relations(file, array), layout).Read();
    }

    // It is found by its form, since another program may have renamed it.
    private static Dataset? ArrayIn(ListReader root) =>
        root.Datasets()
            .OrderBy(array => array.Name != LabelRules.Values)
            .FirstOrDefault(array => array.IsVirtual || Pipeline.Uses(array, ChunkForm.FilterId));

    // A part's array is named for its run, so that HDF5 never takes one that another run left.
    private static string NameOf(Share share) => share.Parts > 1 ? $"run-{share.Run:x16}" : LabelRules.Values;

    private static long[] ChunkOf(FileIndex index) =>
        index.Layout.Merge<long>([.. index.Tiling.Sides], axis => index.Layout.CountAlong(axis));

    private static IEnumerable<VirtualBox> BoxesOf(FileIndex front, string path, int part)
    {
        Share share = Share.OfPart(part, front.Share.Parts, front.Tiling.Count, front.Share.Run);
        string name = Path.GetFileName(Share.PathOf(path, part, share.Parts));
        return front
            .Tiling.BoxesOf(share.First, share.Count)
            .Select(box => new VirtualBox(
                name,
                NameOf(share),
                front.Layout.Merge(box.First, _ => 0),
                front.Layout.Merge(box.Last, axis => front.Layout.CountAlong(axis) - 1)
            ));
    }
}
