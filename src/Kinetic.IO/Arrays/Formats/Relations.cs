using Kinetic.IO.Files;
using Kinetic.IO.Storage;

namespace Kinetic.IO.Arrays.Formats;

/// <summary>
/// Finds the arrays of a file that describe one array: its coordinates, and their bounds and weights. It follows the CF
/// conventions, whose section 2.7 says how a name is looked up among groups.
/// </summary>
internal sealed class Relations(Container file, Entry array)
{
    public const string Auxiliaries = "coordinates";
    public const string Bounds = "bounds";
    public const string Weights = "quadrature_weights";
    public const string VelocityAxis = "velocity_axis";

    private DimensionTag[] Tags => array.Tags.Value;

    /// <summary>One for each dimension, or none.</summary>
    public Dimension[] Dimensions =>
        field ??= Mesh is null ? FindDimensions() : OpenPmd.Dimensions(Mesh, array.Attributes.Value, array.Shape);

    /// <summary>What the file says that is not applied.</summary>
    public IEnumerable<string> Notes => Mesh is null ? [] : OpenPmd.Notes(Mesh, array.Shape);

    /// <summary>Every scale and auxiliary coordinate, and whatever bounds and weights they have.</summary>
    public IEnumerable<Entry> Attendants
    {
        get
        {
            IEnumerable<Entry> lists = Dimensions.Select(dimension => dimension.List).OfType<Entry>();
            IEnumerable<Entry> scales = Enumerable.Range(0, Tags.Length).SelectMany(ScalesAlong);
            return lists
                .Concat(scales)
                .Concat(Named(array, Auxiliaries))
                .SelectMany(entry => (Entry[])[entry, .. Named(entry, Bounds), .. Named(entry, Weights)])
                .DistinctBy(entry => entry.Name);
        }
    }

    // An openPMD mesh of several components is a group, which has the attributes that they share.
    private AttributeSet? Mesh =>
        Array.Find([array.Attributes.Value, file.AttributesOf(array.Folder)], attributes =>
            attributes.Texts(OpenPmd.Labels).Length > 0
        );

    /// <summary>A group and those that it lies in, nearest first.</summary>
    public static IEnumerable<string> Ancestry(string folder)
    {
        string[] names = folder.Split('/', StringSplitOptions.RemoveEmptyEntries);
        for (int depth = names.Length; depth >= 0; depth--)
        {
            yield return string.Concat(names[..depth].Select(name => name + "/"));
        }
    }

    /// <summary>The widths of bins, from the two ends of each.</summary>
    public static double[] WidthsOf(double[] bounds) =>
        [.. bounds.Chunk(2).Select(ends => Math.Abs(ends[^1] - ends[0]))];

    /// <summary>The arrays that an attribute of another names.</summary>
    public IEnumerable<Entry> Named(Entry owner, string attribute) =>
        owner
            .Attributes.Value.Texts(attribute)
            .SelectMany(text => text.Split([' ', ','], StringSplitOptions.RemoveEmptyEntries))
            .Select(reference => Resolve(owner.Folder, reference))
            .OfType<Entry>();

    /// <summary>The dimension of the array that a dimension of another is, or −1.</summary>
    public int PlaceOf(Entry other, int dimension) =>
        Enumerable.Range(0, Tags.Length).FirstOrDefault(place => Runs(other, dimension, place), -1);

    /// <summary>The array that a name or a path leads to from a group.</summary>
    public Entry? Resolve(string folder, string reference)
    {
        if (!reference.Contains('/', StringComparison.Ordinal))
        {
            return Ancestry(folder)
                .Select(group => file.Find(group + reference))
                .FirstOrDefault(found => found is not null);
        }

        Stack<string> path = [];
        foreach (string name in (reference[0] == '/' ? reference : folder + reference).Split('/'))
        {
            if (name == "..")
            {
                path.TryPop(out _);
            }
            else if (name is not ("" or "."))
            {
                path.Push(name);
            }
        }

        return file.Find(string.Join('/', path.Reverse()));
    }

    private static string[] NamesOf(Entry list) => [list.Leaf, .. list.Attributes.Value.Texts("NAME")];

    private static bool IsVelocity(Entry list) => NamesOf(list).Any(AxisNames.IsVelocity);

    private bool Runs(Entry other, int dimension, int place) =>
        other.Shape[dimension] == array.Shape[place]
        && (
            Tags[place].Scales.Contains(other.Name) && other.Tags.Value[dimension].Scales.Length == 0
            || other.Tags.Value[dimension].IsSame(Tags[place])
        );

    private bool IsListAlong(Entry other, int place) => other.Shape.Length == 1 && Runs(other, 0, place);

    // A list of a dimension's name in a nearer group hides the one beside the dimension.
    private IEnumerable<Entry> ScalesAlong(int place) =>
        from scale in Tags[place].Scales
        let nearer = Ancestry(array.Folder).Select(folder => folder + Entry.LeafOf(scale))
        let list = nearer
            .Append(scale)
            .Select(file.Find)
            .FirstOrDefault(found => found is not null && IsListAlong(found, place))
            ?? InOtherGroup(scale, place)
        where list is not null
        select list;

    // The lateral search of the CF conventions: the shallowest list of a dimension's name, if there is only one.
    private Entry? InOtherGroup(string scale, int place) =>
        file
            .Entries.Where(entry => entry.Leaf == Entry.LeafOf(scale) && IsListAlong(entry, place))
            .GroupBy(entry => entry.Name.Count('/'))
            .MinBy(level => level.Key)
            ?.ToArray()
            is [Entry only]
            ? only
            : null;

    private Dimension[] FindDimensions()
    {
        Dimension[] own = [.. Enumerable.Range(0, Tags.Length).Select(ByScales)];
        bool namesVelocities = own.Any(dimension =>
            dimension.Letter is not null || AxisNames.IsVelocity(dimension.Name)
        );

        // Beside named velocities, an auxiliary coordinate such as ux(cell) is a field, and no axis.
        Dimension Completed(Dimension dimension, int place) =>
            !namesVelocities ? ByLists(dimension, place, Named(array, Auxiliaries))
            : dimension.List is null && AxisNames.IsVelocity(dimension.Name)
                ? ByLists(dimension, place, file.Entries.Where(entry => entry.Shape.Length == 1))
            : dimension;
        return [.. own.Select(Completed)];
    }

    // A dimension may have a label and several scales, each with two names.
    private Dimension ByScales(int place)
    {
        DimensionTag tag = Tags[place];
        Entry[] scales = [.. ScalesAlong(place)];
        Entry? list = Array.Find(scales, scale => NamesOf(scale).Contains(tag.Label))
            ?? Array.Find(scales, IsVelocity)
            ?? (scales.Length > 1 && AxisNames.IsVelocity(tag.Label) ? null : scales.FirstOrDefault());
        string[] names = [tag.Label, .. list is null ? tag.Scales.Select(Entry.LeafOf) : NamesOf(list)];
        string name = Array.Find(names, AxisNames.IsVelocity) ?? Array.Find(names, name => name.Length > 0) ?? "";
        return new Dimension(name, () => ReadCoordinates(list)) { List = list };
    }

    private Dimension ByLists(Dimension dimension, int place, IEnumerable<Entry> candidates) =>
        candidates.Where(list => AxisNames.IsVelocity(list.Leaf) && IsListAlong(list, place)).ToArray() is [Entry only]
            ? new Dimension(only.Leaf, () => ReadCoordinates(only)) { List = only, OwnName = dimension.Name }
            : dimension;

    private Coordinates? ReadCoordinates(Entry? list)
    {
        if (list?.Type is null)
        {
            return null;
        }

        double[] nodes = list.Open().ReadAll();
        string? attribute = Array.Find([Weights, Bounds], list.Attributes.Value.Has);
        if (attribute is null)
        {
            return new Coordinates(nodes);
        }

        long[] shape = attribute == Weights ? list.Shape : [nodes.Length, 2];
        if (Named(list, attribute).ToArray() is not [{ Type: not null } source] || !source.Shape.SequenceEqual(shape))
        {
            return new Coordinates(nodes)
            {
                WeightsFault =
                    $"Their {attribute} {Refusal.Quote(list.Attributes.Value.Texts(attribute).FirstOrDefault())} is no array of shape {NpyHeader.Tuple(shape)} in the file. To go by the gaps between the nodes, give --ignore-attribute {attribute}.",
            };
        }

        double[] values = source.Open().ReadAll();
        return new Coordinates(nodes, attribute == Weights ? values : WidthsOf(values));
    }
}
