using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Kinetic.Solvers.Grids.Equilibria;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Closure.Flows;

/// <summary>Where the far tail of a table's f is: the mean and the spread of ξ under the weight |ξ|^(2·order − 2)·f.</summary>
internal struct Tail
{
    public PerAxis Mean;
    public PerAxis Spread;
}

/// <summary>
/// Watches for a 1 + δp that turns a faint, fast population negative. The decrement hardly sees one, but it carries
/// much of the highest moments, and would make the cell downwind infeasible. It looks at eight points in the tail.
/// </summary>
internal sealed unsafe class TailProbe((int A, int B, int C)[] terms, int order)
{
    private const float MostLoss = 0.7f;

    // Above order 4, δp can turn negative between and beyond the points. So they lie further out, and a gain counts too.
    private readonly float _spreads = order > 4 ? 1.5f : 1;
    private readonly float _mostGain = order > 4 ? MostLoss : float.PositiveInfinity;

    // The terms of (x² + y² + z²)^(order − 1).
    private readonly (int A, int B, int C, double Factor)[] _weight =
    [
        .. from p in MomentLayout.Of(order - 1).Powers
        where p.A + p.B + p.C == order - 1
        select (2 * p.A, 2 * p.B, 2 * p.C, Factorial(order - 1) / (Factorial(p.A) * Factorial(p.B) * Factorial(p.C))),
    ];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Tail Find(ReadOnlySpan<double> whole, FluxMoments layout)
    {
        double mass = 0;
        Tail tail = default;
        foreach ((int a, int b, int c, double factor) in _weight)
        {
            int at = layout.IndexInWhole(a, b, c);
            mass += factor * whole[at];
            tail.Mean[0] += factor * whole[at + 1];
            tail.Spread[0] += factor * whole[at + 2];
            tail.Mean[1] += factor * whole[layout.IndexInWhole(a, b + 1, c)];
            tail.Spread[1] += factor * whole[layout.IndexInWhole(a, b + 2, c)];
            tail.Mean[2] += factor * whole[layout.IndexInWhole(a, b, c + 1)];
            tail.Spread[2] += factor * whole[layout.IndexInWhole(a, b, c + 2)];
        }

        for (int axis = 0; axis < 3 && mass > 0; axis++)
        {
            double mean = tail.Mean[axis] / mass;
            tail.Mean[axis] = mean;
            tail.Spread[axis] = Math.Sqrt(Math.Max((tail.Spread[axis] / mass) - (mean * mean), 0));
        }

        return tail;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public bool KeepsTail(in Tail tail, float* change)
    {
        Vector256<float> x = Points(tail, 0, Vector256.Create(-1f, 1, -1, 1, -1, 1, -1, 1));
        Vector256<float> y = Points(tail, 1, Vector256.Create(-1f, -1, 1, 1, -1, -1, 1, 1));
        Vector256<float> z = Points(tail, 2, Vector256.Create(-1f, -1, -1, -1, 1, 1, 1, 1));
        Vector256<float>* powers = stackalloc Vector256<float>[3 * (order + 1)];
        powers[0] = powers[1] = powers[2] = Vector256<float>.One;
        for (int k = 3; k <= 3 * order; k += 3)
        {
            powers[k] = powers[k - 3] * x;
            powers[k + 1] = powers[k - 2] * y;
            powers[k + 2] = powers[k - 1] * z;
        }

        Vector256<float> sum = default;
        foreach ((int a, int b, int c) in terms)
        {
            sum += powers[3 * a] * powers[(3 * b) + 1] * (powers[(3 * c) + 2] * *change++);
        }

        return Vector256.GreaterThanAll(sum, Vector256.Create(-MostLoss))
            && Vector256.LessThanAll(sum, Vector256.Create(_mostGain));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<float> Points(in Tail tail, int axis, Vector256<float> signs) =>
        Vector256.Create((float)tail.Mean[axis]) + (signs * (_spreads * (float)tail.Spread[axis]));

    private static double Factorial(int n) => n < 2 ? 1 : n * Factorial(n - 1);
}
