using Kinetic.IO.Files;
using Kinetic.IO.Hdf.Datasets;
using Kinetic.IO.Hdf.Objects;
using Kinetic.IO.Hdf.Structures;
using Kinetic.IO.Storage;

namespace Kinetic.IO.Arrays.Formats;

/// <summary>The datasets of an HDF5 file, which may be netCDF-4 or openPMD.</summary>
/// <param name="input">The file.</param>
/// <param name="ignored">The attributes to read it without.</param>
internal sealed class HdfContainer(InputFile input, IReadOnlyList<string> ignored) : Container
{
    /// <summary>netCDF-4 gives every dimension a dataset, which has this name if it has no values.</summary>
    public const string BareDimension = "This is a netCDF dimension but not a netCDF variable";

    // A variable whose name a dimension has taken.
    private const string Renamed = "_nc4_non_coord_";

    private readonly FileSet _files = new(input);
    private FileNotFoundException? _broken;

    public override string Format => "HDF5";

    // What a broken link leads to may be the distribution, unless something here could be.
    public override IReadOnlyList<Entry> Entries =>
        field ??=
            Datasets
                .Where(found => !IsBareDimension(found.Header))
                .Select(found => EntryOf(found.Name, found.Header))
                .ToList()
                is var entries
            && (_broken is null || entries.Exists(entry => entry.Shape.Length >= 3))
                ? entries
                : throw _broken!;

    private List<(string Name, ObjectHeader Header)> Datasets =>
        field ??= _files.Datasets(missing => _broken ??= missing);

    public override Entry? Find(string name)
    {
        string renamed = name.Insert(name.LastIndexOf('/') + 1, Renamed);
        return
            (_files.Find(_files.Root, renamed) ?? _files.Find(_files.Root, name)) is { IsDataset: true } header
            && !IsBareDimension(header)
            ? EntryOf(name.TrimStart('/'), header)
            : null;
    }

    public override AttributeSet AttributesOf(string folder) =>
        _files.Find(_files.Root, folder) is ObjectHeader group ? AttributesOf(group) : AttributeSet.None;

    public override void Dispose()
    {
        _files.Dispose();
        base.Dispose();
    }

    private static bool IsBareDimension(ObjectHeader header) =>
        new Dataset(header, "").Shape.Length == 1
        && new Attributes(header).Texts("NAME") is [string name]
        && name.StartsWith(BareDimension, StringComparison.Ordinal);

    private AttributeSet AttributesOf(ObjectHeader header) => new Attributes(header).Without(ignored);

    private Entry EntryOf(string path, ObjectHeader header)
    {
        Dataset dataset = new(header, path);

        // A virtual dataset that was made empty has the shape of what its sources hold now.
        bool hasGrown = dataset is { Type: not null, IsVirtual: true } && dataset.Shape.Contains(0);
        if (dataset is { Type: null, Shape: [_, _, ..] } && Datatype.IsCharacter(header.Get(Message.Datatype)))
        {
            return StringsOf(dataset);
        }

        return new Entry(
            path.Replace(Renamed, "", StringComparison.Ordinal),
            hasGrown ? dataset.Open(_files).Shape : dataset.Shape,
            dataset.Type,
            () => Open(dataset)
        )
        {
            Kind = Datatype.Describe(header.Get(Message.Datatype)),
            Attributes = new(() => AttributesOf(header)),
            Tags = new(() => TagsOf(dataset)),
            ReadUnconverted = () => ReadUnconverted(dataset),
        };
    }

    // netCDF's strings of a fixed width, whose letters the last dimension counts.
    private Entry StringsOf(Dataset dataset)
    {
        Dataset codes = new(dataset.Header, dataset.Name) { Type = new NumberType('u', 1) };
        DimensionTag[] Tags() => TagsOf(dataset)[..^1];
        return new Entry(dataset.Name.Replace(Renamed, "", StringComparison.Ordinal), dataset.Shape[..^1], null, () =>
            Open(dataset)
        )
        {
            Kind = "text",
            Attributes = new(() => AttributesOf(dataset.Header)),
            Tags = new(Tags),
            ReadUnconverted = () =>
                StoredText.InRows(codes.Open(_files).ReadAll().Select(code => (byte)code), dataset.Shape[^1]),
        };
    }

    private Variable Open(Dataset dataset)
    {
        AttributeSet attributes = AttributesOf(dataset.Header);
        bool isNetCdf = attributes.Has("_Netcdf4Coordinates") || new Attributes(_files.Root).Has("_NCProperties");
        Dataset signed = new(dataset.Header, dataset.Name) { Type = Packing.TypeOf(dataset.Number, attributes) };
        StoredArray array = signed.Open(_files);
        return new Variable(array, Packing.Of(dataset.Number, attributes, isNetCdf, dataset.Fill))
        {
            Notes =
                dataset.Gap == 0 && array.HasGaps
                    ? ["Parts of the dataset were never written, and are read as its fill value 0."]
                    : [],
        };
    }

    private Array? ReadUnconverted(Dataset dataset)
    {
        if (dataset.Type is not NumberType type)
        {
            return dataset.ReadTexts();
        }

        if (type is not { IsFloat: false, Size: 8 } || dataset.IsVirtual)
        {
            return null;
        }

        // Read as doubles, the bits pass unchanged.
        Dataset bits = new(dataset.Header, dataset.Name) { Type = type with { Kind = 'f' } };
        return new NumberType(type.Kind, 8).ToList(NumberType.BytesOf(bits.Open(_files).ReadAll()));
    }

    private DimensionTag[] TagsOf(Dataset dataset)
    {
        Attributes attributes = new(dataset.Header);
        string[] labels = attributes.Texts("DIMENSION_LABELS");
        long[][] scales = attributes.Scales();
        string? PathOf(long address) =>
            Datasets
                .Find(found => found.Header.Address == address && found.Header.File.Input == dataset.File.Input)
                .Name;

        // A scale lies along itself.
        string[] ScalesAlong(int dimension) =>
            dimension == 0 && attributes.Texts("CLASS") is ["DIMENSION_SCALE"]
                ? [dataset.Name]
                : [.. (scales.ElementAtOrDefault(dimension) ?? []).Select(PathOf).OfType<string>()];
        return
        [
            .. dataset.Shape.Select((_, i) => new DimensionTag(labels.ElementAtOrDefault(i) ?? "", ScalesAlong(i))),
        ];
    }
}
