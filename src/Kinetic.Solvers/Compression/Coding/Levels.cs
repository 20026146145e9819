using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Kinetic.Solvers.Compression.Coding.Bits;

namespace Kinetic.Solvers.Compression.Coding;

/// <summary>The values that a record's integers stand for, in units of a power of two.</summary>
/// <param name="Form">The rule.</param>
/// <param name="Exponent">That of the unit. For patterns, how many low bits are all zero.</param>
/// <param name="Step">From one level to the next, as <see cref="Storable"/> leaves it.</param>
/// <param name="Offset">For logarithms, the level of 1. For patterns, the pattern below the least.</param>
internal readonly record struct Levels(Form Form, int Exponent = 0, double Step = 1, long Offset = 0)
{
    // A step is stored as part of a float32.
    private const double LargestStep = 1e30;

    private const int ExponentBias = 2048;
    private const int DroppedStepBits = 15;
    private const int MantissaBits = 52;

    /// <summary>
    /// Whether the correction fades with |g|^¼. At full strength it would break a bound in the tails.
    /// </summary>
    public bool IsDamped => Form == Form.Logarithm;

    /// <summary>What the restored values are multiplied by.</summary>
    public double Unit => Form is Form.Stored or Form.Patterns ? 1 : Math.ScaleB(1, Exponent);

    /// <summary>Rounds a step down to the 16 bits that a record has for it.</summary>
    public static double Storable(double step) => StepFrom(BitsOf(Math.Clamp(step, 1 / LargestStep, LargestStep)));

    /// <summary>
    /// Levels that lose nothing: whole multiples of a power of two, as counts are, or else bit patterns.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Levels Exact(ReadOnlySpan<double> values)
    {
        const long Implied = 1L << MantissaBits;
        long everyBit = Implied;
        long least = long.MaxValue;
        long most = 0;
        int lowestBit = int.MaxValue;
        foreach (long signed in MemoryMarshal.Cast<double, long>(values))
        {
            long bits = signed & long.MaxValue;
            if (bits == 0)
            {
                continue;
            }

            everyBit |= bits;
            least = Math.Min(least, bits);
            most = Math.Max(most, bits);
            lowestBit = Math.Min(
                lowestBit,
                (int)(bits >> MantissaBits) + BitOperations.TrailingZeroCount(bits | Implied)
            );
        }

        int shift = BitOperations.TrailingZeroCount(everyBit);
        int multipleBits = (int)(most >> MantissaBits) + MantissaBits - lowestBit;
        return multipleBits <= Math.Min(MantissaBits, MantissaBits - shift + 2) && least >= Implied << 6
            ? new Levels(Form.Linear, lowestBit - 1023 - MantissaBits)
            : new Levels(Form.Patterns, shift, Offset: (least >> shift) - 1);
    }

    public static double CodeStep<T>(ref T coder, double step)
        where T : struct, ICoder, allows ref struct => StepFrom((int)coder.Bits((ulong)BitsOf(step), 16));

    /// <summary>Codes all but the form.</summary>
    public Levels Code<T>(ref T coder)
        where T : struct, ICoder, allows ref struct
    {
        int exponent = coder.Below(2 * ExponentBias, Exponent + ExponentBias) - ExponentBias;
        double step = CodeStep(ref coder, Step);
        long offset = Form is Form.Patterns or Form.Logarithm ? (long)coder.Bits((ulong)Offset, 64) : 0;
        return new Levels(Form, exponent, step, offset);
    }

    /// <param name="values">In the unit.</param>
    /// <param name="floor">Roots and logarithms are 0 at or below this, and only there.</param>
    /// <param name="isSigned">Whether roots keep negative values.</param>
    /// <param name="levels">Receives the integers.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Quantise(ReadOnlySpan<double> values, double floor, bool isSigned, Span<long> levels)
    {
        double perStep = 1 / Step;
        for (int i = 0; i < values.Length; i++)
        {
            double size = isSigned ? Math.Abs(values[i]) : values[i];
            long level =
                size <= floor
                    ? 0
                    : Form switch
                    {
                        Form.Linear => (long)Math.Round(size * perStep),
                        Form.Root => 1 + (long)(Math.Sqrt(size) * perStep),
                        Form.Logarithm => Offset + (long)Math.Round(Math.Log(size) * perStep),
                        _ => (BitConverter.DoubleToInt64Bits(size) >> Exponent) - Offset,
                    };
            levels[i] = values[i] < 0 ? -level : level;
        }
    }

    /// <summary>Turns the integers that a field holds into their values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Restore(Span<double> field)
    {
        foreach (ref double value in field)
        {
            long level = BitConverter.DoubleToInt64Bits(value);
            if (level == 0)
            {
                continue;
            }

            long size = (long)Differencing.Magnitude(level);
            double root = Step * (size - 0.5);
            double magnitude = Form switch
            {
                Form.Linear => Step * size,
                Form.Root => root * root,
                Form.Logarithm => Math.Exp(Step * (size - Offset)),
                _ => BitConverter.Int64BitsToDouble((size + Offset) << Exponent),
            };
            value = level < 0 ? -magnitude : magnitude;
        }
    }

    private static int BitsOf(double step) => BitConverter.SingleToInt32Bits((float)step) >> DroppedStepBits;

    private static double StepFrom(int bits) => BitConverter.Int32BitsToSingle(bits << DroppedStepBits);
}
