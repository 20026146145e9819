using Kinetic.IO.Files;

namespace Kinetic.IO;

/// <summary>
/// The shape of an array of cells as NumPy shows it. The last three dimensions are velocities, and any before them
/// count cells.
/// </summary>
/// <remarks>An array of one or two dimensions is one cell of a 1-D or 2-D velocity space.</remarks>
public sealed class ArrayLayout
{
    private const int MostDimensions = 16;

    private readonly int[] _shape;

    /// <summary>Describes an array.</summary>
    /// <param name="shape">Its dimensions.</param>
    /// <param name="axes">
    /// The velocity of each of the last dimensions: <c>xyz</c> by default, and <c>zyx</c> for what Julia or Fortran
    /// wrote.
    /// </param>
    /// <exception cref="ArgumentException">
    /// The array is empty or past a limit, or the axes do not name its dimensions.
    /// </exception>
    public ArrayLayout(ReadOnlySpan<long> shape, string? axes = null)
    {
        int velocities = Math.Min(3, shape.Length);
        string text = $"({string.Join(", ", shape[..Math.Min(shape.Length, MostDimensions)].ToArray())})";
        string letters = "xyz"[..velocities];
        double cells = Product(shape[..^velocities]);
        double nodes = Product(shape[^velocities..]);
        string? fault =
            shape.Length is 0 or > MostDimensions ? $"must have 1 to {MostDimensions} dimensions"
            : shape.ContainsAnyInRange(long.MinValue, 0) ? "is empty"
            : nodes > Solvers.VelocityGrid.MaxCount
                ? $"is too large: the limit is {Solvers.VelocityGrid.MaxCount} nodes (512³) in a cell"
            : cells > MaxCellCount ? $"is too large: the limit is {MaxCellCount} cells"
            : null;
        if (fault is not null)
        {
            throw new ArgumentException($"An array of shape {text} {fault}.");
        }

        axes = axes?.ToLowerInvariant() ?? "xyz";
        if (!axes.Order().SequenceEqual("xyz") && !axes.Order().SequenceEqual(letters))
        {
            throw new ArgumentException(
                $"The axes {Refusal.Quote(axes)} must be an order of x, y and z, such as xyz or zyx."
            );
        }

        _shape = Array.ConvertAll(shape.ToArray(), length => (int)length);
        Axes = string.Concat(axes.Where(letters.Contains));
        CellCount = (int)cells;
        NodeCount = (int)nodes;
    }

    /// <summary>The most cells in an array: 2²⁴.</summary>
    public static int MaxCellCount => 1 << 24;

    /// <summary>The dimensions.</summary>
    public IReadOnlyList<int> Shape => _shape;

    /// <summary>The velocity of each of the last dimensions.</summary>
    public string Axes { get; }

    /// <summary>The product of the leading dimensions. Cells are numbered with the last of them fastest.</summary>
    public int CellCount { get; }

    /// <summary>The nodes along vx, vy and vz.</summary>
    public (int X, int Y, int Z) NodeCounts => (CountAlong(0), CountAlong(1), CountAlong(2));

    /// <summary>The layout of one cell alone.</summary>
    public ArrayLayout OneCell => new([.. _shape[CellDimensions..]], Axes);

    internal int NodeCount { get; }

    internal int CellDimensions => _shape.Length - Axes.Length;

    /// <summary>The shape, as in <c>(8, 40, 40, 40)</c>.</summary>
    public override string ToString() => $"({string.Join(", ", _shape)}{(_shape.Length == 1 ? "," : "")})";

    internal int CountAlong(int axis) =>
        Axes.IndexOf("xyz"[axis], StringComparison.Ordinal) is >= 0 and int place ? _shape[CellDimensions + place] : 1;

    internal void Check(int cell, int nodes)
    {
        if ((uint)cell >= CellCount || nodes != NodeCount)
        {
            throw new ArgumentException(
                nodes != NodeCount
                    ? $"Expected {NodeCount} values (one per node), but got {nodes}."
                    : $"There is no cell {cell}: the cells run from 0 to {CellCount - 1}."
            );
        }
    }

    private static double Product(ReadOnlySpan<long> lengths) =>
        lengths.ToArray().Aggregate(1.0, (product, length) => product * length);
}
