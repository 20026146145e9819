using System.Runtime.CompilerServices;
using Kinetic.Simd;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Compression.Corrections;

/// <summary>
/// Algorithm 2 of the paper: the sparse f nearest to a known one, in Kullback–Leibler divergence, that has its moments.
/// </summary>
/// <param name="original">Holds the moments of the known f.</param>
internal sealed class SparseReconstruction(MomentConstraint original)
{
    private readonly AlignedBuffer _result = original.Grid.NewField();

    private Span<double> Result => _result.Span[..original.Grid.Count];

    /// <summary>Returns f·exp(p − λ/f) on the nodes that are kept, until the next call; or nothing if no p has the moments.</summary>
    /// <param name="f">The known distribution, which is the paper's φ and its w.</param>
    /// <param name="lambda">The penalty λ, in the units of f.</param>
    /// <param name="threshold">The paper's ε.</param>
    /// <param name="rescue">Whether the interior-point method may help Newton's.</param>
    public ReadOnlySpan<double> Thin(ReadOnlySpan<double> f, double lambda, double threshold, bool rescue)
    {
        // Phase 1: f is both the weight and the prior.
        EntropyProblem problem = original.Problem;
        problem.Penalty.SetWeight(f, 1 / original.Unit);
        problem.Penalty.Apply(lambda / original.Unit, f);

        // Phases 2 and 3: Newton's method on the dual.
        if (original.Solve(rescue) is not Solution dense)
        {
            return [];
        }

        // Phase 4: drop the nodes below the threshold. The paper stops here, and loses their moments.
        problem.Expand(dense, Result);
        problem.Penalty.DropBelow(threshold, _result);
        if (original.SolveFrom(dense, rescue) is not Solution sparse)
        {
            return [];
        }

        problem.Expand(sparse, Result);
        Fields.Scale(Result, original.Unit, Result);
        return Result;
    }

    /// <summary>The same for f of either sign, with a linear correction in place of exp(p).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<double> ThinSigned(ReadOnlySpan<double> f, double lambda, double threshold)
    {
        Span<double> values = Result;
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = f[i] == 0 ? 0 : -lambda / Math.Abs(f[i]);
        }

        VectorMath.Exp(values, values);
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = values[i] < threshold ? 0 : values[i] * f[i];
        }

        return original.FitLinear(_result).IsEmpty ? [] : values;
    }
}
