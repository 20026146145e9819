using System.Runtime.CompilerServices;
using Kinetic.Simd.Folding;
using Kinetic.Simd.Sweeps;

namespace Kinetic.Solvers.Entropy;

/// <summary>
/// Sees from a cell's moments that it is even in vy, vz or both, as in 1-D and 2-D flows. On an axis that mirrors about
/// 0 the solution is then even too, so half of the nodes and the odd multipliers drop out.
/// </summary>
internal sealed class Symmetry
{
    // An odd moment within this share of the tolerance counts as 0.
    private const double OddShare = 1e-3;

    private readonly StandardBasis _basis;
    private readonly Mirrors _possible;
    private readonly Mirrors[] _oddIn;
    private readonly Unknowns[] _unknowns;

    public Symmetry(StandardBasis basis, ProductBasis table, Mirrors possible, Func<(int A, int B, int C), bool> isFree)
    {
        _basis = basis;
        _possible = possible;
        _oddIn = Array.ConvertAll(basis.Layout.Powers, OddIn);
        _unknowns =
        [
            .. Enumerable
                .Range(0, 4)
                .Select(mirrors => new Unknowns(basis.Layout, table, p =>
                    isFree(p) && (OddIn(p) & (Mirrors)mirrors) == 0
                )),
        ];
    }

    public Unknowns UnknownsUnder(Mirrors mirrors) => _unknowns[(int)mirrors];

    /// <summary>The axes whose odd moments are all far below the tolerance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Mirrors Find(ReadOnlySpan<double> target, double tolerance)
    {
        ref readonly Frame frame = ref _basis.Frame;
        Mirrors mirrors = _possible & ((frame.Centre[1] == 0 ? Mirrors.Y : 0) | (frame.Centre[2] == 0 ? Mirrors.Z : 0));
        ReadOnlySpan<double> sizes = _basis.Sizes;
        double limit = OddShare * tolerance;
        for (int i = 0; i < target.Length && mirrors != Mirrors.None; i++)
        {
            // A moment that is odd in both axes vanishes under either mirror, so it rules out both.
            if (Math.Abs(target[i]) > limit * sizes[i])
            {
                mirrors &= ~_oddIn[i];
            }
        }

        return mirrors;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ClearOdd(Span<double> terms, Mirrors mirrors)
    {
        for (int i = 0; i < terms.Length && mirrors != Mirrors.None; i++)
        {
            terms[i] = (_oddIn[i] & mirrors) == 0 ? terms[i] : 0;
        }
    }

    private static Mirrors OddIn((int A, int B, int C) p) =>
        (p.B % 2 == 1 ? Mirrors.Y : 0) | (p.C % 2 == 1 ? Mirrors.Z : 0);
}
