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
internal sealed class MomentKeeper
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

    public MomentKeeper(VelocityGrid grid, int order, Lapack lapack)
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

    /// <summary>The p of the last fit.</summary>
    public ReadOnlySpan<double> Coefficients => _solution.Multipliers;

    /// <summary>
    /// Takes in an original. False if it is zero, or so near the ends of the doubles that only a copy keeps its
    /// moments.
    /// </summary>
    /// <exception cref="ArgumentException">A value is not finite.</exception>
    public bool Read(ReadOnlySpan<double> f)
    {
        Guard.Field(f, Grid);
        Range = Guard.Finite(f, Grid);
        if (Range.Peak is < 1e-280 or > 1e280)
        {
            return false;
        }

        _counter.Begin();
        _sweep.SumMagnitudes(f, _measured.Basis);
        _measured.Read();
        Unit = _measured.Achieved[0];
        Frame frame = new(Grid, new Bulk(_measured.Achieved));
        if (MayBeSigned)
        {
            _measured.Measure(_sweep, f);
        }

        _measured.Achieved[.._moments.Length].CopyTo(_moments);
        Fields.Scale(_moments, 1 / Unit, _residual);
        _problem.Pose(_residual, frame);
        return true;
    }

    /// <summary>The moment error of a field in the original's units.</summary>
    public double MomentError(ReadOnlySpan<double> values, bool signed)
    {
        if (signed)
        {
            _measured.Measure(_sweep, values);
        }
        else
        {
            _sweep.Sum(values, _measured.Basis);
            _measured.Read();
        }

        return _measured.Error(_moments);
    }

    /// <summary>Finds the p for which max(prior, 0)·exp(p) has the moments.</summary>
    public bool FitExponential(ReadOnlySpan<double> prior, bool rescue)
    {
        double scale = _problem.Penalty.Apply(0, prior);
        if (!Solve(rescue))
        {
            return false;
        }

        // The problem is at unit density and its prior near 1; the answer is in the data's units.
        _solution.AsPolynomial()[0] += Math.Log(Unit * scale);
        return true;
    }

    /// <summary>Writes f·exp(p − λ/f), solved again on the nodes where that is at least ε·f.</summary>
    public bool FitSparse(ReadOnlySpan<double> f, double lambda, double threshold, bool rescue, AlignedBuffer result)
    {
        Span<double> values = result.Span[..Grid.Count];
        _problem.Penalty.SetWeight(f, 1 / Unit);
        _problem.Penalty.Apply(lambda / Unit, f);
        if (!Solve(rescue))
        {
            return false;
        }

        _problem.Expand(_solution, values);
        _problem.Penalty.DropBelow(threshold, result);
        if (!_solver.Refine(_solution, Aim) && !(rescue && Solve(rescue)))
        {
            return false;
        }

        _problem.Expand(_solution, values);
        Fields.Scale(values, Unit, values);
        return true;
    }

    /// <summary>Prepares linear corrections of the form |weight|·p, with the weight in the original's units.</summary>
    public bool TryLinearise(ReadOnlySpan<double> weight, out CholeskyFactor factor)
    {
        ProductBasis table = _weighted;
        _problem.Basis.Tabulate(table);
        _sweep.SumMagnitudes(weight, table);
        Fields.Scale(table.Sums.Span, 1 / Unit, table.Sums.Span);
        _problem.FixNoisy(limit: 1e-2);
        return _equations.TryFactorise(table, _problem.Unknowns, out factor);
    }

    /// <summary>
    /// The p whose linear correction supplies what the field last given to <see cref="MomentError"/> lacks.
    /// </summary>
    public ReadOnlySpan<double> Correction(in CholeskyFactor factor)
    {
        ShortVector.Combine(_moments, -1, _measured.Achieved, _residual);
        Fields.Scale(_residual, 1 / Unit, _residual);
        _problem.Basis.Standardise(_residual);
        factor.Solve(_residual);
        return _residual;
    }

    /// <summary>Replaces T by the T + |T|·p that has the moments.</summary>
    public bool FitLinear(AlignedBuffer field)
    {
        Span<double> y = _solution.AsPolynomial();
        Span<double> values = field.Span[..Grid.Count];
        Span<double> corrected = _corrected.Span[..Grid.Count];
        y.Clear();
        double error = MomentError(values, signed: true);
        if (error <= Aim || !TryLinearise(values, out CholeskyFactor factor))
        {
            return error <= Aim;
        }

        // The Hessian is ill-conditioned, so each solve gains only some of the digits.
        for (int step = 0; step < 12 && error > Aim; step++)
        {
            ShortVector.AddScaled(1, Correction(factor), y);
            _sweep.Evaluate(_problem.Basis.Polynomial(y), corrected);
            ApplyLinear(field.Vectors(), _corrected.Vectors());
            error = MomentError(corrected, signed: true);
        }

        corrected.CopyTo(values);
        return error <= Exact;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ApplyLinear(ReadOnlySpan<Vector<double>> t, Span<Vector<double>> p)
    {
        for (int i = 0; i < p.Length; i++)
        {
            p[i] = t[i] + (Vector.Abs(t[i]) * p[i]);
        }
    }

    private bool Solve(bool rescue)
    {
        rescue &= Grid.Count <= MostRescuedNodes;
        if (_solver.Attempt(_solution, Aim, fromPrior: true, isHasty: false))
        {
            return true;
        }

        return rescue && _solver.Rescue(_solution, Aim, fromPrior: true);
    }
}
