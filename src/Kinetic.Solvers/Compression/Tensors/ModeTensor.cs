using System.Runtime.CompilerServices;
using Kinetic.Native;
using Kinetic.Native.Backends;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Compression.Coding.Bits;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Compression.Tensors;

/// <summary>A core and a factor for each mode: three of velocity, then three of space. A mode of length 1 has no factor.</summary>
internal sealed class ModeTensor(TileRoom room)
{
    public const int Modes = 6;

    /// <summary>Sets of modes have a bit for each.</summary>
    public const int VelocityModes = 0b000111;
    public const int SpaceModes = 0b111000;

    private readonly AlignedBuffer _core = room.NewBuffer();
    private readonly AlignedBuffer[] _factors = Array.ConvertAll(room.Lengths, n => new AlignedBuffer(
        (long)n * n,
        cleared: false
    ));

    public int[] Counts { get; } = new int[Modes];

    public int[] Ranks { get; } = new int[Modes];

    /// <summary>The modes whose factor is the <see cref="Wavelet"/>'s.</summary>
    public int Wavelets { get; set; }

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

    public bool IsWavelet(int mode) => ((Wavelets >> mode) & 1) != 0;

    /// <summary>Whether a mode has a factor that must be stored.</summary>
    public bool IsTucker(int mode) => Counts[mode] > 1 && !IsWavelet(mode);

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

    /// <summary>Fills the core from the corner of one with higher ranks, which may be its own, times a factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CopyCorner(ReadOnlySpan<double> whole, ReadOnlySpan<int> ranks, double factor)
    {
        Span<double> core = Core;
        for (int row = 0; row < core.Length / Ranks[0]; row++)
        {
            int start = 0;
            for (int mode = 1, rest = row, step = ranks[0]; mode < Modes; step *= ranks[mode++])
            {
                (rest, int index) = Math.DivRem(rest, Ranks[mode]);
                start += index * step;
            }

            whole.Slice(start, Ranks[0]).CopyTo(core[(row * Ranks[0])..]);
        }

        Fields.Scale(core, factor, core);
    }

    /// <summary>Multiplies some modes of a core by their factors, and returns the start of the result's array.</summary>
    /// <param name="core">This one's, or as much of one as the first modes span.</param>
    /// <param name="modes">Which.</param>
    /// <param name="result">Receives the product.</param>
    /// <param name="spare">A work array as long.</param>
    public Span<double> Expand(ReadOnlySpan<double> core, int modes, Span<double> result, Span<double> spare)
    {
        for (int mode = 0; mode < Modes; mode++)
        {
            modes &= Counts[mode] > 1 ? -1 : ~(1 << mode);
        }

        if (modes == 0)
        {
            core.CopyTo(result);
        }

        for (int mode = 0, inner = 1; modes >> mode != 0; mode++)
        {
            bool isExpanded = ((modes >> mode) & 1) != 0;
            if (isExpanded)
            {
                // The arrays take turns, so that the last product lands in the result.
                Span<double> product = int.PopCount(modes >> mode) % 2 == 1 ? result : spare;
                core = Multiply(core, inner, Factor(mode), product);
            }

            inner *= isExpanded ? Counts[mode] : Ranks[mode];
        }

        return result[..core.Length];
    }

    private static Span<double> Multiply(ReadOnlySpan<double> core, int inner, Matrix factor, Span<double> product)
    {
        (int count, int rank) = (factor.Rows, factor.Columns);
        int outer = core.Length / (inner * rank);
        Backend backend = Lapack.Managed.Large;
        if (inner == 1)
        {
            backend.Multiply(factor, false, new Matrix(core, rank, outer), false, new Matrix(product, count, outer));
        }

        for (int slab = 0; slab < outer && inner > 1; slab++)
        {
            Matrix from = new(core[(slab * inner * rank)..], inner, rank);
            backend.Multiply(from, false, factor, true, new Matrix(product[(slab * inner * count)..], inner, count));
        }

        return product[..(inner * count * outer)];
    }
}
