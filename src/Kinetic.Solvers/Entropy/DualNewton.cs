using System.Runtime.CompilerServices;
using Kinetic.Native;
using Kinetic.Simd.Kernels;

namespace Kinetic.Solvers.Entropy;

/// <summary>
/// Newton's method with Armijo backtracking on the convex dual Σ Δv·f − y·M: phase 3 of the paper's Algorithms 1 and 2.
/// </summary>
internal sealed class DualNewton(int count, Lapack lapack, StepCounter? counter, Profiler? profiler = null)
{
    // About thirty halvings.
    private const double ShortestStep = 1e-9;

    // After a rise this great, the step is quartered and not halved.
    private const double Overshoot = 1e8;

    private const double Armijo = 1e-4;

    private readonly NormalEquations _equations = new(count, lapack, profiler);
    private readonly double[] _moments = new double[count];
    private readonly double[] _gradient = new double[count];
    private readonly double[] _step = new double[count];
    private readonly double[] _trial = new double[count];

    /// <summary>Improves the multipliers until the dual accepts them.</summary>
    /// <returns><see cref="Verdict.Continue"/> if the budget's steps ran out first.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Verdict Minimise<TDual>(ref TDual dual, Span<double> y, NewtonBudget budget)
        where TDual : IDual, allows ref struct => Iterate(ref dual, y, dual.Evaluate(y, _moments), budget);

    /// <summary>The same, from multipliers whose mass and first step are already known.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Verdict Resume<TDual>(ref TDual dual, Span<double> y, double mass, in NewtonStep step, NewtonBudget budget)
        where TDual : IDual, allows ref struct
    {
        DualPoint point = new() { Mass = mass };
        return Backtrack(ref dual, y, step, budget, ref point) > 0
            ? Iterate(ref dual, y, point, budget)
            : Verdict.Stalled;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Verdict Iterate<TDual>(ref TDual dual, Span<double> y, DualPoint point, NewtonBudget budget)
        where TDual : IDual, allows ref struct
    {
        double halvings = budget.Halvings;
        for (int steps = 0; steps < budget.Steps; steps++)
        {
            if (!(point.Mass > 0 && double.IsFinite(point.Mass)))
            {
                return Verdict.Stalled;
            }

            ShortVector.Combine(dual.Target, -1, _moments, _gradient);
            if (dual.IsSolved(y, _gradient))
            {
                return Verdict.Solved;
            }

            if (
                counter?.TryStep() == false
                || !_equations.TryFactorise(point.Hessian, dual.Unknowns, out CholeskyFactor factor)
            )
            {
                return Verdict.Stalled;
            }

            _gradient.CopyTo(_step, 0);
            factor.Solve(_step);
            NewtonStep step = new(_step, ShortVector.Dot(_gradient, _step), factor);
            Verdict verdict = dual.Judge(y, step);
            if (verdict != Verdict.Continue)
            {
                return verdict;
            }

            double length = Backtrack(ref dual, y, step, budget, ref point);
            halvings += Math.Log2(length);
            if (length == 0 || halvings < 0)
            {
                return Verdict.Stalled;
            }
        }

        return Verdict.Continue;
    }

    /// <summary>Moves the multipliers and their point along a step. Returns how much of it was taken.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Backtrack<TDual>(
        ref TDual dual,
        Span<double> y,
        in NewtonStep step,
        NewtonBudget budget,
        ref DualPoint point
    )
        where TDual : IDual, allows ref struct
    {
        double gain = ShortVector.Dot(step.Change, dual.Target);

        double shortest = budget.Halvings < 30 ? Math.ScaleB(0.5, -(int)budget.Halvings) : ShortestStep;
        for (double length = 1; length > shortest; )
        {
            ShortVector.Combine(y, length, step.Change, _trial);
            DualPoint trial = dual.Evaluate(_trial, _moments);
            double rise = trial.Mass - point.Mass - (length * gain);

            // Near the optimum the true decrease is below the noise of the mass, and a test without slack would stall.
            if (rise <= (trial.Noise * point.Mass) - (Armijo * length * step.Decrement))
            {
                _trial.CopyTo(y);
                point = trial;
                return length;
            }

            // A huge rise is the polynomial blowing up in a corner of the grid, which halving would take long to undo.
            length *= rise < Overshoot ? 0.5 : 0.25;
        }

        return 0;
    }
}
