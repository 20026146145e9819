using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Kinetic.Solvers.Compression.Coding.Bits;

namespace Kinetic.Solvers.Compression.Coding;

/// <summary>The part of a grid outside which a cell is zero. All the work on a cell is done there.</summary>
/// <param name="Corner">The first node along each axis.</param>
/// <param name="Shape">The number of nodes.</param>
internal readonly record struct Box(Shape Corner, Shape Shape)
{
    /// <summary>The least box, or null if every value is zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Box? Around(ReadOnlySpan<double> f, VelocityGrid grid)
    {
        const long NegativeZero = long.MinValue;
        Span<int> least = [int.MaxValue, int.MaxValue, int.MaxValue];
        Span<int> most = [-1, -1, -1];
        for (int row = 0; row < grid.Y.Count * grid.Z.Count; row++)
        {
            ReadOnlySpan<long> bits = MemoryMarshal.Cast<double, long>(f.Slice(row * grid.X.Count, grid.X.Count));
            int first = bits.IndexOfAnyExcept(0, NegativeZero);
            if (first < 0)
            {
                continue;
            }

            (int z, int y) = Math.DivRem(row, grid.Y.Count);
            least[0] = Math.Min(least[0], first);
            least[1] = Math.Min(least[1], y);
            least[2] = Math.Min(least[2], z);
            most[0] = Math.Max(most[0], bits.LastIndexOfAnyExcept(0, NegativeZero));
            most[1] = Math.Max(most[1], y);
            most[2] = z;
        }

        return most[0] < 0
            ? null
            : new Box(
                Shape.Of(least),
                new Shape(most[0] + 1 - least[0], most[1] + 1 - least[1], most[2] + 1 - least[2])
            );
    }

    /// <summary>Codes a box. Null if the one that is read leaves the grid.</summary>
    public Box? Code<T>(ref T coder, VelocityGrid grid)
        where T : struct, ICoder, allows ref struct
    {
        Span<int> corner = [0, 0, 0];
        Span<int> lengths = [0, 0, 0];
        for (int axis = 0; axis < 3; axis++)
        {
            corner[axis] = coder.Below(grid[axis].Count, Corner[axis]);
            lengths[axis] = 1 + coder.Below(grid[axis].Count, Shape[axis] - 1);
            if (corner[axis] + lengths[axis] > grid[axis].Count)
            {
                return null;
            }
        }

        return new Box(Shape.Of(corner), Shape.Of(lengths));
    }

    /// <summary>The box's part of something that an axis has for each node.</summary>
    public ReadOnlySpan<double> Along(int axis, ReadOnlySpan<double> values) => values.Slice(Corner[axis], Shape[axis]);

    /// <summary>Copies the box's values out of a field.</summary>
    public void Gather(ReadOnlySpan<double> f, VelocityGrid grid, Span<double> values)
    {
        for (int row = 0; row < Shape.Y * Shape.Z; row++)
        {
            f.Slice(StartOf(row, grid), Shape.X).CopyTo(values[(row * Shape.X)..]);
        }
    }

    /// <summary>Moves the box's values from the start of a field to their nodes, and clears the others.</summary>
    public void Spread(Span<double> f, VelocityGrid grid)
    {
        if (Shape.Count == f.Length)
        {
            return;
        }

        int end = f.Length;
        for (int row = (Shape.Y * Shape.Z) - 1; row >= 0; row--)
        {
            int start = StartOf(row, grid);
            f.Slice(row * Shape.X, Shape.X).CopyTo(f[start..]);
            f[(start + Shape.X)..end].Clear();
            end = start;
        }

        f[..end].Clear();
    }

    private int StartOf(int row, VelocityGrid grid) =>
        Corner.X + (grid.X.Count * (Corner.Y + (row % Shape.Y) + (grid.Y.Count * (Corner.Z + (row / Shape.Y)))));
}
