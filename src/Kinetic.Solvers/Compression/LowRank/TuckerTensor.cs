using System.Runtime.CompilerServices;
using Kinetic.Native.Backends;
using Kinetic.Simd.Kernels;

namespace Kinetic.Solvers.Compression.LowRank;

/// <summary>T(x, y, z) = Σ core(a, b, c)·X(x, a)·Y(y, b)·Z(z, c), with room for its ranks to change.</summary>
internal sealed class TuckerTensor
{
    /// <summary>The highest rank of a decomposition. It bounds the dense problems, whose cost is its cube.</summary>
    public const int RankLimit = 1024;

    /// <summary>The monomials along one axis at the highest order.</summary>
    public const int MostTerms = 11;

    private readonly AlignedBuffer _core;
    private readonly AlignedBuffer _slice;
    private readonly AlignedBuffer _rows;
    private readonly AlignedBuffer[] _factors;

    public TuckerTensor(VelocityGrid grid, Func<int, int> mostRank, AlignedBuffer core)
    {
        Counts = [grid.X.Count, grid.Y.Count, grid.Z.Count];
        _core = core;
        _factors =
        [
            .. Enumerable
                .Range(0, 3)
                .Select(axis => new AlignedBuffer((long)grid[axis].Count * mostRank(axis), cleared: false)),
        ];
        _slice = new AlignedBuffer(mostRank(0) * mostRank(1), cleared: false);
        _rows = new AlignedBuffer((long)grid.X.Count * mostRank(1), cleared: false);
    }

    /// <summary>The nodes along each axis: the grid's, or fewer for a box within it.</summary>
    public int[] Counts { get; }

    public int[] Ranks { get; } = [1, 1, 1];

    public Span<double> Core => _core.Span[..(Ranks[0] * Ranks[1] * Ranks[2])];

    /// <summary>All the room for the core, which a decomposition also works in.</summary>
    public Span<double> CoreSpace => _core.Span;

    public int Count => Core.Length + (Ranks[0] * Counts[0]) + (Ranks[1] * Counts[1]) + (Ranks[2] * Counts[2]);

    /// <summary>
    /// The highest rank that a cell needs along an axis: a decomposition's, and the columns that exact moments add.
    /// </summary>
    public static int MostRank(VelocityGrid grid, int axis) =>
        Math.Min(grid[axis].Count, Math.Min(RankLimit, grid.Count / grid[axis].Count) + MostTerms);

    public Matrix Factor(int axis) => Factor(axis, Ranks[axis]);

    public Matrix Factor(int axis, int rank) => new(_factors[axis].Span[..(Counts[axis] * rank)], Counts[axis], rank);

    /// <summary>
    /// One plane of constant z. It always uses our own kernel, whose order of sums is the same at every vector width.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ExpandPlane(int z, Span<double> plane)
    {
        int nx = Counts[0];
        int ny = Counts[1];
        int rx = Ranks[0];
        int ry = Ranks[1];
        MatrixProduct.Of(rx * ry, 1, Ranks[2], _core.Span, _factors[2].Span[z..], (Counts[2], 0), _slice.Span);
        MatrixProduct.Of(nx, ry, rx, _factors[0].Span, _slice.Span, (1, rx), _rows.Span);
        MatrixProduct.Of(nx, ny, ry, _rows.Span, _factors[1].Span, (ny, 1), plane);
    }

    public void CopyFrom(TuckerTensor other)
    {
        other.Counts.CopyTo(Counts, 0);
        other.Ranks.CopyTo(Ranks, 0);
        other.Core.CopyTo(Core);
        for (int axis = 0; axis < 3; axis++)
        {
            other.Factor(axis).Values.CopyTo(Factor(axis).Values);
        }
    }

    /// <summary>Cuts the core along an axis, or pads it with zeros.</summary>
    public void Resize(int axis, int rank)
    {
        int inner = Inner(axis);
        int before = inner * Ranks[axis];
        int after = inner * rank;
        int blocks = Core.Length / before;
        int kept = Math.Min(before, after);
        for (int i = 0; i < blocks; i++)
        {
            int block = after < before ? i : blocks - 1 - i;
            CoreSpace.Slice(block * before, kept).CopyTo(CoreSpace[(block * after)..]);
            CoreSpace.Slice((block * after) + kept, after - kept).Clear();
        }

        Ranks[axis] = rank;
    }

    /// <summary>The sum of squares of the core where an axis has a given index.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double SliceEnergy(int axis, int index)
    {
        ReadOnlySpan<double> core = Core;
        int inner = Inner(axis);
        double energy = 0;
        for (int start = inner * index; start < core.Length; start += inner * Ranks[axis])
        {
            foreach (double value in core.Slice(start, inner))
            {
                energy += value * value;
            }
        }

        return energy;
    }

    private int Inner(int axis) =>
        axis == 0 ? 1
        : axis == 1 ? Ranks[0]
        : Ranks[0] * Ranks[1];
}
