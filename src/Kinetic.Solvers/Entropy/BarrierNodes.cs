using System.Numerics;
using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Sweeps;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Entropy;

/// <summary>
/// The per-node half of <see cref="InteriorPoint"/>. A node has a value x and a slack z, both positive, that are driven toward
/// log x = p + offset + z and x·z = μ. Linearised, with t = p + offset − log x and an aim q for the second condition:
/// dx = x·δ, δ = (dp + t + q)/(1 + z), dz = q − z·(1 + δ). A node that the offset excludes has x = 0 and never moves.
/// </summary>
internal sealed class BarrierNodes(EntropyProblem problem)
{
    // No polynomial that doubles can hold would lift a node from below this.
    private const double Excluded = -1e60;
    private const double WidestGap = 1e9;

    private readonly AlignedBuffer _x = problem.Grid.NewField();
    private readonly AlignedBuffer _offset = problem.Grid.NewField();
    private readonly AlignedBuffer _z = problem.Grid.NewField();
    private readonly AlignedBuffer _t = problem.Grid.NewField();
    private readonly AlignedBuffer _q = problem.Grid.NewField();
    private readonly AlignedBuffer _delta = problem.Grid.NewField();
    private readonly AlignedBuffer _work = problem.Grid.NewField();
    private readonly GridSweep _sweep = problem.Grid.NewSweep(problem.Basis.Layout.Order + 1);
    private int _alive;

    public ReadOnlySpan<double> Values => _x.Span[..problem.Grid.Count];

    /// <summary>After <see cref="Linearise"/>, the field x/(1 + z) whose moments are the normal matrix.</summary>
    public ReadOnlySpan<double> Work => _work.Span[..problem.Grid.Count];

    /// <summary>Starts centred, with the same x·z at every node. False if every node is excluded.</summary>
    /// <param name="constant">The constant p that goes with this start.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Start(out double constant)
    {
        ReadOnlySpan<double> offset = problem.Penalty.Offset;
        offset.CopyTo(_offset.Span);
        double top = offset.IsEmpty ? 0 : double.NegativeInfinity;
        double bottom = offset.IsEmpty ? 0 : double.PositiveInfinity;
        foreach (double value in offset)
        {
            top = Math.Max(top, value);
            bottom = value > Excluded ? Math.Min(bottom, value) : bottom;
        }

        // A node grows only slowly once its slack dwarfs the gap, so the first gap covers the offset's range.
        double gap = Math.Clamp(top - bottom, 1, WidestGap);
        constant = 1 - gap - top;
        _alive = 0;
        Span<double> x = _x.Span;
        Span<double> z = _z.Span;
        for (int i = 0; i < x.Length; i++)
        {
            bool isAlive = i < problem.Grid.Count && (offset.IsEmpty || offset[i] > Excluded);
            z[i] = isAlive && !offset.IsEmpty ? gap + (top - offset[i]) : 1;
            x[i] = isAlive ? gap / z[i] : 0;
            _alive += isAlive ? 1 : 0;
        }

        return _alive > 0;
    }

    /// <summary>Prepares the predictor, whose aim is 0.</summary>
    /// <returns>The mean of x·z, the mass-weighted error of the first condition, and the highest p on a live node.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Gap, double DualError, double Highest) Linearise(GridPolynomial p)
    {
        _sweep.Evaluate(p, _t.Span[..problem.Grid.Count]);
        _q.Span.Clear();
        Span<Vector<double>> x = _x.Vectors();
        Span<Vector<double>> z = _z.Vectors();
        Span<Vector<double>> t = _t.Vectors();
        Span<Vector<double>> work = _work.Vectors();
        Span<Vector<double>> offset = _offset.Vectors();
        Vector<double> gap = default;
        Vector<double> error = default;
        Vector<double> mass = default;
        Vector<double> highest = new(double.NegativeInfinity);
        bool hasOffset = !problem.Penalty.Offset.IsEmpty;
        for (int i = 0; i < x.Length; i++)
        {
            Vector<long> alive = Vector.GreaterThan(x[i], Vector<double>.Zero);
            highest = Vector.MaxNative(highest, Vector.ConditionalSelect(alive, t[i], highest));
            Vector<double> logarithm = Vector.Log(Vector.ConditionalSelect(alive, x[i], Vector<double>.One));
            t[i] = Vector.ConditionalSelect(
                alive,
                (hasOffset ? t[i] + offset[i] : t[i]) - logarithm,
                Vector<double>.Zero
            );
            work[i] = x[i] / (Vector<double>.One + z[i]);
            gap += x[i] * z[i];
            error += work[i] * Vector.Abs(t[i] + z[i]);
            mass += x[i];
        }

        return (Vector.Sum(gap) / _alive, Vector.Sum(error) / Vector.Sum(mass), Largest(highest));
    }

    /// <summary>x + dx, or only dx, for dp = 0. What its moments lack is the right-hand side of the normal equations.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<double> ValuesIfPolynomialStays(bool onlyChange)
    {
        Span<Vector<double>> x = _x.Vectors();
        Span<Vector<double>> t = _t.Vectors();
        Span<Vector<double>> q = _q.Vectors();
        Span<Vector<double>> work = _work.Vectors();
        Span<Vector<double>> result = _delta.Vectors();
        for (int i = 0; i < x.Length; i++)
        {
            result[i] = (onlyChange ? default : x[i]) + (work[i] * (t[i] + q[i]));
        }

        return _delta.Span[..problem.Grid.Count];
    }

    /// <summary>Finds δ for a change of p, and returns the step length at which some x or z would reach 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Respond(GridPolynomial change)
    {
        _sweep.Evaluate(change, _delta.Span[..problem.Grid.Count]);
        Span<Vector<double>> x = _x.Vectors();
        Span<Vector<double>> z = _z.Vectors();
        Span<Vector<double>> t = _t.Vectors();
        Span<Vector<double>> q = _q.Vectors();
        Span<Vector<double>> delta = _delta.Vectors();
        Vector<double> fastestFall = default;
        for (int i = 0; i < x.Length; i++)
        {
            Vector<long> alive = Vector.GreaterThan(x[i], Vector<double>.Zero);
            delta[i] = Vector.ConditionalSelect(
                alive,
                (delta[i] + t[i] + q[i]) / (Vector<double>.One + z[i]),
                Vector<double>.Zero
            );
            Vector<double> fall = Vector.MaxNative(-delta[i], Vector<double>.One + delta[i] - (q[i] / z[i]));
            fastestFall = Vector.MaxNative(fastestFall, Vector.ConditionalSelect(alive, fall, Vector<double>.Zero));
        }

        return 1 / Largest(fastestFall);
    }

    /// <summary>The mean of x·z after a step of the predictor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double GapAfter(double length)
    {
        Span<Vector<double>> x = _x.Vectors();
        Span<Vector<double>> z = _z.Vectors();
        Span<Vector<double>> delta = _delta.Vectors();
        Vector<double> gap = default;
        for (int i = 0; i < x.Length; i++)
        {
            gap +=
                x[i]
                * z[i]
                * (Vector<double>.One + (length * delta[i]))
                * (new Vector<double>(1 - length) - (length * delta[i]));
        }

        return Vector.Sum(gap) / _alive;
    }

    /// <summary>Prepares the corrector: aims x·z at <paramref name="gap"/>, less a share of the predictor's second-order term.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AimAt(double gap, double trust)
    {
        Span<Vector<double>> x = _x.Vectors();
        Span<Vector<double>> z = _z.Vectors();
        Span<Vector<double>> q = _q.Vectors();
        Span<Vector<double>> delta = _delta.Vectors();
        for (int i = 0; i < x.Length; i++)
        {
            Vector<double> aim =
                (new Vector<double>(gap) / x[i]) + (trust * delta[i] * z[i] * (Vector<double>.One + delta[i]));
            q[i] = Vector.ConditionalSelect(Vector.GreaterThan(x[i], Vector<double>.Zero), aim, z[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(double length)
    {
        Span<Vector<double>> x = _x.Vectors();
        Span<Vector<double>> z = _z.Vectors();
        Span<Vector<double>> q = _q.Vectors();
        Span<Vector<double>> delta = _delta.Vectors();
        for (int i = 0; i < x.Length; i++)
        {
            z[i] += length * (q[i] - (z[i] * (Vector<double>.One + delta[i])));
            x[i] *= Vector<double>.One + (length * delta[i]);
        }
    }

    private static double Largest(Vector<double> values)
    {
        double largest = values[0];
        for (int i = 1; i < Vector<double>.Count; i++)
        {
            largest = Math.Max(largest, values[i]);
        }

        return largest;
    }
}
