using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Compression.Coding.Bits;
using Kinetic.Solvers.Compression.LowRank;
using static Kinetic.Solvers.Compression.Tensors.RowNeighbours;

namespace Kinetic.Solvers.Compression.Tensors;

/// <summary>
/// Codes the integers of a core, each in the light of its earlier neighbours along every mode. See docs/file-format.md.
/// </summary>
internal sealed class CoreModel(RowNeighbours rows)
{
    /// <summary>The bits that a squared step of error is worth.</summary>
    public const double BitsPerError = 7;

    /// <summary>Rounding a little toward 0 saves more bits than its error costs.</summary>
    public const double Rounder = 0.45;

    /// <summary>A value with no neighbour costs many bits, and makes its later neighbours dearer too.</summary>
    public const double LeastLonely = 1.1;

    // What a 1 costs beyond the decision that it is not 0: its sign, and that it is not 2.
    private const double BitsOfOne = 1.3;

    private const int Questions = 8;
    private const int Depths = 32;
    private const int MostLength = 62;

    private readonly Mixer _mixer = new(contexts: 12 * Depths, Questions);
    private readonly Odds[] _quietRows = new Odds[Depths];
    private readonly Odds[] _quietPlaces = new Odds[2 * 2 * Depths];
    private readonly Odds[] _secondBits = new Odds[3];
    private readonly Odds[] _signs = new Odds[27];
    private double _error;

    /// <summary>Rounds a core, where it pays toward 0, as it counts its bytes. Returns the sum of the squared errors.</summary>
    public double Round(ref RangeEncoder counter, TuckerTensor tensor)
    {
        _error = 0;
        Code(ref counter, tensor, rounds: true);
        return _error;
    }

    /// <summary>Writes a core of whole numbers, or reads one into a core of zeros.</summary>
    public void Code<T>(ref T coder, TuckerTensor tensor)
        where T : struct, ICoder, allows ref struct => Code(ref coder, tensor, rounds: false);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ClassOf(long size, int guess, int most) =>
        Math.Min(Coders.BitLength((ulong)size >> Math.Max(guess - 1, 0)), most);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int SignOf(double value) => (value > 0 ? 2 : 1) - (value < 0 ? 1 : 0);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Code<T>(ref T coder, TuckerTensor tensor, bool rounds)
        where T : struct, ICoder, allows ref struct
    {
        _mixer.Reset();
        Array.Clear(_quietRows);
        Array.Clear(_quietPlaces);
        Array.Clear(_secondBits);
        Array.Clear(_signs);
        rows.Begin(tensor.Ranks);
        Span<double> core = tensor.Core;
        for (int start = 0; start < core.Length && !coder.IsFull; start += rows.Length)
        {
            Span<double> row = core.Slice(start, rows.Length);
            bool isEmpty =
                rows.IsQuiet
                && !coder.Decide(
                    ref _quietRows[Math.Min(rows.Depth, Depths - 1)],
                    ShortVector.Reaches(row, rounds ? LeastLonely : 1)
                );
            if (isEmpty)
            {
                _error += ShortVector.Dot(row, row);
                row.Clear();
            }
            else
            {
                rows.Gather(core, withParents: true);
                CodeRow(ref coder, core, row, rounds);
            }

            rows.MoveOn(hasValues: !isEmpty && ShortVector.Reaches(row, 1));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CodeRow<T>(ref T coder, scoped ReadOnlySpan<double> core, scoped Span<double> row, bool rounds)
        where T : struct, ICoder, allows ref struct
    {
        ReadOnlySpan<double> near = rows.Near;
        ReadOnlySpan<double> parents = rows.Parents;
        ReadOnlySpan<double> above = rows.Above(core);
        ReadOnlySpan<double> behind = rows.Behind(core);
        ReadOnlySpan<double> twoAbove = rows.TwoAbove(core);
        int rowDepth = Math.Min(rows.Depth, Depths - 1);
        (long left, long twoLeft) = (0, 0);
        double error = 0;
        for (int i = 0; i < row.Length; i++)
        {
            double given = row[i];
            int depth = Coders.BitLength((ulong)i);
            long own = (long)near[i] + (2 * left) + twoLeft;
            long beside = (long)((i > 0 ? near[i - 1] : 0) + (i + 1 < row.Length ? near[i + 1] : 0));
            long parent = (long)parents[i] + (i > 0 ? SizeOf(row[i / 2]) : 0);
            long magnitude = (long)(Math.Abs(given) + Rounder);
            if (own + beside == 0)
            {
                magnitude = rounds && Math.Abs(given) < LeastLonely ? 0 : magnitude;
                int place = Math.Min(rowDepth + depth, Depths - 1) + (parent > 0 ? Depths : 0);
                if (!coder.Decide(ref _quietPlaces[place], magnitude > 0))
                {
                    error += given * given;
                    row[i] = 0;
                    (left, twoLeft) = (0, 0);
                    continue;
                }
            }

            // 64 times the mean magnitude of the neighbours.
            long size = 64 * ((4 * own) + beside) / ((6 * rows.Weight) + (4 * Math.Min(i + 1, 3)));
            int octave = Coders.BitLength((ulong)size);
            int guess = Math.Max(octave - 6, 0);
            int coarse = Math.Min(octave, 8);
            _mixer.See(0, (2 * Math.Min(octave, 9)) + (octave > 1 ? (int)(size >> (octave - 2)) & 1 : 0));
            _mixer.See(
                1,
                (16 * ClassOf(left, guess, 3))
                    + (4 * ClassOf(SizeOf(above[i]), guess, 3))
                    + ClassOf(SizeOf(behind[i]), guess, 3)
            );
            _mixer.See(2, (6 * coarse) + ClassOf(parent, guess, 5));
            _mixer.See(3, (Depths * depth) + rowDepth);
            _mixer.See(
                4,
                (36 * ClassOf(twoLeft + SizeOf(twoAbove[i]), guess, 3))
                    + (6 * ClassOf(own, guess + 1, 5))
                    + ClassOf(beside, guess + 1, 5)
            );
            bool mayBeZero = own + beside > 0;
            if (rounds && mayBeZero && magnitude == 1 && guess == 0)
            {
                double bits = BitsOfOne + (_mixer.Logit(3) / 256.0);
                magnitude = BitsPerError * ((2 * Math.Abs(given)) - 1) < bits ? 0 : 1;
            }

            magnitude = CodeMagnitude(ref coder, magnitude, guess, mayBeZero);
            int signs =
                (9 * SignOf(depth - rows.SecondDepth)) + (3 * SignOf(i > 0 ? row[i - 1] : 0)) + SignOf(above[i]);
            row[i] = magnitude > 0 && coder.Decide(ref _signs[signs], given < 0) ? -magnitude : magnitude;
            error += (given - row[i]) * (given - row[i]);
            (left, twoLeft) = (SizeOf(row[i]), left);
        }

        _error += error;
    }

    // Question 3 + k is whether the bit length exceeds the guess plus k.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long CodeMagnitude<T>(ref T coder, long magnitude, int guess, bool mayBeZero)
        where T : struct, ICoder, allows ref struct
    {
        int actual = Coders.BitLength((ulong)magnitude);
        int length = guess;
        while (length > 0 && !_mixer.Decide(ref coder, Math.Max(length + 2 - guess, 0), actual >= length))
        {
            length--;
        }

        if (length == guess)
        {
            length += mayBeZero ? 0 : 1;
            while (
                length < MostLength
                && _mixer.Decide(ref coder, Math.Min(length + 3 - guess, Questions - 1), actual > length)
            )
            {
                length++;
            }
        }

        if (length <= 1)
        {
            return length;
        }

        bool second = coder.Decide(
            ref _secondBits[Math.Clamp(length - guess, 0, 2)],
            ((magnitude >> (length - 2)) & 1) != 0
        );
        return ((second ? 3L : 2L) << (length - 2)) | (long)coder.Bits((ulong)magnitude, length - 2);
    }
}
