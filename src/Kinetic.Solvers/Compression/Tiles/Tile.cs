using Kinetic.Solvers.Compression.Coding;
using Kinetic.Solvers.Compression.Coding.Bits;

namespace Kinetic.Solvers.Compression.Tiles;

/// <summary>The values of a block of cells, one cell after another, on a window outside which all are zero.</summary>
internal readonly ref struct Tile(ReadOnlySpan<double> values, Box window, Shape cells)
{
    private readonly ReadOnlySpan<double> _values = values;

    public Box Window => window;

    public Shape Cells => cells;

    public ReadOnlySpan<double> this[int cell] => _values.Slice(cell * window.Shape.Count, window.Shape.Count);
}
