using Kinetic.Native;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Sweeps;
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
    private const int MostSweeps = 40;
    private const double Landed = 1e-15;

    private readonly VelocityGrid _grid;
    private readonly GridSweep _sweep;
    private readonly MomentMeter _meter;
    private readonly ProductBasis _meterOnGrid;
    private readonly ProductBasis _table;
    private readonly int[] _positions;
    private readonly int _order;
    private readonly Unknowns _all;
    private readonly Unknowns _free;
    private readonly NormalEquations _equations;
    private readonly double[] _moments;
    private readonly double[] _target;
    private readonly double[] _gradient;
    private readonly double[] _step;

    public MomentFit(VelocityGrid grid, int order, Lapack lapack)
    {
        MomentLayout layout = MomentLayout.Of(order);
        _grid = grid;
        _order = order;
        _sweep = grid.NewSweep((2 * order) + 4);
        _meter = new MomentMeter(grid, order);
        _meterOnGrid = new MomentMeter(grid, order).Basis;
        _table = grid.NewBasis(2 * order);
        _positions = layout.PositionsIn(_table);
        _all = new Unknowns(layout, _table, _ => true);
        _free = new Unknowns(layout, _table, _ => true);
        _equations = new NormalEquations(layout.Count, lapack);
        _moments = new double[layout.Count];
        _target = new double[layout.Count];
        _gradient = new double[layout.Count];
        _step = new double[layout.Count];
        Correction = new Correction(grid, _sweep, order);
    }

    public Correction Correction { get; }

    // Binary places of the coefficients. Most cells need only the first.
    private static ReadOnlySpan<int> Precisions => [42, 44, 47, 52];

    /// <summary>Takes in the values of an original on its box.</summary>
    public void Read(ReadOnlySpan<double> f, Box box, bool isSigned)
    {
        _sweep.Resize(box.Shape.X, box.Shape.Y, box.Shape.Z);
        for (int axis = 0; axis < 3; axis++)
        {
            AxisTable whole = _meterOnGrid[axis];
            whole
                .Values.Span.Slice(box.Corner[axis] * whole.Stride, box.Shape[axis] * whole.Stride)
                .CopyTo(_meter.Basis[axis].Values.Span);
        }

        _sweep.SumMagnitudes(f, _meter.Basis);
        _meter.Read();
        Correction.Frame(box, _order, new Bulk(_meter.Achieved));
        if (isSigned)
        {
            _sweep.Sum(f, _meter.Basis);
            _meter.Read();
        }

        _meter.Achieved[.._moments.Length].CopyTo(_moments);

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

        _sweep.Sum(f, _table);
        _table.Gather(_positions, _target);
        for (int i = 0; i < _step.Length; i++)
        {
            _step[i] = Correction.Has(i) ? 0 : 1;
        }

        _free.Select(_all, _step, limit: 0);
    }

    /// <summary>
    /// Corrects an approximation in place, and returns its moment error; or null, leaving it, if that fails.
    /// </summary>
    public double? Correct(Span<double> g, bool isSigned, bool isDamped = false)
    {
        Correction.IsDamped = isDamped;
        Correction.Coefficients.Clear();
        foreach (int precision in Precisions)
        {
            if (!Minimise(g, isSigned) || !Correction.TryRound(precision))
            {
                return null;
            }

            if (Audit(g, isSigned) is <= MomentKeeper.Exact and double error)
            {
                Correction.Apply(g, 1);
                return error;
            }
        }

        return null;
    }

    /// <summary>Newton's method with backtracking on the convex dual Σ Δv·|f| − p·M.</summary>
    private bool Minimise(ReadOnlySpan<double> g, bool isSigned)
    {
        Span<double> y = Correction.Coefficients;
        double ceiling = double.MaxValue;
        for (int sweep = 0; sweep < MostSweeps; sweep++)
        {
            Sum(g, isSigned);
            double mass = _table.Sums.Span[0];
            double dual = mass - ShortVector.Dot(y, _target);
            if (!(dual <= ceiling))
            {
                ShortVector.AddScaled(sweep == 0 ? 0 : -0.75, _step, y);
                Fields.Scale(_step, 0.25, _step);
                continue;
            }

            if (!(mass > 0) || !_equations.Factorise(_table, _free))
            {
                return false;
            }

            _gradient.CopyTo(_step, 0);
            _equations.Solve(_step);
            ShortVector.AddScaled(1, _step, y);
            if (ShortVector.Dot(_gradient, _step) < Landed * mass)
            {
                return true;
            }

            // A damped correction has another dual, and is of use only if it is small enough to need no backtracking.
            ceiling = Correction.IsDamped ? ceiling : dual + (1e-13 * mass);
        }

        return false;
    }

    /// <summary>Leaves the gradient, and the Hessian in the table.</summary>
    private void Sum(ReadOnlySpan<double> g, bool isSigned)
    {
        Correction.Sum(g, _table, Summand.Value);
        _table.Gather(_positions, _gradient);
        Fields.Scale(_gradient, -1, _gradient);
        ShortVector.AddScaled(1, _target, _gradient);
        if (isSigned || Correction.IsDamped)
        {
            Correction.Sum(g, _table, Summand.Slope);
        }
    }

    private double Audit(ReadOnlySpan<double> g, bool isSigned)
    {
        Correction.Sum(g, _meter.Basis, isSigned ? Summand.Magnitude : Summand.Value);
        _meter.Read();
        if (isSigned)
        {
            Correction.Sum(g, _meter.Basis, Summand.Value);
            _meter.ReadSigned();
        }

        return _meter.Error(_moments);
    }
}
