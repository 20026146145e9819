using Kinetic.IO.Arrays.Formats;
using Kinetic.IO.Files;
using Kinetic.IO.Storage;

namespace Kinetic.IO.Labels;

/// <summary>A file's labels, and the names of what it has beside them, which another file will lack.</summary>
internal sealed record FileLabels(ArrayLabels Labels, IReadOnlyList<string> Left)
{
    /// <summary>What is kept, but not as it was, for people.</summary>
    public IReadOnlyList<string> Changes { get; init; } = [];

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
    private readonly List<string> _changes = [];

    // The name here of each array of the file that is kept, and of each further dimension that one of them has.
    private readonly Dictionary<string, string> _names = [];
    private readonly Dictionary<(string, long), string> _extras = [];
    private string[] _dimensions = [];

    public FileLabels Read()
    {
        Dimension[] known = relations.Dimensions;
        string NameOf(string usual, int place) =>
            known.ElementAtOrDefault(place)?.OwnName is { Length: > 0 } own
                ? Claim(own)
                : LabelRules.Claim(usual, _taken);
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
            _names[entry.Name] = Claim(entry.Leaf);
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
            Attributes = Keep([array.Attributes.Value], array),
            FileAttributes = Keep(Relations.Ancestry(array.Folder).Select(file.AttributesOf), owner: null),
        };
        if (array.Leaf != LabelRules.Values)
        {
            _changes.Add($"the array {Refusal.Quote(array.Leaf)} is named {LabelRules.Values}");
        }

        return new FileLabels(labels, [.. _left.Distinct()]) { Changes = _changes };
    }

    /// <summary>Missing integers become NaN among doubles. Those of 64 bits would lose digits, and get a fill instead.</summary>
    private static (Array? Values, object? Fill) ValuesOf(Entry entry)
    {
        if (entry.Type is null)
        {
            return (entry.ReadUnconverted(), null);
        }

        Variable variable = entry.Open();
        double[] values = variable.ReadAll();
        int[] gaps = variable.Array.Type.IsFloat
            ? []
            : [.. Enumerable.Range(0, values.Length).Where(i => double.IsNaN(values[i]))];
        Array? whole = variable.Packing.IsScaled ? null : entry.ReadUnconverted();
        if (whole is not null)
        {
            object? fill = gaps.Length > 0 ? whole.GetValue(gaps[0]) : null;
            Array.ForEach(gaps, gap => whole.SetValue(fill, gap));
            return (whole, fill);
        }

        return (variable.Packing.IsScaled || gaps.Length > 0 ? values : variable.Array.Type.Narrow(values), null);
    }

    private string Claim(string name)
    {
        string free = LabelRules.Claim(name, _taken);
        if (free != name)
        {
            _changes.Add($"{Refusal.Quote(name)} is named {Refusal.Quote(free)}");
        }

        return free;
    }

    private Coordinate? ReadCoordinate(Entry entry)
    {
        try
        {
            if (
                entry.Size is > 0 and <= LabelRules.MostValues
                && DimensionsOf(entry) is string[] dimensions
                && ValuesOf(entry) is (Array values, var fill)
            )
            {
                Dictionary<string, object> attributes = Keep([entry.Attributes.Value], entry);
                if (fill is not null)
                {
                    attributes[LabelRules.Fill] = fill;
                }

                bool hasBounds = attributes.Remove(Relations.Bounds);
                if (
                    relations.Named(entry, Relations.Bounds).ToArray() is [Entry bounds]
                    && _names.TryGetValue(bounds.Name, out string? name)
                )
                {
                    attributes[Relations.Bounds] = name;
                }
                else if (hasBounds)
                {
                    _left.Add(Relations.Bounds);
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

    /// <summary>The attributes of an array, or of the file. Of two with one name, the first counts.</summary>
    private Dictionary<string, object> Keep(IEnumerable<AttributeSet> sets, Entry? owner)
    {
        bool ofCoordinate = owner is not null && owner.Name != array.Name;
        Dictionary<string, object> kept = [];
        foreach (AttributeSet set in sets)
        {
            foreach (string name in set.Names.Where(name => !LabelRules.IsOfStorage(name, ofCoordinate)))
            {
                if (
                    kept.Count >= LabelRules.MostAttributes
                    || !LabelRules.IsName(name)
                    || LabelRules.IsReserved(name, ofCoordinate)
                    || LabelRules.ListOf(set.ValueOf(name)) is not Array list
                    || LabelRules.ReferencesIn(name, set.Texts(name)).Any(other => !IsKeptAs(other, owner))
                    || !kept.TryAdd(name, list.Length == 1 ? list.GetValue(0)! : list)
                )
                {
                    _left.Add(name);
                }
                else if (set.IsShaped(name))
                {
                    _changes.Add($"the attribute {Refusal.Quote(name)} is a flat list, as netCDF requires");
                }
            }
        }

        return kept;
    }

    // A name of another array holds only if that array is kept, and under the same name.
    private bool IsKeptAs(string reference, Entry? owner) =>
        relations.Resolve(owner?.Folder ?? "", reference) is Entry other
        && _names.GetValueOrDefault(other.Name) == reference;
}
