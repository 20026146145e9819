using System.Runtime.CompilerServices;
using Kinetic.Simd.Hankel;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Closure.Outputs;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Closure.Whole;

/// <summary>The half-range fluxes of a solved cell, from its last table where that is its f.</summary>
internal sealed class ExactFluxes
{
    private readonly MomentLayout _layout;
    private readonly int _directions;
    private readonly Symmetry _symmetry;
    private readonly Solution _solution;
    private readonly Fluxes _summed;
    private readonly FluxMoments _moments;
    private readonly StandardFluxes _fluxes;
    private readonly HankelProduct<double> _product;
    private readonly int[] _inHalf;
    private readonly AlignedBuffer _lanes;
    private readonly AlignedBuffer _change;
    private readonly double[] _scales;
    private readonly double[] _whole;

    public ExactFluxes(EntropyProblem problem, Solution solution, int directions)
    {
        _layout = problem.Basis.Layout;
        _directions = directions;
        _symmetry = problem.Symmetry;
        _solution = solution;
        _summed = new Fluxes(problem, solution);
        _moments = new FluxMoments(problem.Grid, _layout.Order);
        _fluxes = new StandardFluxes(problem.Grid, _layout.Order, directions);
        _product = new HankelProduct<double>(_layout.Powers, _layout.Powers, _moments.IndexInHalf);
        _inHalf = Array.ConvertAll(_layout.Powers, p => _moments.IndexInHalf(p.A, p.B, p.C));
        _whole = new double[Moments.Count(_layout.Order + 1)];
        _lanes = new AlignedBuffer(StandardFluxes.Lanes * _whole.Length);
        _change = new AlignedBuffer(_product.Length);
        _scales = new double[_layout.Count];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(ReadOnlySpan<double> moments, bool isMet, Halves fluxes)
    {
        int count = _layout.Count;
        _summed.GetMoments(moments[0], _whole);
        if (isMet)
        {
            // The larger half takes up the solve's moment error, so that the two add up to the cell's own moments.
            moments.CopyTo(_whole);
        }

        if (!isMet || !_solution.IsCertified)
        {
            for (int axis = 0; axis < _directions; axis++)
            {
                Halves along = fluxes.Slice(axis * count, count);
                _summed.HalfRange(axis, moments[0], along.Positive, along.Negative);
                _fluxes.Upwind.Complete(axis, _whole, along.Positive[0] < -along.Negative[0], along);
            }

            return;
        }

        Frame frame = _solution.Table.Frame;
        _layout.Monomials(frame.Scale[0], frame.Scale[1], frame.Scale[2], _scales);
        _lanes.Span.Clear();
        for (int axis = 0; axis < _directions; axis++)
        {
            ReadHalf(axis);
        }

        // The odd moments of an even f are round-off. Carried by one half alone, they would grow and end the symmetry.
        _symmetry.ClearOdd(_whole.AsSpan(..count), _solution.Table.Mirrors);
        _fluxes.Write(_lanes.Span, frame, _whole.AsSpan(..count), _whole.AsSpan(count..), fluxes);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadHalf(int axis)
    {
        ReadOnlySpan<double> half = _moments.Half(_solution.Table, axis);
        Span<double> change = _change.Span;
        if (_solution.IsCorrected)
        {
            _product.Run(half, _solution.Correction, change);
        }
        else
        {
            change.Clear();
        }

        Span<double> lane = _lanes.Span[(1 + axis)..];
        for (int i = 0; i < _inHalf.Length; i++)
        {
            lane[StandardFluxes.Lanes * i] = (half[_inHalf[i]] + change[_product.Positions[i]]) * _scales[i];
        }
    }
}
