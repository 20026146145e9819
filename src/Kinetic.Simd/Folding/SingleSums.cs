using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Kinetic.Simd.Kernels;

namespace Kinetic.Simd.Folding;

/// <summary>
/// sums[k] = start[k] + Σ values[i]·powers[i, k], for one register of floats and up to 14 powers, which all stay in registers.
/// </summary>
internal unsafe struct SingleSums
{
    public const int MostPowers = 14;

    public float* Values;
    public nint ValueStep;
    public nint Count;

    /// <summary>[k, i], with a step of <see cref="MostPowers"/>.</summary>
    public float* Powers;

    /// <summary>Null for zeros. It has the step of the sums.</summary>
    public float* Start;
    public float* Sums;
    public nint SumStep;

    /// <summary>Sums against the first powers, rounded up to an even number of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Run(int powers)
    {
        switch ((powers + 1) >> 1)
        {
            case 7:
                Run<N7>();
                break;
            case 6:
                Run<N6>();
                break;
            case 5:
                Run<N5>();
                break;
            case 4:
                Run<N4>();
                break;
            case 3:
                Run<N3>();
                break;
            case 2:
                Run<N2>();
                break;
            default:
                Run<N1>();
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private readonly void Run<TPairs>()
        where TPairs : ISize
    {
        nint step = SumStep;
        float* start = Start;
        Pair<TPairs, N1> s0 = new(start, step);
        Pair<TPairs, N2> s1 = new(start, step);
        Pair<TPairs, N3> s2 = new(start, step);
        Pair<TPairs, N4> s3 = new(start, step);
        Pair<TPairs, N5> s4 = new(start, step);
        Pair<TPairs, N6> s5 = new(start, step);
        Pair<TPairs, N7> s6 = new(start, step);

        float* values = Values;
        nint valueStep = ValueStep;
        for (float* powers = Powers, end = powers + (Count * MostPowers); powers < end; powers += MostPowers)
        {
            Vector256<float> value = Vector256.Load(values);
            values += valueStep;
            s0.Add(value, powers);
            s1.Add(value, powers);
            s2.Add(value, powers);
            s3.Add(value, powers);
            s4.Add(value, powers);
            s5.Add(value, powers);
            s6.Add(value, powers);
        }

        float* sums = Sums;
        s0.Store(sums, step);
        s1.Store(sums, step);
        s2.Store(sums, step);
        s3.Store(sums, step);
        s4.Store(sums, step);
        s5.Store(sums, step);
        s6.Store(sums, step);
    }

    /// <summary>Two neighbouring sums, which compile to nothing if their place is beyond the number of pairs.</summary>
    private struct Pair<TPairs, TPlace>
        where TPairs : ISize
        where TPlace : ISize
    {
        private Vector256<float> _even;
        private Vector256<float> _odd;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Pair(float* start, nint step)
        {
            if (TPlace.Value <= TPairs.Value && start is not null)
            {
                _even = Vector256.Load(start + (((2 * TPlace.Value) - 2) * step));
                _odd = Vector256.Load(start + (((2 * TPlace.Value) - 1) * step));
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Vector256<float> value, float* powers)
        {
            if (TPlace.Value <= TPairs.Value)
            {
                _even = Vector256.MultiplyAddEstimate(value, Vector256.Create(powers[(2 * TPlace.Value) - 2]), _even);
                _odd = Vector256.MultiplyAddEstimate(value, Vector256.Create(powers[(2 * TPlace.Value) - 1]), _odd);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Store(float* sums, nint step)
        {
            if (TPlace.Value <= TPairs.Value)
            {
                _even.Store(sums + (((2 * TPlace.Value) - 2) * step));
                _odd.Store(sums + (((2 * TPlace.Value) - 1) * step));
            }
        }
    }
}
