using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;

namespace Kinetic.Simd.Hankel;

/// <summary>A symmetric matrix whose entries are picked from a table, ready for Cholesky's method.</summary>
internal static unsafe class GatheredMatrix
{
    private const int Block = 8;

    /// <summary>Fills the lower triangle, and multiplies the diagonal by 1 + damping.</summary>
    /// <remarks>Whole diagonal blocks and the padding are rewritten, so nothing stale is ever computed with.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Fill(
        AlignedBuffer table,
        ReadOnlySpan<ushort> places,
        nint size,
        nint stride,
        double damping,
        AlignedBuffer lower
    )
    {
        double* sums = table.Pointer;
        double* matrix = lower.Pointer;
        fixed (ushort* positions = places)
        {
            for (nint j = 0; j < size; j++)
            {
                double* column = matrix + (j * stride);
                ushort* from = positions + (j * stride);
                for (nint i = j & -Block; i < stride; i += 4)
                {
                    column[i] = sums[from[i]];
                    column[i + 1] = sums[from[i + 1]];
                    column[i + 2] = sums[from[i + 2]];
                    column[i + 3] = sums[from[i + 3]];
                }

                for (nint i = size; i < stride; i++)
                {
                    column[i] = 0;
                }

                // A monomial that vanishes wherever the field lives has an empty row; its unknown then stays put.
                column[j] = column[j] == 0 ? 1 : column[j] * (1 + damping);
            }
        }
    }
}
