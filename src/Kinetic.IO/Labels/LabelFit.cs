using Kinetic.IO.Arrays.Formats;
using Kinetic.IO.Files;
using Kinetic.IO.Storage;
using Kinetic.Solvers;

namespace Kinetic.IO.Labels;

/// <summary>Checks labels against an array, and completes them, so that a file of them gives back its grid and axes.</summary>
internal static class LabelFit
{
    /// <summary>Nodes that were typed to six digits, or stored in single precision, differ by this share of the greatest speed.</summary>
    public const double SameNodes = 1e-5;

    /// <exception cref="ArgumentException">They do not fit, or no file can hold them.</exception>
    public static ArrayLabels Complete(ArrayLabels? labels, VelocityGrid grid, ArrayLayout layout)
    {
        layout.RequireGrid(grid);
        labels ??= new ArrayLabels();
        string[] names = NamesOf(labels, layout);
        labels = labels.With(
            names,
            labels.Coordinates.Select(coordinate =>
                IsLone(coordinate, names) ? coordinate.With(dimensions: []) : coordinate
            )
        );
        Check(labels.Attributes, "the array");
        Check(labels.FileAttributes, "the file");
        foreach (Coordinate coordinate in labels.Coordinates)
        {
            Check(coordinate, names);
        }

        LengthsOf(labels, layout);
        if (
            labels.Coordinates.CountBy(coordinate => coordinate.Name).FirstOrDefault(name => name.Value > 1).Key
            is string twice
        )
        {
            throw new ArgumentException($"Two coordinates are named {Refusal.Quote(twice)}.");
        }

        // Bounds that are not there would make other readers warn.
        Coordinate Sound(Coordinate coordinate) =>
            coordinate.With(
                attributes: coordinate.Attributes.Where(attribute =>
                    attribute.Key != Relations.Bounds || BoundsOf(coordinate, labels) is not null
                )
            );
        List<Coordinate> all = [.. labels.Coordinates.Select(Sound)];
        bool namesTell =
            AxisNames.LettersOf(names) == layout.Letters
            && !names
                .Where(
                    (name, place) =>
                        layout.CountsCells(place)
                        && AxisNames.MayBeVelocity(
                            name,
                            labels.Find(name)?.Attributes.GetValueOrDefault("units") as string ?? ""
                        )
                )
                .Any();
        HashSet<string> taken =
        [
            .. names,
            .. all.Select(coordinate => coordinate.Name),
            .. all.SelectMany(coordinate => coordinate.Dimensions),
        ];
        foreach ((int place, Axis axis) in layout.Velocities)
        {
            Coordinate given = all.Find(coordinate => coordinate.Name == names[place])
                ?? new(names[place], Array.Empty<double>());
            all.Remove(given);
            all.AddRange(
                OfVelocity(
                    given,
                    BoundsOf(given, labels),
                    grid[axis],
                    layout.IsDescending(axis),
                    namesTell ? null : layout.Letters[place],
                    taken
                )
            );
        }

        return labels.With(names, all);
    }

    /// <summary>Refuses names that call one of an array's velocities by another's name, as a transposed array's do.</summary>
    public static void RequireAgreement(ArrayLabels? labels, ArrayLayout layout)
    {
        string named = AxisNames.LettersOf([.. labels?.Dimensions ?? []]);
        if (named != layout.Letters && named.Order().SequenceEqual(layout.Letters.Order()))
        {
            throw new ArgumentException(
                $"The dimensions {Refusal.List(labels!.Dimensions)} are the axes {named}, but the array was given as {layout.Letters}."
            );
        }
    }

    /// <summary>The length of every dimension that the array or a coordinate has.</summary>
    public static Dictionary<string, int> LengthsOf(ArrayLabels labels, ArrayLayout layout)
    {
        Dictionary<string, int> lengths = labels.Dimensions.Zip(layout.Shape).ToDictionary();
        foreach (Coordinate coordinate in labels.Coordinates.Where(coordinate => !IsOfGrid(coordinate, labels, layout)))
        {
            double Size() =>
                StoredArray.SizeOf(coordinate.Dimensions.Select(name => (long)lengths.GetValueOrDefault(name, 1)));
            if (coordinate.Dimensions is [_, .., string extra] && labels.Find(extra) is null)
            {
                lengths.TryAdd(extra, (int)Math.Max(1, coordinate.Values.Length / Size()));
            }

            if (coordinate.Dimensions.FirstOrDefault(name => !lengths.ContainsKey(name)) is string unknown)
            {
                throw new ArgumentException(
                    $"The coordinate {Refusal.Quote(coordinate.Name)} lies along {Refusal.Quote(unknown)}, but the dimensions are {Refusal.List(labels.Dimensions)}."
                );
            }

            if (coordinate.Values.Length != Size())
            {
                throw new ArgumentException(
                    $"The coordinate {Refusal.Quote(coordinate.Name)} has {coordinate.Values.Length} values, but needs {Size()}."
                );
            }
        }

        return lengths;
    }

    /// <summary>Whether a coordinate has an axis's nodes, as an array has them.</summary>
    public static bool HasNodes(Coordinate coordinate, VelocityAxis axis, bool isDescending)
    {
        double slack = SameNodes * axis.TopSpeed;
        return coordinate.Values is not string[]
            && coordinate.Values.Length == axis.Count
            && Turned(NumberType.Widen(coordinate.Values), isDescending)
                .Index()
                .All(node => Math.Abs(node.Item - axis.Nodes[node.Index]) <= slack);
    }

    /// <summary>Whether a reader makes this very axis of a file's nodes and weights.</summary>
    public static bool Gives(Coordinates found, VelocityAxis axis, bool isDescending)
    {
        double[] nodes = Turned(found.Nodes, isDescending);
        bool rises = nodes.All(double.IsFinite) && nodes.Zip(nodes.Skip(1)).All(pair => pair.First < pair.Second);
        return (axis.Nodes.SequenceEqual(nodes) || (rises && AxesTable.Through(nodes).Nodes.SequenceEqual(axis.Nodes)))
            && (found.Weights is null || axis.Weights.SequenceEqual(Turned(found.Weights, isDescending)));
    }

    /// <summary>The coordinate that another's <c>bounds</c> names, or null.</summary>
    public static Coordinate? BoundsOf(Coordinate coordinate, ArrayLabels labels) =>
        coordinate.Attributes.GetValueOrDefault(Relations.Bounds) is string name ? labels.Find(name) : null;

    private static bool IsLone(Coordinate coordinate, string[] dimensions) =>
        coordinate.Values.Length == 1
        && coordinate.Dimensions.SequenceEqual([coordinate.Name])
        && !dimensions.Contains(coordinate.Name);

    // A velocity's coordinate may come without values, for its attributes.
    private static bool IsOfGrid(Coordinate coordinate, ArrayLabels labels, ArrayLayout layout) =>
        coordinate.Values.Length == 0
        && layout.Velocities.Any(velocity => labels.Dimensions[velocity.Place] == coordinate.Name);

    private static double[] Turned(ReadOnlySpan<double> values, bool isDescending)
    {
        double[] turned = [.. values];
        turned.AsSpan(0, isDescending ? turned.Length : 0).Reverse();
        return turned;
    }

    private static Coordinate[] OfVelocity(
        Coordinate given,
        Coordinate? bounds,
        VelocityAxis axis,
        bool isDescending,
        char? letter,
        HashSet<string> taken
    )
    {
        if (given.Values.Length > 0 && !HasNodes(given, axis, isDescending))
        {
            throw new ArgumentException($"The coordinate {Refusal.Quote(given.Name)} does not have the grid's nodes.");
        }

        // What a reader would make of the given values, such as single-precision ones, may be this very axis.
        bool isExact =
            given.Values.Length > 0
            && bounds is null
            && Implied(NumberType.Widen(given.Values))?.Nodes.SequenceEqual(axis.Nodes) == true;
        Array values = isExact ? given.Values : Turned(axis.Nodes, isDescending);
        VelocityAxis? Implied(double[] nodes) =>
            nodes.Distinct().Count() == nodes.Length ? AxesTable.Through([.. nodes.Order()]) : null;

        double[] weights = Turned(axis.Weights, isDescending);
        double[] implied = bounds?.Values is Array ends and not string[]
            ? Relations.WidthsOf(NumberType.Widen(ends))
            : Turned(Implied(NumberType.Widen(values))!.Weights, isDescending);
        Dictionary<string, object> attributes = new(given.Attributes);
        if (letter is not null)
        {
            attributes[Relations.VelocityAxis] = $"{letter}";
        }

        if (implied.SequenceEqual(weights))
        {
            return [given.With(values, attributes: attributes)];
        }

        string name = LabelRules.Claim($"{given.Name}_weights", taken);
        attributes[Relations.Weights] = name;
        return [given.With(values, attributes: attributes), new(name, weights) { Dimensions = [given.Name] }];
    }

    private static string[] NamesOf(ArrayLabels labels, ArrayLayout layout)
    {
        IReadOnlyList<string> given = labels.Dimensions;
        string[] names =
            given.Count == 0 ? LabelRules.UsualNames(layout)
            : given.Count == layout.Shape.Count ? [.. given]
            : given.Count == layout.CellShape.Length ? layout.Merge(given, axis => $"v{"xyz"[axis]}")
            : throw new ArgumentException(
                $"An array of shape {layout} needs {layout.Shape.Count} names for its dimensions, or {layout.CellShape.Length} for those that count cells, but there are {given.Count}."
            );
        Array.ForEach(names, CheckName);
        return names.Distinct().Count() == names.Length
            ? names
            : throw new ArgumentException($"Two of the dimensions {Refusal.List(names)} have the same name.");
    }

    private static void CheckName(string name)
    {
        if (!LabelRules.IsName(name) || name is LabelRules.Values or LabelRules.OwnGroup)
        {
            throw new ArgumentException(
                $"{Refusal.Quote(name)} cannot name a dimension or a coordinate. A name starts with a letter, a digit or _, has no /, and is neither {LabelRules.Values} nor {LabelRules.OwnGroup}."
            );
        }
    }

    private static void Check(Coordinate coordinate, string[] dimensions)
    {
        string title = $"the coordinate {Refusal.Quote(coordinate.Name)}";
        Array.ForEach([coordinate.Name, .. coordinate.Dimensions], CheckName);
        Check(coordinate.Attributes, title, coordinate);
        string? fault =
            !LabelRules.IsPlain(coordinate.Values) ? "be a flat array of numbers or of strings"
            : coordinate.Values.Length > LabelRules.MostValues ? $"have at most {LabelRules.MostValues} values"
            : coordinate.Dimensions.Distinct().Count() < coordinate.Dimensions.Count ? "not have a dimension twice"
            : !dimensions.Contains(coordinate.Name)
                ? (coordinate.Name.Any(char.IsWhiteSpace) ? "have no space in its name" : null)
            : !coordinate.Dimensions.SequenceEqual([coordinate.Name]) ? "lie along the dimension of its name alone"
            : null;
        if (fault is not null)
        {
            throw new ArgumentException($"In a file, {title} must {fault}.");
        }
    }

    private static void Check(
        IReadOnlyDictionary<string, object> attributes,
        string owner,
        Coordinate? coordinate = null
    )
    {
        foreach ((string name, object value) in attributes)
        {
            string? fault =
                attributes.Count > LabelRules.MostAttributes ? $"is one of over {LabelRules.MostAttributes}"
                : !LabelRules.IsName(name) ? "has a name that netCDF does not allow"
                : name == LabelRules.Fill
                && coordinate?.Values is long[] or ulong[]
                && coordinate.Values.GetType().GetElementType() == value.GetType()
                    ? null
                : LabelRules.IsReserved(name, ofCoordinate: coordinate is not null)
                    ? "is reserved, since it tells a reader how a file is laid out or packed. Leave it out"
                : LabelRules.ListOf(value) is null ? "must be a string, a number, or an array of either of under 60 kB"
                : null;
            if (fault is not null)
            {
                throw new ArgumentException($"The attribute {Refusal.Quote(name)} of {owner} {fault}.");
            }
        }
    }
}
