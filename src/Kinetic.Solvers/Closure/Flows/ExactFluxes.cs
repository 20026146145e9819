using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Closure.Outputs;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Closure.Flows;

/// <summary>The half-range fluxes of a solved cell, from its last table where that is its f.</summary>
internal sealed unsafe class ExactFluxes
{
    private readonly MomentLayout _layout;
    private readonly MomentLayout _next;
    private readonly int _directions;
    private readonly Symmetry _symmetry;
    private readonly Solution _solution;
    private readonly Fluxes _summed;
    private readonly FluxMoments _moments;
    private readonly UpwindFluxes _upwind;
    private readonly HankelProduct<double> _product;
    private readonly int[] _inHalf;
    private readonly AlignedBuffer _lanes;
    private readonly AlignedBuffer _change;
    private readonly double[] _scales;
    private readonly double[] _even;

    public ExactFluxes(EntropyProblem problem, Solution solution, int directions)
    {
        _layout = problem.Basis.Layout;
        _next = MomentLayout.Of(_layout.Order + 1);
        _directions = directions;
        _symmetry = problem.Symmetry;
        _solution = solution;
        _summed = new Fluxes(problem, solution);
        _moments = new FluxMoments(problem.Grid, _layout.Order);
        _upwind = new UpwindFluxes(problem.Grid, _layout.Order, directions);
        _product = new HankelProduct<double>(_layout.Powers, _layout.Powers, _moments.IndexInHalf);
        _inHalf = Array.ConvertAll(_layout.Powers, p => _moments.IndexInHalf(p.A, p.B, p.C));
        _lanes = _upwind.NewLanes();
        _change = new AlignedBuffer(_product.Length);
        _scales = new double[_next.Count];
        _even = new double[_layout.Count];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(ReadOnlySpan<double> moments, bool isMet, Span<double> positive, Span<double> negative)
    {
        _summed.Update(moments[0]);
        if (!isMet || !_solution.IsCertified)
        {
            for (int axis = 0; axis < _directions; axis++)
            {
                Range part = (axis * _layout.Count)..((axis + 1) * _layout.Count);
                _summed.HalfRange(axis, positive[part], negative[part]);
                if (isMet)
                {
                    Balance(axis, moments, positive[part], negative[part]);
                }
            }

            return;
        }

        _lanes.Span.Clear();
        for (int axis = 0; axis < _directions; axis++)
        {
            ReadHalf(axis);
        }

        // The odd moments of an even f are round-off. Carried by one half alone, they would grow and end the symmetry.
        moments.CopyTo(_even);
        _symmetry.ClearOdd(_even, _solution.Table.Mirrors);
        Frame frame = _solution.Table.Frame;
        _next.Monomials(frame.Scale[0], frame.Scale[1], frame.Scale[2], _scales);
        _upwind.Write(_lanes, frame, _scales, _even, _summed.Moments[_layout.Count..], positive, negative);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadHalf(int axis)
    {
        fixed (
            double* half = _moments.Half(_solution.Table, axis),
                correction = _solution.Correction
        )
        {
            if (_solution.IsCorrected)
            {
                _product.Run(half, correction, _change.Pointer);
            }
            else
            {
                _change.Span.Clear();
            }

            double* lane = _lanes.Pointer + 1 + axis;
            for (int i = 0; i < _inHalf.Length; i++)
            {
                lane[UpwindFluxes.Lanes * i] = half[_inHalf[i]] + _change.Pointer[_product.Positions[i]];
            }
        }
    }

    // The larger half takes up the solve's moment error, so that the two add up to the cell's own moments.
    private void Balance(int axis, ReadOnlySpan<double> moments, Span<double> positive, Span<double> negative)
    {
        bool isPositive = positive[0] < -negative[0];
        Span<double> minor = isPositive ? positive : negative;
        Span<double> major = isPositive ? negative : positive;
        int[] raised = _layout.Raised[axis];
        for (int i = 0; raised[i] < moments.Length; i++)
        {
            major[i] = moments[raised[i]] - minor[i];
        }
    }
}
