using Kinetic.IO.Arrays.Formats;
using Kinetic.IO.Files;
using Kinetic.IO.Storage;
using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.IO;

/// <summary>The shape of an array of cells as NumPy shows it, and which of its dimensions are velocities.</summary>
/// <remarks>By default they are the last three, so an array of one or two dimensions is a single cell.</remarks>
public sealed class ArrayLayout
{
    private const int MostDimensions = 16;
    private const char Cell = 'c';
    private readonly int[] _shape;

    // One for every dimension.
    private readonly string _letters;

    // The letters of the velocities whose nodes the array has in falling order.
    private string _descending = "";

    /// <summary>Describes an array.</summary>
    /// <param name="shape">Its dimensions.</param>
    /// <param name="axes">
    /// The velocity of each of the last three dimensions: <c>xyz</c> by default, and <c>zyx</c> for what Julia or
    /// Fortran wrote. Or a letter for every dimension, with <c>c</c> for those that count cells, as in <c>cx</c> or
    /// <c>xyzc</c>.
    /// </param>
    /// <exception cref="ArgumentException">
    /// The array is empty or past a limit, or the axes do not name its dimensions.
    /// </exception>
    public ArrayLayout(ReadOnlySpan<long> shape, string? axes = null)
    {
        long[] lengths = shape.ToArray();

        ArgumentException Fault(string fault) =>
            new($"An array of shape ({string.Join(", ", lengths.Take(MostDimensions))}) {fault}.");
        if (shape.Length is 0 or > MostDimensions)
        {
            throw Fault($"must have 1 to {MostDimensions} dimensions");
        }

        if (shape.ContainsAnyInRange(long.MinValue, 0))
        {
            throw Fault("is empty");
        }

        _letters = Spell(axes?.ToLowerInvariant() ?? "xyz", shape.Length)
            ?? throw Fault(
                $"cannot have the axes {Refusal.Quote(axes)}. Give an order of x, y and z, such as zyx, or a letter for "
                    + "every dimension, with c for cells, such as cxy"
            );

        double Product(bool ofCells) => StoredArray.SizeOf(lengths.Where((_, i) => CountsCells(i) == ofCells));
        if (Product(ofCells: false) > VelocityGrid.MaxCount)
        {
            throw Fault($"is too large: the limit is {VelocityGrid.MaxCount} nodes (512³) in a cell");
        }

        if (Product(ofCells: true) > MaxCellCount)
        {
            throw Fault($"is too large: the limit is {MaxCellCount} cells");
        }

        _shape = Array.ConvertAll(lengths, length => (int)length);
        CellCount = (int)Product(ofCells: true);
        NodeCount = (int)Product(ofCells: false);
        NodeCounts = (CountAlong(0), CountAlong(1), CountAlong(2));
        string last = _letters.TrimStart(Cell);
        Axes = last.Length == 3 && !last.Contains(Cell, StringComparison.Ordinal) ? last : _letters;
    }

    /// <summary>The most cells in an array: 2²⁴.</summary>
    public static int MaxCellCount => 1 << 24;

    /// <summary>The dimensions.</summary>
    public IReadOnlyList<int> Shape => _shape;

    /// <summary>
    /// The velocity of each of the last three dimensions if that says it all, else a letter for every dimension.
    /// </summary>
    public string Axes { get; }

    /// <summary>
    /// The product of the dimensions that count cells. Cells are numbered with the last of them fastest.
    /// </summary>
    public int CellCount { get; }

    /// <summary>The nodes along vx, vy and vz.</summary>
    public (int X, int Y, int Z) NodeCounts { get; }

    /// <summary>The layout of one cell alone.</summary>
    public ArrayLayout OneCell =>
        new([.. _shape.Where((_, i) => !CountsCells(i))], string.Concat(_letters.Where(letter => letter != Cell)))
        {
            _descending = _descending,
        };

    /// <summary>One for every dimension.</summary>
    internal string Letters => _letters;

    /// <summary>As a compressed file has them: <see cref="Axes"/>, with capitals for the descending ones.</summary>
    internal string StoredAxes =>
        string.Concat(
            Axes.Select(letter =>
                _descending.Contains(letter, StringComparison.Ordinal) ? char.ToUpperInvariant(letter) : letter
            )
        );

    internal int NodeCount { get; }

    internal bool HasDescending => _descending.Length > 0;

    internal long[] Lengths => [.. _shape];

    internal long[] CellShape => [.. _shape.Where((_, i) => CountsCells(i))];

    /// <summary>The dimensions that are velocities.</summary>
    internal IEnumerable<(int Place, Axis Axis)> Velocities =>
        _letters.Select((letter, place) => (place, (Axis)(letter - 'x'))).Where((_, place) => !CountsCells(place));

    /// <summary>Whether each cell is in one piece when the last dimension is fastest.</summary>
    internal bool HasCellsFirst => !_letters.TrimStart(Cell).Contains(Cell, StringComparison.Ordinal);

    /// <summary>The shape, as in <c>(8, 40, 40, 40)</c>.</summary>
    public override string ToString() => NpyHeader.Tuple(Lengths);

    /// <summary>
    /// Whether the array has an axis's nodes in falling order. A cell that is read or written has them rising all the
    /// same, as its grid does.
    /// </summary>
    public bool IsDescending(Axis axis) => _descending.Contains("xyz"[Guard.IndexOf(axis)], StringComparison.Ordinal);

    internal static ArrayLayout Stored(long[] shape, string axes) =>
        new ArrayLayout(shape, axes).Descending(axis => axes.Contains("XYZ"[axis], StringComparison.Ordinal));

    /// <summary>The same layout, with just some axes descending.</summary>
    internal ArrayLayout Descending(Func<int, bool> isDescending) =>
        new(Lengths, _letters)
        {
            _descending = string.Concat("xyz".Where((_, axis) => CountAlong(axis) > 1 && isDescending(axis))),
        };

    /// <summary>Reverses the descending axes of a cell that is x-fastest, which is its own inverse.</summary>
    internal void Turn(Span<double> f)
    {
        foreach (char letter in _descending)
        {
            int step = StepAlong(letter - 'x');
            int count = CountAlong(letter - 'x');
            for (int start = 0; start < f.Length; start += step * count)
            {
                // Reversing a block turns every axis within it, so the faster ones are turned back.
                f.Slice(start, step * count).Reverse();
                for (int i = 0; i < count && step > 1; i++)
                {
                    f.Slice(start + (i * step), step).Reverse();
                }
            }
        }
    }

    internal bool CountsCells(int dimension) => _letters[dimension] == Cell;

    internal int CountAlong(int axis) =>
        _letters.IndexOf("xyz"[axis], StringComparison.Ordinal) is >= 0 and int place ? _shape[place] : 1;

    /// <summary>The distance between neighbours along an axis of a cell that is x-fastest.</summary>
    internal int StepAlong(int axis) => axis == 0 ? 1 : StepAlong(axis - 1) * CountAlong(axis - 1);

    /// <summary>
    /// Something for each dimension: the next of a list for one that counts cells, else that of its velocity.
    /// </summary>
    internal T[] Merge<T>(IEnumerable<T> ofCells, Func<int, T> ofAxis)
    {
        Queue<T> cells = new(ofCells);
        return [.. _letters.Select(letter => letter == Cell ? cells.Dequeue() : ofAxis(letter - 'x'))];
    }

    internal ArrayLayout Thinned(int stride) =>
        stride == 1
            ? this
            : new(Merge(CellShape, axis => ((CountAlong(axis) - 1L) / stride) + 1), _letters)
            {
                _descending = _descending,
            };

    internal void RequireGrid(VelocityGrid grid)
    {
        ArgumentNullException.ThrowIfNull(grid);
        if (NodeCounts != (grid.X.Count, grid.Y.Count, grid.Z.Count))
        {
            throw new ArgumentException($"The layout {this} does not fit a grid of {grid} nodes.");
        }
    }

    internal void Check(int cell, int nodes)
    {
        if (nodes != NodeCount)
        {
            throw new ArgumentException($"Expected {NodeCount} values (one per node), but got {nodes}.");
        }

        if ((uint)cell >= CellCount)
        {
            throw new ArgumentException($"There is no cell {cell}: the cells run from 0 to {CellCount - 1}.");
        }
    }

    /// <summary>A letter for every dimension, or null if the axes do not name so many.</summary>
    internal static string? Spell(string axes, int rank)
    {
        if (axes.Order().SequenceEqual("xyz"))
        {
            return string.Concat(axes.Where(letter => letter - 'x' < rank)).PadLeft(rank, Cell);
        }

        char[] velocities = [.. axes.Where(letter => letter != Cell)];
        return axes.Length == rank && velocities.Length > 0 && velocities.Intersect("xyz").Count() == velocities.Length
            ? axes
            : null;
    }
}
