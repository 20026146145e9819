using System.Runtime.CompilerServices;
using Kinetic.Simd.Folding;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Sweeps;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Entropy;

/// <summary>
/// Bounds the moment error from a table, with no second pass over the grid. The moments are the table's own, moved to
/// the caller's monomials. The error's denominators are lower bounds, so the error that follows is an upper bound.
/// </summary>
/// <remarks>It makes a warm solve 1.4 to 1.9 times as fast, and a cold one of order 4 about 1.2 times.</remarks>
internal sealed class Certificate
{
    // Beyond this, 1 + δp is far from exp(δp), and may near 0.
    private const double MostChange = 0.25;

    private readonly VelocityGrid _grid;
    private readonly NewtonSweep _sweep;
    private readonly MomentLayout _layout;
    private readonly int _order;
    private readonly PairSums _shifted;
    private readonly AlignedBuffer _sums;
    private readonly double[] _units;
    private readonly double[] _achieved;
    private readonly double[] _magnitudes;
    private readonly double[] _monomials;
    private readonly int[] _signed;
    private readonly int[] _evened;
    private readonly int[] _unitOfSigned;
    private readonly int[] _unitOfEvened;
    private readonly double[] _reaches;

    public Certificate(VelocityGrid grid, int order, NewtonSweep sweep)
    {
        _grid = grid;
        _sweep = sweep;
        _order = order;
        _layout = MomentLayout.Of(order);
        _shifted = new PairSums(grid.X.Count, order + 2);
        _units = new double[_shifted.Pairs];
        int stride = Measurement.StrideAt(order);
        _sums = new AlignedBuffer(stride * _shifted.Pairs);

        // |y|^b is at least y^(b + 1) over the greatest |y|, and the table has that even power.
        (int A, int B, int C)[] next = MomentLayout.Of(order + 1).Powers;
        (int A, int B, int C)[] given = _layout.Powers;
        _unitOfSigned = Array.ConvertAll(next, p => _shifted.IndexOf(p.B, p.C));
        _unitOfEvened = Array.ConvertAll(given, p => _shifted.IndexOf(p.B + (p.B % 2), p.C + (p.C % 2)));
        _signed = [.. next.Select((p, i) => Measurement.FunctionOf(p.A) + (stride * _unitOfSigned[i]))];
        _evened = [.. given.Select((p, i) => Measurement.FunctionOf(p.A) + (p.A % 2) + (stride * _unitOfEvened[i]))];
        _reaches = Array.ConvertAll(given, p =>
            Math.Pow(Fastest(grid.Y), -(p.B % 2)) * Math.Pow(Fastest(grid.Z), -(p.C % 2))
        );
        _achieved = new double[next.Length];
        _magnitudes = new double[given.Length];
        _monomials = new double[given.Length];
    }

    /// <summary>Writes the moments of a table's f. False if its round-off is too near the tolerance for a bound.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryBound(SweptMoments table, ReadOnlySpan<double> multipliers, double tolerance, Measurement bound)
    {
        if (_grid.HasFlatAxis)
        {
            return false;
        }

        // Evaluated in another order, p differs by the rounding of its terms where the highest moments have their
        // weight.
        double terms = SumOfTerms(multipliers, table.Reach(0), table.Reach(1), table.Reach(2));

        // The fold takes the nodes of y as evenly spaced, and far from 0 their own rounding shows.
        double drift = Math.Abs(table.Frame.Centre[1]) / table.Frame.Scale[1];
        Uncertainty uncertainty = new(
            Math.ScaleB(1 + MostChange, (int)table.Floor),
            Limits.RoundOff * (10 + terms + drift + table.Growth)
        );
        if (!(uncertainty.Relative < 0.1 * tolerance))
        {
            return false;
        }

        _shifted.CopyFrom(table.ByX.Whole, _order + 2);
        ToRawMoments(table.Frame, _order + 2, bound.Basis);
        ReadOnlySpan<double> sums = _sums.Span;
        for (int i = 0; i < _magnitudes.Length; i++)
        {
            _magnitudes[i] = sums[_evened[i]] * _units[_unitOfEvened[i]] * _reaches[i];
        }

        bound.Accept(_achieved, _magnitudes, uncertainty);
        return true;
    }

    /// <summary>
    /// Turns the bound for a table's f into one for f·(1 + δp), which differs from f·exp(δp) by about
    /// max |δp|·√decrement/2 in any moment. False, leaving the bound, if that is beyond the tolerance.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryCorrect(SweptMoments table, in NewtonStep step, double tolerance, Measurement bound)
    {
        Frame frame = table.Frame;
        double most = SumOfTerms(step.Change, Edge(frame, 0), Edge(frame, 1), Edge(frame, 2));
        if (!(0.5 * most * Math.Sqrt(Math.Abs(step.Decrement)) <= tolerance && most <= MostChange))
        {
            return false;
        }

        _shifted.CopyFrom(table.ByX.Whole, _order + 1);
        _shifted.AddProduct(
            table.ByX.Whole,
            _order + 1,
            _sweep.Substitute(table, step.Change, 1),
            _order,
            table.Mirrors
        );
        ToRawMoments(frame, _order + 1, bound.Basis);
        Fields.Scale(bound.Magnitudes, 1 - most, _magnitudes);
        bound.Accept(_achieved, _magnitudes, bound.Uncertainty);
        return true;
    }

    private static double Fastest(VelocityAxis axis) => Math.Max(-axis.ScaledNodes[0], axis.ScaledNodes[^1]);

    private double Edge(in Frame frame, int axis)
    {
        ReadOnlySpan<double> v = _grid[axis].ScaledNodes;
        return Math.Max(frame.Centre[axis] - v[0], v[^1] - frame.Centre[axis]) / frame.Scale[axis];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double SumOfTerms(ReadOnlySpan<double> coefficients, double x, double y, double z)
    {
        _layout.Monomials(x, y, z, _monomials);
        double sum = 0;
        for (int i = 0; i < coefficients.Length; i++)
        {
            sum += Math.Abs(coefficients[i]) * _monomials[i];
        }

        return sum;
    }

    // v = scale·(ξ + centre/scale): the shift is made at each x, and the scale after the sum.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ToRawMoments(in Frame frame, int degree, ProductBasis basis)
    {
        int nx = _grid.X.Count;
        _shifted.Shift(degree, frame.Centre[1] / frame.Scale[1], frame.Centre[2] / frame.Scale[2]);
        _shifted.SumOverX(0, _shifted.IndexOf(degree, 1), basis.X, _sums);
        int pair = 0;
        double yUnit = 1;
        for (int b = 0; b <= _order + 2; b++)
        {
            double unit = yUnit;
            for (int c = 0; b + c <= _order + 2; c++)
            {
                if (b + c <= _order)
                {
                    int row = basis.FirstPair(Measurement.FunctionOf(b)) + Measurement.FunctionOf(c);
                    Fields.Scale(_shifted.RowOf(b, c), unit, basis.ByX.Span[(row * nx)..]);
                }

                _units[pair++] = unit;
                unit *= frame.Scale[2];
            }

            yUnit *= frame.Scale[1];
        }

        ReadOnlySpan<double> sums = _sums.Span;
        for (int i = 0; i < _achieved.Length; i++)
        {
            _achieved[i] = sums[_signed[i]] * _units[_unitOfSigned[i]];
        }
    }
}
