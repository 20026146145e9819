using System.Runtime.CompilerServices;
using Kinetic.Native;
using Kinetic.Native.Backends;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Sweeps;

namespace Kinetic.Solvers.Entropy;

/// <summary>
/// The system H·x = r whose entry (α, β) is the moment α + β of some field: the Hessian of every method here.
/// </summary>
internal sealed class NormalEquations(int count, Lapack lapack, Profiler? profiler = null)
{
    private const int Block = 8;

    private readonly Backend _backend = lapack.Small;
    private readonly AlignedBuffer _factor = new(AlignedBuffer.Pad(count) * count);
    private readonly AlignedBuffer _vector = new(AlignedBuffer.Pad(count));

    /// <summary>
    /// Factorises the matrix of a table laid out as <see cref="MomentTable.Moments"/> is. A singular one gets the least
    /// damping that works.
    /// </summary>
    /// <remarks>
    /// Cholesky's rounding does not depend on the scale of the diagonal, so there is no need to make that 1 first.
    /// The factor lives in this object's buffer, until the next call.
    /// </remarks>
    public bool TryFactorise(ProductBasis table, Unknowns unknowns, out CholeskyFactor factor)
    {
        using Profiler.Scope timed = profiler is null ? default : profiler.Time(Work.Factorisation);
        factor = new CholeskyFactor(_backend, _factor, _vector, unknowns);
        for (double damping = 0; damping < 1e-3; damping = Math.Max(1e-15, 10 * damping))
        {
            Gather(table, unknowns, damping);
            if (_backend.Cholesky(factor.Lower))
            {
                return true;
            }
        }

        return false;
    }

    // Whole diagonal blocks and the padding are rewritten, so nothing stale from a failed factorisation is ever
    // computed with.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void Gather(ProductBasis table, Unknowns unknowns, double damping)
    {
        nint size = unknowns.Count;
        nint stride = unknowns.Stride;
        fixed (
            double* sums = table.Sums,
                matrix = _factor
        )
        fixed (ushort* positions = unknowns.Positions)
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
