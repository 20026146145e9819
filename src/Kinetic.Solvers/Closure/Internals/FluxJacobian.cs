using CommunityToolkit.HighPerformance;
using Kinetic.Simd;

namespace Kinetic.Solvers;

/// <summary>
/// The derivative of the flux at λ = 0. A change of multipliers moves every moment by its covariance with the change of p,
/// so the derivative of a next moment is the least-squares fit of its monomial, under f, by the given monomials.
/// </summary>
internal sealed class FluxJacobian
{
    private readonly EntropyProblem _problem;
    private readonly MomentLayout _next;
    private readonly ProductBasis _table;
    private readonly double[] _units, _scales, _fit;

    public FluxJacobian(EntropyProblem problem)
    {
        (_problem, _next) = (problem, MomentLayout.Of(problem.Basis.Layout.Order + 1));
        _table = problem.Grid.NewBasis((2 * _next.Order) - 1);
        (_units, _scales, _fit) = (_next.Units(problem.Grid), new double[_next.Count], new double[_next.Count]);
    }

    public bool TryFill(int axis, Span2D<double> jacobian)
    {
        // The solver's last factorisation is a step old, or there was none, so the Hessian is taken afresh.
        _problem.SumSolution(_problem.Basis.Table);
        if (!_problem.Equations.Factorise())
        {
            return false;
        }

        _problem.Basis.Tabulate(_table);
        _problem.SumSolution(_table);
        Frame frame = _problem.Basis.Frame;
        _next.Monomials(frame.Scale[0], frame.Scale[1], frame.Scale[2], _scales);
        for (int row = 0; row < _problem.Count; row++)
        {
            int raised = _next.Neighbour(row, axis, 1);
            if (raised < _problem.Count)
            {
                jacobian[row, raised] = 1;
            }
            else
            {
                Differentiate(raised, frame, jacobian.GetRowSpan(row));
            }
        }

        return true;
    }

    private void Differentiate(int moment, in Frame frame, Span<double> derivative)
    {
        (int a, int b, int c) = _next.Powers[moment];
        _fit.AsSpan().Clear();
        for (int j = 0; j < derivative.Length; j++)
        {
            _fit[j] = _table.Sums.Span[_table.IndexOf(a + _next.Powers[j].A, b + _next.Powers[j].B, c + _next.Powers[j].C)];
        }

        // The fit's residual is the same polynomial in ξ and in v, so its lower coefficients in v are the answer.
        _problem.Equations.Solve(_fit.AsSpan(0, derivative.Length));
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
