using System.Runtime.CompilerServices;
using Kinetic.Simd;
using Kinetic.Simd.Sweeps;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Closure.Outputs;

/// <summary>Moments of a solved problem beyond the given ones, in the caller's units. A density of 0 means no solution.</summary>
internal sealed class Fluxes
{
    private readonly EntropyProblem _problem;
    private readonly Solution _solution;
    private readonly double[] _units;
    private readonly Direction[] _directions;
    private readonly ProductBasis _single;

    public Fluxes(EntropyProblem problem, Solution solution)
    {
        _solution = solution;
        _problem = problem;
        _units = MomentLayout.Of(problem.Basis.Layout.Order + 1).Units(problem.Grid);
        _directions = [NewDirection(0), NewDirection(1), NewDirection(2)];
        _single = problem.Grid.NewBasis(0);
    }

    /// <summary>The moments up to the next order, at a density.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void GetMoments(double density, Span<double> moments)
    {
        ReadOnlySpan<double> achieved = _solution.Measured.Achieved;
        for (int i = 0; i < _units.Length; i++)
        {
            moments[i] = achieved[i] * _units[i] * density;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void HalfRange(int axis, double density, Span<double> positive, Span<double> negative)
    {
        (int[] raised, ProductBasis basis, int[] positiveAt, int[] negativeAt) = _directions[axis];
        if (density == 0)
        {
            positive.Clear();
            negative.Clear();
            return;
        }

        if (axis == 0)
        {
            basis.SumOverX(_solution.Measured.Basis, _problem.Grid.X.Count, VectorWidth.Lanes);
        }
        else
        {
            _problem.Sum(_solution, basis);
        }

        ReadOnlySpan<double> sums = basis.Sums.Span;
        for (int i = 0; i < raised.Length; i++)
        {
            positive[i] = sums[positiveAt[i]] * _units[raised[i]] * density;
            negative[i] = sums[negativeAt[i]] * _units[raised[i]] * density;
        }
    }

    public double Higher(double density, int a, int b, int c)
    {
        if (density == 0)
        {
            return 0;
        }

        ReadOnlySpan<int> powers = [a, b, c];
        int exponent = 0;
        for (int axis = 0; axis < 3; axis++)
        {
            VelocityAxis line = _problem.Grid[axis];
            exponent += powers[axis] * Math.ILogB(line.SpeedUnit);
            for (int i = 0; i < line.Count; i++)
            {
                _single[axis][i, 0] = line.ScaledWeights[i] * Math.Pow(line.ScaledNodes[i], powers[axis]);
            }
        }

        _problem.Sum(_solution, _single);
        return Math.ScaleB(_single.Sums.Span[0] * density, exponent);
    }

    // Along the axis, functions 2k and 2k + 1 are v^(k+1) on the positive and the negative nodes. Across it, the
    // measurement's tables serve.
    private Direction NewDirection(int axis)
    {
        MomentLayout layout = _problem.Basis.Layout;
        ProductBasis measured = _solution.Measured.Basis;
        AxisBasis halves = _problem
            .Grid[axis]
            .NewTable([.. Enumerable.Range(0, 2 * (layout.Order + 1)).Select(k => (k / 2) + 1)], (k, v) =>
                (k % 2 == 0) == (v > 0) ? Math.Pow(v, (k / 2) + 1) : 0
            );
        ProductBasis basis = new(
            axis == 0 ? halves : measured.X,
            axis == 1 ? halves : measured.Y,
            axis == 2 ? halves : measured.Z,
            layout.Order + 1
        );

        int Function(int power, int along, int side) =>
            along == axis ? (2 * power) + side : Measurement.FunctionOf(power);
        int[] Positions(int side) =>
            Array.ConvertAll(layout.Powers, p =>
                basis.IndexOf(Function(p.A, 0, side), Function(p.B, 1, side), Function(p.C, 2, side))
            );

        return new Direction(layout.Raised[axis], basis, Positions(0), Positions(1));
    }

    private sealed record Direction(int[] Raised, ProductBasis Halves, int[] PositiveAt, int[] NegativeAt);
}
