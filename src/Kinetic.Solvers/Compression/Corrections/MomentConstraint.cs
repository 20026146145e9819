using System.Numerics;
using System.Runtime.CompilerServices;
using Kinetic.Native;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Sweeps;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Grids.Equilibria;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Compression.Corrections;

/// <summary>
/// Holds the moments of an original, and finds the correction that gives them to an approximation of it.
/// </summary>
internal sealed class MomentConstraint
{
    // The promise is 1e-12. The margin is for expanding on other hardware, and for the round-off of whoever checks.
    public const double Exact = 5e-13;
    public const double Aim = 1e-13;

    // The rescue touches five more arrays, which large grids cannot spare.
    private const int MostRescuedNodes = 1 << 22;

    private readonly EntropyProblem _problem;
    private readonly EntropySolver _solver;
    private readonly Solution _solution;
    private readonly StepCounter _counter = new();
    private readonly NormalEquations _equations;
    private readonly ProductBasis _weighted;
    private readonly GridSweep _sweep;
    private readonly Measurement _measured;
    private readonly AlignedBuffer _corrected;
    private readonly double[] _moments;
    private readonly double[] _residual;

    public MomentConstraint(VelocityGrid grid, int order, Lapack lapack)
    {
        Guard.Memory(grid, arrays: 4);
        _problem = new EntropyProblem(grid, Guard.Order(order));
        _solver = new EntropySolver(_problem, lapack, _counter);
        _solution = new Solution(grid, order);
        _equations = new NormalEquations(_problem.Count, lapack);
        _weighted = grid.NewBasis(2 * order);
        _sweep = grid.NewSweep((2 * order) + 4);
        _measured = new Measurement(grid, order);
        _corrected = grid.NewField();
        _moments = new double[_problem.Count];
        _residual = new double[_problem.Count];
    }

    /// <summary>At unit density.</summary>
    public EntropyProblem Problem => _problem;

    public VelocityGrid Grid => _problem.Grid;

    public MomentLayout Layout => _problem.Basis.Layout;

    /// <summary>The variables of every p here.</summary>
    public ref readonly Frame Frame => ref _problem.Basis.Frame;

    public FieldRange Range { get; private set; }

    /// <summary>Σ Δv·|f| of the original on the scaled axes.</summary>
    public double Unit { get; private set; }

    /// <summary>Whether the original has negative values, so that its approximation may have them too.</summary>
    public bool MayBeSigned => Range.Least < 0;

    /// <summary>
    /// Whether any negative values are mere noise, so that a non-negative approximation is worth trying.
    /// </summary>
    public bool MayBePositive => !Range.IsSigned;

    /// <summary>
    /// Takes in an original. False if it is zero, or so near the ends of the doubles that only a copy keeps its
    /// moments.
    /// </summary>
    /// <exception cref="ArgumentException">A value is not finite.</exception>
    public bool Read(ReadOnlySpan<double> f)
    {
        Guard.Field(f, Grid);
        Range = Guard.Finite(f, Grid);
        if (Range.Peak is < Limits.Tiny or > Limits.Huge)
        {
            return false;
        }

        _counter.Begin();
        Measurement measured = _measured.OfMagnitudes(_sweep, f);
        Unit = measured.Achieved[0];
        Frame frame = new(Grid, new Bulk(measured.Achieved));
        measured = MayBeSigned ? Measure(f, signed: true) : measured;
        measured.Achieved[.._moments.Length].CopyTo(_moments);
        Fields.Scale(_moments, 1 / Unit, _residual);
        _problem.Pose(_residual, frame);
        return true;
    }

    /// <summary>The moments of a field in the original's units, which last until the next measurement.</summary>
    public Measurement Measure(ReadOnlySpan<double> values, bool signed) => _measured.Of(_sweep, values, signed);

    public double ErrorOf(Measurement measured) => measured.Error(_moments);

    /// <summary>The p for which max(prior, 0)·exp(p) has the moments; or nothing if there is none.</summary>
    public ReadOnlySpan<double> FitExponential(ReadOnlySpan<double> prior, bool rescue)
    {
        double scale = _problem.Penalty.Apply(0, prior);
        if (Solve(rescue) is not Solution solution)
        {
            return [];
        }

        // The problem is at unit density and its prior near 1; the answer is in the data's units.
        solution.AsPolynomial()[0] += Math.Log(Unit * scale);
        return solution.Multipliers;
    }

    /// <summary>Solves the problem under its penalty, starting from the prior. Null if that fails.</summary>
    public Solution? Solve(bool rescue) =>
        _solver.Attempt(_solution, Aim, fromPrior: true, givesUpEarly: false)
        || (rescue && Grid.Count <= MostRescuedNodes && _solver.Rescue(_solution, Aim, fromPrior: true))
            ? _solution
            : null;

    /// <summary>Solves it again from a solution, after the penalty has changed.</summary>
    public Solution? SolveFrom(Solution start, bool rescue) =>
        _solver.Refine(start, Aim) ? start
        : rescue ? Solve(rescue)
        : null;

    /// <summary>Prepares linear corrections of the form |weight|·p, with the weight in the original's units.</summary>
    public bool TryLinearise(ReadOnlySpan<double> weight, out CholeskyFactor factor)
    {
        ProductBasis table = _weighted;
        _problem.Basis.Tabulate(table);
        _sweep.SumMagnitudes(weight, table);
        Fields.Scale(table.Sums.Span, 1 / Unit, table.Sums.Span);
        _problem.FixNoisy(limit: EntropySolver.MostNoise);
        return _equations.TryFactorise(table, _problem.Unknowns, out factor);
    }

    /// <summary>The p whose linear correction supplies what a field lacks.</summary>
    public ReadOnlySpan<double> Correction(Measurement measured, in CholeskyFactor factor)
    {
        ShortVector.Combine(_moments, -1, measured.Achieved, _residual);
        Fields.Scale(_residual, 1 / Unit, _residual);
        _problem.Basis.Standardise(_residual);
        factor.Solve(_residual);
        return _residual;
    }

    /// <summary>Replaces T by the T + |T|·p that has the moments, and returns p; or nothing if there is none.</summary>
    public ReadOnlySpan<double> FitLinear(AlignedBuffer field)
    {
        Span<double> y = _solution.AsPolynomial();
        Span<double> values = field.Span[..Grid.Count];
        Span<double> corrected = _corrected.Span[..Grid.Count];
        y.Clear();
        Measurement measured = Measure(values, signed: true);
        double error = ErrorOf(measured);
        if (error <= Aim || !TryLinearise(values, out CholeskyFactor factor))
        {
            return error <= Aim ? y : [];
        }

        // The Hessian is ill-conditioned, so each solve gains only some of the digits.
        for (int step = 0; step < 12 && error > Aim; step++)
        {
            ShortVector.AddScaled(1, Correction(measured, factor), y);
            _sweep.Evaluate(_problem.Basis.Polynomial(y), corrected);
            ApplyLinear(field.Vectors(), _corrected.Vectors());
            measured = Measure(corrected, signed: true);
            error = ErrorOf(measured);
        }

        corrected.CopyTo(values);
        return error <= Exact ? y : [];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ApplyLinear(ReadOnlySpan<Vector<double>> t, Span<Vector<double>> p)
    {
        for (int i = 0; i < p.Length; i++)
        {
            p[i] = t[i] + (Vector.Abs(t[i]) * p[i]);
        }
    }
}
