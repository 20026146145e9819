using System.Runtime.CompilerServices;
using Kinetic.Simd.Registers;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Grids.Equilibria;

/// <summary>
/// The moments of Gaussians on a continuous velocity space, by Stein's rule: E[vᵢ·g] = uᵢ·E[g] + Σⱼ Θᵢⱼ·E[∂ⱼg].
/// </summary>
internal sealed class GaussianMoments
{
    private readonly Step[] _steps;
    private readonly (double From, double To)[] _means;

    public GaussianMoments(MomentLayout layout)
    {
        Step StepTo(int index)
        {
            int axis = Enumerable.Range(0, 3).First(axis => layout.Power(index, axis) > 0);
            int g = layout.Neighbour(index, axis, -1);
            int Derived(int along) => layout.Power(g, along) > 0 ? layout.Neighbour(g, along, -1) : 0;
            (int a, int b, int c) = layout.Powers[g];
            return new Step(axis, g, Derived(0), Derived(1), Derived(2), new Triple(a, b, c));
        }

        _steps = [.. Enumerable.Range(1, layout.Count - 1).Select(StepTo)];
        _means = new (double, double)[layout.Count];
    }

    /// <summary>Whether the covariance of ten moments has no negative eigenvalue, given that its diagonal has none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool IsPositive(ReadOnlySpan<double> moments)
    {
        Span<Triple> rows = stackalloc Triple[3];
        Covariance(moments, rows);
        (Triple x, Triple y, Triple z) = (rows[0], rows[1], rows[2]);
        double minorX = (y.Y * z.Z) - (y.Z * y.Z);
        double minorY = (x.X * z.Z) - (x.Z * x.Z);
        double minorZ = (x.X * y.Y) - (x.Y * x.Y);
        double determinant = (x.X * minorX) - (x.Y * x.Y * z.Z) - (x.Z * x.Z * y.Y) + (2 * x.Y * x.Z * y.Z);
        return minorX >= 0 && minorY >= 0 && minorZ >= 0 && determinant >= 0;
    }

    /// <summary>Adds the moments of one Gaussian less those of another with the same density and mean.</summary>
    /// <param name="from">The first ten moments of the one that is taken away.</param>
    /// <param name="to">Those of the one that is added.</param>
    /// <param name="moments">Receives the difference.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddDifference(ReadOnlySpan<double> from, ReadOnlySpan<double> to, Span<double> moments)
    {
        Span<Triple> before = stackalloc Triple[3];
        Span<Triple> after = stackalloc Triple[3];
        Covariance(from, before);
        Covariance(to, after);
        double density = to[0];
        ReadOnlySpan<double> velocity = [to[1] / density, to[2] / density, to[3] / density];
        (double From, double To)[] means = _means;
        means[0] = (1, 1);
        for (int i = 0; i < _steps.Length; i++)
        {
            ref readonly Step step = ref _steps[i];
            Triple a = before[step.Axis] * step.Powers;
            Triple b = after[step.Axis] * step.Powers;
            (double From, double To) g = means[step.G];
            (double From, double To) x = means[step.ByX];
            (double From, double To) y = means[step.ByY];
            (double From, double To) z = means[step.ByZ];
            double u = velocity[step.Axis];
            double first = (a.X * x.From) + (a.Y * y.From) + (a.Z * z.From) + (u * g.From);
            double second = (b.X * x.To) + (b.Y * y.To) + (b.Z * z.To) + (u * g.To);
            means[i + 1] = (first, second);
            moments[i + 1] += density * (second - first);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Covariance(ReadOnlySpan<double> m, Span<Triple> rows)
    {
        double perDensity = 1 / m[0];
        Triple u = perDensity * new Triple(m[1], m[2], m[3]);
        rows[0] = (perDensity * new Triple(m[4], m[5], m[6])) - (u.X * u);
        rows[1] = (perDensity * new Triple(m[5], m[7], m[8])) - (u.Y * u);
        rows[2] = (perDensity * new Triple(m[6], m[8], m[9])) - (u.Z * u);
    }

    /// <summary>A moment is that of v along an axis times the monomial g, whose derivatives are powers times others.</summary>
    private readonly record struct Step(int Axis, int G, int ByX, int ByY, int ByZ, Triple Powers);
}
