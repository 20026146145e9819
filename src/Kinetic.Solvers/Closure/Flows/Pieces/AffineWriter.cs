using System.Runtime.CompilerServices;
using Kinetic.Native.Backends;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Tables;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Closure.Flows.Pieces;

/// <summary>
/// Turns the sums of a sweep into an <see cref="AffineTable"/>. Each row of its matrix is a polynomial, whose mean under
/// f − f₀ is that row's result. Those of W are orthonormal under f₀, and those of N are the projections of the next
/// monomials. They are found in the standardised velocities, side by side, and then written in powers of v.
/// </summary>
internal sealed class AffineWriter
{
    private const int Block = 16;

    private readonly MomentLayout _next;
    private readonly StaircaseMatrix _matrix;
    private readonly FluxMoments _moments;
    private readonly TailGain _tail;
    private readonly int _count;
    private readonly int[] _unknowns;
    private readonly int[] _closed;
    private readonly int[] _inWhole;
    private readonly int[][] _products;
    private readonly AlignedBuffer _solved;
    private readonly AlignedBuffer _polynomials;
    private readonly double[] _scales;
    private readonly double[] _raw;
    private readonly double[] _far;
    private readonly double[] _centred;

    public AffineWriter(EntropyProblem problem, int[] closed, int directions, StaircaseMatrix matrix)
    {
        int order = problem.Basis.Layout.Order;
        _next = MomentLayout.Of(order + 1);
        _matrix = matrix;
        _moments = new FluxMoments(problem.Grid, order);
        _tail = new TailGain(problem.Grid, order, directions, _moments);
        _count = problem.Count;
        _unknowns = problem.AllUnknowns.Indices.ToArray();
        _closed = closed;
        _inWhole = Array.ConvertAll(_next.Powers, p => _moments.IndexInWhole(p.A, p.B, p.C));
        _products = Array.ConvertAll(problem.AllUnknowns.Powers, p =>
            closed
                .Select(i => _next.Powers[i])
                .Select(q => _moments.IndexInWhole(p.A + q.A, p.B + q.B, p.C + q.C))
                .ToArray()
        );
        _solved = new AlignedBuffer(matrix.Rows * _unknowns.Length);
        _polynomials = new AlignedBuffer(matrix.Rows * _next.Count);
        _scales = new double[_next.Count];
        _raw = new double[_next.Count];
        _far = new double[_next.Count];
        _centred = new double[_next.Count];
    }

    /// <param name="table">The sweep's.</param>
    /// <param name="lower">Its Hessian's Cholesky factor.</param>
    /// <param name="origin">Receives m₀, then n₀.</param>
    /// <param name="matrix">Receives W over N.</param>
    /// <returns>
    /// The relative error that the floats put into a step, which is +∞ if one overflows; and the <see cref="TailGain"/>.
    /// </returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Rounding, double Gain) Write(
        SweptMoments table,
        Matrix lower,
        Span<double> origin,
        Span<float> matrix
    )
    {
        Frame frame = table.Frame;
        ReadOnlySpan<double> whole = _moments.Whole(table);
        _next.Monomials(frame.Scale[0], frame.Scale[1], frame.Scale[2], _scales);
        WriteOrigin(whole, frame, origin);
        FindPolynomials(whole, lower);
        for (int axis = 0; axis < 3; axis++)
        {
            if (frame.Centre[axis] != 0)
            {
                _next.Shifts[axis].Coefficients(_polynomials.Span, _matrix.Rows, -frame.Centre[axis]);
            }
        }

        bool isFinite = _matrix.TryPack(_polynomials.Span[_matrix.Rows..], matrix);
        double rounding = isFinite ? Singles.Rounding * Growth(frame) : double.PositiveInfinity;
        return (rounding, _tail.Of(whole, _raw, _scales, frame));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteOrigin(ReadOnlySpan<double> whole, in Frame frame, Span<double> origin)
    {
        double perMass = 1 / whole[0];
        double[] raw = _raw;
        for (int i = 0; i < raw.Length; i++)
        {
            raw[i] = whole[_inWhole[i]] * _scales[i] * perMass;
        }

        for (int axis = 0; axis < 3; axis++)
        {
            _next.ShiftMoments(raw, axis, frame.Centre[axis]);
        }

        raw.AsSpan(.._count).CopyTo(origin);
        ShortVector.Gather(raw, _closed, origin[_count..]);
    }

    // With H = L·Lᵀ, the orthonormal polynomials are the columns of L⁻ᵀ, and a projection is L⁻ᵀ·L⁻¹ of its products.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindPolynomials(ReadOnlySpan<double> whole, Matrix lower)
    {
        int rows = _matrix.Rows;
        int size = _unknowns.Length;
        int firstNext = rows - _closed.Length;
        Span<double> solved = _solved.Span;
        solved.Clear();
        for (int i = 0; i < size; i++)
        {
            int[] products = _products[i];
            Span<double> row = solved.Slice((i * rows) + firstNext, products.Length);
            for (int k = 0; k < products.Length; k++)
            {
                row[k] = whole[products[k]] * _scales[_closed[k]];
            }
        }

        int width = AlignedBuffer.Pad(_closed.Length);
        RowSubstitution.Solve(lower.Values, lower.Stride, false, solved[(rows - width)..], rows, size, width);
        double root = Math.Sqrt(whole[0]);
        for (int i = 1; i < size; i++)
        {
            solved[(i * rows) + _matrix.FirstRow + _unknowns[i] - 1] = root;
        }

        // L⁻ᵀ is a triangle, so a block of its columns needs only the rows down to its diagonal.
        for (int end = rows; end > 0; end -= Block)
        {
            int first = Math.Max(end - Block, 0);
            int needed = end > firstNext ? size : Math.Min(size, end - _matrix.FirstRow + 1);
            RowSubstitution.Solve(lower.Values, lower.Stride, true, solved[first..], rows, needed, end - first);
        }

        Span<double> polynomials = _polynomials.Span;
        polynomials.Clear();
        for (int i = 0; i < size; i++)
        {
            int term = _unknowns[i];
            Fields.Scale(solved.Slice(i * rows, rows), 1 / _scales[term], polynomials[(term * rows)..]);
        }

        // A raw monomial is the centred one and lower terms, whose means are the piece's own moments.
        for (int k = 0; k < _closed.Length; k++)
        {
            polynomials[(_closed[k] * rows) + firstNext + k] = -1;
        }
    }

    // For a narrow gas far from v = 0, the terms of W·(m − m₀) are far larger than their sum.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Growth(in Frame frame)
    {
        (double x, double y, double z) = (
            Math.Abs(frame.Centre[0]),
            Math.Abs(frame.Centre[1]),
            Math.Abs(frame.Centre[2])
        );
        _next.Monomials(x, y, z, _centred);
        _next.Monomials(x + frame.Scale[0], y + frame.Scale[1], z + frame.Scale[2], _far);
        double sum = 0;
        for (int term = 1; term < _count; term++)
        {
            ReadOnlySpan<double> column = _polynomials.Span.Slice(term * _matrix.Rows, _matrix.Rows - _closed.Length);
            double spread = _far[term] - _centred[term];
            sum += ShortVector.Dot(column, column) * spread * spread;
        }

        return Math.Sqrt(sum);
    }
}
