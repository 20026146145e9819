using Kinetic.IO.Arrays.Formats;
using Kinetic.IO.Hdf.Objects;
using Kinetic.IO.Hdf.Structures;
using Kinetic.IO.Hdf.Writing;
using Kinetic.IO.Storage;
using static Kinetic.IO.Hdf.Writing.Fields;

namespace Kinetic.IO.Labels;

/// <summary>Lays out a labelled array as netCDF-4 does, in which each dimension is an HDF5 dimension scale.</summary>
internal sealed class LabelWriter
{
    private readonly HdfImage _image;
    private readonly Dictionary<string, int> _lengths;
    private readonly Dictionary<string, (HdfObject Scale, List<(HdfObject Array, int Place)> Users)> _scales = [];

    private LabelWriter(HdfImage image, ArrayLabels labels, ArrayLayout layout)
    {
        _image = image;
        _lengths = LabelFit.LengthsOf(labels, layout);
    }

    /// <summary>Adds <see cref="LabelFit.Complete">complete</see> labels, and returns the array, which still needs its layout.</summary>
    public static HdfObject Write(HdfImage image, ArrayLabels labels, ArrayLayout layout) =>
        new LabelWriter(image, labels, layout).Write(labels, layout);

    private static void Describe(HdfObject owner, IReadOnlyDictionary<string, object> attributes)
    {
        foreach ((string name, object value) in attributes)
        {
            owner.AddAttribute(name, LabelRules.ListOf(value)!);
        }
    }

    private static void AddText(HdfObject owner, string name, string text) =>
        owner.AddAttribute(name, TypeOfText(Terminated(text)), [], () => Terminated(text));

    private HdfObject Write(ArrayLabels labels, ArrayLayout layout)
    {
        Describe(_image.Root, labels.FileAttributes);
        foreach (string name in _lengths.Keys)
        {
            AddScale(name, labels.Find(name));
        }

        Coordinate[] others = [.. labels.Coordinates.Where(coordinate => !_lengths.ContainsKey(coordinate.Name))];
        foreach (Coordinate coordinate in others)
        {
            Attach(Add(coordinate), coordinate.Dimensions);
        }

        HdfObject array = _image.Root.AddDataset(LabelRules.Values, TypeOf(NumberType.Float64), layout.Lengths);
        Attach(array, labels.Dimensions);
        Describe(array, labels.Attributes);
        string[] auxiliaries =
        [
            .. others
                .Where(coordinate => coordinate.Dimensions.All(labels.Dimensions.Contains))
                .Select(coordinate => coordinate.Name),
        ];
        if (auxiliaries.Length > 0)
        {
            array.AddAttribute(Relations.Auxiliaries, new[] { string.Join(' ', auxiliaries) });
        }

        // Pairs of an array and its dimension, as a compound type.
        byte[] pair =
        [
            0x36,
            2,
            0,
            0,
            .. Bytes(12),
            .. Terminated("dataset"),
            0,
            .. Reference,
            .. Terminated("dimension"),
            8,
            .. TypeOf(new NumberType('i', 4)),
        ];
        foreach ((HdfObject scale, List<(HdfObject Array, int Place)> users) in _scales.Values)
        {
            scale.AddAttribute("REFERENCE_LIST", pair, [users.Count], () =>
                [.. users.SelectMany(user => Bytes(user.Array.Address).Concat(Bytes(user.Place)))]
            );
        }

        return array;
    }

    private HdfObject Add(Coordinate coordinate)
    {
        HdfObject dataset = _image.Root.AddDataset(
            coordinate.Name,
            coordinate.Values,
            [.. coordinate.Dimensions.Select(name => _lengths[name])]
        );
        Describe(dataset, coordinate.Attributes);
        return dataset;
    }

    private void AddScale(string name, Coordinate? coordinate)
    {
        HdfObject scale = coordinate is null ? AddBare(name) : Add(coordinate);
        AddText(scale, "CLASS", "DIMENSION_SCALE");
        AddText(scale, "NAME", coordinate is null ? $"{HdfContainer.BareDimension}.{_lengths[name], 10}" : name);

        // Without its own id, a dimension can take that of one that another program adds.
        scale.AddAttribute("_Netcdf4Dimid", new[] { _scales.Count });
        _scales[name] = (scale, []);
    }

    private HdfObject AddBare(string name)
    {
        HdfObject scale = _image.Root.AddDataset(name, TypeOf(new NumberType('f', 4)), [_lengths[name]]);
        Layouts.Contiguous(scale, () => Cursor.Undefined, 4L * _lengths[name]);
        return scale;
    }

    private void Attach(HdfObject array, IReadOnlyList<string> dimensions)
    {
        if (dimensions.Count == 0)
        {
            return;
        }

        List<Encoded> lists = [];
        foreach ((int place, string name) in dimensions.Index())
        {
            _scales[name].Users.Add((array, place));
            lists.Add(_image.AddToHeap(() => Bytes(_scales[name].Scale.Address)));
        }

        array.AddAttribute(Attributes.ScalesName, ListOf(Reference), [lists.Count], () =>
            [.. lists.SelectMany(list => Bytes(1).Concat(list()))]
        );
    }
}
