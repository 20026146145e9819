using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Kinetic.Simd.Hankel;

/// <summary>
/// The moments of a field times a polynomial, from a table of the field's own: result[α] = Σ coefficient[β]·table[α + β].
/// The lanes run along the power of x, which the table keeps adjacent, so a register holds a run of results.
/// </summary>
/// <typeparam name="T">Single or double precision.</typeparam>
internal sealed unsafe class HankelProduct<T>
    where T : unmanaged
{
    private const int Group = 8;

    private readonly int _terms;
    private readonly int _runs;
    private readonly int _reach;
    private readonly ushort[] _offsets;

    /// <param name="wanted">The powers α.</param>
    /// <param name="terms">The powers β.</param>
    /// <param name="indexOf">Where the table has some powers. It is read up to a register past any of them.</param>
    public HankelProduct(
        (int A, int B, int C)[] wanted,
        (int A, int B, int C)[] terms,
        Func<int, int, int, int> indexOf
    )
    {
        PowerRuns runs = new(wanted, Vector256<T>.Count);
        Positions = runs.Positions;
        _terms = terms.Length;
        _runs = (runs.Starts.Count + Group - 1) & -Group;
        _offsets = PowerRuns.OffsetsOf(runs.Starts, terms, Group, indexOf);
        _reach = _offsets.Max() + Vector256<T>.Count;
    }

    /// <summary>Where each wanted result is written.</summary>
    public int[] Positions { get; }

    /// <summary>The room that the results need.</summary>
    public int Length => _runs * Vector256<T>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Run(ReadOnlySpan<T> table, ReadOnlySpan<T> coefficients, Span<T> results)
    {
        fixed (
            T* values = table[.._reach],
                factors = coefficients[.._terms],
                sums = results[..Length]
        )
        {
            Run(values, factors, sums);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run(T* table, T* coefficients, T* results)
    {
        fixed (ushort* offsets = _offsets)
        {
            ushort* at = offsets;
            T* end = coefficients + _terms;
            Vector256<T>* sums = (Vector256<T>*)results;
            for (int run = 0; run < _runs; run += Group, sums += Group)
            {
                Vector256<T> s0 = default;
                Vector256<T> s1 = default;
                Vector256<T> s2 = default;
                Vector256<T> s3 = default;
                Vector256<T> s4 = default;
                Vector256<T> s5 = default;
                Vector256<T> s6 = default;
                Vector256<T> s7 = default;
                for (T* coefficient = coefficients; coefficient < end; coefficient++, at += Group)
                {
                    Vector256<T> factor = Vector256.Create(*coefficient);
                    s0 = MulAdd(table + at[0], factor, s0);
                    s1 = MulAdd(table + at[1], factor, s1);
                    s2 = MulAdd(table + at[2], factor, s2);
                    s3 = MulAdd(table + at[3], factor, s3);
                    s4 = MulAdd(table + at[4], factor, s4);
                    s5 = MulAdd(table + at[5], factor, s5);
                    s6 = MulAdd(table + at[6], factor, s6);
                    s7 = MulAdd(table + at[7], factor, s7);
                }

                sums[0] = s0;
                sums[1] = s1;
                sums[2] = s2;
                sums[3] = s3;
                sums[4] = s4;
                sums[5] = s5;
                sums[6] = s6;
                sums[7] = s7;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<T> MulAdd(T* values, Vector256<T> factor, Vector256<T> sum) =>
        typeof(T) == typeof(float)
            ? Vector256
                .MultiplyAddEstimate(Vector256.Load((float*)values), factor.AsSingle(), sum.AsSingle())
                .As<float, T>()
            : Vector256
                .MultiplyAddEstimate(Vector256.Load((double*)values), factor.AsDouble(), sum.AsDouble())
                .As<double, T>();
}
