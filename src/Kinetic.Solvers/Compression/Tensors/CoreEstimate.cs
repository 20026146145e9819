using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Compression.Coding.Bits;
using Kinetic.Solvers.Compression.LowRank;
using static Kinetic.Solvers.Compression.Tensors.RowNeighbours;

namespace Kinetic.Solvers.Compression.Tensors;

/// <summary>
/// Rounds a core as <see cref="CoreModel"/> does, and estimates its bytes several times faster: as the entropy of each
/// integer's bit length, given the size of its neighbours.
/// </summary>
internal sealed class CoreEstimate(RowNeighbours rows)
{
    private const int Contexts = 24;
    private const int Lengths = 8;

    // What the coder's further contexts save, less what it pays to learn them.
    private const double CoderShare = 0.97;

    private readonly int[] _counts = new int[Contexts * Lengths];

    /// <summary>Returns the bytes, and the sum of the squared errors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Length, double Error) Round(TuckerTensor tensor)
    {
        Array.Clear(_counts);
        rows.Begin(tensor.Ranks);
        Span<double> core = tensor.Core;
        (double bits, double error) = (0, 0);
        for (int start = 0; start < core.Length; start += rows.Length)
        {
            Span<double> row = core.Slice(start, rows.Length);
            if (rows.IsQuiet && !ShortVector.Reaches(row, CoreModel.LeastLonely))
            {
                error += ShortVector.Dot(row, row);
                row.Clear();
                rows.MoveOn(hasValues: false);
                continue;
            }

            rows.Gather(core, withParents: false);
            (long plain, double squares) = RoundRow(row);
            (bits, error) = (bits + plain, error + squares);
            rows.MoveOn(hasValues: plain > 0);
        }

        return (((CoderShare * Entropy()) + bits) / 8, error);
    }

    /// <summary>Returns the signs and the low bits, which no model shortens, and the squared error.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (long Bits, double Error) RoundRow(Span<double> row)
    {
        ReadOnlySpan<double> near = rows.Near[..row.Length];
        Span<int> counts = _counts;
        double perWeight = 64.0 / ((6 * rows.Weight) + 12);
        (long left, long twoLeft, long bits) = (0, 0, 0);
        double error = 0;
        for (int i = 0; i < row.Length; i++)
        {
            double given = Math.Abs(row[i]);
            double beside = (i > 0 ? near[i - 1] : 0) + (i + 1 < row.Length ? near[i + 1] : 0);
            double around = (4 * (near[i] + (2 * left) + twoLeft)) + beside;
            int octave =
                around == 0 ? 0 : 1 + Coders.BitLength((ulong)double.ConvertToIntegerNative<long>(around * perWeight));
            long magnitude =
                given < LeastOne[Math.Min(octave, LeastOne.Length - 1)]
                    ? 0
                    : double.ConvertToIntegerNative<long>(given + CoreModel.Rounder);
            int length = Coders.BitLength((ulong)magnitude);
            int guess = Math.Max(octave - 10, 0);
            counts[(Math.Min(octave, Contexts - 1) * Lengths) + Math.Clamp(length - guess, 0, Lengths - 1)]++;
            bits += length;
            error += (given - magnitude) * (given - magnitude);
            row[i] = row[i] < 0 ? -magnitude : magnitude;
            (left, twoLeft) = (SizeOf(magnitude), left);
        }

        return (bits, error);
    }

    // The least value that is worth a 1, by the octave of its neighbours. Among quiet ones a 1 costs more bits.
    private static ReadOnlySpan<double> LeastOne => [CoreModel.LeastLonely, 0.92, 0.9, 0.85, 0.78, 0.7, 0.63, 0.57, 0];

    private double Entropy()
    {
        double bits = 0;
        for (int start = 0; start < _counts.Length; start += Lengths)
        {
            double total = 0;
            foreach (int count in _counts.AsSpan(start, Lengths))
            {
                total += count;
                bits -= count * Math.Log2(Math.Max(count, 1));
            }

            bits += total * Math.Log2(Math.Max(total, 1));
        }

        return bits;
    }
}
