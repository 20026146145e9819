using Kinetic.IO.Files;
using Kinetic.IO.Hdf.Datasets;
using Kinetic.IO.Hdf.Objects;
using Kinetic.IO.Hdf.Structures;
using Kinetic.IO.Storage;

namespace Kinetic.IO.Arrays.Formats;

/// <summary>The datasets of an HDF5 file, which may be netCDF-4.</summary>
internal sealed class HdfContainer(InputFile input) : Container
{
    private readonly FileSet _files = new(input);
    private List<Entry>? _entries;

    public override string Format => "HDF5";

    public override IReadOnlyList<Entry> Entries => _entries ??= ListAll();

    public override Entry? Find(string name) =>
        _files.Find(_files.Root, name) is { IsDataset: true } header ? EntryOf(name, header) : null;

    public override void Dispose()
    {
        _files.Dispose();
        base.Dispose();
    }

    private List<Entry> ListAll()
    {
        FileNotFoundException? broken = null;
        List<Entry> entries =
        [
            .. _files.Datasets(missing => broken ??= missing).Select(found => EntryOf(found.Name, found.Header)),
        ];

        // What a broken link leads to may be the distribution, unless something here could be.
        return broken is null || entries.Exists(entry => entry.Shape.Length >= 3) ? entries : throw broken;
    }

    private Entry EntryOf(string name, ObjectHeader header)
    {
        Dataset dataset = new(header);
        return new Entry(name, dataset.Shape, dataset.Type, () =>
        {
            Attributes attributes = new(header);
            bool isNetCdf = attributes.Has("_Netcdf4Coordinates") || new Attributes(_files.Root).Has("_NCProperties");
            return new Variable(dataset.Open(_files), Packing.Of(dataset.Number, attributes.Numbers, isNetCdf));
        });
    }
}
