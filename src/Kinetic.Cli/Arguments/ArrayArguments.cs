using Kinetic.IO;
using Kinetic.IO.Arrays.Sources;
using Kinetic.IO.Labels;
using Kinetic.Solvers;

namespace Kinetic.Cli.Arguments;

/// <summary>The options that say how to read an array, and on what grid it lies.</summary>
internal sealed class ArrayArguments(Verb verb, Host host)
{
    public const string Formats = "An array: .npy, .npz, HDF5, netCDF, VLSV, raw binary or a compressed file.";

    public static readonly string[] Names =
    [
        "--extent",
        "--axes-file",
        "--dataset",
        "--population",
        "--axes",
        "--missing",
        "--ignore-attribute",
        "--stride",
        "--shape",
        "--dtype",
    ];

    private readonly Func<string?> _dataset = verb.Option<string>(
        "--dataset",
        "The array to take from an HDF5, netCDF or .npz file with several."
    );
    private readonly Func<string?> _population = verb.Option<string>(
        "--population",
        "The population to take from a VLSV file with several."
    );
    private readonly Func<string?> _axes = verb.Option<string>(
        "--axes",
        "The last three dimensions, xyz or zyx; or a letter for every one, with c for cells: cx, xyzc. By default, as the file names them."
    );
    private readonly Func<double?> _missing = verb.Option<double?>(
        "--missing",
        "The value to put in place of NaN and fill values, such as 0."
    );
    private readonly Func<string[]?> _ignored = verb.Option<string[]>(
        "--ignore-attribute",
        "Read the file as if it had no attribute of this name. It may be given several times."
    );
    private readonly Func<int?> _stride = verb.Option<int?>(
        "--stride",
        "Take every n-th node. The extent is still that of the whole file."
    );
    private readonly Func<string?> _shape = verb.Option<string>(
        "--shape",
        "Read raw binary or Fortran records of this shape, such as 128,128,128."
    );
    private readonly Func<string?> _type = verb.Option<string>(
        "--dtype",
        "The type of raw values, as NumPy names it: float64 (the default), float32, uint16, >f8."
    );

    public GridArguments Grid { get; } = new(verb, withCounts: false);

    public static string Cells(ArrayLayout layout) =>
        $"{layout.CellCount} {(layout.CellCount == 1 ? "cell" : "cells")} of {layout.NodeCounts.X}×{layout.NodeCounts.Y}×{layout.NodeCounts.Z} nodes";

    public ArrayFile Open(string path, string? usualAxes = null)
    {
        if (_type() is not null && _shape() is null)
        {
            throw new ArgumentException("--dtype is for raw binary, which needs --shape too.");
        }

        ArrayOptions options = new()
        {
            Dataset = _dataset(),
            Population = _population(),
            Axes = _axes(),
            UsualAxes = usualAxes,
            Missing = _missing(),
            IgnoredAttributes = _ignored() ?? [],
            Stride = _stride() ?? 1,
            RawShape = _shape() is string shape ? Values.Wholes("--shape", shape, "128,128,128") : null,
            RawType = _type() ?? "float64",
        };
        ArrayFile file = ArrayFile.Open(path, options);
        verb.Nodes = file.Layout.NodeCount;
        foreach (string warning in file.Warnings)
        {
            Warn(warning);
        }

        return file;
    }

    /// <summary>The grid that the options give, or else the file's own. It settles which way the file's axes run.</summary>
    public VelocityGrid GridOf(ArrayFile file)
    {
        if (!Grid.IsGiven)
        {
            return file.Grid ?? throw NoGrid(file);
        }

        (VelocityGrid given, bool[] isDescending) = Grid.Read(file.StoredNodeCounts);
        List<string> contradictions = [];
        for (int axis = 0; axis < 3; axis++)
        {
            FileAxis? stored = file.StoredAxes[axis];
            if ((stored?.Axis ?? file.StoredGrid?[axis]) is not VelocityAxis own)
            {
                continue;
            }

            // An option that has the file's own ends says nothing about which way they run.
            VelocityAxis Ends(VelocityAxis of) =>
                VelocityAxis.Uniform(Math.Min(of.Count, 2), of.Nodes[0], of.Nodes[^1]);
            bool isOwnDescending = file.Layout.IsDescending((Axis)axis);
            isDescending[axis] = Ends(own).HasNodesNear(Ends(given[axis]), LabelFit.SameNodes)
                ? isOwnDescending
                : isDescending[axis];
            if (!own.HasNodesNear(given[axis], LabelFit.SameNodes))
            {
                contradictions.Add(
                    $"v{"xyz"[axis]} {FileAxis.Range(given[axis], isDescending[axis])} where the file has {FileAxis.Range(own, isOwnDescending)}"
                );
            }
        }

        if (contradictions.Count > 0)
        {
            Warn($"{Grid.Name} gives {string.Join(", and ", contradictions)}. {Grid.Name} is used.");
        }

        file.SetDescending(axis => isDescending[axis]);
        return file.GridFrom(given);
    }

    /// <summary>
    /// Says what was read. Beside data on standard output, it speaks only to a person, or of a choice that it made.
    /// </summary>
    public void Summarise(ArrayFile file, bool isOutputData = false, params IEnumerable<string> more)
    {
        string taken = Taken(file);
        string[] notes = [.. file.Unapplied, .. more];
        TextWriter? writer =
            !isOutputData ? host.Output
            : host.IsTerminal || file.WasPicked || taken.Length > 0 || notes.Length > 0 ? host.Error
            : null;
        writer?.WriteLine(
            $"Read {Cells(file.Layout)} ({file.Description}){(taken.Length > 0 ? $"; from the file, {taken}" : "")}."
        );
        Array.ForEach(notes, note => writer?.WriteLine($"Note: {note}"));
    }

    /// <summary>What the file's dimensions gave, or nothing.</summary>
    public string Taken(ArrayFile file)
    {
        string[] axes =
        [
            .. file
                .StoredAxes.Select(
                    (axis, i) =>
                        axis is null ? "" : $"v{"xyz"[i]} is {(Grid.IsGiven ? axis with { Axis = null } : axis)}"
                )
                .Where(text => text.Length > 0),
        ];
        return axes.Length == 0 ? "" : $"{string.Join(", ", axes)}, stored as {file.Layout.Axes}";
    }

    private static ArgumentException NoGrid(ArrayFile file)
    {
        const string Advice = "Give the first and last node with --extent, such as -10:10, or use --axes-file.";
        FileAxis[] axes = [.. file.StoredAxes.OfType<FileAxis>()];
        return new ArgumentException(
            Array.Find(axes, axis => axis.Fault is not null) is FileAxis faulty
                ? $"The file's coordinates {Files.Quote(faulty.Name)} make no axis. {faulty.Fault} {Advice}"
            : Array.Find(axes, axis => axis.Axis is null) is FileAxis bare
                ? $"The file has no coordinates for {Files.Quote(bare.Name)}. {Advice}"
            : axes.Length > 0
                ? $"The file's dimensions name no velocity. To take their coordinates, say which are velocities with --axes, such as {file.Layout.Axes}. Or give --extent."
            : Advice
        );
    }

    private void Warn(string warning) => host.Error.WriteLine($"kinetic: warning: {warning}");
}
