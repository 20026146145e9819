using Kinetic.IO;
using Kinetic.Solvers;

namespace Kinetic.Cli.Arguments;

/// <summary>The options that say how to read an array, and on what grid it lies.</summary>
internal sealed class ArrayArguments(Verb verb, Host host)
{
    public const string Formats = "An array: .npy, .npz, HDF5, netCDF, VLSV or raw binary.";

    public static readonly string[] Names =
    [
        "--extent",
        "--axes-file",
        "--dataset",
        "--population",
        "--axes",
        "--missing",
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
        "The last three dimensions, xyz or zyx; or a letter for every one, with c for cells: cx, xyzc."
    );
    private readonly Func<double?> _missing = verb.Option<double?>(
        "--missing",
        "The value to put in place of NaN and fill values, such as 0."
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

    /// <summary>All that decides which values are read, as text.</summary>
    public string Settings =>
        FormattableString.Invariant(
            $"{_dataset()}{_population()}|{_axes()}|{_stride() ?? 1}|{_shape()}|{_type()}{_missing()}"
        );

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
            Axes = _axes() ?? usualAxes,
            Missing = _missing(),
            Stride = _stride() ?? 1,
            RawShape = _shape() is string shape ? Values.Wholes("--shape", shape, "128,128,128") : null,
            RawType = _type() ?? "float64",
        };
        return ArrayFile.Open(path, options);
    }

    /// <summary>The grid that the options give, or else the file's own.</summary>
    public VelocityGrid GridOf(ArrayFile file) =>
        !Grid.IsGiven && file.Grid is not null ? file.Grid : file.GridFrom(Grid.Read(file.StoredNodeCounts));

    /// <summary>
    /// Says what was read. Beside data on standard output, it speaks only to a person, or of a choice that it made.
    /// </summary>
    public void Summarise(ArrayFile file, bool isOutputData = false)
    {
        TextWriter? writer =
            !isOutputData ? host.Output
            : host.IsTerminal || file.WasPicked ? host.Error
            : null;
        writer?.WriteLine($"Read {Cells(file.Layout)} ({file.Description}).");
    }
}
