using Kinetic.Solvers.Compression.Coding;
using Kinetic.Solvers.Compression.Coding.Bits;

namespace Kinetic.Solvers.Compression.Tiles;

/// <summary>The values of a block of cells, one cell after another, on a window outside which all are zero.</summary>
internal readonly ref struct Tile(
    ReadOnlySpan<double> values,
    Box window,
    Shape cells,
    ReadOnlySpan<double> tolerances = default
)
{
    public ReadOnlySpan<double> Values { get; } = values;

    /// <summary>Each cell's own, once the tile is prepared.</summary>
    public ReadOnlySpan<double> Tolerances { get; } = tolerances;

    public Box Window => window;

    public Shape Cells => cells;

    public ReadOnlySpan<double> this[int cell] => Values.Slice(cell * window.Shape.Count, window.Shape.Count);
}
