using System.Runtime.CompilerServices;
using Kinetic.Native;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Closure.Stages;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Closure.Flows;

/// <summary>
/// Gives a cell a new table: Newton's method, which stops as soon as a sweep's table serves the cell. Distances here
/// are in ranges, and a table's range is the root of its limit.
/// </summary>
internal sealed unsafe class TableRenewal(
    SparseEntropicQuadrature exact,
    StoredTable stored,
    TableWriter writer,
    TableReader reader,
    double tolerance,
    Lapack lapack
)
{
    // A cell that has drifted out of its table will drift on. A table this far ahead lasts nearly twice as long.
    private const double Lead = 0.85;

    // Where faint tails make exp(δp) overshoot, a lead costs further sweeps. Each time, the cell gives up some of it.
    private const double CautionGained = 0.5;
    private const double CautionLost = 0.15;
    private const double MostCaution = 1.1;

    // After a longer move, a lead would only risk a second sweep.
    private const double LongestDrift = 3;

    // At a fine tolerance, a cell that moves this far in a step is better off with the exact solve's extrapolation.
    private const double LongestRun = 10;

    // Above these, the rounding of a single-precision sweep shows in neither the fluxes nor the decrement.
    private const double CoarseTolerance = 5e-5;
    private const double CoarseLimit = 1e-7;

    private static readonly NewtonBudget Budget = new(Steps: 40, Halvings: 60);

    private readonly EntropyProblem _problem = exact.Problem;
    private readonly MomentTable _table = exact.Solution.Table;
    private readonly DualNewton _newton = new(exact.Problem.Count, lapack, exact.Counter, exact.Problem.Profiler);
    private readonly NormalEquations _equations = new(exact.Problem.Count, lapack, exact.Problem.Profiler);
    private readonly AlignedBuffer _draft = new(stored.Length);
    private readonly double[] _y = new double[exact.Problem.Count];
    private readonly double[] _step = new double[exact.Problem.Count];
    private readonly double[] _ratios = new double[exact.Problem.Count];

    /// <summary>Replaces a table that no longer serves a cell. False, spoiling the state, if it needs an exact solve.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryRenew(ScaledCell cell, in TableStep step, double* state)
    {
        TableHeader old = *(TableHeader*)state;
        Frame frame = cell.Frame;
        _problem.Pose(cell.Target, frame);
        double drift = Math.Sqrt(step.Decrement / old.Limit);
        bool isRunning = tolerance < CoarseTolerance && drift > 2 * LongestRun && old.Caution == MostCaution;
        if (_problem.HasNoisyMoments || isRunning || !(step.Decrement < 100))
        {
            return false;
        }

        ReadOnlySpan<int> unknowns = _problem.AllUnknowns.Indices;
        double length = drift is > 1 and < LongestDrift ? 1 + ((Lead - old.Caution) / drift) : 1;
        new ReadOnlySpan<double>(state + stored.Multipliers, _y.Length).CopyTo(_y);
        for (int i = 0; i < unknowns.Length; i++)
        {
            _step[unknowns[i]] = length * step.Change[i];
        }

        Reframe(old.Frame, frame);
        _problem.Penalty.Apply(0, default);
        _problem.FixOdd(_y, 1e-10);
        Precision precision =
            tolerance >= CoarseTolerance && old.Limit >= CoarseLimit ? Precision.Single : Precision.Double;
        Dual dual = new(_problem, _table, precision, writer, reader, state);
        if (
            _newton.Resume(ref dual, _y, state[stored.Whole], new NewtonStep(_step, step.Decrement, default), Budget)
            != Verdict.Solved
        )
        {
            return false;
        }

        ((TableHeader*)state)->Caution = Math.Clamp(
            old.Caution + (dual.Sweeps > 1 ? CautionGained : -CautionLost),
            0,
            MostCaution
        );
        stored.Seal(state);
        return true;
    }

    /// <summary>Stores the table of a cell that was solved exactly, unless it would not serve.</summary>
    /// <param name="before">The cell's moments a step earlier on the scaled axes, or empty.</param>
    /// <param name="state">It is left as it is on failure.</param>
    public bool TryStore(ReadOnlySpan<double> before, double* state)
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

        double* draft = _draft.Pointer;
        if (
            !_equations.TryFactorise(_table.Moments, _problem.AllUnknowns, out CholeskyFactor factor)
            || !writer.TryWrite(_table, _y, factor.Lower, draft)
        )
        {
            return false;
        }

        double longest = LongestRun * LongestRun * ((TableHeader*)draft)->Limit;
        if (tolerance < CoarseTolerance && !before.IsEmpty && reader.StepTo(before, draft).Decrement > longest)
        {
            return false;
        }

        _draft.Span.CopyTo(new Span<double>(state, stored.Length));
        stored.Seal(state);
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

    /// <summary>The cell's dual, minimised until a table that serves the cell is in its state.</summary>
    private struct Dual(
        EntropyProblem problem,
        MomentTable table,
        Precision precision,
        TableWriter writer,
        TableReader reader,
        double* state
    ) : IDual
    {
        public int Sweeps { get; private set; }

        public readonly ReadOnlySpan<double> Target => problem.StandardTarget;

        // The table must serve whatever the cell becomes, so even a symmetric cell has them all.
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
            if (!(step.Decrement <= writer.Limit(step.Factor.Lower)))
            {
                return Verdict.Continue;
            }

            return !writer.TryWrite(table, multipliers, step.Factor.Lower, state) ? Verdict.Stalled
                : reader.StepTo(problem.Target, state).IsServed ? Verdict.Solved
                : Verdict.Continue;
        }
    }
}
