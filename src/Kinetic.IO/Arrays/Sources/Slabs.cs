using System.Runtime.CompilerServices;

namespace Kinetic.IO.Arrays.Sources;

/// <summary>
/// Moves a cell between a file's order and x-fastest order. It goes a slab at a time, a few planes of the file's
/// slowest axis, so that a large cell is never held twice.
/// </summary>
internal sealed class Slabs
{
    private const int SlabValues = 1 << 22;

    private readonly int[] _counts = new int[3];
    private readonly int[] _steps = new int[3];
    private readonly int _slowest;
    private readonly int _stride;

    /// <param name="layout">The file's.</param>
    /// <param name="reversed">Whether the first dimension is the fastest, as in Fortran.</param>
    /// <param name="stride">Every how many nodes to take.</param>
    public Slabs(ArrayLayout layout, bool reversed, int stride)
    {
        PlaneLength = 1;
        int step = 1;
        foreach (char letter in reversed ? layout.Axes : layout.Axes.Reverse())
        {
            _slowest = letter - 'x';
            PlaneLength = step;
            _steps[_slowest] = step;
            step *= Planes = layout.CountAlong(_slowest);
        }

        for (int axis = 0; axis < 3; axis++)
        {
            _counts[axis] = ((layout.CountAlong(axis) - 1) / stride) + 1;
        }

        _stride = stride;
        PlanesPerSlab = Math.Clamp(SlabValues / PlaneLength, 1, Planes);
    }

    public int Planes { get; }

    public int PlaneLength { get; }

    public int PlanesPerSlab { get; }

    /// <summary>Copies between a slab that starts at a plane and the cell, in either direction.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Copy(Span<double> slab, int firstPlane, Span<double> cell, bool toCell)
    {
        Span<int> from = [0, 0, 0];
        Span<int> to = [_counts[0], _counts[1], _counts[2]];
        from[_slowest] = CeilingOf(firstPlane);
        to[_slowest] = CeilingOf(firstPlane + (slab.Length / PlaneLength));
        int step = _steps[0] * _stride;

        // Within one y, the lines of the cache that a transposition touches are used again for the next z.
        for (int y = from[1]; y < to[1]; y++)
        {
            for (int z = from[2]; z < to[2]; z++)
            {
                int at =
                    (_stride * ((from[0] * _steps[0]) + (y * _steps[1]) + (z * _steps[2])))
                    - (firstPlane * PlaneLength);
                foreach (
                    ref double value in cell.Slice((((z * _counts[1]) + y) * _counts[0]) + from[0], to[0] - from[0])
                )
                {
                    if (toCell)
                    {
                        value = slab[at];
                    }
                    else
                    {
                        slab[at] = value;
                    }

                    at += step;
                }
            }
        }
    }

    private int CeilingOf(int plane) => (int)((plane + (long)_stride - 1) / _stride);
}
