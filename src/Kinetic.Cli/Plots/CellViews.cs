using Kinetic.Solvers;
using ScottPlot;

namespace Kinetic.Cli;

/// <summary>
/// The picture of a cell: a map for each pair of axes and a curve for each axis, as slices or as marginals.
/// </summary>
/// <param name="grid">The grid.</param>
/// <param name="hasVelocities">False if its nodes are only indices.</param>
/// <param name="through">The node that the slices pass through, or null for marginals.</param>
internal sealed class CellViews(VelocityGrid grid, bool hasVelocities, int[]? through)
{
    private readonly int[] _axes =
        grid.Count == 1 ? [0] : [.. Enumerable.Range(0, 3).Where(axis => grid[axis].Count > 1)];

    public VelocityGrid Grid => grid;

    public static int[] Peak(VelocityGrid grid, double[] f) =>
        Array.IndexOf(f, f.Max()) is int node
            ? [node % grid.X.Count, node / grid.X.Count % grid.Y.Count, node / grid.X.Count / grid.Y.Count]
            : [];

    public byte[] Draw(string name, double[] f, double[]? original, bool log)
    {
        (int Across, int Up)[] pairs = [.. from across in _axes from up in _axes where across < up select (across, up)];
        List<Plot?[]> columns =
        [
            .. _axes.Select(
                (axis, i) =>
                    (Plot?[])
                        [
                            .. i < pairs.Length
                                ? Maps(pairs[i].Across, pairs[i].Up, name, f, original, log)
                                : new Plot?[
                                    pairs.Length == 0 ? 0
                                    : original is null ? 1
                                    : 3
                                ],
                            Curves(axis, name, f, original, log),
                        ]
            ),
        ];
        return Figure.Render(
            [.. Enumerable.Range(0, columns[0].Length).SelectMany(row => columns.Select(column => column[row]))],
            columns.Count
        );
    }

    /// <summary>The values on two axes, the first fastest. With <paramref name="up"/> −1, on one.</summary>
    public double[] Reduce(double[] f, int across, int up)
    {
        double[] reduced = new double[grid[across].Count * (up < 0 ? 1 : grid[up].Count)];
        int[] at = new int[3];
        for (int node = 0; node < f.Length; node++)
        {
            at[0] = node % grid.X.Count;
            at[1] = node / grid.X.Count % grid.Y.Count;
            at[2] = node / grid.X.Count / grid.Y.Count;
            double weight = 1;
            for (int axis = 0; axis < 3; axis++)
            {
                weight *=
                    axis == across || axis == up ? 1
                    : through is null ? grid[axis].Weights[at[axis]]
                    : through[axis] == at[axis] ? 1
                    : 0;
            }

            reduced[at[across] + (up < 0 ? 0 : at[up] * grid[across].Count)] += weight * f[node];
        }

        return reduced;
    }

    public Plot Map(string title, double[] values, int across, int up, ColourScale scale)
    {
        Plot plot = Figure.Map(values, grid[across], grid[up], scale);
        Figure.Label(plot, title, Name(across), Name(up));
        return plot;
    }

    private Plot[] Maps(int across, int up, string name, double[] f, double[]? original, bool log) =>
        Figure.Compare(
            name,
            Reduce(f, across, up),
            original is null ? null : Reduce(original, across, up),
            log,
            (title, values, scale) => Map(title + Where(across, up), values, across, up, scale)
        );

    private Plot Curves(int axis, string name, double[] f, double[]? original, bool log)
    {
        double[] v = grid[axis].Nodes.ToArray();
        double[] values = Reduce(f, axis, -1);
        double[]? truth = original is null ? null : Reduce(original, axis, -1);
        ColourScale scale = ColourScale.For(log, [.. values, .. truth ?? []]);
        Plot plot = new();
        if (truth is not null)
        {
            ScottPlot.Plottables.Scatter line = plot.Add.ScatterLine(
                v,
                Array.ConvertAll(truth, scale.Position),
                Colors.Gray
            );
            line.LegendText = "original";
            line.LineWidth = 4;
        }

        plot.Add.ScatterLine(v, Array.ConvertAll(values, scale.Position), Figure.Colour(0)).LineWidth = 2;
        plot.Axes.Bottom.TickGenerator = Figure.VelocityTicks();
        plot.Axes.Left.TickGenerator = scale.Ticks();
        Figure.Label(plot, $"{name}{Where(axis, -1)}", Name(axis), "f");
        return plot;
    }

    public string Name(int axis) => hasVelocities ? $"v{"xyz"[axis]}" : $"v{"xyz"[axis]} (node index)";

    public string Where(int across, int up) =>
        _axes.Where(axis => axis != across && axis != up).ToArray() is { Length: > 0 } others
            ? through is null
                ? $"\nintegrated over {string.Join(" and ", others.Select(axis => $"v{"xyz"[axis]}"))}"
                : $"\nat {string.Join(", ", others.Select(axis => FormattableString.Invariant($"{(hasVelocities ? 'v' : 'i')}{"xyz"[axis]} = {grid[axis].Nodes[through[axis]]:g3}")))}"
            : "";
}
