using System.Runtime.CompilerServices;
using Kinetic.Native;
using Kinetic.Native.Backends;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Compression.Coding.Bits;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Compression.LowRank;

/// <summary>
/// A core times a factor along each mode, with memory for its ranks to change. A cell has three modes of velocity, and a
/// tile has three of space after those.
/// </summary>
/// <param name="lengths">The most nodes along each mode.</param>
/// <param name="mostRank">The highest rank of each.</param>
/// <param name="core">The memory of the core.</param>
internal sealed class TuckerTensor(int[] lengths, Func<int, int> mostRank, AlignedBuffer core)
{
    /// <summary>The highest rank of a decomposition. It bounds the dense problems, whose cost is its cube.</summary>
    public const int RankLimit = 1024;

    /// <summary>The monomials along one axis at the highest order.</summary>
    public const int MostTerms = 11;

    /// <summary>Those of a tile.</summary>
    public const int Modes = 6;

    /// <summary>Sets of modes have a bit for each.</summary>
    public const int VelocityModes = 0b000111;
    public const int SpaceModes = 0b111000;

    private readonly AlignedBuffer[] _factors =
    [
        .. lengths.Select((n, mode) => new AlignedBuffer((long)n * mostRank(mode), cleared: false)),
    ];
    private readonly AlignedBuffer _slice = new(mostRank(0) * mostRank(1), cleared: false);
    private readonly AlignedBuffer _rows = new((long)lengths[0] * mostRank(1), cleared: false);

    public TuckerTensor(VelocityGrid grid, Func<int, int> mostRank, AlignedBuffer core)
        : this([grid.X.Count, grid.Y.Count, grid.Z.Count], mostRank, core) { }

    /// <summary>The nodes along each mode: the most, or fewer for a box.</summary>
    public int[] Counts { get; } = [.. lengths];

    public int[] Ranks { get; } = Array.ConvertAll(lengths, _ => 1);

    /// <summary>The modes whose factor is a wavelet's.</summary>
    public int Wavelets { get; set; }

    /// <summary>With the first mode fastest.</summary>
    public Span<double> Core => core.Span[..StepOf(Ranks.Length)];

    /// <summary>All the memory of the core, which a decomposition also works in.</summary>
    public Span<double> CoreSpace => core.Span;

    /// <summary>The numbers of a cell's tensor.</summary>
    public int Count => Core.Length + (Ranks[0] * Counts[0]) + (Ranks[1] * Counts[1]) + (Ranks[2] * Counts[2]);

    /// <summary>The highest rank that a cell needs along an axis: a decomposition's, and the columns that exact moments add.</summary>
    public static int MostRank(VelocityGrid grid, int axis) =>
        Math.Min(grid[axis].Count, Math.Min(RankLimit, grid.Count / grid[axis].Count) + MostTerms);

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

    public Matrix Factor(int mode) => Factor(mode, Ranks[mode]);

    public Matrix Factor(int mode, int rank) => new(_factors[mode].Span[..(Counts[mode] * rank)], Counts[mode], rank);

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

    /// <summary>The sum of squares of the core where a mode has a given index.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double SliceEnergy(int mode, int index)
    {
        ReadOnlySpan<double> values = Core;
        int step = StepOf(mode);
        double energy = 0;
        for (int start = step * index; start < values.Length; start += step * Ranks[mode])
        {
            ReadOnlySpan<double> run = values.Slice(start, step);
            energy += step == 1 ? run[0] * run[0] : ShortVector.Dot(run, run);
        }

        return energy;
    }

    /// <summary>The same for every index of every mode, in one pass.</summary>
    public void MeasureSlices(double[][] energies)
    {
        for (int mode = 0; mode < Ranks.Length; mode++)
        {
            energies[mode].AsSpan(0, Ranks[mode]).Clear();
        }

        AddEnergies(Core, Ranks.Length - 1, energies);
    }

    public void CopyFrom(TuckerTensor other)
    {
        other.Counts.CopyTo(Counts, 0);
        other.Ranks.CopyTo(Ranks, 0);
        other.Core.CopyTo(Core);
        for (int mode = 0; mode < Ranks.Length; mode++)
        {
            other.Factor(mode).Values.CopyTo(Factor(mode).Values);
        }
    }

    /// <summary>Cuts the core along a mode, or pads it with zeros.</summary>
    public void Resize(int mode, int rank)
    {
        int before = StepOf(mode + 1);
        int after = StepOf(mode) * rank;
        int blocks = Core.Length / before;
        int kept = Math.Min(before, after);
        for (int i = 0; i < blocks; i++)
        {
            int block = after < before ? i : blocks - 1 - i;
            CoreSpace.Slice(block * before, kept).CopyTo(CoreSpace[(block * after)..]);
            CoreSpace.Slice((block * after) + kept, after - kept).Clear();
        }

        Ranks[mode] = rank;
    }

    /// <summary>One plane of constant z of a cell. It always uses our own kernel, whose order of sums is the same at every vector width.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ExpandPlane(int z, Span<double> plane)
    {
        (int nx, int ny, int rx, int ry) = (Counts[0], Counts[1], Ranks[0], Ranks[1]);
        MatrixProduct.Of(rx * ry, 1, Ranks[2], core.Span, _factors[2].Span[z..], (Counts[2], 0), _slice.Span);
        MatrixProduct.Of(nx, ry, rx, _factors[0].Span, _slice.Span, (1, rx), _rows.Span);
        MatrixProduct.Of(nx, ny, ry, _rows.Span, _factors[1].Span, (ny, 1), plane);
    }

    /// <summary>Fills the core from the corner of one with higher ranks, which may be its own, times a factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CopyCorner(ReadOnlySpan<double> whole, ReadOnlySpan<int> ranks, double factor)
    {
        Span<double> values = Core;
        int plane = Ranks[0] * Ranks[1];
        for (int first = 0; first < values.Length; first += plane)
        {
            int start = 0;
            for (int mode = 2, rest = first / plane, step = ranks[0] * ranks[1]; mode < Modes; step *= ranks[mode++])
            {
                (rest, int index) = Math.DivRem(rest, Ranks[mode]);
                start += index * step;
            }

            for (int row = 0; row < Ranks[1]; row++)
            {
                Fields.Scale(
                    whole.Slice(start + (row * ranks[0]), Ranks[0]),
                    factor,
                    values[(first + (row * Ranks[0]))..]
                );
            }
        }
    }

    /// <summary>Multiplies some modes of a core by their factors, and returns the start of the result's array.</summary>
    /// <param name="values">This one's, or as much of one as the first modes span.</param>
    /// <param name="modes">Which.</param>
    /// <param name="result">Receives the product.</param>
    /// <param name="spare">A work array as long.</param>
    public Span<double> Expand(ReadOnlySpan<double> values, int modes, Span<double> result, Span<double> spare)
    {
        for (int mode = 0; mode < Modes; mode++)
        {
            modes &= Counts[mode] > 1 ? -1 : ~(1 << mode);
        }

        if (modes == 0)
        {
            values.CopyTo(result);
        }

        for (int mode = 0, inner = 1; modes >> mode != 0; mode++)
        {
            bool isExpanded = ((modes >> mode) & 1) != 0;
            if (isExpanded)
            {
                // The arrays take turns, so that the last product lands in the result.
                Span<double> product = int.PopCount(modes >> mode) % 2 == 1 ? result : spare;
                values = Multiply(values, inner, Factor(mode), product);
            }

            inner *= isExpanded ? Counts[mode] : Ranks[mode];
        }

        return result[..values.Length];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double AddEnergies(ReadOnlySpan<double> block, int mode, double[][] energies)
    {
        int step = block.Length / Ranks[mode];
        double total = 0;
        foreach (ref double energy in energies[mode].AsSpan(0, Ranks[mode]))
        {
            double own =
                mode == 1
                    ? ShortVector.AddSquares(block[..step], energies[0])
                    : AddEnergies(block[..step], mode - 1, energies);
            energy += own;
            total += own;
            block = block[step..];
        }

        return total;
    }

    private static Span<double> Multiply(ReadOnlySpan<double> values, int inner, Matrix factor, Span<double> product)
    {
        (int count, int rank) = (factor.Rows, factor.Columns);
        int outer = values.Length / (inner * rank);
        Backend backend = Lapack.Managed.Large;
        if (inner == 1)
        {
            backend.Multiply(factor, false, new Matrix(values, rank, outer), false, new Matrix(product, count, outer));
        }

        for (int slab = 0; slab < outer && inner > 1; slab++)
        {
            Matrix from = new(values[(slab * inner * rank)..], inner, rank);
            backend.Multiply(from, false, factor, true, new Matrix(product[(slab * inner * count)..], inner, count));
        }

        return product[..(inner * count * outer)];
    }
}
