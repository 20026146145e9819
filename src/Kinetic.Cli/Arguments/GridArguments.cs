using Kinetic.IO;
using Kinetic.Solvers;

namespace Kinetic.Cli;

/// <summary>The options that give a grid.</summary>
/// <param name="verb">The command.</param>
/// <param name="withCounts">Whether the node counts are an option too, since no array gives them.</param>
internal sealed class GridArguments(Verb verb, bool withCounts)
{
    private readonly Func<string?> _counts = withCounts
        ? verb.Option<string>("--grid", "Nodes per axis: 40, or 68,72,56.")
        : () => null;
    private readonly Func<string?> _extent = verb.Option<string>(
        "--extent",
        "The first and last node: -10:10, 10:-10 if they descend, or a range for each of vx, vy and vz."
    );

    /// <summary>The path of the axes file, if any.</summary>
    public Func<string?> AxesFile { get; } =
        verb.Option<string>("--axes-file", "A CSV with the columns axis,node,weight, for a non-uniform grid.");

    public bool IsGiven => _extent() is not null || AxesFile() is not null;

    /// <summary>The option that gives the nodes.</summary>
    public string Name => AxesFile() is null ? "--extent" : "--axes-file";

    /// <summary>The grid, and which axes an array has in falling order.</summary>
    public (VelocityGrid Grid, bool[] IsDescending) Read((int X, int Y, int Z)? counts = null)
    {
        counts ??= _counts() is string text ? Values.PerAxis("--grid", text, "40 or 68,72,56") : null;
        if (AxesFile() is not string path)
        {
            return Values.Grid(
                counts ?? throw new ArgumentException("Give --grid and --extent, or --axes-file."),
                _extent()
                    ?? throw new ArgumentException(
                        "Give the first and last node with --extent, such as -10:10, or use --axes-file."
                    )
            );
        }

        VelocityGrid grid = _extent() is null
            ? AxesTable.Read(path)
            : throw new ArgumentException("Give --extent or --axes-file, not both.");
        return counts is not (int x, int y, int z) || (x, y, z) == (grid.X.Count, grid.Y.Count, grid.Z.Count)
            ? (grid, new bool[3])
            : throw Files.Refuse(path, $"it has {grid} nodes, but {x}×{y}×{z} are needed.");
    }
}
