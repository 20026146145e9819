using System.Buffers;
using Kinetic.IO.Arrays.Sources;
using Kinetic.IO.Files;
using Kinetic.IO.Hdf;
using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.IO;

/// <summary>Reads distributions from .npy, HDF5 or raw binary, one cell at a time and from any thread.</summary>
/// <remarks>
/// A file that cannot be used gives an <see cref="InvalidDataException"/> that names it and the cause.
/// </remarks>
public sealed class ArrayFile : IDisposable
{
    private readonly string _path;
    private readonly FileStream _file;
    private readonly ArraySource _source;
    private readonly Slabs _slabs;
    private readonly int _stride;

    private ArrayFile(string path, FileStream file, ArraySource source, int stride)
    {
        _path = path;
        _file = file;
        _source = source;
        _stride = stride;
        ArrayLayout stored = source.Layout;
        _slabs = new Slabs(stored, source.IsFortran, stride);
        Layout = new ArrayLayout(
            [.. stored.Shape.Select((length, i) => i < stored.CellDimensions ? length : ((length - 1L) / stride) + 1)],
            stored.Axes
        );
    }

    /// <summary>The shape of what is read, after any stride.</summary>
    public ArrayLayout Layout { get; }

    /// <summary>The nodes along vx, vy and vz in the file, before any stride.</summary>
    public (int X, int Y, int Z) StoredNodeCounts => _source.Layout.NodeCounts;

    internal string Description => _source.Description;

    /// <summary>Opens a file, whose format is told by its contents and not its name.</summary>
    public static ArrayFile Open(string path, ArrayOptions? options = null)
    {
        options ??= new ArrayOptions();
        Guard.Range(options.Stride, 1, VelocityAxis.MaxCount, "The stride");
        FileStream file = Paths.OpenInput(path);
        try
        {
            return new ArrayFile(path, file, Recognise(path, file, options), options.Stride);
        }
        catch
        {
            file.Dispose();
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
            : throw Refusal.Of(_path, $"its cells have {x}×{y}×{z} nodes, but the grid has {stored}.");
    }

    /// <summary>Reads one cell, x-fastest.</summary>
    /// <exception cref="InvalidDataException">
    /// The file is damaged, or a value is not finite. The message gives its index.
    /// </exception>
    public void ReadCell(int cell, Span<double> f)
    {
        Layout.Check(cell, f.Length);
        double[] buffer = ArrayPool<double>.Shared.Rent(_slabs.PlanesPerSlab * _slabs.PlaneLength);
        for (int plane = 0; plane < _slabs.Planes; plane += _slabs.PlanesPerSlab)
        {
            int planes = Math.Min(_slabs.PlanesPerSlab, _slabs.Planes - plane);
            Span<double> slab = buffer.AsSpan(0, planes * _slabs.PlaneLength);
            _source.Read(cell, plane, planes, slab);
            _slabs.Copy(slab, plane, f, toCell: true);
        }

        ArrayPool<double>.Shared.Return(buffer);
        if (!Fields.Survey(f).IsFinite)
        {
            int node = Array.FindIndex(f.ToArray(), value => !double.IsFinite(value));
            throw Refusal.Of(
                _path,
                $"the value at index [{string.Join(", ", IndexOf(cell, node))}] is {f[node]}, but all must be finite."
            );
        }
    }

    /// <inheritdoc/>
    public void Dispose()
    {
        _source.Dispose();
        _file.Dispose();
    }

    private static ArraySource Recognise(string path, FileStream file, ArrayOptions options)
    {
        if (!file.CanSeek)
        {
            throw Refusal.Of(path, $"it is a pipe, but an array must be a file.");
        }

        NpyHeader? header = options.RawShape is null
            ? NpyHeader.Read(path, file)
            : new NpyHeader(options.RawType, IsFortran: false, [.. options.RawShape], 0);
        return header is not null ? new BinarySource(path, file, header, options.Axes)
            : Hdf5.HasSignature(file) ? Hdf5.Guard(path, () => new Hdf5Source(path, file, options))
            : throw Refusal.Of(
                path,
                $"{(file.Length == 0 ? "it is empty" : "it is neither .npy nor HDF5. If it is raw binary, give its --shape")}."
            );
    }

    private VelocityAxis Thin(VelocityAxis axis) =>
        _stride == 1 || axis.Count == 1
            ? axis
            : new VelocityAxis(
                [.. axis.Nodes.ToArray().Where((_, i) => i % _stride == 0)],
                [.. axis.Weights.ToArray().Where((_, i) => i % _stride == 0).Select(weight => weight * _stride)]
            );

    /// <summary>The index as NumPy would show it in the file.</summary>
    private int[] IndexOf(int cell, int node)
    {
        (int nx, int ny, _) = Layout.NodeCounts;
        int[] velocity = [node % nx, node / nx % ny, node / nx / ny];
        int[] index = new int[Layout.CellDimensions];
        for (int dimension = index.Length - 1; dimension >= 0; dimension--)
        {
            index[dimension] = cell % Layout.Shape[dimension];
            cell = cell / Layout.Shape[dimension];
        }

        return [.. index, .. Layout.Axes.Select(letter => _stride * velocity[letter - 'x'])];
    }
}
