using Kinetic.IO.Arrays.Sources;
using Kinetic.IO.Compressed.Storage;
using Kinetic.IO.Files;
using Kinetic.IO.Labels;
using Kinetic.IO.Storage;
using Kinetic.Solvers;
using Kinetic.Solvers.Compression.Coding;
using Kinetic.Solvers.Compression.Coding.Bits;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.IO;

/// <summary>
/// Reads distributions from .npy, .npz, HDF5, netCDF, VLSV, raw binary or a compressed file, one cell at a time and from
/// any thread.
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
        Selection = options.Selection;
        Layout = source.Layout.Thinned(_stride);
        Grid = source.Grid is null ? null : GridFrom(source.Grid);
    }

    /// <summary>The shape of what is read, after any stride.</summary>
    public ArrayLayout Layout { get; private set; }

    /// <summary>The nodes along vx, vy and vz in the file, before any stride.</summary>
    public (int X, int Y, int Z) StoredNodeCounts => _source.Layout.NodeCounts;

    /// <summary>The grid of what is read, if the file has one of its own: coordinates, dimension scales, openPMD or VLSV.</summary>
    public VelocityGrid? Grid { get; }

    /// <summary>The id of each cell, increasing, if the file has them, as VLSV does. Otherwise empty.</summary>
    public IReadOnlyList<long> CellIds => _source.CellIds;

    /// <summary>The names, coordinates and attributes of what is read. Every dimension has a name.</summary>
    public ArrayLabels Labels => field ??= LabelCuts.Thinned(Stored.Labels, _source.Layout, _stride);

    /// <summary>For people: the format, the array that was taken, and the type of its values.</summary>
    public string Description => _source.Description;

    /// <summary>For people: what the file says that is not applied, or that an option contradicts.</summary>
    public IReadOnlyList<string> Notes => [.. Unapplied, .. Warnings];

    /// <summary>The notes on what is not applied.</summary>
    internal IReadOnlyList<string> Unapplied => _source.Notes;

    internal IReadOnlyList<string> Warnings => _source.Axes?.Warnings ?? [];

    internal bool WasPicked => _source.WasPicked;

    /// <summary>vx, vy and vz as the file has them, where it says anything.</summary>
    internal IReadOnlyList<FileAxis?> StoredAxes => _source.Axes?.Axes ?? new FileAxis?[3];

    /// <summary>The grid before any stride, if the file has one.</summary>
    internal VelocityGrid? StoredGrid => _source.Grid;

    /// <summary>What the file has beside the array and its <see cref="Labels"/>.</summary>
    internal IReadOnlyList<string> Unlabelled => Stored.Left;

    /// <summary>How its <see cref="Labels"/> differ from what it has.</summary>
    internal IReadOnlyList<string> LabelChanges => Stored.Changes;

    /// <inheritdoc cref="ArraySource.Tiling"/>
    /// <summary>The labels of one cell, in which each coordinate of the cells has its single value.</summary>
    /// <exception cref="ArgumentException">There is no such cell.</exception>
    public ArrayLabels LabelsOf(int cell)
    {
        Layout.Check(cell, Layout.NodeCount);
        return LabelCuts.OfCell(Labels, Layout, cell);
    }

    /// <summary>See <see cref="ArrayOptions.Selection"/>.</summary>
    internal string Selection { get; }

    internal Tiling Tiling => _source.Tiling;

    internal IEnumerable<string> Paths => _source.Paths.Prepend(_input.Path);

    private FileLabels Stored =>
        field ??= _input.Guard(() => _source.ReadLabels?.Invoke() ?? FileLabels.Of(_source.Layout, _source.CellIds));

    private Box Everything => new(default, new Shape(Layout.NodeCounts.X, Layout.NodeCounts.Y, Layout.NodeCounts.Z));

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
            ? new VelocityGrid(Thin(stored, Axis.X), Thin(stored, Axis.Y), Thin(stored, Axis.Z))
            : throw Refusal.Of(_input.Path, $"its cells have {x}×{y}×{z} nodes, but the grid has {stored}.");
    }

    /// <summary>Reads one cell, x-fastest and with its nodes rising.</summary>
    /// <exception cref="InvalidDataException">
    /// The file is damaged, or a value is missing or not finite. The message gives its index.
    /// </exception>
    public void ReadCell(int cell, Span<double> f)
    {
        Layout.Check(cell, f.Length);
        ReadCell(cell, Everything, f);
    }

    /// <inheritdoc/>
    public void Dispose()
    {
        _source.Dispose();
        _input.Dispose();
    }

    /// <summary>Complete labels for a file of this array on a grid, which overrules the file's own nodes.</summary>
    internal ArrayLabels LabelsOn(VelocityGrid grid) =>
        LabelFit.Complete(LabelCuts.On(Labels, grid, Layout), grid, Layout);

    /// <summary>Overrules the file on which axes descend.</summary>
    internal void SetDescending(Func<int, bool> isDescending) => Layout = Layout.Descending(isDescending);

    /// <summary>A box outside which some cells are known to be zero, so that their cost can follow their data.</summary>
    internal Box WindowOf(IEnumerable<int> cells)
    {
        Box? union = null;
        foreach (int cell in cells)
        {
            if (_stride > 1 || _input.Guard(() => _source.WindowOf(cell)) is not Box window)
            {
                return Everything;
            }

            union = Box.Union(union, window.Shape.Count > 0 ? window : null);
        }

        return union ?? new Box(default, new Shape(1));
    }

    /// <summary>Reads a cell on a box that holds its <see cref="WindowOf"/>.</summary>
    internal void ReadCell(int cell, Box window, Span<double> f)
    {
        try
        {
            if (_stride > 1)
            {
                _source.Read(cell, _stride, f);
            }
            else
            {
                _source.Read(cell, window, f);
            }
        }
        catch (Exception failure) when (InputFile.IsDamage(failure))
        {
            throw _input.Damaged(failure);
        }

        if (_source.Packing.Unpack(f, _missing) is >= 0 and int node)
        {
            throw Refusal.Of(
                _input.Path,
                $"the value at index [{string.Join(", ", IndexOf(cell, window, node))}] is {f[node]:g7}, {_source.Packing.Fault(f[node])}."
            );
        }

        Layout.Turn(f);
    }

    // The stride counts from the first node in the file, which on a descending axis is the last.
    private VelocityAxis Thin(VelocityGrid grid, Axis along)
    {
        VelocityAxis axis = grid[along];
        int first = Layout.IsDescending(along) ? (axis.Count - 1) % _stride : 0;
        bool IsKept(double _, int i) => i % _stride == first;
        return _stride == 1 || axis.Count == 1
            ? axis
            : new VelocityAxis(
                [.. axis.Nodes.ToArray().Where(IsKept)],
                [.. axis.Weights.ToArray().Where(IsKept).Select(weight => weight * _stride)]
            );
    }

    /// <summary>The index as NumPy would show it in the file.</summary>
    private long[] IndexOf(int cell, Box window, int node) =>
        Layout.Merge(Piece.Around(cell, Layout.CellShape, 1).Runs.Select(run => run.Start), axis =>
            (long)_stride * (window.Corner[axis] + (node / window.Shape.Step(axis) % window.Shape[axis]))
        );
}
