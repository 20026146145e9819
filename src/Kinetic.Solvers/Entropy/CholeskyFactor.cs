using System.Runtime.CompilerServices;
using Kinetic.Native.Backends;
using Kinetic.Simd.Kernels;

namespace Kinetic.Solvers.Entropy;

/// <summary>The L of a Hessian H = L·Lᵀ, over some unknowns.</summary>
internal readonly struct CholeskyFactor(Backend backend, AlignedBuffer values, AlignedBuffer scratch, Unknowns unknowns)
{
    public Unknowns Unknowns => unknowns;

    public Matrix Lower => new(values.Span, unknowns.Count, unknowns.Count, unknowns.Stride);

    /// <summary>Replaces r by H⁻¹·r, which is 0 outside the unknowns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(Span<double> vector)
    {
        Span<double> packed = scratch.Span;
        ReadOnlySpan<int> indices = unknowns.Indices;
        packed[indices.Length..].Clear();
        for (int i = 0; i < indices.Length; i++)
        {
            packed[i] = vector[indices[i]];
        }

        backend.CholeskySolve(Lower, packed);
        vector.Clear();
        for (int i = 0; i < indices.Length; i++)
        {
            vector[indices[i]] = packed[i];
        }
    }
}
