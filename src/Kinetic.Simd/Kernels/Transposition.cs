using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Kinetic.Simd.Kernels;

/// <summary>Turns rows into columns, four of each at a time.</summary>
internal static unsafe class Transposition
{
    /// <summary>Value j of line i goes to value i of line j. Each side has the distance between its own lines.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Copy(ReadOnlySpan<double> from, int fromStep, int lines, int length, Span<double> to, int toStep)
    {
        fixed (
            double* source = from[..(((lines - 1) * fromStep) + length)],
                target = to[..(((length - 1) * toStep) + lines)]
        )
        {
            int blocked = Avx.IsSupported && lines >= 4 ? length & -4 : 0;
            for (nint j = 0; j < blocked; j += 4)
            {
                for (nint first = 0; first < lines; first += 4)
                {
                    // A ragged last block steps back over its neighbour.
                    nint i = Math.Min(first, lines - 4);
                    Block(source + (i * fromStep) + j, fromStep, target + (j * toStep) + i, toStep);
                }
            }

            for (nint j = blocked; j < length; j++)
            {
                for (nint i = 0; i < lines; i++)
                {
                    target[(j * toStep) + i] = source[(i * fromStep) + j];
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Block(double* from, nint fromStep, double* to, nint toStep)
    {
        for (int half = 0; half < 2; half++, from += 2, to += 2 * toStep)
        {
            Vector256<double> even = Vector256.Create(Vector128.Load(from), Vector128.Load(from + (2 * fromStep)));
            Vector256<double> odd = Vector256.Create(
                Vector128.Load(from + fromStep),
                Vector128.Load(from + (3 * fromStep))
            );
            Avx.UnpackLow(even, odd).Store(to);
            Avx.UnpackHigh(even, odd).Store(to + toStep);
        }
    }
}
