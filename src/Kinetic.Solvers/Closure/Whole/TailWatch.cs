using System.Runtime.CompilerServices;
using Kinetic.Simd.Tails;
using Kinetic.Solvers.Entropy;

namespace Kinetic.Solvers.Closure.Whole;

/// <summary>
/// The decrement weighs δp by f₀, so it hardly sees a faint, fast population, which can carry most of the highest
/// fluxes. This bounds the term that is left out, f₀·(exp(δp) − 1 − δp), as those fluxes weigh it.
/// </summary>
/// <remarks>
/// It is usually enough to look at the sixteen nodes where that term grows soonest. But a population that is pressed
/// against the grid's edge can be so narrow that δp at one node says nothing about the next. With one of those, the
/// decrement alone must bound the term, or else the moments must have moved too little to have changed that population.
/// </remarks>
internal sealed class TailWatch
{
    /// <summary>The floats that it keeps in a state: the nodes, and the decrement up to which they are enough.</summary>
    public const int Length = TailPoints.Length + 1;

    // In roots of the tolerance: the term left out at one node; a loss too faint to count; and a slight move of the moments.
    private const double Neglected = 5;
    private const double Faint = 0.5;
    private const double SlightMove = 1.5;

    // A population that 1 + δp nearly removes would make the cell downwind infeasible, however good its flux.
    private const float MostLoss = 0.7f;

    private readonly double _slightMove;
    private readonly TailScan _scan;
    private readonly TailPoints _points;
    private readonly TailRule _rule;
    private readonly (double First, double Last)[] _extents;
    private readonly (double PerScale, double Least)[] _volumes;

    public TailWatch(EntropyProblem problem, double tolerance)
    {
        VelocityAxis[] axes = [problem.Grid.X, problem.Grid.Y, problem.Grid.Z];
        int order = problem.Basis.Layout.Order;
        (int A, int B, int C)[] powers = problem.Basis.Layout.Powers;
        Term[] terms = Array.ConvertAll(problem.AllUnknowns.Indices.ToArray(), i => new Term(
            powers[i].A,
            powers[i].B,
            powers[i].C,
            i
        ));
        _extents = Array.ConvertAll(axes, axis => (axis.ScaledNodes[0], axis.ScaledNodes[^1]));
        _scan = new TailScan(Array.ConvertAll(axes, axis => axis.ScaledNodes.ToArray()), order, terms);
        _points = new TailPoints(_extents, terms);
        double root = Math.Sqrt(tolerance);
        _slightMove = SlightMove * root;
        _rule = new TailRule(order, 0, (float)Math.Log(Neglected * root), MostLoss, (float)Math.Log(Faint * root));

        // A node stands for a population about as wide as the gas, or for its own weight if that is more.
        _volumes = Array.ConvertAll(axes, axis =>
        {
            double[] weights = axis.ScaledWeights.ToArray();
            double extent = axis.ScaledNodes[^1] - axis.ScaledNodes[0];
            return (extent > 0 ? weights.Sum() / extent : 0, weights.Max());
        });
    }

    /// <summary>Writes what to watch for a state's multipliers.</summary>
    public void Find(FlowState state, Span<float> watched)
    {
        TailRule rule = RuleFor(state.Header.Frame);
        Span<TailNode> heaviest = stackalloc TailNode[TailScan.Octants];
        Span<TailNode> nearest = stackalloc TailNode[TailScan.Octants];
        _scan.Find(PolynomialOf(state), rule, heaviest, nearest);
        _points.Store(heaviest, nearest, watched);

        // Within a population, the term left out is at most the decrement times |ξ|^(order + 1)/2.
        float logEnough = 0;
        foreach (TailNode node in heaviest)
        {
            float logWeight = (rule.Order + 1) * node.LogRadius;
            if (node.P + rule.LogVolume + logWeight > rule.LogNeglected && IsAtEdge(node))
            {
                logEnough = Math.Min(logEnough, rule.LogNeglected - logWeight);
            }
        }

        watched[TailPoints.Length] = 2 * MathF.Exp(logEnough);
    }

    /// <param name="state">The state.</param>
    /// <param name="watched">What <see cref="Find"/> wrote.</param>
    /// <param name="change">The coefficients of δp.</param>
    /// <param name="decrement">Its decrement.</param>
    /// <param name="move">The largest change of a standardised moment, over the largest such moment.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Allows(
        FlowState state,
        ReadOnlySpan<float> watched,
        ReadOnlySpan<float> change,
        double decrement,
        double move
    )
    {
        return (decrement <= watched[TailPoints.Length] || move <= _slightMove)
            && _points.Allow(watched, PolynomialOf(state), change, RuleFor(state.Header.Frame));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static FramedPolynomial PolynomialOf(FlowState state) =>
        new(state.Multipliers, state.Header.Frame.Centre, state.Header.Frame.Scale);

    private bool IsAtEdge(in TailNode node) => IsAtEnd(0, node.X) || IsAtEnd(1, node.Y) || IsAtEnd(2, node.Z);

    private bool IsAtEnd(int axis, double v) => (v == _extents[axis].First) != (v == _extents[axis].Last);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private TailRule RuleFor(in Frame frame)
    {
        double volume = 1;
        for (int axis = 0; axis < 3; axis++)
        {
            volume *= double.MaxNative(_volumes[axis].PerScale * frame.Scale[axis], _volumes[axis].Least);
        }

        return _rule with
        {
            LogVolume = TailRule.RoughLog((float)volume),
        };
    }
}
