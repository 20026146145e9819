using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Kinetic.Solvers.Compression.Coding.Bits;
using Kinetic.Solvers.Compression.LowRank;

namespace Kinetic.Solvers.Compression.Tensors;

/// <summary>
/// What the earlier rows of a core say about the next. A row runs along the first mode whose rank is above 1. All the
/// sums are of whole numbers that doubles hold exactly, so every machine agrees.
/// </summary>
internal sealed class RowNeighbours
{
    private const double Largest = 1L << 40;

    private readonly int[] _lengths = new int[TuckerTensor.Modes];
    private readonly double[] _near = new double[TileWorkspace.MostCells];
    private readonly double[] _parents = new double[TileWorkspace.MostCells];
    private readonly double[] _zeros = new double[TileWorkspace.MostCells];

    // Where the rows one back along the second and the third mode, and two back along the second, start; or −1.
    private int _above;
    private int _behind;
    private int _twoAbove;

    public int Length => _lengths[0];

    /// <summary>For each place: the magnitudes one back along every other mode, twice, and those two back.</summary>
    public ReadOnlySpan<double> Near => _near.AsSpan(0, Length);

    /// <summary>The sum of the weights in <see cref="Near"/>.</summary>
    public int Weight { get; private set; }

    /// <summary>The magnitudes at half the index along every other mode, which for a wavelet is the next coarser function.</summary>
    public ReadOnlySpan<double> Parents => _parents.AsSpan(0, Length);

    /// <summary>The sum of the bit lengths of the row's indices.</summary>
    public int Depth { get; private set; }

    /// <summary>That of its index along the second mode alone.</summary>
    public int SecondDepth { get; private set; }

    /// <summary>Whether all its neighbours are 0.</summary>
    public bool IsQuiet => !Near.ContainsAnyExcept(0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long SizeOf(double value) => (long)double.MinNative(Math.Abs(value), Largest);

    public ReadOnlySpan<double> Above(ReadOnlySpan<double> core) => RowAt(core, _above);

    public ReadOnlySpan<double> Behind(ReadOnlySpan<double> core) => RowAt(core, _behind);

    public ReadOnlySpan<double> TwoAbove(ReadOnlySpan<double> core) => RowAt(core, _twoAbove);

    public void Begin(ReadOnlySpan<int> ranks)
    {
        _lengths.AsSpan().Fill(1);
        int mode = 0;
        foreach (int rank in ranks)
        {
            _lengths[mode] = rank;
            mode += rank > 1 && mode + 1 < _lengths.Length ? 1 : 0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MoveTo(ReadOnlySpan<double> core, int start)
    {
        Span<double> near = _near.AsSpan(0, Length);
        Span<double> parents = _parents.AsSpan(0, Length);
        near.Clear();
        parents.Clear();
        (Weight, Depth, SecondDepth) = (0, 0, 0);
        (_above, _behind, _twoAbove) = (-1, -1, -1);
        for (int mode = 1, rest = start / Length, step = Length; rest > 0; step *= _lengths[mode++])
        {
            (rest, int index) = Math.DivRem(rest, _lengths[mode]);
            if (index == 0)
            {
                continue;
            }

            Add(2, core[(start - step)..], near);
            Add(1, core[(start - ((index + 1) / 2 * step))..], parents);
            if (index > 1)
            {
                Add(1, core[(start - (2 * step))..], near);
            }

            Weight += index > 1 ? 3 : 2;
            Depth += Coders.BitLength((ulong)index);
            _behind = mode == 2 ? start - step : _behind;
            if (mode == 1)
            {
                SecondDepth = Depth;
                _above = start - step;
                _twoAbove = index > 1 ? start - (2 * step) : -1;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(double weight, ReadOnlySpan<double> row, Span<double> sums)
    {
        Span<Vector<double>> wide = MemoryMarshal.Cast<double, Vector<double>>(sums);
        ReadOnlySpan<Vector<double>> wideRow = MemoryMarshal.Cast<double, Vector<double>>(row);
        for (int i = 0; i < wide.Length; i++)
        {
            wide[i] += weight * Vector.MinNative(Vector.Abs(wideRow[i]), new Vector<double>(Largest));
        }

        for (int i = wide.Length * Vector<double>.Count; i < sums.Length; i++)
        {
            sums[i] += weight * double.MinNative(Math.Abs(row[i]), Largest);
        }
    }

    private ReadOnlySpan<double> RowAt(ReadOnlySpan<double> core, int start) =>
        start < 0 ? _zeros.AsSpan(0, Length) : core.Slice(start, Length);
}
