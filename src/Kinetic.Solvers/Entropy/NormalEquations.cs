using Kinetic.Native;
using Kinetic.Native.Backends;
using Kinetic.Simd.Hankel;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Sweeps;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Solvers.Entropy;

/// <summary>
/// The system H·x = r whose entry (α, β) is the moment α + β of some field: the Hessian of every method here.
/// </summary>
internal sealed class NormalEquations(int count, Lapack lapack, Profiler? profiler = null)
{
    // Damping starts at round-off. Past the most, the step would no longer be Newton's.
    private const double MostDamping = 1e-3;

    private readonly Backend _backend = lapack.Small;
    private readonly AlignedBuffer _factor = new(AlignedBuffer.Pad(count) * count);
    private readonly AlignedBuffer _vector = new(AlignedBuffer.Pad(count));

    /// <summary>
    /// Factorises the matrix of a table laid out as <see cref="SweptMoments.Moments"/> is. A singular one gets the least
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
        for (double damping = 0; damping < MostDamping; damping = Math.Max(Limits.RoundOff, 10 * damping))
        {
            GatheredMatrix.Fill(table.Sums, unknowns.Positions, unknowns.Count, unknowns.Stride, damping, _factor);
            if (_backend.Cholesky(factor.Lower))
            {
                return true;
            }
        }

        return false;
    }
}
