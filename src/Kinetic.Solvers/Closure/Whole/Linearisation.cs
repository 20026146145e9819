using System.IO.Hashing;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Kinetic.Native.Backends;
using Kinetic.Simd.Hankel;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Closure.Whole;

/// <summary>
/// The linearisation of a whole grid: f₀'s standardised moments to twice the order plus one, and those of a half-range for each
/// direction. One Newton step from it gives the δp for which f₀·(1 + δp) has a cell's moments. The fluxes of f₀·δp are
/// products of the linearisation with δp, so they need no pass over the grid.
/// </summary>
internal sealed class Linearisation
{
    // Beyond this, the floats would show in the decrement itself.
    private const double MostRounding = 0.01;

    // A linearisation whose limit is below this is slower than solving exactly.
    private const double LeastLimit = 1e-11;

    // A pivot of the Hessian is about the mass that keeps f off the edge of what the grid can hold. A decrement well
    // below it cannot reach that edge, so an infeasible cell is never accepted.
    private const double PivotShare = 0.01;

    private readonly ulong _signature;
    private readonly MomentLayout _layout;
    private readonly MomentLayout _next;
    private readonly int _directions;
    private readonly int[] _unknowns;
    private readonly InverseFactor _inverse;
    private readonly HankelLayout _stored;
    private readonly HankelWriter _writer;
    private readonly TailWatch _tail;
    private readonly StandardFluxes _fluxes;
    private readonly HankelDots _wholeProduct;
    private readonly HankelProduct<float> _halfProduct;
    private readonly AlignedBuffer _step;
    private readonly AlignedBuffer _product;
    private readonly AlignedBuffer _lanes;

    public Linearisation(EntropyProblem problem, int directions, double tolerance)
    {
        Tolerance = tolerance;
        _signature = SignatureOf(problem.Grid, [problem.Count, tolerance, directions]);
        _layout = problem.Basis.Layout;
        int order = _layout.Order;
        _next = MomentLayout.Of(order + 1);
        _directions = directions;
        _unknowns = problem.AllUnknowns.Indices.ToArray();
        _inverse = new InverseFactor(_unknowns.Length);
        _stored = new HankelLayout(order, directions, _inverse.Length);
        _writer = new HankelWriter(problem, _stored, _inverse, directions);
        _tail = new TailWatch(problem, tolerance);
        _fluxes = new StandardFluxes(problem.Grid, order, directions);
        (int, int, int)[] terms = problem.AllUnknowns.Powers;
        (int, int, int)[] closed = Array.ConvertAll(_fluxes.Upwind.Closed, i => _next.Powers[i]);
        _wholeProduct = new HankelDots(closed, terms, IndexUpTo((2 * order) + 1));
        _halfProduct = new HankelProduct<float>(_layout.Powers, terms, IndexUpTo(2 * order));
        _step = new AlignedBuffer(_layout.Count + _next.Count + AlignedBuffer.Pad(_layout.Count));
        _product = new AlignedBuffer(Math.Max(_wholeProduct.Length, _halfProduct.Length));
        _lanes = new AlignedBuffer(StandardFluxes.Lanes * _next.Count);
    }

    /// <summary>The largest decrement that any linearisation accepts.</summary>
    public double Tolerance { get; }

    /// <summary>It does not depend on the tolerance, so a run may change that.</summary>
    public int StateLength => FlowState.LengthFor(_layout.Count, _stored.Length);

    /// <summary>Whether a state holds an undamaged linearisation of this closure's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsIn(FlowState state) => state.Header.Checksum != 0 && state.Header.Checksum == ChecksumOf(state);

    public void WriteChecksum(FlowState state) => state.Header.Checksum = ChecksumOf(state);

    /// <summary>The largest decrement that a linearisation with some Cholesky factor could accept.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Limit(Matrix lower)
    {
        double least = 1;
        for (int i = 0; i < lower.Rows; i++)
        {
            least = double.MinNative(least, lower[i, i]);
        }

        return Math.Min(Tolerance, PivotShare * least * least);
    }

    /// <summary>Writes all but the checksum. False if the linearisation is too ill-conditioned to be of use.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryWrite(SweptMoments table, ReadOnlySpan<double> multipliers, Matrix lower, FlowState state)
    {
        if (!(Limit(lower) >= LeastLimit))
        {
            return false;
        }

        double rounding = _writer.Write(table, lower, state);
        double range = Tolerance / rounding;
        double limit = Math.Min(Limit(lower), range * range);
        state.Header = new LinearisationHeader { Frame = table.Frame, Limit = MathF.BitDecrement((float)limit) };
        multipliers.CopyTo(state.Multipliers);
        _stored.Tail(state).Clear();
        _tail.Find(state, _stored.Tail(state));
        return rounding < MostRounding && state.Header.Limit >= LeastLimit;
    }

    /// <summary>The step to a cell's moments at unit density on the scaled axes, valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LinearStep StepTo(ReadOnlySpan<double> target, FlowState state)
    {
        ref readonly Frame frame = ref state.Header.Frame;
        Step step = new(_step.Span, this);
        _next.Monomials(frame.Scale[0], frame.Scale[1], frame.Scale[2], step.Scales);
        Span<double> central = step.Central;
        target.CopyTo(central);
        for (int axis = 0; axis < 3; axis++)
        {
            if (frame.Centre[axis] != 0)
            {
                _layout.ShiftMoments(central, axis, -frame.Centre[axis]);
            }
        }

        Span<float> change = step.Change;
        double move = Singles.Departure(central, step.Scales, _stored.Whole(state), change);
        int[] unknowns = _unknowns;
        for (int i = 0; i < unknowns.Length && unknowns.Length < central.Length; i++)
        {
            change[i] = change[unknowns[i]];
        }

        // An overflow in one cell leaves NaN in the padding, which must not reach the next.
        change[unknowns.Length..].Clear();
        double decrement = _inverse.Solve(_stored.Factor(state), change);
        bool isAccurate =
            decrement <= state.Header.Limit && _tail.Allows(state, _stored.Tail(state), change, decrement, move);
        return new LinearStep(decrement, isAccurate, _step.Span);
    }

    /// <summary>Writes the coefficients of a step's δp in the linearisation's frame, and returns the mass of f₀.</summary>
    public double GetChange(in LinearStep step, FlowState state, Span<double> change)
    {
        ReadOnlySpan<float> packed = new Step(step.Values, this).Change;
        change.Clear();
        for (int i = 0; i < _unknowns.Length; i++)
        {
            change[_unknowns[i]] = packed[i];
        }

        return _stored.Whole(state)[0];
    }

    /// <summary>Writes the fluxes of f₀·(1 + δp).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WriteFluxes(in LinearStep accepted, FlowState state, ReadOnlySpan<double> moments, Halves fluxes)
    {
        const int Lanes = StandardFluxes.Lanes;
        Step step = new(accepted.Values, this);
        Span<double> lanes = _lanes.Span;
        Span<float> product = MemoryMarshal.Cast<double, float>(_product.Span);
        ReadOnlySpan<double> central = step.Central;
        ReadOnlySpan<double> scales = step.Scales;
        lanes.Clear();
        for (int i = 0; i < central.Length; i++)
        {
            lanes[Lanes * i] = central[i];
        }

        _wholeProduct.Run(_stored.WholeTable(state), step.Change, product);
        ReadOnlySpan<double> whole = _stored.Whole(state);
        int[] closed = _fluxes.Upwind.Closed;
        for (int k = 0; k < closed.Length; k++)
        {
            int i = closed[k];
            lanes[Lanes * i] = (whole[i] + Singles.Widen(product[k])) * scales[i];
        }

        int[] positions = _halfProduct.Positions;
        for (int axis = 0; axis < _directions; axis++)
        {
            _halfProduct.Run(_stored.HalfTable(state, axis), step.Change, product);
            ReadOnlySpan<double> half = _stored.Half(state, axis);
            double mass = half[0];
            for (int i = 0; i < positions.Length; i++)
            {
                lanes[(Lanes * i) + 1 + axis] = (half[i] + (mass * Singles.Widen(product[positions[i]]))) * scales[i];
            }
        }

        _fluxes.Write(lanes, state.Header.Frame, moments, default, fluxes);
    }

    // It covers the whole linearisation, so damage costs a sweep and never gives a wrong flux.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double ChecksumOf(FlowState state)
    {
        ReadOnlySpan<double> table = state.Values[1..(LinearisationHeader.Length + _layout.Count + _stored.Length)];
        return (long)((Checksum.Of(table) ^ _signature) >> 12) + 1;
    }

    private static ulong SignatureOf(VelocityGrid grid, ReadOnlySpan<double> settings)
    {
        XxHash3 hash = new();
        hash.Append(MemoryMarshal.AsBytes(settings));
        for (int axis = 0; axis < 3; axis++)
        {
            hash.Append(MemoryMarshal.AsBytes<double>([grid[axis].Count, .. grid[axis].Nodes, .. grid[axis].Weights]));
        }

        return hash.GetCurrentHashAsUInt64();
    }

    private static Func<int, int, int, int> IndexUpTo(int degree)
    {
        Dictionary<(int, int, int), int> places = HankelLayout
            .Powers(degree)
            .Index()
            .ToDictionary(p => p.Item, p => p.Index);
        return (a, b, c) => places[(a, b, c)];
    }

    /// <summary>The values of a <see cref="LinearStep"/>.</summary>
    private readonly ref struct Step
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Step(Span<double> values, Linearisation table)
        {
            int count = table._layout.Count;
            int padded = AlignedBuffer.Pad(count);
            Change = MemoryMarshal.Cast<double, float>(values)[..padded];
            Central = values.Slice(padded, count);
            Scales = values[(padded + count)..];
        }

        /// <summary>The coefficients of δp, for the unknowns.</summary>
        public Span<float> Change { get; }

        /// <summary>The cell's moments about the frame's centre.</summary>
        public Span<double> Central { get; }

        /// <summary>The frame's scale for each moment to the next order.</summary>
        public Span<double> Scales { get; }
    }
}
