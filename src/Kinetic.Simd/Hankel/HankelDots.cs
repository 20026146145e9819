using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Kinetic.Simd.Kernels;
using Floats = System.Runtime.Intrinsics.Vector256<float>;

namespace Kinetic.Simd.Hankel;

/// <summary>
/// A <see cref="HankelProduct{T}"/> whose results all have one degree. No two of those share a run, so here the lanes run
/// along the coefficients, and each result is a dot product.
/// </summary>
internal sealed unsafe class HankelDots
{
    private const int Lanes = 8;
    private const int Group = 4;

    private readonly int _runs;
    private readonly int _reach;
    private readonly int[] _positions;
    private readonly ushort[] _offsets;
    private readonly AlignedBuffer _coefficients;

    /// <param name="wanted">The powers α.</param>
    /// <param name="terms">The powers β.</param>
    /// <param name="indexOf">Where the table has some powers. It must be finite up to a register past any of them.</param>
    public HankelDots((int A, int B, int C)[] wanted, (int A, int B, int C)[] terms, Func<int, int, int, int> indexOf)
    {
        PowerRuns runs = new(terms, Lanes);
        _runs = runs.Starts.Count;
        _positions = runs.Positions;
        _offsets = PowerRuns.OffsetsOf(wanted, runs.Starts, Group, indexOf);
        _reach = _offsets.Max() + Lanes;
        _coefficients = new AlignedBuffer(_runs * Lanes / 2);
        Length = (wanted.Length + Group - 1) & -Group;
    }

    /// <summary>The room that the results need. They come in the order that they are wanted.</summary>
    public int Length { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(ReadOnlySpan<float> table, ReadOnlySpan<float> coefficients, Span<float> results)
    {
        int[] positions = _positions;
        float* laidOut = (float*)_coefficients.Pointer;
        coefficients = coefficients[..positions.Length];
        for (int i = 0; i < positions.Length; i++)
        {
            laidOut[positions[i]] = coefficients[i];
        }

        fixed (ushort* offsets = _offsets)
        fixed (
            float* values = table[.._reach],
                sums = results[..Length]
        )
        {
            ushort* at = offsets;
            Floats* end = (Floats*)laidOut + _runs;
            for (int first = 0; first < Length; first += Group)
            {
                Floats s0 = default;
                Floats s1 = default;
                Floats s2 = default;
                Floats s3 = default;
                for (Floats* run = (Floats*)laidOut; run < end; run++, at += Group)
                {
                    Floats factors = *run;
                    s0 = Vector256.MultiplyAddEstimate(Vector256.Load(values + at[0]), factors, s0);
                    s1 = Vector256.MultiplyAddEstimate(Vector256.Load(values + at[1]), factors, s1);
                    s2 = Vector256.MultiplyAddEstimate(Vector256.Load(values + at[2]), factors, s2);
                    s3 = Vector256.MultiplyAddEstimate(Vector256.Load(values + at[3]), factors, s3);
                }

                sums[first] = Total(s0);
                sums[first + 1] = Total(s1);
                sums[first + 2] = Total(s2);
                sums[first + 3] = Total(s3);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Total(Floats sums) => Vector128.Sum(sums.GetLower() + sums.GetUpper());
}
