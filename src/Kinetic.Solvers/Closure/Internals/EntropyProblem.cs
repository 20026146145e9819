using Kinetic.Native;
using Kinetic.Simd;

namespace Kinetic.Solvers;

/// <summary>
/// The problem under every entropic method: find the polynomial p for which f = exp(p + offset) has the target moments.
/// The offset is log φ − λ/w. Everything here is at unit density on the scaled axes.
/// </summary>
internal sealed class EntropyProblem
{
    private readonly double[] _target, _standardTarget;
    private readonly ProductBasis _mass;
    private bool _standardTargetIsCurrent;

    public EntropyProblem(VelocityGrid grid, int order, Lapack lapack)
    {
        Grid = grid;
        Sweep = grid.NewSweep(functions: (2 * order) + 4);
        Basis = new StandardBasis(grid, order);
        Equations = new NormalEquations(grid, Basis, lapack);
        Meter = new MomentMeter(grid, order);
        (OffsetField, ValueField) = (grid.NewField(), grid.NewField());
        (_target, _standardTarget, Multipliers) = (new double[Count], new double[Count], new double[Count]);
        _mass = grid.NewBasis(0);
    }

    public VelocityGrid Grid { get; }

    public GridSweep Sweep { get; }

    public StandardBasis Basis { get; }

    public NormalEquations Equations { get; }

    public MomentMeter Meter { get; }

    public int Count => Basis.Layout.Count;

    /// <summary>The coefficients of p in the standard basis: the paper's y.</summary>
    public double[] Multipliers { get; }

    /// <summary>Newton and interior-point steps, counted until the caller resets it.</summary>
    public int Iterations { get; set; }

    public bool HasOffset { get; set; }

    /// <summary>−∞ keeps a node at zero.</summary>
    public AlignedBuffer OffsetField { get; }

    public AlignedBuffer ValueField { get; }

    /// <summary>Whether the solution is <see cref="Values"/>, because no polynomial in doubles gives it closely enough.</summary>
    public bool IsNodal { get; set; }

    /// <summary>Whether the last sweep was the meter's, so that <see cref="GridSweep.SumOverX"/> can build on it.</summary>
    public bool MeterSweptLast { get; private set; }

    public Span<double> Values => ValueField.Span[..Grid.Count];

    public ReadOnlySpan<double> Offset => HasOffset ? OffsetField.Span[..Grid.Count] : default;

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
        (_standardTargetIsCurrent, IsNodal) = (false, false);
    }

    /// <summary>Σ Δv·f for some multipliers, at about half the cost of a Newton sweep.</summary>
    public double Mass(ReadOnlySpan<double> multipliers) => Sum(multipliers, _mass).Sums.Span[0];

    /// <summary>The same, leaving the gradient and the Hessian in the basis's table.</summary>
    public double NewtonSweep(ReadOnlySpan<double> multipliers) => Sum(multipliers, Basis.Table).Sums.Span[0];

    /// <summary>The true moment error for some multipliers, leaving their moments in the meter.</summary>
    public double Audit(ReadOnlySpan<double> multipliers)
    {
        Sum(multipliers, Meter.Basis);
        return ReadMeter();
    }

    /// <summary>The true moment error of <see cref="Values"/>, leaving its moments in the meter.</summary>
    public double AuditValues()
    {
        Sweep.Sum(Values, Meter.Basis);
        return ReadMeter();
    }

    /// <summary>Sums the solution against any basis.</summary>
    public void SumSolution(ProductBasis basis)
    {
        if (IsNodal)
        {
            Sweep.Sum(Values, basis);
            MeterSweptLast = false;
        }
        else
        {
            Sum(Multipliers, basis);
        }
    }

    /// <summary>Puts the solution in <see cref="Values"/>.</summary>
    public Span<double> ExpandSolution()
    {
        if (!IsNodal)
        {
            Sweep.Exp2(Basis.Polynomial(Multipliers, Exponential.Log2E), Offset, Values);
        }

        return Values;
    }

    private ProductBasis Sum(ReadOnlySpan<double> multipliers, ProductBasis basis)
    {
        Sweep.SumExp2(Basis.Polynomial(multipliers, Exponential.Log2E), Offset, basis);
        MeterSweptLast = false;
        return basis;
    }

    private double ReadMeter()
    {
        Meter.Read();
        MeterSweptLast = true;
        return Meter.Error(_target);
    }
}
