using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Kinetic.Native.Backends;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Tables;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Closure.Flows.Pieces;

/// <summary>
/// The table of a piece. All of a piece moves one way, so only the next order's moments n need closing, and they are an
/// affine map of the moments m, with no change of variables left to do:
/// <code>
/// z = W·(m − m₀)        δp in the polynomials that are orthonormal under f₀, so |z|² is the decrement
/// n = n₀ + N·(m − m₀)
/// </code>
/// All are at unit density, so the density has no column. W is triangular, and is stored over N as one matrix.
/// </summary>
internal sealed class AffineTable : CellTable
{
    // Beyond this, the floats would show in the decrement itself.
    private const double MostRounding = 0.1;

    // A table with a greater tail gain serves less than the tolerance. The worst case is so far from the typical one that
    // fluxes then stay within 10·√tolerance, and the cells downwind of a hypersonic front stay feasible.
    private const double MostGain = 40;

    private readonly MomentLayout _layout;
    private readonly int _count;
    private readonly int _closed;
    private readonly StaircaseMatrix _matrix;
    private readonly AffineWriter _writer;
    private readonly AlignedBuffer _offsets;
    private readonly AlignedBuffer _image;
    private readonly double[] _scales;

    /// <param name="problem">The piece's.</param>
    /// <param name="closed">The moments of the next order that are wanted.</param>
    /// <param name="directions">Those of the flow.</param>
    /// <param name="tolerance">The largest decrement that a table serves.</param>
    public AffineTable(EntropyProblem problem, int[] closed, int directions, double tolerance)
        : base(problem, tolerance, [-closed.Length])
    {
        _layout = problem.Basis.Layout;
        _count = _layout.Count;
        _closed = closed.Length;
        _matrix = new StaircaseMatrix(_count - 1, _closed);
        _writer = new AffineWriter(problem, closed, directions, _matrix);
        _offsets = new AlignedBuffer(_count);
        _image = new AlignedBuffer(_matrix.Rows);
        _scales = new double[_count];
    }

    public override int StateLength => FlowState.LengthFor(_count, _count + _closed + (_matrix.Length / 2));

    /// <summary>The next moments that a step gives, at unit density on the scaled axes.</summary>
    public ReadOnlySpan<double> NextMoments(in TableStep step) => step.Values[^_closed..];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override bool TryWrite(SweptMoments table, ReadOnlySpan<double> multipliers, Matrix lower, FlowState state)
    {
        if (!(Limit(lower) >= LeastLimit))
        {
            return false;
        }

        (double rounding, double gain) = _writer.Write(table, lower, state.Body[..(_count + _closed)], MatrixIn(state));
        state.Header = HeaderOf(table, lower, rounding);
        double range = MostGain / gain;
        state.Header.Limit = Math.Min(state.Header.Limit, (float)(Tolerance * range * range));
        multipliers.CopyTo(state.Multipliers);
        state.Multipliers[0] -= Math.Log(table.Mass);
        return rounding < MostRounding && state.Header.Limit >= LeastLimit;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override TableStep StepTo(ReadOnlySpan<double> target, FlowState state)
    {
        Span<double> offsets = _offsets.Span;
        Span<double> image = _image.Span;
        ReadOnlySpan<double> origin = state.Body;
        ShortVector.Subtract(target, origin, offsets);
        _matrix.Multiply(MatrixIn(state), offsets[1..], image);

        ReadOnlySpan<double> z = image[..^_closed];
        Span<double> next = image[^_closed..];
        double decrement = ShortVector.Dot(z, z);
        ShortVector.AddScaled(1, origin[_count..], next);

        // Nothing vouches for the table, so damage must not get past as NaN or as a limit of its own choosing.
        bool isServed = decrement <= Math.Min(state.Header.Limit, Tolerance) && IsBounded(next);
        return new TableStep(decrement, isServed, image);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double GetChange(in TableStep step, FlowState state, Span<double> change)
    {
        // Wᵀ·z is δp in powers of v, less their means.
        step.Values[^_closed..].Clear();
        _matrix.MultiplyTransposed(MatrixIn(state), step.Values, change[1..]);
        change[0] = -ShortVector.Dot(change[1..], state.Body[1..]);

        ref readonly Frame frame = ref state.Header.Frame;
        for (int axis = 0; axis < 3; axis++)
        {
            _layout.ShiftCoefficients(change, axis, frame.Centre[axis]);
        }

        _layout.Monomials(frame.Scale[0], frame.Scale[1], frame.Scale[2], _scales);
        for (int i = 0; i < _scales.Length; i++)
        {
            change[i] *= _scales[i];
        }

        return 1;
    }

    // A checksum would cost as much as the map itself.
    protected override double SealOf(FlowState state) => AsSeal(Signature);

    // The scaled speeds are below 1, and so is every true moment.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsBounded(ReadOnlySpan<double> next) => ShortVector.Dot(next, next) <= next.Length;

    private Span<float> MatrixIn(FlowState state) =>
        MemoryMarshal.Cast<double, float>(state.Body[(_count + _closed)..]);
}
