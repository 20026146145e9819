using System.Globalization;
using Kinetic.IO;
using Kinetic.Solvers;
using ScottPlot;

namespace Kinetic.Cli.Plots;

/// <summary>The picture of a row of cells: position against one velocity, integrated over the other velocities.</summary>
internal sealed class PhaseSpace
{
    // The picture has fewer pixels than this.
    private const int MostCells = 1024;

    private readonly CellViews _views;
    private readonly VelocityAxis _speeds;
    private readonly VelocityAxis _positions;
    private readonly int _velocity;
    private readonly int[] _cells;
    private readonly string _across;
    private readonly string _up;

    /// <param name="file">The array.</param>
    /// <param name="views">Of its cells, as marginals.</param>
    /// <param name="along">The name or number of the dimension of cells to run along, or null for the usual.</param>
    /// <param name="velocity">Its letter, or null for the first.</param>
    /// <param name="through">The cell that fixes any other dimensions.</param>
    public PhaseSpace(ArrayFile file, CellViews views, string? along, string? velocity, int through)
    {
        (ArrayLayout layout, ArrayLabels labels) = (file.Layout, file.Labels);
        layout.Check(through, layout.NodeCount);
        int place = PlaceOf(along, layout, labels);
        _views = views;
        _velocity = VelocityOf(velocity, layout);
        _speeds = views.Grid[_velocity];

        int length = layout.Shape[place];
        int step = Enumerable
            .Range(0, layout.Lengths.Length)
            .Where(later => later > place && layout.CountsCells(later))
            .Aggregate(1, (cells, later) => cells * (int)layout.Lengths[later]);
        int first = through - (through / step % length * step);
        Coordinate? coordinate = labels.Find(labels.Dimensions[place]);
        double[]? positions = PositionsOf(coordinate);
        int count = Math.Min(length, MostCells);
        int[] indices =
        [
            .. Enumerable
                .Range(0, count)
                .Select(i => (int)((long)i * (length - 1) / (count - 1)))
                .OrderBy(i => positions?[i] ?? i),
        ];
        _cells = Array.ConvertAll(indices, index => first + (index * step));
        _positions = AxesTable.Through(Array.ConvertAll(indices, i => positions?[i] ?? i));
        _across = labels.Dimensions[place] + (positions is null ? " (index)" : UnitsOf(coordinate));
        _up =
            views.Name(_velocity)
            + UnitsOf(
                labels.Find(labels.Dimensions[layout.Letters.IndexOf("xyz"[_velocity], StringComparison.Ordinal)])
            );
    }

    public byte[] Draw(string name, ArrayFile file, ArrayFile? original, bool log, CancellationToken cancellation)
    {
        Plot Map(string title, double[] values, ColourScale scale)
        {
            Plot plot = Figure.Map(values, _positions, _speeds, scale);
            Figure.Label(plot, title + _views.Where(_velocity, -1), Files.Printable(_across), Files.Printable(_up));
            return plot;
        }

        Plot[] panels = Figure.Compare(
            name,
            Read(file, cancellation),
            original is null ? null : Read(original, cancellation),
            log,
            Map
        );
        return Figure.Render(panels, columns: 1, width: 960);
    }

    /// <summary>The values of the map, with position fastest.</summary>
    public double[] Read(ArrayFile file, CancellationToken cancellation)
    {
        double[] f = new double[_views.Grid.Count];
        double[] values = new double[_cells.Length * _speeds.Count];
        foreach ((int column, int cell) in _cells.Index())
        {
            cancellation.ThrowIfCancellationRequested();
            file.ReadCell(cell, f);
            foreach ((int row, double value) in _views.Reduce(f, _velocity, -1).Index())
            {
                values[column + (row * _cells.Length)] = value;
            }
        }

        return values;
    }

    private static string UnitsOf(Coordinate? coordinate) =>
        coordinate?.Attributes.GetValueOrDefault("units") is string units ? $" ({units})" : "";

    /// <summary>Null unless they are distinct numbers.</summary>
    private static double[]? PositionsOf(Coordinate? coordinate) =>
        coordinate?.Values is Array values and not string[]
        && values.Cast<object>().Select(value => Convert.ToDouble(value, CultureInfo.InvariantCulture)).ToArray()
            is double[] numbers
        && numbers.Where(double.IsFinite).Distinct().Count() == numbers.Length
            ? numbers
            : null;

    private static int PlaceOf(string? along, ArrayLayout layout, ArrayLabels labels)
    {
        int[] places =
        [
            .. Enumerable
                .Range(0, layout.Shape.Count)
                .Where(place => layout.CountsCells(place) && layout.Shape[place] > 1),
        ];
        if (places.Length == 0)
        {
            throw new ArgumentException(
                "Phase space needs several cells, but the array has one. If a dimension counts cells, say so with --axes, such as cx."
            );
        }

        int found = places.FirstOrDefault(
            place => labels.Dimensions[place] == (along ?? "x") || $"{place}" == along,
            along is null ? places[^1] : -1
        );
        return found >= 0
            ? found
            : throw new ArgumentException(
                $"--along {Files.Quote(along)} is no dimension of cells. Choose from {Files.List(places.Select(place => labels.Dimensions[place]))}."
            );
    }

    private static int VelocityOf(string? name, ArrayLayout layout)
    {
        int[] axes = [.. Enumerable.Range(0, 3).Where(axis => layout.CountAlong(axis) > 1)];
        int found = axes.FirstOrDefault(axis => name is null || name.TrimStart('v') == $"{"xyz"[axis]}", -1);
        return found >= 0
            ? found
            : throw new ArgumentException(
                $"--velocity must be an axis of several nodes: {Files.List(axes.Select(axis => $"{"xyz"[axis]}"))}."
            );
    }
}
