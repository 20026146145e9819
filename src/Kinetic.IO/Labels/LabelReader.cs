using Kinetic.IO.Arrays.Formats;
using Kinetic.IO.Files;
using Kinetic.IO.Storage;

namespace Kinetic.IO.Labels;

/// <summary>A file's labels, and the names of what it has beside them, which another file will lack.</summary>
internal sealed record FileLabels(ArrayLabels Labels, IReadOnlyList<string> Left)
{
    /// <summary>Those of a file that has none but the ids of its cells, if that.</summary>
    public static FileLabels Of(ArrayLayout layout, long[] ids)
    {
        string[] names = LabelRules.UsualNames(layout);
        Coordinate[] coordinates = ids.Length > 0 && names.Contains("cell") ? [new("cell", ids)] : [];
        return new(new ArrayLabels { Dimensions = names, Coordinates = coordinates }, []);
    }
}

/// <summary>Gathers the labels of one array of a file, in a form that any of our files can hold.</summary>
internal sealed class LabelReader(Container file, Entry array, Relations relations, ArrayLayout layout)
{
    private const int MostScalars = 64;

    private readonly HashSet<string> _taken = [];
    private readonly List<string> _left = [];

    // The name here of each array of the file that is kept, and of each further dimension that one of them has.
    private readonly Dictionary<string, string> _names = [];
    private readonly Dictionary<(string, long), string> _extras = [];
    private string[] _dimensions = [];

    public FileLabels Read()
    {
        Dimension[] known = relations.Dimensions;
        string NameOf(string usual, int place) =>
            LabelRules.Claim(known.ElementAtOrDefault(place)?.OwnName is { Length: > 0 } own ? own : usual, _taken);
        _dimensions = [.. LabelRules.UsualNames(layout).Select(NameOf)];

        List<Coordinate> coordinates = [];
        foreach ((int place, Dimension dimension) in known.Index())
        {
            if (dimension.List is Entry list && dimension.Name == dimension.OwnName)
            {
                _names.TryAdd(list.Name, _dimensions[place]);
            }
            else if (dimension.List is null && dimension.Read() is Coordinates even)
            {
                coordinates.Add(new Coordinate(_dimensions[place], even.Nodes));
            }
        }

        // Weights are the grid's, and are written from it.
        Entry[] attendants = [.. relations.Attendants];
        string[] weights =
        [
            .. attendants.SelectMany(entry => relations.Named(entry, Relations.Weights)).Select(entry => entry.Name),
        ];
        IEnumerable<Entry> scalars = file.Entries.Where(entry =>
            entry.Shape.Length == 0 && entry.Folder == array.Folder
        );
        Entry[] kept =
        [
            .. attendants
                .Concat(scalars.Take(MostScalars))
                .DistinctBy(entry => entry.Name)
                .Where(entry => entry.Name != array.Name && !weights.Contains(entry.Name)),
        ];
        foreach (Entry entry in kept.Where(entry => !_names.ContainsKey(entry.Name)))
        {
            _names[entry.Name] = LabelRules.Claim(entry.Leaf, _taken);
        }

        coordinates.AddRange(kept.Select(ReadCoordinate).OfType<Coordinate>());
        _left.AddRange(
            file.Entries.Select(entry => entry.Name)
                .Except([array.Name, .. weights, .. _names.Keys])
                .Where(name => !name.StartsWith(LabelRules.OwnGroup + "/", StringComparison.Ordinal))
        );
        ArrayLabels labels = new()
        {
            Dimensions = _dimensions,
            Coordinates = coordinates,
            Attributes = Keep([array.Attributes.Value]),
            FileAttributes = Keep(Relations.Ancestry(array.Folder).Select(file.AttributesOf)),
        };
        return new FileLabels(labels, _left);
    }

    private static Array? ValuesOf(Entry entry)
    {
        if (entry.Type is null)
        {
            return entry.ReadUnconverted();
        }

        Variable variable = entry.Open();
        double[] values = variable.ReadAll();
        bool isAsStored = !variable.Packing.IsScaled && (variable.Array.Type.IsFloat || !values.Any(double.IsNaN));
        return isAsStored ? entry.ReadUnconverted() ?? variable.Array.Type.Narrow(values) : values;
    }

    private Coordinate? ReadCoordinate(Entry entry)
    {
        try
        {
            if (
                entry.Size is > 0 and <= LabelRules.MostValues
                && DimensionsOf(entry) is string[] dimensions
                && ValuesOf(entry) is Array values
            )
            {
                Dictionary<string, object> attributes = Keep([entry.Attributes.Value]);
                attributes.Remove(Relations.Bounds);
                if (
                    relations.Named(entry, Relations.Bounds).ToArray() is [Entry bounds]
                    && _names.TryGetValue(bounds.Name, out string? name)
                )
                {
                    attributes[Relations.Bounds] = name;
                }

                return new Coordinate(_names[entry.Name], values) { Dimensions = dimensions, Attributes = attributes };
            }
        }
        catch (Exception failure) when (failure is InvalidDataException or AttributeFault)
        {
            // The array itself does not depend on it.
        }

        _left.Add(entry.Name);
        return null;
    }

    /// <summary>Null unless they are the array's, but for the last of bounds.</summary>
    private string[]? DimensionsOf(Entry entry)
    {
        if (Array.IndexOf(_dimensions, _names[entry.Name]) is >= 0 and int own)
        {
            return [_dimensions[own]];
        }

        Entry? bounded = relations.Attendants.FirstOrDefault(other =>
            other.Shape.Length < entry.Shape.Length
            && relations.Named(other, Relations.Bounds).Any(bounds => bounds.Name == entry.Name)
        );
        if (
            bounded is not null
            && entry.Shape.AsSpan(..^1).SequenceEqual(bounded.Shape)
            && DimensionsOf(bounded) is string[] leading
        )
        {
            string name = entry.Tags.Value[^1].Scales is [string scale] ? Entry.LeafOf(scale) : "ends";
            (string, long) extra = (name, entry.Shape[^1]);
            return [.. leading, _extras[extra] = _extras.GetValueOrDefault(extra) ?? LabelRules.Claim(name, _taken)];
        }

        int[] places = [.. entry.Shape.Select((_, i) => relations.PlaceOf(entry, i))];
        return places.Contains(-1) || places.Distinct().Count() < places.Length
            ? null
            : Array.ConvertAll(places, place => _dimensions[place]);
    }

    /// <summary>Of two with one name, the first counts.</summary>
    private Dictionary<string, object> Keep(IEnumerable<AttributeSet> sets)
    {
        Dictionary<string, object> kept = [];
        foreach (AttributeSet set in sets)
        {
            foreach (string name in set.Names.Where(name => !LabelRules.IsReserved(name)))
            {
                if (
                    kept.Count < LabelRules.MostAttributes
                    && LabelRules.IsName(name)
                    && LabelRules.ListOf(set.ValueOf(name)) is Array list
                )
                {
                    kept.TryAdd(name, list.Length == 1 ? list.GetValue(0)! : list);
                }
                else
                {
                    _left.Add(name);
                }
            }
        }

        return kept;
    }
}
