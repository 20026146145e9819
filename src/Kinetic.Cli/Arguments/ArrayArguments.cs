using Kinetic.IO;
using Kinetic.Solvers;

namespace Kinetic.Cli;

/// <summary>The options that say how to read an array, and on what grid it lies.</summary>
internal sealed class ArrayArguments(Verb verb)
{
    private readonly Func<string?> _dataset = verb.Option<string>(
        "--dataset",
        "The array to take from an HDF5 file with several."
    );
    private readonly Func<string?> _axes = verb.Option<string>(
        "--axes",
        "The order of the last three dimensions: xyz, or zyx if Julia or Fortran wrote them."
    );
    private readonly Func<int?> _stride = verb.Option<int?>(
        "--stride",
        "Take every n-th node. The extent is still that of the whole file."
    );
    private readonly Func<string?> _shape = verb.Option<string>(
        "--shape",
        "Read raw binary of this shape, such as 128,128,128."
    );
    private readonly Func<string?> _type = verb.Option<string>(
        "--dtype",
        "The type of raw values: float64 (the default), float32, or >f8 or >f4 if big-endian."
    );

    public GridArguments Grid { get; } = new(verb, withCounts: false);

    /// <summary>All that decides which values are read, as text.</summary>
    public string Settings => $"{_dataset()}|{_axes()}|{_stride() ?? 1}|{_shape()}|{_type()}";

    public ArrayFile Open(string path, string? usualAxes = null) =>
        ArrayFile.Open(
            path,
            new ArrayOptions
            {
                Dataset = _dataset(),
                Axes = _axes() ?? usualAxes,
                Stride = _stride() ?? 1,
                RawShape = _shape() is string shape ? Values.Wholes("--shape", shape, "128,128,128") : null,
                RawType =
                    _type() is null || _shape() is not null
                        ? _type() ?? "float64"
                        : throw new ArgumentException("--dtype is for raw binary, which needs --shape too."),
            }
        );

    public VelocityGrid GridOf(ArrayFile file) => file.GridFrom(Grid.Read(file.StoredNodeCounts));
}
