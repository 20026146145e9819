using System.Runtime.CompilerServices;
using Kinetic.IO.Arrays.Formats;
using Kinetic.IO.Files;
using Kinetic.IO.Labels;
using Kinetic.Solvers;
using Kinetic.Solvers.Compression.Coding;
using Kinetic.Solvers.Compression.Coding.Bits;

namespace Kinetic.IO.Arrays.Sources;

/// <summary>
/// One population of a Vlasiator file. A cell is a list of blocks of its mesh, and is zero elsewhere.
/// </summary>
internal sealed class VlsvSource : ArraySource
{
    private const int ValuesPerRead = 1 << 13;
    private const int OldWidth = 4;
    private readonly InputFile _input;
    private readonly VlsvFooter _footer;
    private readonly string _population;
    private readonly VlsvArray _blockIds;
    private readonly VlsvArray _values;
    private readonly (long Id, long FirstRow, long Rows)[] _cells;
    private readonly int[] _blocks;
    private readonly int[] _widths;

    public VlsvSource(InputFile input, string? population)
    {
        _input = input;
        _footer = new VlsvFooter(input);
        _population = Pick([.. _footer.NamesOf("BLOCKIDS").Union(_footer.NamesOf("BLOCKVARIABLE"))], population);

        // The values come first: compressed ones have no ids, and their compression is the cause to name.
        _values = Get("BLOCKVARIABLE");
        _blockIds = Get("BLOCKIDS");
        _cells = ListCells();

        double[]? box = _footer.Find("MESH_BBOX", "mesh", _population)?.Read();
        _blocks = PerAxis(axis => checked((int)(box?[axis] ?? Parameter($"v{"xyz"[axis]}blocks_ini"))));
        _widths = PerAxis(axis => checked((int)(box?[3 + axis] ?? OldWidth)));
        long[] counts = PerAxis(axis => (long)_blocks[axis] * _widths[axis]);
        Layout = LayoutOf(input.Path, [_cells.Length, .. counts], null);
        if (
            _widths.Min() < 1
            || _values.Width != _widths[0] * _widths[1] * _widths[2]
            || _values.Rows != _blockIds.Rows
            || _blockIds.Width != 1
        )
        {
            throw input.Damaged($"its blocks do not fit its velocity mesh");
        }

        VelocityAxis[] axes = PerAxis(axis => AxisOf(axis, (int)counts[axis], isOld: box is null));
        Grid = new VelocityGrid(axes[0], axes[1], axes[2]);
        CellIds = Array.ConvertAll(_cells, cell => cell.Id);
        ReadLabels = ReadParameters;
    }

    public override ArrayLayout Layout { get; }

    public override string Description => $"VLSV, population {Refusal.Printable(_population)}, {_values.Type}";

    public override VelocityGrid Grid { get; }

    public override long[] CellIds { get; }

    public override Box? WindowOf(int cell)
    {
        Box? window = null;
        foreach (double block in _blockIds.Read(_cells[cell].FirstRow, _cells[cell].Rows))
        {
            window = Box.Union(window, BoxOf(block, cell));
        }

        return window ?? new Box(default, default);
    }

    public override void Read(int cell, int stride, Span<double> f) =>
        Read(cell, stride, new Box(default, Shape.Of(PerAxis(Layout.Thinned(stride).CountAlong))), f);

    public override void Read(int cell, Box window, Span<double> f) => Read(cell, 1, window, f);

    private static T[] PerAxis<T>(Func<int, T> of) => [of(0), of(1), of(2)];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Place(Box block, ReadOnlySpan<double> values, int stride, Box window, Span<double> f)
    {
        (int left, int front, int bottom) = block.Corner;
        (int nx, int ny, _) = window.Shape;
        int origin = window.Corner.X + (nx * (window.Corner.Y + (ny * window.Corner.Z)));
        int next = 0;
        for (int z = bottom; z < bottom + block.Shape.Z; z++)
        {
            for (int y = front; y < front + block.Shape.Y; y++)
            {
                for (int x = left; x < left + block.Shape.X; x++, next++)
                {
                    if (stride == 1)
                    {
                        f[x + (nx * (y + (ny * z))) - origin] = values[next];
                    }
                    else if (x % stride == 0 && y % stride == 0 && z % stride == 0)
                    {
                        f[(x + (nx * (y + (ny * z)))) / stride] = values[next];
                    }
                }
            }
        }
    }

    // The time is a coordinate, and the run's other parameters are attributes. The fields are left behind.
    private FileLabels ReadParameters()
    {
        Dictionary<string, object> parameters = [];
        List<string> left = [.. _footer.NamesOf("VARIABLE")];
        foreach (string name in _footer.NamesOf("PARAMETER").Take(LabelRules.MostAttributes))
        {
            bool isAllowed = LabelRules.IsName(name) && !LabelRules.IsReserved(name, ofCoordinate: false);
            if (isAllowed && _footer.Find("PARAMETER", "name", name) is { Rows: 1, Width: 1 } parameter)
            {
                parameters[name] = parameter.Read()[0];
            }
            else
            {
                left.Add(name);
            }
        }

        ArrayLabels plain = FileLabels.Of(Layout, CellIds).Labels;
        bool hasTime = parameters.Remove("time", out object? time) || parameters.Remove("t", out time);
        Coordinate[] times = hasTime ? [new("time", new[] { (double)time! }) { Dimensions = [] }] : [];
        return new(
            new ArrayLabels
            {
                Dimensions = plain.Dimensions,
                Coordinates = [.. plain.Coordinates, .. times],
                FileAttributes = parameters,
            },
            left
        );
    }

    private void Read(int cell, int stride, Box window, Span<double> f)
    {
        (_, long firstRow, long rows) = _cells[cell];
        int width = (int)_values.Width;
        int rowsPerRead = Math.Max(1, ValuesPerRead / width);
        HashSet<double> seen = [];
        f.Clear();
        for (long done = 0; done < rows; done += rowsPerRead)
        {
            double[] blocks = _blockIds.Read(firstRow + done, Math.Min(rowsPerRead, rows - done));
            double[] values = _values.Read(firstRow + done, blocks.Length);
            for (int i = 0; i < blocks.Length; i++)
            {
                Box block = seen.Add(blocks[i]) ? BoxOf(blocks[i], cell) : throw BadBlock(blocks[i], cell);
                Place(block, values.AsSpan(i * width, width), stride, window, f);
            }
        }
    }

    private Box BoxOf(double id, int cell)
    {
        int block = id >= 0 && id < Layout.NodeCount / _values.Width ? (int)id : throw BadBlock(id, cell);
        Shape corner = new(
            block % _blocks[0] * _widths[0],
            block / _blocks[0] % _blocks[1] * _widths[1],
            block / _blocks[0] / _blocks[1] * _widths[2]
        );
        return new Box(corner, Shape.Of(_widths));
    }

    private InvalidDataException BadBlock(double id, int cell) =>
        _input.Damaged($"block {id} of cell id {_cells[cell].Id} is repeated, or is outside the mesh");

    private string Pick(string[] names, string? asked)
    {
        string list = Refusal.List(names.Select(name => Refusal.Quote(name)));
        if (names.Length == 0)
        {
            throw _footer.NamesOf("MESH").Any(mesh => mesh.StartsWith("VelGrid", StringComparison.Ordinal))
                ? Refusal.Of(
                    _input.Path,
                    $"it is one cell as vlsvextract writes it, which cannot be read. Give the bulk or restart file that it was taken from."
                )
                : Refusal.Of(_input.Path, $"it is VLSV, but holds no velocity distribution.");
        }

        if (asked is not null)
        {
            return names.Contains(asked)
                ? asked
                : throw Refusal.Of(_input.Path, $"there is no population {Refusal.Quote(asked)}. It has: {list}.");
        }

        return names is [string only]
            ? (only.Length > 0 ? only : "avgs")
            : throw Refusal.Of(
                _input.Path,
                $"it holds {names.Length} populations, so pick one with --population: {list}."
            );
    }

    private VlsvArray Get(string tag) =>
        _footer.Find(tag, "name", _population)
        ?? _footer.Find(tag, "name", "")
        ?? throw _input.Damaged($"its population has no {tag}");

    private double Parameter(string name) =>
        (_footer.Find("PARAMETERS", "name", name) ?? _footer.Find("PARAMETER", "name", name))?.Read() is [double value]
            ? value
            : throw _input.Damaged($"it has neither a velocity mesh nor the parameter {name}");

    private (long, long, long)[] ListCells()
    {
        double[] ids = Get("CELLSWITHBLOCKS").Read();
        double[] counts = Get("BLOCKSPERCELL").Read();
        if (ids.Length == 0)
        {
            throw Refusal.Of(_input.Path, $"no cell's distribution of {Refusal.Quote(_population)} was saved in it.");
        }

        if (
            counts.Length != ids.Length
            || !(counts.Min() >= 0)
            || counts.Sum() != _blockIds.Rows
            || ids.Distinct().Count() != ids.Length
        )
        {
            throw _input.Damaged($"its lists of cells and of blocks disagree");
        }

        (long, long, long)[] cells = new (long, long, long)[ids.Length];
        long row = 0;
        for (int i = 0; i < cells.Length; i++)
        {
            cells[i] = (checked((long)ids[i]), row, (long)counts[i]);
            row += (long)counts[i];
        }

        Array.Sort(cells);
        return cells;
    }

    /// <summary>The file has the edges of even bins, and the values sit at their midpoints.</summary>
    private VelocityAxis AxisOf(int axis, int count, bool isOld)
    {
        double[] edges = isOld
            ? [Parameter($"v{"xyz"[axis]}min"), Parameter($"v{"xyz"[axis]}max")]
            : _footer.Find($"MESH_NODE_CRDS_{"XYZ"[axis]}", "mesh", _population)?.Read() ?? [];
        if (!isOld && edges.Length != count + 1)
        {
            throw _input.Damaged($"its velocity mesh has {edges.Length} edges for {count} bins");
        }

        double spacing = (edges[^1] - edges[0]) / count;
        if (
            !isOld
            && !edges.Index().All(edge => Math.Abs(edge.Item - edges[0] - (edge.Index * spacing)) <= 1e-3 * spacing)
        )
        {
            throw _input.Damaged($"the edges of its velocity mesh are uneven");
        }

        double first = edges[0] + (spacing / 2);
        return count == 1
            ? new VelocityAxis([first], [spacing])
            : VelocityAxis.Uniform(count, first, edges[^1] - (spacing / 2));
    }
}
