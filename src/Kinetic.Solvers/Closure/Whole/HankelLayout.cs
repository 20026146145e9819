using System.Runtime.InteropServices;
using Kinetic.Simd.Hankel;

namespace Kinetic.Solvers.Closure.Whole;

/// <summary>
/// Where the body of a state keeps a <see cref="Linearisation"/>. The moments that fluxes start from are doubles. What only
/// multiplies δp, which is small, is single precision.
/// </summary>
internal sealed class HankelLayout
{
    private const int Register = 8;

    private readonly int _count;
    private readonly int _next;
    private readonly int _factor;
    private readonly int _wholeTable;
    private readonly int _halfTables;
    private readonly int _halfLength;
    private readonly int _tail;

    public HankelLayout(int order, int directions, int factorLength)
    {
        _count = Moments.Count(order);
        _next = Moments.Count(order + 1);
        _factor = 2 * (_next + (directions * _count));
        _wholeTable = _factor + factorLength;
        _halfTables = _wholeTable + Moments.Count((2 * order) + 1);
        _halfLength = Moments.Count(2 * order);
        _tail = _halfTables + (directions * _halfLength);

        // Restart files hold states, so their length is kept from release to release: whole registers, with three floats spare.
        int before = 2 * (LinearisationHeader.Length + _count);
        Length = (((before + _tail + TailWatch.Length + 3 + Register - 1) & -Register) - before) / 2;
    }

    /// <summary>In doubles.</summary>
    public int Length { get; }

    /// <summary>The powers of a table to some degree, in the order that they are stored: those of x run fastest.</summary>
    public static (int A, int B, int C)[] Powers(int degree) =>
        [
            .. from b in Enumerable.Range(0, degree + 1)
            from c in Enumerable.Range(0, degree + 1 - b)
            from a in Enumerable.Range(0, degree + 1 - b - c)
            select (a, b, c),
        ];

    /// <summary>The standardised moments to the next order.</summary>
    public Span<double> Whole(FlowState state) => state.Body[.._next];

    /// <summary>A direction's minor half-range flux of the standardised moments.</summary>
    public Span<double> Half(FlowState state, int axis) => state.Body.Slice(_next + (axis * _count), _count);

    /// <summary>From the <see cref="InverseFactor"/> on. Like those below, it runs to the end, since kernels read whole registers.</summary>
    public Span<float> Factor(FlowState state) => Singles(state)[_factor..];

    /// <summary>From the moments to twice the order plus one on.</summary>
    public Span<float> WholeTable(FlowState state) => Singles(state)[_wholeTable..];

    /// <summary>From a direction's half-range flux to twice the order on, over its flux of mass.</summary>
    public Span<float> HalfTable(FlowState state, int axis) => Singles(state)[(_halfTables + (axis * _halfLength))..];

    /// <summary>From what the <see cref="TailWatch"/> keeps on.</summary>
    public Span<float> Tail(FlowState state) => Singles(state)[_tail..];

    private Span<float> Singles(FlowState state) => MemoryMarshal.Cast<double, float>(state.Body[..Length]);
}
