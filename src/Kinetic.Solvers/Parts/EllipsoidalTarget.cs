using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Parts;

/// <summary>
/// The ES-BGK target: the order 2 closure of the cell's pressure tensor mixed with its Maxwellian's. That Maxwellian is
/// the grid's own, so a gas in equilibrium on the grid stays there.
/// </summary>
internal sealed class EllipsoidalTarget : IDeparture
{
    private static readonly ClosureOptions Options = new() { Tolerance = 1e-13 };

    private readonly double _kept;
    private readonly Maxwellian _maxwellian;
    private readonly ClosureSolver _solver;
    private readonly MomentCalculator _calculator;
    private readonly AlignedBuffer _f;
    private readonly double[] _mixed = new double[Moments.Count(2)];

    public EllipsoidalTarget(VelocityGrid grid, int order, double prandtl)
    {
        int dimensions = grid.Dimensions;
        if (prandtl < 1 - (1.0 / dimensions) - 1e-12)
        {
            throw new ArgumentException(
                FormattableString.Invariant(
                    $"The Prandtl number is {prandtl}, but ES-BGK needs at least {dimensions - 1}/{dimensions}: below that its target can have a negative temperature. Shakhov has no such limit."
                )
            );
        }

        _kept = 1 - (1 / prandtl);
        _maxwellian = new Maxwellian(grid);
        _solver = new ClosureSolver(grid, order: 2);
        _calculator = new MomentCalculator(grid, order);
        _f = grid.NewField();
    }

    public bool GetMoments(ReadOnlySpan<double> moments, Span<double> target)
    {
        Span<double> f = _f.Span[.._solver.Grid.Count];
        bool isExact = GetDistribution(moments, f);
        _calculator.Compute(f, target);
        if (isExact)
        {
            _mixed.CopyTo(target);
        }

        return isExact;
    }

    public bool GetDistribution(ReadOnlySpan<double> moments, Span<double> f)
    {
        if (!_maxwellian.DiscreteMoments(moments, _mixed))
        {
            _maxwellian.Discrete(moments, f);
            return false;
        }

        moments[..4].CopyTo(_mixed);
        for (int i = 4; i < _mixed.Length; i++)
        {
            _mixed[i] += _kept * (moments[i] - _mixed[i]);
        }

        ClosureResult result = _solver.Solve(_mixed, Options);
        _solver.GetDistribution(f);
        return result.MomentError <= 1e-10;
    }
}
