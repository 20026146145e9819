using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Kinetic.Solvers.Compression.Coding.Bits;

namespace Kinetic.Solvers.Compression.Coding;

/// <summary>The part of a grid outside which a cell is zero. All the work on a cell is done there.</summary>
/// <param name="Corner">The first node along each axis.</param>
/// <param name="Shape">The number of nodes.</param>
internal readonly record struct Box(Shape Corner, Shape Shape)
{
    public static Box Whole(VelocityGrid grid) => new(default, new Shape(grid.X.Count, grid.Y.Count, grid.Z.Count));

    /// <summary>The least box that holds two others, of which null is empty.</summary>
    public static Box? Union(Box? first, Box? second)
    {
        if (first is not Box a || second is not Box b)
        {
            return first ?? second;
        }

        Span<int> corner = [0, 0, 0];
        Span<int> lengths = [0, 0, 0];
        for (int axis = 0; axis < 3; axis++)
        {
            corner[axis] = Math.Min(a.Corner[axis], b.Corner[axis]);
            lengths[axis] = Math.Max(a.Corner[axis] + a.Shape[axis], b.Corner[axis] + b.Shape[axis]) - corner[axis];
        }

        return new Box(Shape.Of(corner), Shape.Of(lengths));
    }

    /// <summary>The least box around a field that is given on a window, or null if every value is zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Box? Around(ReadOnlySpan<double> f, Box window)
    {
        const long NegativeZero = long.MinValue;
        Span<int> least = [int.MaxValue, int.MaxValue, int.MaxValue];
        Span<int> most = [-1, -1, -1];
        for (int row = 0; row < window.Shape.Y * window.Shape.Z; row++)
        {
            ReadOnlySpan<long> bits = MemoryMarshal.Cast<double, long>(f.Slice(row * window.Shape.X, window.Shape.X));
            int first = bits.IndexOfAnyExcept(0, NegativeZero);
            if (first < 0)
            {
                continue;
            }

            (int z, int y) = Math.DivRem(row, window.Shape.Y);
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
                new Shape(window.Corner.X + least[0], window.Corner.Y + least[1], window.Corner.Z + least[2]),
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

    /// <summary>Copies the box's values out of a field on a window that holds it.</summary>
    public void Gather(ReadOnlySpan<double> f, Box window, Span<double> values)
    {
        for (int row = 0; row < Shape.Y * Shape.Z; row++)
        {
            f.Slice(StartOf(row, window), Shape.X).CopyTo(values[(row * Shape.X)..]);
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
            int start = StartOf(row, Whole(grid));
            f.Slice(row * Shape.X, Shape.X).CopyTo(f[start..]);
            f[(start + Shape.X)..end].Clear();
            end = start;
        }

        f[..end].Clear();
    }

    /// <summary>The grid of the box's nodes alone.</summary>
    public VelocityGrid Within(VelocityGrid grid)
    {
        Box box = this;
        VelocityAxis Part(int axis) => new(box.Along(axis, grid[axis].Nodes), box.Along(axis, grid[axis].Weights));
        return new VelocityGrid(Part(0), Part(1), Part(2));
    }

    private int StartOf(int row, Box window)
    {
        int y = Corner.Y - window.Corner.Y + (row % Shape.Y);
        int z = Corner.Z - window.Corner.Z + (row / Shape.Y);
        return Corner.X - window.Corner.X + (window.Shape.X * (y + (window.Shape.Y * z)));
    }
}
