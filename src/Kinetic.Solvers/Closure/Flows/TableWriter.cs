using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Kinetic.Native.Backends;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Closure.Flows;

/// <summary>Stores a table in a cell's state, with how far it may serve.</summary>
internal sealed unsafe class TableWriter
{
    // A pivot of the Hessian is about the mass that keeps f off the edge of what the grid can hold. A decrement well
    // below it cannot reach that edge, so an infeasible cell is never served.
    private const double PivotShare = 0.01;
    private const double SinglePrecision = 6e-8;

    // A table that serves less than this is slower than solving exactly.
    private const double LeastLimit = 1e-11;

    private readonly StoredTable _stored;
    private readonly InverseFactor _inverse;
    private readonly FluxMoments _moments;
    private readonly TailProbe _probe;
    private readonly int _directions;
    private readonly double _tolerance;
    private readonly int[] _whole;
    private readonly int[] _half;
    private readonly int[] _wholeTable;
    private readonly int[] _halfTable;
    private readonly int[] _onDiagonal;
    private readonly double[] _diagonal;
    private readonly AlignedBuffer _gathered;

    public TableWriter(
        EntropyProblem problem,
        StoredTable stored,
        InverseFactor inverse,
        int directions,
        double tolerance
    )
    {
        int order = problem.Basis.Layout.Order;
        _stored = stored;
        _inverse = inverse;
        _directions = directions;
        _tolerance = tolerance;
        _moments = new FluxMoments(problem.Grid, order);
        _probe = new TailProbe(problem.AllUnknowns.Powers, order);

        int InWhole((int A, int B, int C) p) => _moments.IndexInWhole(p.A, p.B, p.C);
        int InHalf((int A, int B, int C) p) => _moments.IndexInHalf(p.A, p.B, p.C);
        _whole = Array.ConvertAll(MomentLayout.Of(order + 1).Powers, InWhole);
        _half = Array.ConvertAll(problem.Basis.Layout.Powers, InHalf);
        _wholeTable = Array.ConvertAll(StoredTable.Powers((2 * order) + 1), InWhole);
        _halfTable = Array.ConvertAll(StoredTable.Powers(2 * order), InHalf);
        _onDiagonal = Array.ConvertAll(problem.AllUnknowns.Powers, p => InWhole((2 * p.A, 2 * p.B, 2 * p.C)));
        _diagonal = new double[AlignedBuffer.Pad(_onDiagonal.Length)];
        _gathered = new AlignedBuffer(AlignedBuffer.Pad(_wholeTable.Length));
    }

    /// <summary>The largest decrement that a table with some Cholesky factor could serve.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Limit(Matrix lower)
    {
        double least = 1;
        for (int i = 0; i < lower.Rows; i++)
        {
            least = double.MinNative(least, lower[i, i]);
        }

        return Math.Min(_tolerance, PivotShare * least * least);
    }

    /// <summary>Writes all but the checksum. False if the table is too ill-conditioned to serve.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryWrite(MomentTable table, ReadOnlySpan<double> multipliers, Matrix lower, double* state)
    {
        if (!(Limit(lower) >= LeastLimit))
        {
            return false;
        }

        TableHeader* header = (TableHeader*)state;
        float* singles = (float*)state;
        ReadOnlySpan<double> whole = _moments.Whole(table);
        Gather(whole, _onDiagonal, _diagonal);
        double rounding = SinglePrecision * _inverse.Pack(lower, _diagonal, singles + _stored.Factor);
        *header = new TableHeader
        {
            Frame = table.Frame,
            Tail = _probe.Find(whole, _moments),
            Limit = Math.Min(Limit(lower), Square(_tolerance / rounding)),
        };
        if (!(rounding < 0.01 && header->Limit >= LeastLimit))
        {
            return false;
        }

        multipliers.CopyTo(new Span<double>(state + _stored.Multipliers, _half.Length));
        Gather(whole, _whole, new Span<double>(state + _stored.Whole, _whole.Length));
        bool isFinite = TryNarrow(whole, _wholeTable, 1, singles + _stored.WholeTable);
        for (int axis = 0; axis < _directions; axis++)
        {
            ReadOnlySpan<double> half = _moments.Half(table, axis);
            Gather(half, _half, new Span<double>(state + _stored.Halves + (axis * _half.Length), _half.Length));
            header->HalfScale[axis] = half[0];
            double factor = Math.Abs(half[0]) > 1e-200 ? 1 / half[0] : 0;
            isFinite &= TryNarrow(half, _halfTable, factor, singles + _stored.HalfTables + (axis * _stored.HalfLength));
        }

        new Span<float>(singles + _stored.Padding, (2 * _stored.Length) - _stored.Padding).Clear();
        return isFinite;
    }

    private static double Square(double x) => x * x;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Gather(ReadOnlySpan<double> sums, int[] positions, Span<double> values)
    {
        values = values[..positions.Length];
        for (int i = 0; i < positions.Length; i++)
        {
            values[i] = sums[positions[i]];
        }
    }

    // It writes whole registers, so the tables are written in order, and the padding last.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryNarrow(ReadOnlySpan<double> sums, int[] positions, double factor, float* values)
    {
        Gather(sums, positions, _gathered.Span);
        _gathered.Span[positions.Length..AlignedBuffer.Pad(positions.Length)].Clear();
        double* gathered = _gathered.Pointer;
        Vector256<float> poison = default;
        for (int i = 0; i < positions.Length; i += 8)
        {
            Vector256<float> narrow = InverseFactor.Narrow(
                Vector256.Load(gathered + i) * factor,
                Vector256.Load(gathered + i + 4) * factor
            );
            narrow.Store(values + i);
            poison |= narrow - narrow;
        }

        return poison == Vector256<float>.Zero;
    }
}
