using System.Runtime.CompilerServices;
using Kinetic.Simd.Registers;

namespace Kinetic.Simd.Pieces;

/// <summary>The moments of each lane's background under a weight. It is a product of one factor for each axis.</summary>
internal sealed unsafe class LaneBackground<T>
    where T : unmanaged, IRegister<T>
{
    private readonly PiecePlan _plan;
    private readonly T* _moments;
    private readonly LaneSweep<T> _sweep;
    private readonly T* _linear;

    // For each moment, where the sums have its powers of the axes with entropy, and the moments those of the others.
    private readonly (int Summed, int Others)[] _factors;

    /// <param name="arena">For its memory.</param>
    /// <param name="plan">The closure's.</param>
    /// <param name="constants">Each lane's <see cref="PieceNodes.Column"/>.</param>
    public LaneBackground(Arena arena, PiecePlan plan, T* constants)
    {
        _plan = plan;
        _moments = constants + PieceNodes.BackgroundRow;
        _sweep = new LaneSweep<T>(arena, plan, degree: plan.Order);
        _linear = arena.Take<T>(4);
        _factors =
        [
            .. from powers in plan.Next.All
            where powers.Degree <= plan.Order
            let rest = plan.Axes.Aggregate(powers, (left, axis) => left + Powers.Along(axis, -powers[axis]))
            select (_sweep.PlaceOf(powers), plan.Next.IndexOf(rest)),
        ];
    }

    /// <summary>The most nodes in any lane, along each axis that has entropy.</summary>
    public int[] Counts { get; } = new int[3];

    /// <summary>Whether the lanes may have other pieces than at the last sum.</summary>
    public bool IsStale { get; set; }

    /// <summary>Takes the background's moments under max(0, c₀ + c·v) from others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Subtract(T density, T* weight, T* moments)
    {
        int[] axes = _plan.Axes;
        T* nodes = _moments + _plan.Next.Count;
        T constant = weight[0];
        for (int axis = 0, slot = 0; axis < 3; axis++)
        {
            if (slot == axes.Length || axes[slot] != axis)
            {
                constant = T.MulAdd(weight[1 + axis], _moments[1 + axis], constant);
                continue;
            }

            if (IsStale)
            {
                _sweep.Axes[slot].Set(Counts[slot], (double*)nodes, (double*)(nodes + (2 * _plan.MostNodes[slot])));
            }

            nodes += 3 * _plan.MostNodes[slot];
            _linear[++slot] = weight[1 + axis];
        }

        IsStale = false;
        _linear[0] = constant;
        _sweep.RunWeightAlone(_linear);
        T* sums = _sweep.WeightedSums;
        T* rests = _moments;
        foreach ((int summed, int rest) in _factors)
        {
            *moments++ -= density * sums[summed] * rests[rest];
        }
    }
}
