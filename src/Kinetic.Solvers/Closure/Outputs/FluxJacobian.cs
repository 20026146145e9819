using CommunityToolkit.HighPerformance;
using Kinetic.Native;
using Kinetic.Simd.Sweeps;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Closure.Outputs;

/// <summary>
/// The derivative of the flux at λ = 0. A change of multipliers moves every moment by its covariance with the change of
/// p, so the derivative of a next moment is the least-squares fit of its monomial, under f, by the given monomials.
/// </summary>
internal sealed class FluxJacobian
{
    private readonly EntropyProblem _problem;
    private readonly NormalEquations _equations;
    private readonly SweptMoments _hessian;
    private readonly MomentLayout _next;
    private readonly ProductBasis _table;
    private readonly double[] _units;
    private readonly double[] _scales;
    private readonly double[] _fit;

    public FluxJacobian(EntropyProblem problem, Lapack lapack)
    {
        _equations = new NormalEquations(problem.Count, lapack);
        _problem = problem;
        _hessian = new SweptMoments(problem.Grid, problem.Basis.Layout.Order);
        _next = MomentLayout.Of(problem.Basis.Layout.Order + 1);
        _table = problem.Grid.NewBasis((2 * _next.Order) - 1);
        _units = _next.Units(problem.Grid);
        _scales = new double[_next.Count];
        _fit = new double[_next.Count];
    }

    public bool TryFill(Solution solution, int axis, Span2D<double> jacobian)
    {
        // The solver's last factorisation is a step old, or there was none, so the Hessian is taken afresh.
        _problem.FreeAll();
        ProductBasis hessian = _problem.Sweep(solution.Multipliers, _hessian).Moments;
        if (!_equations.TryFactorise(hessian, _problem.Unknowns, out CholeskyFactor cholesky))
        {
            return false;
        }

        _problem.Basis.Tabulate(_table);
        _problem.Sum(solution, _table);
        Frame frame = _problem.Basis.Frame;
        _next.Monomials(frame.Scale[0], frame.Scale[1], frame.Scale[2], _scales);
        for (int row = 0; row < _problem.Count; row++)
        {
            int raised = WithoutFlatAxes(_next.Neighbour(row, axis, 1), out double factor);
            Span<double> derivative = jacobian.GetRowSpan(row);
            if (raised < _problem.Count)
            {
                derivative[raised] = 1;
            }
            else
            {
                Differentiate(raised, cholesky, frame, derivative);
            }

            Fields.Scale(derivative, factor, derivative);
        }

        return true;
    }

    // Along an axis of one node a power is a mere factor. As an unknown of its own, it would make the matrix defective.
    private int WithoutFlatAxes(int moment, out double factor)
    {
        factor = 1;
        for (int axis = 0; axis < 3; axis++)
        {
            if (_problem.Grid[axis].Count == 1)
            {
                int power = _next.Power(moment, axis);
                factor *= Math.Pow(_problem.Grid[axis].Nodes[0], power);
                moment = _next.Neighbour(moment, axis, -power);
            }
        }

        return moment;
    }

    private void Differentiate(int moment, in CholeskyFactor cholesky, in Frame frame, Span<double> derivative)
    {
        (int a, int b, int c) = _next.Powers[moment];
        _fit.AsSpan().Clear();
        for (int j = 0; j < derivative.Length; j++)
        {
            _fit[j] = _table.Sums.Span[
                _table.IndexOf(a + _next.Powers[j].A, b + _next.Powers[j].B, c + _next.Powers[j].C)
            ];
        }

        // The fit's residual is the same polynomial in ξ and in v, so its lower coefficients in v are the answer.
        cholesky.Solve(_fit.AsSpan(0, derivative.Length));
        _fit[moment] = -1;
        for (int j = 0; j < _fit.Length; j++)
        {
            _fit[j] *= _scales[moment] / _scales[j];
        }

        for (int axis = 0; axis < 3; axis++)
        {
            _next.ShiftCoefficients(_fit, axis, -frame.Centre[axis]);
        }

        for (int j = 0; j < derivative.Length; j++)
        {
            derivative[j] = _fit[j] * (_units[moment] / _units[j]);
        }
    }
}
