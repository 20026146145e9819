using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Closure.Flows;

/// <summary>
/// Closes a cell from a stored table of some f₀, and touches no node. One Newton step gives the δp for which
/// f₀·(1 + δp) has the cell's moments, and the fluxes of that f are products of the table with δp.
/// </summary>
internal sealed unsafe class TableReader
{
    private readonly StoredTable _stored;
    private readonly InverseFactor _inverse;
    private readonly UpwindFluxes _upwind;
    private readonly MomentLayout _layout;
    private readonly MomentLayout _next;
    private readonly int _directions;
    private readonly int[] _unknowns;
    private readonly int[] _top;
    private readonly TailProbe _probe;
    private readonly HankelProduct<float> _wholeProduct;
    private readonly HankelProduct<float> _halfProduct;
    private readonly double[] _scales;
    private readonly double[] _standard;
    private readonly AlignedBuffer _step;
    private readonly AlignedBuffer _change;
    private readonly AlignedBuffer _lanes;

    public TableReader(EntropyProblem problem, StoredTable stored, InverseFactor inverse, int directions)
    {
        _layout = problem.Basis.Layout;
        int order = _layout.Order;
        _next = MomentLayout.Of(order + 1);
        _stored = stored;
        _inverse = inverse;
        _directions = directions;
        _upwind = new UpwindFluxes(problem.Grid, order, directions);
        _unknowns = problem.AllUnknowns.Indices.ToArray();

        // A next moment with no power along any direction is no flux, and no flux depends on it.
        _top =
        [
            .. Enumerable
                .Range(_layout.Count, _next.Count - _layout.Count)
                .Where(i => Enumerable.Range(0, directions).Any(axis => _next.Power(i, axis) > 0)),
        ];
        _probe = new TailProbe(problem.AllUnknowns.Powers, order);
        (int, int, int)[] terms = problem.AllUnknowns.Powers;
        _wholeProduct = new HankelProduct<float>(
            Array.ConvertAll(_top, i => _next.Powers[i]),
            terms,
            IndexUpTo((2 * order) + 1)
        );
        _halfProduct = new HankelProduct<float>(_layout.Powers, terms, IndexUpTo(2 * order));
        _scales = new double[_next.Count];
        _standard = new double[_layout.Count];
        _step = new AlignedBuffer(AlignedBuffer.Pad(_layout.Count));
        _change = new AlignedBuffer(Math.Max(_wholeProduct.Length, _halfProduct.Length));
        _lanes = _upwind.NewLanes();
    }

    /// <summary>The step from a state's table to a cell's moments on the scaled axes, valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TableStep StepTo(ReadOnlySpan<double> target, double* state)
    {
        ref readonly Frame frame = ref ((TableHeader*)state)->Frame;
        double[] standard = _standard;
        double[] scales = _scales;
        _next.Monomials(frame.Scale[0], frame.Scale[1], frame.Scale[2], scales);
        target.CopyTo(standard);
        for (int axis = 0; axis < 3; axis++)
        {
            if (frame.Centre[axis] != 0)
            {
                _layout.ShiftMoments(standard, axis, -frame.Centre[axis]);
            }
        }

        ShortVector.Divide(standard, scales);
        double* whole = state + _stored.Whole;
        float* step = (float*)_step.Pointer;
        int[] unknowns = _unknowns;
        for (int i = 0; i < unknowns.Length; i++)
        {
            // Adding 1 drops what is below round-off, whose products would be subnormal.
            step[i] = (float)(standard[unknowns[i]] - whole[unknowns[i]] + 1 - 1);
        }

        double decrement = _inverse.Solve((float*)state + _stored.Factor, step);
        TableHeader* header = (TableHeader*)state;
        bool isServed = decrement <= header->Limit && _probe.KeepsTail(header->Tail, step);
        return new TableStep(standard, scales, new ReadOnlySpan<float>(step, unknowns.Length), decrement)
        {
            IsServed = isServed,
        };
    }

    /// <summary>Writes the fluxes of f₀·(1 + δp).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WriteFluxes(
        double* state,
        in TableStep step,
        ReadOnlySpan<double> moments,
        Span<double> positive,
        Span<double> negative
    )
    {
        const int Lanes = UpwindFluxes.Lanes;
        TableHeader* header = (TableHeader*)state;
        double* lanes = _lanes.Pointer;
        float* change = (float*)_change.Pointer;
        ReadOnlySpan<double> standard = step.Moments;
        _lanes.Span.Clear();
        for (int i = 0; i < standard.Length; i++)
        {
            lanes[Lanes * i] = standard[i];
        }

        fixed (float* coefficients = step.Change)
        {
            _wholeProduct.Run((float*)state + _stored.WholeTable, coefficients, change);
            double* whole = state + _stored.Whole;
            int[] positions = _wholeProduct.Positions;
            for (int k = 0; k < positions.Length; k++)
            {
                int i = _top[k];
                lanes[Lanes * i] = whole[i] + change[positions[k]];
            }

            positions = _halfProduct.Positions;
            for (int axis = 0; axis < _directions; axis++)
            {
                _halfProduct.Run(
                    (float*)state + _stored.HalfTables + (axis * _stored.HalfLength),
                    coefficients,
                    change
                );
                double* half = state + _stored.Halves + (axis * positions.Length);
                double* lane = lanes + 1 + axis;
                double scale = header->HalfScale[axis];
                for (int i = 0; i < positions.Length; i++)
                {
                    lane[Lanes * i] = half[i] + (scale * change[positions[i]]);
                }
            }
        }

        _upwind.Write(_lanes, header->Frame, step.Scales, moments, default, positive, negative);
    }

    private static Func<int, int, int, int> IndexUpTo(int degree)
    {
        Dictionary<(int, int, int), int> places = StoredTable
            .Powers(degree)
            .Index()
            .ToDictionary(p => p.Item, p => p.Index);
        return (a, b, c) => places[(a, b, c)];
    }
}

/// <summary>A Newton step from a stored table.</summary>
internal readonly ref struct TableStep(
    ReadOnlySpan<double> moments,
    ReadOnlySpan<double> scales,
    ReadOnlySpan<float> change,
    double decrement
)
{
    /// <summary>The cell's moments in the table's frame.</summary>
    public ReadOnlySpan<double> Moments { get; } = moments;

    /// <summary>The frame's scale for each moment to the next order.</summary>
    public ReadOnlySpan<double> Scales { get; } = scales;

    /// <summary>The coefficients of δp, for the unknowns.</summary>
    public ReadOnlySpan<float> Change { get; } = change;

    /// <summary>Whether f₀·(1 + δp) will do for the cell.</summary>
    public bool IsServed { get; init; }

    /// <summary>Σ Δv·f₀·δp².</summary>
    public double Decrement { get; } = decrement;
}
