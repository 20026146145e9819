using System.Runtime.CompilerServices;
using Kinetic.Native.Backends;
using Kinetic.Simd.Hankel;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Closure.Whole;

/// <summary>Stores the sums of a sweep as a <see cref="Linearisation"/> reads them.</summary>
internal sealed class HankelWriter
{
    // A half-range with less flux than this has none, and its inverse could overflow.
    private const double LeastFlux = 1e-200;

    private readonly HankelLayout _stored;
    private readonly InverseFactor _inverse;
    private readonly FluxMoments _moments;
    private readonly int _directions;
    private readonly int[] _whole;
    private readonly int[] _half;
    private readonly int[] _wholeTable;
    private readonly int[] _halfTable;
    private readonly int[] _onDiagonal;
    private readonly double[] _diagonal;
    private readonly AlignedBuffer _gathered;

    public HankelWriter(EntropyProblem problem, HankelLayout stored, InverseFactor inverse, int directions)
    {
        int order = problem.Basis.Layout.Order;
        _stored = stored;
        _inverse = inverse;
        _directions = directions;
        _moments = new FluxMoments(problem.Grid, order);

        int InWhole((int A, int B, int C) p) => _moments.IndexInWhole(p.A, p.B, p.C);
        int InHalf((int A, int B, int C) p) => _moments.IndexInHalf(p.A, p.B, p.C);
        _whole = Array.ConvertAll(MomentLayout.Of(order + 1).Powers, InWhole);
        _half = Array.ConvertAll(problem.Basis.Layout.Powers, InHalf);
        _wholeTable = Array.ConvertAll(HankelLayout.Powers((2 * order) + 1), InWhole);
        _halfTable = Array.ConvertAll(HankelLayout.Powers(2 * order), InHalf);
        _onDiagonal = Array.ConvertAll(problem.AllUnknowns.Powers, p => InWhole((2 * p.A, 2 * p.B, 2 * p.C)));
        _diagonal = new double[AlignedBuffer.Pad(_onDiagonal.Length)];
        _gathered = new AlignedBuffer(AlignedBuffer.Pad(_wholeTable.Length));
    }

    /// <summary>Writes the moments and the factor, and up to a register beyond them.</summary>
    /// <returns>The relative error that the floats put into a step, which is +∞ if one overflows.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Write(SweptMoments table, Matrix lower, FlowState state)
    {
        ReadOnlySpan<double> whole = _moments.Whole(table);
        ShortVector.Gather(whole, _onDiagonal, _diagonal);
        double growth = _inverse.Pack(lower.Values, lower.Stride, _diagonal, _stored.Factor(state));
        ShortVector.Gather(whole, _whole, _stored.Whole(state));
        bool isFinite = TryNarrow(whole, _wholeTable, 1, _stored.WholeTable(state));
        for (int axis = 0; axis < _directions; axis++)
        {
            ReadOnlySpan<double> half = _moments.Half(table, axis);
            ShortVector.Gather(half, _half, _stored.Half(state, axis));
            double factor = Math.Abs(half[0]) > LeastFlux ? 1 / half[0] : 0;
            isFinite &= TryNarrow(half, _halfTable, factor, _stored.HalfTable(state, axis));
        }

        return isFinite ? Singles.Rounding * growth : double.PositiveInfinity;
    }

    // It writes whole registers, so the tables are written in order.
    private bool TryNarrow(ReadOnlySpan<double> sums, int[] positions, double factor, Span<float> singles)
    {
        Span<double> gathered = _gathered.Span[..AlignedBuffer.Pad(positions.Length)];
        ShortVector.Gather(sums, positions, gathered);
        gathered[positions.Length..].Clear();
        return Singles.TryNarrow(gathered, factor, singles);
    }
}
