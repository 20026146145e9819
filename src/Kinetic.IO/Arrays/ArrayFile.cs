using Kinetic.IO.Arrays.Sources;
using Kinetic.IO.Files;
using Kinetic.IO.Storage;
using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.IO;

/// <summary>
/// Reads distributions from .npy, .npz, HDF5, netCDF, VLSV or raw binary, one cell at a time and from any thread.
/// </summary>
/// <remarks>
/// A file that cannot be used gives an <see cref="InvalidDataException"/> that names it and the cause.
/// </remarks>
public sealed class ArrayFile : IDisposable
{
    private readonly InputFile _input;
    private readonly ArraySource _source;
    private readonly int _stride;
    private readonly double? _missing;

    private ArrayFile(InputFile input, ArraySource source, ArrayOptions options)
    {
        _input = input;
        _source = source;
        _stride = options.Stride;
        _missing = options.Missing;
        Layout = source.Layout.Thinned(_stride);
        Grid = source.Grid is null ? null : GridFrom(source.Grid);
    }

    /// <summary>The shape of what is read, after any stride.</summary>
    public ArrayLayout Layout { get; }

    /// <summary>The nodes along vx, vy and vz in the file, before any stride.</summary>
    public (int X, int Y, int Z) StoredNodeCounts => _source.Layout.NodeCounts;

    /// <summary>The grid of what is read, if the file has one of its own, as VLSV does.</summary>
    public VelocityGrid? Grid { get; }

    /// <summary>The id of each cell, increasing, if the file has them, as VLSV does. Otherwise empty.</summary>
    public IReadOnlyList<long> CellIds => _source.CellIds;

    /// <summary>For people: the format, the array that was taken, and the type of its values.</summary>
    public string Description => _source.Description;

    internal bool WasPicked => _source.WasPicked;

    /// <summary>Opens a file, whose format is told by its contents and not its name.</summary>
    public static ArrayFile Open(string path, ArrayOptions? options = null)
    {
        options ??= new ArrayOptions();
        Guard.Range(options.Stride, 1, VelocityAxis.MaxCount, "The stride");
        if (!double.IsFinite(options.Missing ?? 0))
        {
            throw new ArgumentException("The value for missing data must be finite.");
        }

        InputFile input = InputFile.Open(path);
        try
        {
            return new ArrayFile(input, input.Guard(() => Recogniser.Open(input, options)), options);
        }
        catch
        {
            input.Dispose();
            throw;
        }
    }

    /// <summary>
    /// The grid of what is read, given the grid of the file. With a stride, each node takes the weight of the nodes
    /// that it stands for.
    /// </summary>
    /// <exception cref="InvalidDataException">The grid's node counts are not the file's.</exception>
    public VelocityGrid GridFrom(VelocityGrid stored)
    {
        ArgumentNullException.ThrowIfNull(stored);
        (int x, int y, int z) = StoredNodeCounts;
        return (stored.X.Count, stored.Y.Count, stored.Z.Count) == (x, y, z)
            ? new VelocityGrid(Thin(stored.X), Thin(stored.Y), Thin(stored.Z))
            : throw Refusal.Of(_input.Path, $"its cells have {x}×{y}×{z} nodes, but the grid has {stored}.");
    }

    /// <summary>Reads one cell, x-fastest.</summary>
    /// <exception cref="InvalidDataException">
    /// The file is damaged, or a value is missing or not finite. The message gives its index.
    /// </exception>
    public void ReadCell(int cell, Span<double> f)
    {
        Layout.Check(cell, f.Length);
        try
        {
            _source.Read(cell, _stride, f);
        }
        catch (Exception failure) when (InputFile.IsDamage(failure))
        {
            throw _input.Damaged(failure);
        }

        if (_source.Packing.Unpack(f, _missing) is >= 0 and int node)
        {
            string fault =
                _source.Packing.Fills.Contains(f[node]) || double.IsNaN(f[node])
                    ? "which marks missing data. Say what to put there with --missing"
                    : "but all must be finite";
            throw Refusal.Of(
                _input.Path,
                $"the value at index [{string.Join(", ", IndexOf(cell, node))}] is {f[node]:g7}, {fault}."
            );
        }
    }

    /// <inheritdoc/>
    public void Dispose()
    {
        _source.Dispose();
        _input.Dispose();
    }

    private VelocityAxis Thin(VelocityAxis axis) =>
        _stride == 1 || axis.Count == 1
            ? axis
            : new VelocityAxis(
                [.. axis.Nodes.ToArray().Where((_, i) => i % _stride == 0)],
                [.. axis.Weights.ToArray().Where((_, i) => i % _stride == 0).Select(weight => weight * _stride)]
            );

    /// <summary>The index as NumPy would show it in the file.</summary>
    private long[] IndexOf(int cell, int node) =>
        Layout.Merge(Piece.Around(cell, Layout.CellShape, 1).Runs.Select(run => run.Start), axis =>
            (long)_stride * (node / Layout.StepAlong(axis) % Layout.CountAlong(axis))
        );
}
