using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Pieces;
using Kinetic.Simd.Registers;

namespace Kinetic.Simd.Folding;

/// <summary>
/// The sums of a <see cref="FoldedSweep"/> in single precision, to about 2e-7, for where Newton's method stops far short of
/// round-off. It is the sweep of the pieces, with a plane of constant x in each lane.
/// </summary>
/// <remarks>x is put in and summed in doubles, so the conditioning along x, where shocks have theirs, costs no digits.</remarks>
internal abstract class SingleSweep
{
    private const int MostOrder = 6;

    // A plane is stored for every lane, and a larger one would leave the cache.
    private const int MostPlane = 64 * 64;

    /// <summary>Null where doubles are as fast.</summary>
    public static SingleSweep? Create(GridAxis y, GridAxis z, int order) =>
        (order <= MostOrder && y.Nodes.Length * (long)z.Nodes.Length <= MostPlane ? VectorWidth.Lanes : 1) switch
        {
            8 => new SingleSweep<Singles512>(y, z, order),
            4 => new SingleSweep<Singles256>(y, z, order),
            2 => new SingleSweep<Singles128>(y, z, order),
            _ => null,
        };

    /// <inheritdoc cref="FoldedSweep.SetFrame"/>
    public abstract void SetFrame(ReadOnlySpan<double> centre, ReadOnlySpan<double> scale, Mirrors mirrors);

    /// <summary>Sweeps exp(p), for a p from <see cref="FoldedSweep.Substitute"/>.</summary>
    public abstract void SumExp(AlignedBuffer polynomial, FoldedSums sums);
}

internal sealed unsafe class SingleSweep<T> : SingleSweep
    where T : unmanaged, IRegister<T>
{
    private readonly Arena _arena = new();
    private readonly GridAxis[] _axes;
    private readonly int _order;
    private readonly int[] _rows;
    private readonly LaneSweep<T> _sweep;
    private readonly T* _multipliers;
    private readonly T* _linear;
    private readonly double* _lanes;
    private readonly (double Centre, double Scale, bool IsMirrored)[] _frame = new (double, double, bool)[2];

    public SingleSweep(GridAxis y, GridAxis z, int order)
    {
        PiecePlan plan = new(order, axes: [1, 2], [y.Nodes.Length, z.Nodes.Length], units: [], weightPerSpeed: []);
        _axes = [y, z];
        _order = order;
        _rows = Array.ConvertAll(plan.Unknowns.All, powers => powers.Y + ((order + 1) * powers.Z));
        _sweep = new LaneSweep<T>(_arena, plan, degree: (2 * order) + 1);
        _multipliers = _arena.Take<T>(_rows.Length);
        _linear = _arena.Take<T>(4);
        _lanes = _arena.Take<double>(2 * T.Count * plan.MostNodes.Max());
    }

    // Under a mirror it takes the upper half, and counts each node for its image too.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void SetFrame(ReadOnlySpan<double> centre, ReadOnlySpan<double> scale, Mirrors mirrors)
    {
        for (int slot = 0; slot < 2; slot++)
        {
            bool isMirrored = (mirrors & (slot == 0 ? Mirrors.Y : Mirrors.Z)) != 0;
            ReadOnlySpan<double> nodes = _axes[slot].Nodes.Span;
            int first = isMirrored ? nodes.Length / 2 : 0;
            int count = nodes.Length - first;
            double* weights = _lanes + (count * T.Count);
            for (int i = 0, node = first; i < count; i++, node++)
            {
                int copies = isMirrored && (2 * node) + 1 != nodes.Length ? 2 : 1;
                T.Store(_lanes + (i * T.Count), T.Splat((nodes[node] - centre[slot + 1]) / scale[slot + 1]));
                T.Store(weights + (i * T.Count), T.Splat(copies * _axes[slot].Weights.Span[node]));
            }

            _sweep.Axes[slot].Set(count, _lanes, weights);
            _frame[slot] = (centre[slot + 1], scale[slot + 1], isMirrored);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void SumExp(AlignedBuffer polynomial, FoldedSums sums)
    {
        int width = sums.Whole.Width;
        for (int x = 0; x < width; x += T.Count)
        {
            // Lanes beyond the width read the next row, and are not stored.
            for (int k = 0; k < _rows.Length; k++)
            {
                _multipliers[k] = T.Load(polynomial.Pointer + (_rows[k] * width) + x);
            }

            _sweep.Run(_multipliers);
            Store(_sweep.Sums, 1, _frame[0].IsMirrored, _frame[1].IsMirrored, sums.Whole, x);
            SumHalf(0, sums.HalfY, x);
            SumHalf(1, sums.HalfZ, x);
        }
    }

    private void SumHalf(int slot, PairSums? half, int x)
    {
        if (half is not null)
        {
            (double centre, double scale, bool isMirrored) = _frame[slot];
            double side = centre > 0 ? -1 : 1;
            _linear[0] = T.Splat(side * centre);
            _linear[1 + slot] = T.Splat(side * scale);
            _linear[2 - slot] = default;
            _sweep.RunWeighted(_linear);
            Store(
                _sweep.WeightedSums,
                isMirrored ? side / 2 : side,
                slot == 1 && _frame[0].IsMirrored,
                slot == 0 && _frame[1].IsMirrored,
                half,
                x
            );
        }
    }

    // The odd sums under a mirror are those of half the nodes. Those of them all are 0.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Store(T* found, double factor, bool isEvenInY, bool isEvenInZ, PairSums sums, int x)
    {
        int lanes = Math.Min(T.Count, sums.Width - x);
        for (int b = 0; b <= sums.Degree; found += (2 * _order) + 2 - b++)
        {
            for (int c = 0; b + c <= sums.Degree; c++)
            {
                bool isOdd = (isEvenInY && b % 2 == 1) || (isEvenInZ && c % 2 == 1);
                T.Store(lanes == T.Count ? sums.At(b, c) + x : _lanes, isOdd ? default : found[c] * T.Splat(factor));
                if (lanes < T.Count)
                {
                    new Span<double>(_lanes, lanes).CopyTo(new Span<double>(sums.At(b, c) + x, lanes));
                }
            }
        }
    }
}
