using System.Runtime.CompilerServices;
using Kinetic.Native;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Closure.Stages;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Closure.Whole;

/// <summary>
/// Gives a cell a new linearisation: Newton's method, which stops as soon as a sweep is near enough to the cell. Distances here
/// are in ranges, and a linearisation's range is the root of its limit.
/// </summary>
internal sealed class Relinearisation(SparseEntropicQuadrature exact, Linearisation stored, Lapack lapack)
{
    // A cell that has drifted out of its linearisation will drift on. A linearisation this far ahead lasts nearly twice as long.
    private const double Extrapolation = 0.85;

    // Where faint tails make exp(δp) overshoot, extrapolating costs further sweeps. Each time, the cell gives up some of it.
    private const float DampingGained = 0.5f;
    private const float DampingLost = 0.15f;
    private const float MostDamping = 1.1f;

    // After a longer move, extrapolating would only risk a second sweep.
    private const double LongestDrift = 3;

    // At a fine tolerance, a cell that moves this far in a step is better off with the exact solve's extrapolation.
    private const double LongestRun = 10;

    // Above these, the rounding of a single-precision sweep shows in neither the fluxes nor the decrement.
    private const double CoarseTolerance = 5e-5;
    private const double CoarseLimit = 1e-7;

    private static readonly NewtonBudget Budget = new(Steps: 40, Halvings: 60);

    private readonly EntropyProblem _problem = exact.Problem;
    private readonly SweptMoments _table = exact.Solution.Table;
    private readonly DualNewton _newton = new(exact.Problem.Count, lapack, exact.Counter, exact.Problem.Profiler);
    private readonly NormalEquations _equations = new(exact.Problem.Count, lapack, exact.Problem.Profiler);
    private readonly AlignedBuffer _draft = new(stored.StateLength);
    private readonly double[] _y = new double[exact.Problem.Count];
    private readonly double[] _step = new double[exact.Problem.Count];
    private readonly double[] _ratios = new double[exact.Problem.Count];

    /// <summary>Replaces a linearisation that is too far from a cell. False, spoiling the state, if it needs an exact solve.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryRenew(ScaledCell cell, in LinearStep step, FlowState state)
    {
        LinearisationHeader old = state.Header;
        Frame frame = cell.Frame;
        _problem.Pose(cell.Target, frame);
        double drift = Math.Sqrt(step.Decrement / old.Limit);
        bool isRunning = stored.Tolerance < CoarseTolerance && drift > 2 * LongestRun && old.Damping == MostDamping;
        if (_problem.HasNoisyMoments || isRunning || !(step.Decrement < 100))
        {
            return false;
        }

        double length = drift is > 1 and < LongestDrift ? 1 + ((Extrapolation - old.Damping) / drift) : 1;
        double mass = stored.GetChange(step, state, _step);
        Fields.Scale(_step, length, _step);
        state.Multipliers.CopyTo(_y);
        Reframe(old.Frame, frame);
        _problem.Penalty.Apply(0, default);
        _problem.FixOdd(_y, 1e-10);
        Precision precision =
            stored.Tolerance >= CoarseTolerance && old.Limit >= CoarseLimit ? Precision.Single : Precision.Double;

        // If the solve is cancelled midway, the state must not pass for a linearisation.
        state.Forget();
        Dual dual = new(_problem, _table, precision, stored, state);
        if (
            _newton.Resume(ref dual, _y, mass, new NewtonStep(_step, step.Decrement, default), Budget) != Verdict.Solved
        )
        {
            return false;
        }

        state.Header.Damping = Math.Clamp(
            old.Damping + (dual.Sweeps > 1 ? DampingGained : -DampingLost),
            0,
            MostDamping
        );
        stored.WriteChecksum(state);
        return true;
    }

    /// <summary>Stores the linearisation of a cell that was solved exactly, unless it would be of no use.</summary>
    /// <param name="before">The cell's moments a step earlier on the scaled axes, or empty.</param>
    /// <param name="state">It is left as it is on failure.</param>
    public bool TryStore(ReadOnlySpan<double> before, FlowState state)
    {
        Solution solution = exact.Solution;
        if (solution.IsNodal || _problem.HasNoisyMoments || !_problem.Penalty.Offset.IsEmpty)
        {
            return false;
        }

        ShortVector.Combine(solution.Multipliers, solution.IsCorrected ? -1 : 0, solution.Correction, _y);
        if (!solution.IsCertified)
        {
            _problem.FreeAll();
            _problem.Sweep(_y, _table);
        }

        FlowState draft = new(_draft.Span, _y.Length);
        if (
            !_equations.TryFactorise(_table.Moments, _problem.AllUnknowns, out CholeskyFactor factor)
            || !stored.TryWrite(_table, _y, factor.Lower, draft)
        )
        {
            return false;
        }

        double longest = LongestRun * LongestRun * draft.Header.Limit;
        if (stored.Tolerance < CoarseTolerance && !before.IsEmpty && stored.StepTo(before, draft).Decrement > longest)
        {
            return false;
        }

        draft.Values.CopyTo(state.Values);
        stored.WriteChecksum(state);
        return true;
    }

    // The old ξ is ratio·(the new ξ + shift).
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Reframe(in Frame from, in Frame to)
    {
        MomentLayout layout = _problem.Basis.Layout;
        layout.Monomials(
            to.Scale[0] / from.Scale[0],
            to.Scale[1] / from.Scale[1],
            to.Scale[2] / from.Scale[2],
            _ratios
        );
        for (int i = 0; i < _ratios.Length; i++)
        {
            _y[i] *= _ratios[i];
            _step[i] *= _ratios[i];
        }

        for (int axis = 0; axis < 3; axis++)
        {
            double shift = (to.Centre[axis] - from.Centre[axis]) / to.Scale[axis];
            if (shift != 0)
            {
                layout.ShiftCoefficients(_y, axis, shift);
                layout.ShiftCoefficients(_step, axis, shift);
            }
        }
    }

    /// <summary>The cell's dual, minimised until a linearisation near enough to the cell is in its state.</summary>
    private ref struct Dual(
        EntropyProblem problem,
        SweptMoments table,
        Precision precision,
        Linearisation stored,
        FlowState state
    ) : IDual
    {
        private readonly FlowState _state = state;

        public int Sweeps { get; private set; }

        public readonly ReadOnlySpan<double> Target => problem.StandardTarget;

        // The linearisation must hold for whatever the cell becomes, so even a symmetric cell has them all.
        public readonly Unknowns Unknowns => problem.AllUnknowns;

        public DualPoint Evaluate(ReadOnlySpan<double> multipliers, Span<double> moments)
        {
            Sweeps++;
            return problem.Evaluate(multipliers, table, precision, moments);
        }

        public readonly bool IsSolved(ReadOnlySpan<double> multipliers, ReadOnlySpan<double> gradient) => false;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public readonly Verdict Judge(Span<double> multipliers, in NewtonStep step)
        {
            if (!(step.Decrement <= stored.Limit(step.Factor.Lower)))
            {
                return Verdict.Continue;
            }

            return !stored.TryWrite(table, multipliers, step.Factor.Lower, _state) ? Verdict.Stalled
                : stored.StepTo(problem.Target, _state).IsAccurate ? Verdict.Solved
                : Verdict.Continue;
        }
    }
}
