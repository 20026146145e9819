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
/// <param name="mostValues">Those of a core.</param>
internal sealed class RowNeighbours(int mostValues)
{
    private const double Largest = 1L << 40;

    private readonly int[] _lengths = new int[TuckerTensor.Modes];
    private readonly int[] _index = new int[TuckerTensor.Modes];
    private readonly double[] _near = new double[TileWorkspace.MostCells];
    private readonly double[] _parents = new double[TileWorkspace.MostCells];
    private readonly double[] _zeros = new double[TileWorkspace.MostCells];

    // Most rows of a large core are all 0, and are passed over without a look at their values.
    private readonly bool[] _hasValues = GC.AllocateUninitializedArray<bool>((mostValues / 2) + 1);
    private int _row;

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
    public int SecondDepth => Coders.BitLength((ulong)_index[1]);

    /// <summary>Whether all its neighbours are 0.</summary>
    public bool IsQuiet { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long SizeOf(double value) => (long)double.MinNative(Math.Abs(value), Largest);

    public ReadOnlySpan<double> Above(ReadOnlySpan<double> core) => RowAt(core, _index[1] > 0, back: 1);

    public ReadOnlySpan<double> Behind(ReadOnlySpan<double> core) => RowAt(core, _index[2] > 0, back: _lengths[1]);

    public ReadOnlySpan<double> TwoAbove(ReadOnlySpan<double> core) => RowAt(core, _index[1] > 1, back: 2);

    public void Begin(ReadOnlySpan<int> ranks)
    {
        (_row, Depth, IsQuiet) = (0, 0, true);
        Array.Clear(_index);
        _lengths.AsSpan().Fill(1);
        int mode = 0;
        foreach (int rank in ranks)
        {
            _lengths[mode] = rank;
            mode += rank > 1 && mode + 1 < _lengths.Length ? 1 : 0;
        }
    }

    /// <summary>Moves on from a row that has been rounded. Only <see cref="IsQuiet"/> and <see cref="Depth"/> are then known.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MoveOn(bool hasValues)
    {
        _hasValues[_row++] = hasValues;
        for (int mode = 1; mode < _index.Length && ++_index[mode] == _lengths[mode]; mode++)
        {
            _index[mode] = 0;
        }

        (int depth, bool isLoud) = (0, false);
        for (int mode = 1, step = 1; mode < _index.Length; step *= _lengths[mode++])
        {
            int index = _index[mode];
            depth += Coders.BitLength((ulong)index);
            isLoud |= (index > 0 && _hasValues[_row - step]) || (index > 1 && _hasValues[_row - (2 * step)]);
        }

        (Depth, IsQuiet) = (depth, !isLoud);
    }

    /// <summary>Finds all else about the row's neighbours.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Gather(ReadOnlySpan<double> core, bool withParents)
    {
        Span<double> near = _near.AsSpan(0, Length);
        Span<double> parents = _parents.AsSpan(0, withParents ? Length : 0);
        near.Clear();
        parents.Clear();
        Weight = 0;
        for (int mode = 1, step = 1; step <= _row; step *= _lengths[mode++])
        {
            int index = _index[mode];
            if (index > 0)
            {
                Add(2, core, _row - step, near);
                Add(1, core, _row - ((index + 1) / 2 * step), parents);
                Weight += 2;
            }

            if (index > 1)
            {
                Add(1, core, _row - (2 * step), near);
                Weight++;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(double weight, ReadOnlySpan<double> core, int number, Span<double> sums)
    {
        if (!_hasValues[number])
        {
            return;
        }

        ReadOnlySpan<double> row = core[(number * Length)..];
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

    private ReadOnlySpan<double> RowAt(ReadOnlySpan<double> core, bool exists, int back) =>
        exists ? core.Slice((_row - back) * Length, Length) : _zeros.AsSpan(0, Length);
}
