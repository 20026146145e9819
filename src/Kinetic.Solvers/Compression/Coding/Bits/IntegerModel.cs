using System.Runtime.CompilerServices;

namespace Kinetic.Solvers.Compression.Coding.Bits;

/// <summary>
/// Codes blocks of integers. The bit length of each is found by questions that start from the size of its earlier
/// neighbours, and the odds of each question are learnt as it goes. See docs/file-format.md.
/// </summary>
internal sealed class IntegerModel
{
    private const int Classes = 16;
    private const int Questions = 8;

    private const int SignPatterns = 27;
    private const ulong LargestNeighbour = 1UL << 55;

    private readonly Odds[] _lengths = new Odds[Classes * Questions];
    private readonly Stencil _stencil = new();
    private readonly Odds[] _secondBits = new Odds[3];
    private readonly Odds[] _signs = new Odds[SignPatterns];

    public void Reset()
    {
        Array.Clear(_lengths);
        Array.Clear(_secondBits);
        Array.Clear(_signs);
    }

    /// <summary>Writes a block as its differences from a prediction, which are left in its place.</summary>
    public void Write(ref RangeEncoder coder, Span<long> values, Shape shape)
    {
        Span<int> orders = [0, 0, 0];
        long stencilCost = Stencil.Suits(shape) ? _stencil.Fit(values, shape) : long.MaxValue;
        Differencing.Apply(values, shape, orders);
        if (CodePrediction(ref coder, shape, usesStencil: stencilCost < Differencing.SampledCost(values), orders))
        {
            Differencing.Undo(values, shape, orders);
            _stencil.Subtract(values);
        }

        Code(ref coder, values, shape);
    }

    /// <summary>Starts afresh, and writes a copy of a block by way of a work array.</summary>
    public void WriteAfresh(ref RangeEncoder coder, ReadOnlySpan<long> values, Shape shape, Span<long> work)
    {
        values[..shape.Count].CopyTo(work);
        Reset();
        Write(ref coder, work[..shape.Count], shape);
    }

    public void ReadAfresh(ref RangeDecoder coder, Span<long> values, Shape shape)
    {
        Reset();
        Read(ref coder, values[..shape.Count], shape);
    }

    public void Read(ref RangeDecoder coder, Span<long> values, Shape shape)
    {
        Span<int> orders = [0, 0, 0];
        bool usesStencil = CodePrediction(ref coder, shape, usesStencil: false, orders);
        Code(ref coder, values, shape);
        if (usesStencil)
        {
            _stencil.Add(values);
        }
        else
        {
            Differencing.Undo(values, shape, orders);
        }
    }

    private static ulong SizeOf(long value) => Math.Min(Differencing.Magnitude(value), LargestNeighbour);

    /// <summary>Codes the stencil, and returns true; or else the orders of the differences.</summary>
    private bool CodePrediction<T>(ref T coder, Shape shape, bool usesStencil, scoped Span<int> orders)
        where T : struct, ICoder, allows ref struct
    {
        if (Stencil.Suits(shape) && coder.Below(2, usesStencil ? 1 : 0) == 1)
        {
            _stencil.Code(ref coder, shape);
            return true;
        }

        for (int axis = 0; axis < 3; axis++)
        {
            orders[axis] = shape[axis] > 1 ? coder.Below(Differencing.MostOrder + 1, orders[axis]) : 0;
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Code<T>(ref T coder, Span<long> values, Shape shape)
        where T : struct, ICoder, allows ref struct
    {
        int plane = shape.X * shape.Y;
        for (int row = 0; row < shape.Y * shape.Z && !coder.IsFull; row++)
        {
            bool hasFront = row % shape.Y > 0;
            bool hasBelow = row >= shape.Y;
            for (int x = 0, i = row * shape.X; x < shape.X; x++, i++)
            {
                bool hasAhead = hasFront && x + 1 < shape.X;
                long left = x > 0 ? values[i - 1] : 0;
                long front = hasFront ? values[i - shape.X] : 0;
                long below = hasBelow ? values[i - plane] : 0;
                ulong size =
                    (2 * (SizeOf(left) + SizeOf(front) + SizeOf(below)))
                    + (x > 1 ? SizeOf(values[i - 2]) : 0)
                    + (hasAhead ? SizeOf(values[i + 1 - shape.X]) : 0);
                if (size > 0)
                {
                    int weight =
                        (x > 0 ? 2 : 0)
                        + (x > 1 ? 1 : 0)
                        + (hasFront ? 2 : 0)
                        + (hasAhead ? 1 : 0)
                        + (hasBelow ? 2 : 0);
                    size = 16 * size / (ulong)weight;
                }

                int signs = 13 + (9 * Math.Sign(left)) + (3 * Math.Sign(front)) + Math.Sign(below);
                values[i] = Code(ref coder, values[i], size, signs);
            }
        }
    }

    /// <param name="coder">Either direction.</param>
    /// <param name="value">What the encoder writes.</param>
    /// <param name="size">16 times the mean magnitude of the neighbours.</param>
    /// <param name="signs">The pattern of their signs.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long Code<T>(ref T coder, long value, ulong size, int signs)
        where T : struct, ICoder, allows ref struct
    {
        int octave = Coders.BitLength(size);
        int half = octave > 1 ? (int)(size >> (octave - 2)) & 1 : 0;
        int guess = Math.Max(octave - 4, 0);
        int kind = (2 * Math.Min(octave, (Classes / 2) - 1)) + half;
        int questions = (kind * Questions) + 3;
        ulong magnitude = Differencing.Magnitude(value);
        int actual = Coders.BitLength(magnitude);

        // Question k is whether the length exceeds guess + k.
        int length = guess;
        while (
            length > 0 && !coder.Decide(ref _lengths[questions + Math.Max(length - 1 - guess, -3)], actual >= length)
        )
        {
            length--;
        }

        if (length == guess)
        {
            while (length < 64 && coder.Decide(ref _lengths[questions + Math.Min(length - guess, 4)], actual > length))
            {
                length++;
            }
        }

        if (length == 0)
        {
            return 0;
        }

        ulong read = 1;
        if (length > 1)
        {
            bool second = coder.Decide(
                ref _secondBits[Math.Clamp(length - guess, 0, 2)],
                ((magnitude >> (length - 2)) & 1) != 0
            );
            read = ((second ? 3UL : 2UL) << (length - 2)) | coder.Bits(magnitude, length - 2);
        }

        return coder.Decide(ref _signs[signs], value < 0) ? -(long)read : (long)read;
    }
}
