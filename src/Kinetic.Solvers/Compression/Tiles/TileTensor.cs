using System.Runtime.CompilerServices;
using Kinetic.Native;
using Kinetic.Native.Backends;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Compression.Coding.Bits;

namespace Kinetic.Solvers.Compression.Tiles;

/// <summary>A Tucker tensor with three modes of velocity and then three of space. A mode of length 1 has no factor.</summary>
internal sealed class TileTensor(TileRoom room)
{
    public const int Modes = 6;

    private readonly AlignedBuffer _core = room.NewBuffer();
    private readonly AlignedBuffer[] _factors = Array.ConvertAll(room.Lengths, n => new AlignedBuffer(
        (long)n * n,
        cleared: false
    ));

    public int[] Counts { get; } = new int[Modes];

    public int[] Ranks { get; } = new int[Modes];

    /// <summary>With the first mode fastest.</summary>
    public Span<double> Core => _core.Span[..StepOf(Modes)];

    public void SetCounts(Shape box, Shape cells)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            Counts[axis] = box[axis];
            Counts[3 + axis] = cells[axis];
        }
    }

    public Matrix Factor(int mode) =>
        new(_factors[mode].Span[..(Counts[mode] * Ranks[mode])], Counts[mode], Ranks[mode]);

    /// <summary>The distance between neighbours of the core along a mode.</summary>
    public int StepOf(int mode)
    {
        int step = 1;
        foreach (int rank in Ranks.AsSpan(0, mode))
        {
            step *= rank;
        }

        return step;
    }

    /// <summary>Writes the sum of squares of each slice of the core across a mode.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MeasureSlices(int mode, Span<double> energies)
    {
        int step = StepOf(mode);
        int rank = Ranks[mode];
        energies[..rank].Clear();
        for (ReadOnlySpan<double> rest = Core; !rest.IsEmpty; rest = rest[(step * rank)..])
        {
            for (int slice = 0; slice < rank; slice++)
            {
                ReadOnlySpan<double> run = rest.Slice(slice * step, step);
                energies[slice] += step == 1 ? run[0] * run[0] : ShortVector.Dot(run, run);
            }
        }
    }

    /// <summary>Copies as much of another's core as the ranks here hold.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CopyCorner(TileTensor whole)
    {
        Span<double> core = Core;
        Span<double> source = whole.Core;
        for (int row = 0; row < core.Length / Ranks[0]; row++)
        {
            int start = 0;
            for (int mode = 1, rest = row, step = whole.Ranks[0]; mode < Modes; step *= whole.Ranks[mode++])
            {
                (rest, int index) = Math.DivRem(rest, Ranks[mode]);
                start += index * step;
            }

            source.Slice(start, Ranks[0]).CopyTo(core[(row * Ranks[0])..]);
        }
    }

    /// <summary>Multiplies out, and returns the start of whichever work array holds the values.</summary>
    public Span<double> Expand(Span<double> work, Span<double> other)
    {
        Span<double> values = work[..Core.Length];
        Core.CopyTo(values);

        // Each product expands the slowest mode and makes it the fastest, so all six restore the order.
        for (int mode = Modes - 1; mode >= 0; mode--)
        {
            if (Counts[mode] == 1)
            {
                continue;
            }

            int rest = values.Length / Ranks[mode];
            Matrix product = new(other[..(Counts[mode] * rest)], Counts[mode], rest);
            Lapack.Managed.Large.Multiply(Factor(mode), false, new Matrix(values, rest, Ranks[mode]), true, product);
            values = product.Values;

            Span<double> spare = work;
            work = other;
            other = spare;
        }

        return values;
    }
}
