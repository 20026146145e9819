using Kinetic.Simd.Kernels;
using Kinetic.Simd.Sweeps;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Entropy;

/// <summary>
/// The problem under every entropic method: find the polynomial p for which f = exp(p + offset) has the target moments.
/// The offset is log φ − λ/w. Everything here is at unit density on the scaled axes.
/// </summary>
internal sealed class EntropyProblem
{
    private readonly double[] _target;
    private readonly double[] _standardTarget;
    private readonly ProductBasis _mass;
    private readonly GridSweep _sweep;
    private bool _standardTargetIsCurrent;

    public EntropyProblem(VelocityGrid grid, int order)
    {
        Grid = grid;
        Basis = new StandardBasis(grid, order);
        Meter = new MomentMeter(grid, order);
        Penalty = new Penalty(grid);
        _sweep = grid.NewSweep(functions: (2 * order) + 4);
        _target = new double[Count];
        _standardTarget = new double[Count];
        _mass = grid.NewBasis(0);
    }

    public VelocityGrid Grid { get; }

    public StandardBasis Basis { get; }

    /// <summary>Holds the moments that the last audit found.</summary>
    public MomentMeter Meter { get; }

    /// <summary>Holds the offset.</summary>
    public Penalty Penalty { get; }

    public int Count => Basis.Layout.Count;

    public ReadOnlySpan<double> Target => _target;

    public ReadOnlySpan<double> StandardTarget
    {
        get
        {
            if (!_standardTargetIsCurrent)
            {
                _target.CopyTo(_standardTarget, 0);
                Basis.Standardise(_standardTarget);
                _standardTargetIsCurrent = true;
            }

            return _standardTarget;
        }
    }

    public void Pose(ReadOnlySpan<double> target, in Frame frame)
    {
        target.CopyTo(_target);
        Basis.SetFrame(frame);
        _standardTargetIsCurrent = false;
    }

    /// <summary>Σ Δv·f for some multipliers, at about half the cost of a Newton sweep.</summary>
    public double Mass(ReadOnlySpan<double> multipliers) => Sum(multipliers, _mass).Sums.Span[0];

    /// <summary>The same, leaving the gradient and the Hessian in the basis's table.</summary>
    public double NewtonSweep(ReadOnlySpan<double> multipliers) => Sum(multipliers, Basis.Table).Sums.Span[0];

    /// <summary>The true moment error for some multipliers, leaving their moments in the meter.</summary>
    public double Audit(ReadOnlySpan<double> multipliers)
    {
        Sum(multipliers, Meter.Basis);
        Meter.Read();
        return Meter.Error(_target);
    }

    /// <summary>The same for a solution in any form.</summary>
    public double Audit(Solution solution)
    {
        Sum(solution, Meter.Basis);
        Meter.Read();
        return Meter.Error(_target);
    }

    /// <summary>Sums a solution against any basis.</summary>
    public void Sum(Solution solution, ProductBasis basis)
    {
        if (solution.IsNodal)
        {
            _sweep.Sum(solution.Nodes, basis);
        }
        else
        {
            Sum(solution.Multipliers, basis);
        }
    }

    /// <summary>Sums the audited solution against a basis that differs from the meter's only along x, with no pass over the grid.</summary>
    /// <returns>False if another sweep has come between.</returns>
    public bool TrySumAudited(ProductBasis basis)
    {
        if (_sweep.LastSummed != Meter.Basis)
        {
            return false;
        }

        _sweep.SumOverX(basis);
        return true;
    }

    /// <summary>Writes a solution's f at every node.</summary>
    public void Expand(Solution solution, Span<double> f)
    {
        if (solution.IsNodal)
        {
            solution.Nodes.CopyTo(f);
        }
        else
        {
            _sweep.Exp2(Basis.Polynomial(solution.Multipliers, Exponential.Log2E), Penalty.Offset, f);
        }
    }

    private ProductBasis Sum(ReadOnlySpan<double> multipliers, ProductBasis basis)
    {
        _sweep.SumExp2(Basis.Polynomial(multipliers, Exponential.Log2E), Penalty.Offset, basis);
        return basis;
    }
}
