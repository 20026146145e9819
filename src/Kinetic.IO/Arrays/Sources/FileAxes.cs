using Kinetic.IO.Arrays.Formats;
using Kinetic.IO.Files;
using Kinetic.Solvers;

namespace Kinetic.IO.Arrays.Sources;

/// <summary>One velocity axis as a file has it.</summary>
/// <param name="Name">That of its dimension.</param>
/// <param name="Axis">Its nodes in increasing order, or null if it has none, or they make no axis.</param>
/// <param name="IsDescending">Whether the file has them the other way round.</param>
/// <param name="Units">What the file calls their unit, if anything.</param>
/// <param name="Fault">Why its nodes make no axis, or null.</param>
internal sealed record FileAxis(
    string Name,
    VelocityAxis? Axis,
    bool IsDescending = false,
    string Units = "",
    string? Fault = null
)
{
    public static string Range(VelocityAxis axis, bool isDescending) =>
        FormattableString.Invariant(
            $"{axis.Nodes[isDescending ? ^1 : 0]:g7}:{axis.Nodes[isDescending ? 0 : ^1]:g7}{(axis.Count > 2 && !axis.IsUniform ? " stretched" : "")}"
        );

    public override string ToString() =>
        $"{Refusal.Quote(Name)}{(Axis is null ? "" : $" {Range(Axis, IsDescending)} {Refusal.Printable(Units)}".TrimEnd())}";
}

/// <summary>Which dimensions of an array are velocities, and their nodes, as far as its file says.</summary>
internal sealed class FileAxes
{
    /// <param name="path">The file.</param>
    /// <param name="shape">The array's.</param>
    /// <param name="dimensions">What the file says of each, or none.</param>
    /// <param name="options">The user's axes, which win; and those to take if the file names none.</param>
    public FileAxes(string path, long[] shape, Dimension[] dimensions, ArrayOptions options)
    {
        string[] names = Array.ConvertAll(dimensions, dimension => dimension.Name);
        bool isMarked = dimensions.Any(dimension => dimension.Letter is not null);
        string named = isMarked
            ? string.Concat(dimensions.Select(dimension => dimension.Letter ?? 'c'))
            : AxisNames.LettersOf(names);
        string velocities = named.Replace("c", "", StringComparison.Ordinal);
        string list = $"({Refusal.List(names.Select(name => Refusal.Quote(name)))})";
        bool isRepeated = velocities.Distinct().Count() < velocities.Length;
        bool isNamed = velocities.Length > 0 && !isRepeated;
        Dimension[] doubtful =
        [
            .. dimensions.Where(
                (dimension, i) =>
                    isNamed && !isMarked && named[i] == 'c' && AxisNames.MayBeVelocity(dimension.Name, dimension.Units)
            ),
        ];
        if (options.Axes is null && (isRepeated || doubtful.Length > 0))
        {
            string doubt = isRepeated
                ? $"two of its dimensions {list} are named for the same velocity"
                : $"of its dimensions {list}, {Refusal.Quote(doubtful[0].Name)} may be a velocity or may count cells";
            string example = "xyz"[..Math.Min(3, velocities.Length + doubtful.Length)].PadLeft(names.Length, 'c');
            throw Refusal.Of(path, $"{doubt}. Say which is which with --axes, such as {example}.");
        }

        ArrayLayout layout = ArraySource.LayoutOf(path, shape, options.Axes ?? (isNamed ? named : options.UsualAxes));
        if (isNamed && layout.Letters != named)
        {
            Warnings.Add(
                $"--axes makes the dimensions {layout.Letters}, but the file names them {list}, which is {named}. --axes is used."
            );
        }

        IsGuess = !isNamed && options.Axes is null && names.Any(name => name.Length > 0);
        if (IsGuess)
        {
            Notes.Add(
                $"Its dimensions {list} name no velocity, so they are taken as {layout.Letters}. Give --axes if that is wrong."
            );
        }

        for (int axis = 0; axis < 3; axis++)
        {
            int place = layout.Letters.IndexOf("xyz"[axis], StringComparison.Ordinal);
            bool isDescribed = place >= 0 && place < names.Length && names[place].Length > 0;
            Axes[axis] = isDescribed ? Read(dimensions[place], layout.CountAlong(axis)) : null;
        }

        Layout = layout.Descending(axis => Axes[axis]?.IsDescending ?? false);
        NoteWhatIsNotApplied();
    }

    public ArrayLayout Layout { get; }

    /// <summary>Those of vx, vy and vz, or null where the file has no such dimension or says nothing of it.</summary>
    public FileAxis?[] Axes { get; } = new FileAxis?[3];

    /// <summary>Whether the dimensions have names, but only their places suggest that they are velocities.</summary>
    public bool IsGuess { get; }

    public List<string> Notes { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>Null unless the file gives all of it.</summary>
    public VelocityGrid? Grid
    {
        get
        {
            VelocityAxis? Along(int axis) =>
                Axes[axis]?.Axis ?? (Layout.CountAlong(axis) == 1 ? VelocityAxis.Point : null);
            return
                !IsGuess
                && Axes.Any(axis => axis?.Axis is not null)
                && Along(0) is VelocityAxis x
                && Along(1) is VelocityAxis y
                && Along(2) is VelocityAxis z
                ? new VelocityGrid(x, y, z)
                : null;
        }
    }

    private static FileAxis Read(Dimension dimension, int count)
    {
        if (count > VelocityAxis.MaxCount || dimension.Read() is not (double[] nodes, var weights) coordinates)
        {
            return new FileAxis(dimension.Name, null);
        }

        bool isDescending = nodes[0] > nodes[^1];
        if (isDescending)
        {
            Array.Reverse(nodes);
            weights?.AsSpan().Reverse();
        }

        try
        {
            // A subset of a file often lacks the bounds that it names, and even nodes need none.
            VelocityAxis axis = weights is null ? AxesTable.Through(nodes) : new VelocityAxis(nodes, weights);
            return coordinates.WeightsFault is string fault && !axis.IsUniform
                ? new FileAxis(dimension.Name, null, Fault: fault)
                : new FileAxis(dimension.Name, axis, isDescending, dimension.Units);
        }
        catch (ArgumentException fault)
        {
            return new FileAxis(dimension.Name, null, Fault: fault.Message);
        }
    }

    private void NoteWhatIsNotApplied()
    {
        FileAxis[] known = [.. Axes.OfType<FileAxis>()];
        if (Array.Find(known, axis => AxisNames.IsRadial(axis.Name)) is FileAxis radial)
        {
            Notes.Add(
                $"{Refusal.Quote(radial.Name)} is taken as a Cartesian axis: no Jacobian, such as 2π·v⊥, is applied. --axes-file can give it as weights."
            );
        }

        if (known.Select(axis => axis.Units).Where(units => units.Length > 0).Distinct().Count() > 1)
        {
            Notes.Add("The axes have different units, which are not converted.");
        }
    }
}
