using Kinetic.IO.Files;
using Kinetic.IO.Hdf.Datasets;
using Kinetic.IO.Hdf.Objects;
using Kinetic.IO.Hdf.Structures;
using Kinetic.IO.Storage;

namespace Kinetic.IO.Arrays.Formats;

/// <summary>The datasets of an HDF5 file, which may be netCDF-4 or openPMD.</summary>
internal sealed class HdfContainer(InputFile input) : Container
{
    // netCDF-4 gives every dimension a dataset, and renames a variable whose name that has taken.
    private const string BareDimension = "This is a netCDF dimension but not a netCDF variable";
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
            ? EntryOf(name, header)
            : null;
    }

    public override void Dispose()
    {
        _files.Dispose();
        base.Dispose();
    }

    private static bool IsBareDimension(ObjectHeader header) =>
        new Dataset(header, "").Shape.Length == 1
        && new Attributes(header).Texts("NAME") is [string name]
        && name.StartsWith(BareDimension, StringComparison.Ordinal);

    private static string FolderOf(string path) => path[..(path.LastIndexOf('/') + 1)];

    private Entry EntryOf(string path, ObjectHeader header)
    {
        Dataset dataset = new(header, path);

        // A virtual dataset that was made empty has the shape of what its sources hold now.
        bool hasGrown = dataset is { Type: not null, IsVirtual: true } && dataset.Shape.Contains(0);
        return new Entry(
            path.Replace(Renamed, "", StringComparison.Ordinal),
            hasGrown ? dataset.Open(_files).Shape : dataset.Shape,
            dataset.Type,
            () => Describe(Open(dataset), dataset)
        )
        {
            Kind = Datatype.Describe(header.Get(Message.Datatype)),
        };
    }

    private Variable Open(Dataset dataset)
    {
        Attributes attributes = new(dataset.Header);
        bool isNetCdf = attributes.Has("_Netcdf4Coordinates") || new Attributes(_files.Root).Has("_NCProperties");
        Dataset signed = new(dataset.Header, dataset.Name) { Type = Packing.TypeOf(dataset.Number, attributes) };
        return new Variable(signed.Open(_files), Packing.Of(dataset.Number, attributes, isNetCdf, dataset.Fill));
    }

    private Variable Describe(Variable variable, Dataset dataset)
    {
        Attributes attributes = new(dataset.Header);
        long[] shape = variable.Array.Shape;
        string[] notes =
            dataset.Gap == 0 && variable.Array.HasGaps
                ? ["Parts of the dataset were never written, and are read as its fill value 0."]
                : [];

        // A mesh of several components is a group, which has the attributes that they share.
        Attributes mesh =
            attributes.Has(OpenPmd.Labels) || _files.Find(_files.Root, FolderOf(dataset.Name)) is not ObjectHeader group
                ? attributes
                : new(group);
        if (mesh.Texts(OpenPmd.Labels).Length > 0)
        {
            return variable with
            {
                Dimensions = OpenPmd.Dimensions(mesh, attributes, shape),
                Notes = [.. notes, .. OpenPmd.Notes(mesh, shape)],
            };
        }

        string[] labels = attributes.Texts("DIMENSION_LABELS");
        long[][] scales = attributes.Scales();
        return variable with
        {
            Dimensions =
            [
                .. shape.Select(
                    (length, i) =>
                        DimensionOf(
                            dataset.File,
                            labels.ElementAtOrDefault(i) ?? "",
                            scales.ElementAtOrDefault(i) ?? [],
                            length
                        )
                ),
            ],
            Notes = notes,
        };
    }

    // A dimension may have a label and several scales, each with two names. The first that is a velocity's counts.
    private Dimension DimensionOf(HdfFile file, string label, long[] scales, long length)
    {
        List<Dimension> named = [];
        foreach (long address in scales)
        {
            ObjectHeader header = new(file, address);
            string path = Datasets
                .Find(found => found.Header.Address == address && found.Header.File.Input == file.Input)
                .Name
                ?? "";
            Dataset scale = new(header, path);
            bool hasNodes = scale.Type is not null && scale.Shape.SequenceEqual([length]) && !IsBareDimension(header);
            Coordinates? Read() =>
                hasNodes
                    ? Coordinates.Of(Open(scale), new Attributes(header), name => Find(FolderOf(path) + name))
                    : null;
            string[] names =
            [
                label,
                path[FolderOf(path).Length..],
                .. hasNodes ? new Attributes(header).Texts("NAME") : [],
            ];
            named.AddRange(names.Where(name => name.Length > 0).Select(name => new Dimension(name, Read)));
        }

        return named.Find(dimension => AxisNames.IsVelocity(dimension.Name))
            ?? named.FirstOrDefault()
            ?? new Dimension(label, () => null);
    }
}
