using Kinetic.Native;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Sweeps;
using Kinetic.Solvers.Compression.Coding.Bits;
using Kinetic.Solvers.Compression.Corrections;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Equilibria;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Compression.Coding;

/// <summary>
/// Holds the moments of an original on its box, and finds the <see cref="Correction"/> that gives them to an
/// approximation.
/// </summary>
/// <remarks>The targets are summed about the gas itself, so a fast drift costs no digits.</remarks>
internal sealed class MomentFit
{
    // A damped correction minimises nothing, so its line search accepts any rise as noise.
    private const double NoObjective = 1e100;

    private const double SolvedDecrement = 1e-15;
    private static readonly NewtonBudget Budget = new(Steps: 40, Halvings: 40);

    // After a failure the search goes through many finer steps, and it soon comes to one that needs no backtracking.
    private static readonly NewtonBudget AfterFailure = new(Steps: 10, Halvings: 1);

    private readonly VelocityGrid _grid;
    private readonly GridSweep _sweep;
    private readonly Measurement _measured;
    private readonly ProductBasis _basisOnGrid;
    private readonly ProductBasis _table;
    private readonly int[] _positions;
    private readonly int _order;
    private readonly Unknowns _all;
    private readonly Unknowns _free;
    private readonly ConservedTerms? _conserved;
    private readonly StepCounter _counter = new();
    private readonly DualNewton _newton;
    private readonly double[] _moments;
    private readonly double[] _target;
    private readonly double[] _multipliers;
    private readonly double[] _isFixed;
    private bool _hasFailed;

    // Whether the table is that of |g| with no correction, which saves a non-negative g its first sweep.
    private bool _hasGram;

    /// <summary>Sets up for an order, or for <see cref="Moments.Conserved"/>.</summary>
    public MomentFit(VelocityGrid grid, int order, Lapack lapack)
    {
        _conserved = order == Moments.Conserved ? new ConservedTerms(grid) : null;
        order = _conserved is null ? order : 2;
        MomentLayout layout = MomentLayout.Of(order);
        _grid = grid;
        _order = order;
        _sweep = grid.NewSweep((2 * order) + 4);
        _sweep.KeepsByX = false;
        _measured = new Measurement(grid, order);
        _basisOnGrid = new Measurement(grid, order).Basis;
        _table = grid.NewBasis(2 * order);
        _positions = layout.PositionsIn(_table);
        _all = new Unknowns(layout, _table, _ => true);
        _free = new Unknowns(layout, _table, _ => true);
        _newton = new DualNewton(layout.Count, lapack, _counter);
        _moments = new double[layout.Count];
        _target = new double[layout.Count];
        _multipliers = new double[layout.Count];
        _isFixed = new double[layout.Count];
        Correction = new Correction(grid, _sweep, order);
    }

    public Correction Correction { get; }

    /// <summary>The moment error that <see cref="Correct"/> may leave.</summary>
    public double Tolerance { get; set; } = MomentConstraint.Exact;

    /// <summary>Is looked at before each Newton step.</summary>
    public CancellationToken Cancellation { get; set; }

    /// <summary>The terms that the box has room for.</summary>
    public Unknowns Terms => _conserved?.Unknowns ?? _free;

    /// <summary>Their coefficients, where <see cref="Terms"/> says, as the last solve left them.</summary>
    public Span<double> Multipliers => _multipliers;

    // Binary places of the coefficients, for exact moments. Most cells need only the first.
    private static ReadOnlySpan<int> Precisions => [42, 44, 47, 52];

    /// <summary>How many terms a box has room for.</summary>
    public static int CountTerms(int order, Shape box)
    {
        if (order == Moments.Conserved)
        {
            return ConservedTerms.CountOn(box);
        }

        int count = 0;
        foreach ((int a, int b, int c) in MomentLayout.Of(order).Powers)
        {
            count += a < box.X && b < box.Y && c < box.Z ? 1 : 0;
        }

        return count;
    }

    /// <summary>Gives the correction the polynomial of some coefficients of the terms.</summary>
    public void SetPolynomial(ReadOnlySpan<double> multipliers)
    {
        if (_conserved is null)
        {
            multipliers.CopyTo(Correction.Coefficients);
        }
        else
        {
            _conserved.Spread(multipliers, Correction.Coefficients);
        }
    }

    /// <summary>Takes in the values of an original on its box.</summary>
    public void Read(ReadOnlySpan<double> f, Box box, bool isSigned)
    {
        Measurement magnitudes = Frame(f, box);
        SetTargets(f, isSigned ? _measured.Of(_sweep, f, isSigned: false) : magnitudes);
    }

    /// <summary>Takes in an original, in the frame that was set last.</summary>
    public void ReadInFrame(ReadOnlySpan<double> f) => SetTargets(f, _measured.Of(_sweep, f, isSigned: false));

    /// <summary>Sums |g| against the products of two terms. <see cref="Terms"/> says where each sum is.</summary>
    public ReadOnlySpan<double> Gram(ReadOnlySpan<double> g)
    {
        _sweep.SumMagnitudes(g, _table);
        _hasGram = true;
        return Hessian().Sums.Span;
    }

    /// <summary>Centres the correction's variables on a field, and returns the moments of its absolute values.</summary>
    public Measurement Frame(ReadOnlySpan<double> f, Box box)
    {
        _sweep.Resize(box.Shape.X, box.Shape.Y, box.Shape.Z);
        for (int axis = 0; axis < 3; axis++)
        {
            AxisBasis whole = _basisOnGrid[axis];
            whole
                .Values.Span.Slice(box.Corner[axis] * whole.Stride, box.Shape[axis] * whole.Stride)
                .CopyTo(_measured.Basis[axis].Values.Span);
        }

        Measurement magnitudes = _measured.OfMagnitudes(_sweep, f);
        Correction.Frame(box, _order, new Bulk(magnitudes.Achieved));
        for (int axis = 0; axis < 3; axis++)
        {
            (double centre, double scale) = Correction.VariableOf(axis);
            _table[axis]
                .SetPowers(
                    box.Along(axis, _grid[axis].ScaledNodes),
                    centre,
                    scale,
                    box.Along(axis, _grid[axis].ScaledWeights)
                );
        }

        for (int i = 0; i < _isFixed.Length; i++)
        {
            _isFixed[i] = Correction.Has(i) ? 0 : 1;
        }

        _free.Select(_all, _isFixed, limit: 0);
        _conserved?.Frame(Correction, box.Shape);

        return magnitudes;
    }

    /// <summary>
    /// Corrects an approximation in place, and returns its moment error; or null, leaving it, if that fails.
    /// </summary>
    public double? Correct(Span<double> g, bool isSigned, bool isDamped = false)
    {
        Begin(isDamped);
        int spared = Math.ILogB(Tolerance / MomentConstraint.Exact);
        foreach (int precision in Precisions)
        {
            if (!Minimise(g, isSigned, Budget) || !Correction.TryRound(precision - spared))
            {
                return null;
            }

            double error = Measure(g, isSigned);
            if (error <= Tolerance)
            {
                Correction.Apply(g, 1);
                return error;
            }
        }

        return null;
    }

    /// <summary>Finds the correction's coefficients, and leaves them unrounded.</summary>
    public bool TrySolve(ReadOnlySpan<double> g, bool isSigned)
    {
        Begin(isDamped: false);
        return Minimise(g, isSigned, Budget);
    }

    /// <summary>The moment error of a non-negative field as it is.</summary>
    public double MeasurePlain(ReadOnlySpan<double> g)
    {
        Measurement measured = _measured.Of(_sweep, g, isSigned: false);
        return _conserved?.Error(measured, _moments) ?? measured.Error(_moments);
    }

    /// <summary>The moment error that the correction would leave.</summary>
    public double Measure(ReadOnlySpan<double> g, bool isSigned)
    {
        Measurement measured = _measured.Of(new Corrected(Correction, g), isSigned);
        return _conserved?.Error(measured, _moments) ?? measured.Error(_moments);
    }

    private void SetTargets(ReadOnlySpan<double> f, Measurement measured)
    {
        (_hasFailed, _hasGram) = (false, false);
        measured.Achieved[.._moments.Length].CopyTo(_moments);
        _sweep.Sum(f, _table);
        GatherTerms(_target);
    }

    private void GatherTerms(Span<double> sums)
    {
        _table.Gather(_positions, sums);
        _conserved?.Gather(sums);
    }

    private ProductBasis Hessian() => _conserved?.HessianFrom(_table) ?? _table;

    private void Begin(bool isDamped)
    {
        Correction.IsDamped = isDamped;
        Array.Clear(_multipliers);
        _counter.Begin(cancellation: Cancellation);
    }

    private bool Minimise(ReadOnlySpan<double> g, bool isSigned, NewtonBudget budget)
    {
        Dual dual = new(this, g, isSigned);
        bool isSolved = _newton.Minimise(ref dual, _multipliers, _hasFailed ? AfterFailure : budget) == Verdict.Solved;
        _hasFailed |= !isSolved;
        return isSolved;
    }

    /// <summary>The convex dual Σ Δv·|f| − p·M. Once solved, the correction holds its p.</summary>
    private readonly ref struct Dual(MomentFit fit, ReadOnlySpan<double> g, bool isSigned) : IDual
    {
        private readonly ReadOnlySpan<double> _g = g;

        public ReadOnlySpan<double> Target => fit._target;

        public Unknowns Unknowns => fit.Terms;

        private double Mass => fit._table.Sums.Span[0];

        public DualPoint Evaluate(ReadOnlySpan<double> multipliers, Span<double> moments)
        {
            Correction correction = fit.Correction;
            fit.SetPolynomial(multipliers);
            if (!fit._hasGram || isSigned)
            {
                correction.Sum(_g, fit._table, Summand.Value);
            }

            fit._hasGram = false;
            fit.GatherTerms(moments);
            if (isSigned || correction.IsDamped)
            {
                correction.Sum(_g, fit._table, Summand.Slope);
            }

            // A damped correction has another dual, and is of use only if it is small enough to need no backtracking.
            return new DualPoint(Mass, fit.Hessian(), correction.IsDamped ? NoObjective : DualPoint.RoundOff);
        }

        public bool IsSolved(ReadOnlySpan<double> multipliers, ReadOnlySpan<double> gradient) => false;

        public Verdict Judge(Span<double> multipliers, in NewtonStep step)
        {
            if (!(step.Decrement < SolvedDecrement * Mass))
            {
                return Verdict.Continue;
            }

            ShortVector.AddScaled(1, step.Change, multipliers);
            fit.SetPolynomial(multipliers);
            return Verdict.Solved;
        }
    }

    private readonly ref struct Corrected(Correction correction, ReadOnlySpan<double> g) : IField
    {
        private readonly ReadOnlySpan<double> _g = g;

        public void SumAgainst(ProductBasis basis, bool asMagnitudes) =>
            correction.Sum(_g, basis, asMagnitudes ? Summand.Magnitude : Summand.Value);
    }
}
