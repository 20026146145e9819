using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Registers;

namespace Kinetic.Simd.Pieces;

/// <summary>A pass over the nodes of a piece in each lane: the moments of f₀ = exp(p), a plane at a time.</summary>
internal sealed unsafe class LaneSweep<T>
    where T : unmanaged, IRegister<T>
{
    private readonly int[] _entropyAxes;
    private readonly int _powers;
    private readonly int _triangle;
    private readonly LanePolynomial<T> _polynomial;
    private readonly LanePolynomial<T> _step;
    private readonly LaneAxis<T> _pinned;
    private readonly T* _weighted;
    private readonly T* _byRow;
    private readonly T* _byPlane;

    /// <param name="arena">For its memory.</param>
    /// <param name="plan">The closure's.</param>
    /// <param name="degree">That of the highest moments that are wanted.</param>
    public LaneSweep(Arena arena, PiecePlan plan, int degree)
    {
        int[] most = [.. plan.MostNodes, 1, 1];
        _entropyAxes = plan.Axes;
        _powers = (degree + 2) & -2;
        _triangle = _powers * (_powers + 1) / 2;
        _polynomial = new LanePolynomial<T>(arena, plan);
        _step = new LanePolynomial<T>(arena, plan);
        _pinned = new LaneAxis<T>(arena, 1, _powers);
        Axes = [.. most[..3].Select(nodes => new LaneAxis<T>(arena, nodes, _powers))];
        Plane = arena.Take<T>((long)most[0] * most[1]);
        _weighted = arena.Take<T>((long)most[0] * most[1]);
        _byRow = arena.Take<T>((long)most[1] * _powers);
        _byPlane = arena.Take<T>(((long)most[2] * _triangle) + 1);
        int sums = PlaceOf(Powers.Along(plan.Axes[0], _powers - 1)) + 2;
        Sums = arena.Take<T>(sums);
        WeightedSums = arena.Take<T>(sums);
    }

    /// <summary>The axes that have entropy, and then axes of one node.</summary>
    public LaneAxis<T>[] Axes { get; }

    /// <summary>f₀ on the last plane.</summary>
    public T* Plane { get; }

    /// <summary>The moments of f₀, to the degree.</summary>
    public T* Sums { get; }

    /// <summary>Those of the last weighted sum, to one degree less.</summary>
    public T* WeightedSums { get; }

    /// <summary>Where the sums have a monomial. They are sorted by each axis's power in turn.</summary>
    public int PlaceOf(Powers powers)
    {
        static int Within(int degrees, int axes) =>
            axes == 0 ? 1 : Enumerable.Range(1, degrees).Sum(fewer => Within(fewer, axes - 1));

        int place = 0;
        int left = _powers;
        foreach ((int slot, int axis) in _entropyAxes.Index())
        {
            for (int power = 0; power < powers[axis]; power++)
            {
                place += Within(left--, _entropyAxes.Length - 1 - slot);
            }
        }

        return place;
    }

    public void SetExponent(T* multipliers) => _polynomial.Set(multipliers);

    public void FillPlane(int plane) => _polynomial.Exp(Axes, plane, Plane);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(T* multipliers)
    {
        SetExponent(multipliers);
        for (int plane = 0; plane < Axes[2].Count; plane++)
        {
            FillPlane(plane);
            SumPlane(Plane, plane, _powers, Sums);
        }

        SumPlanes(_powers, Sums);
    }

    /// <summary>
    /// The longest part of a step that lifts no exponent by more than <paramref name="rise"/>, except on its way up to
    /// <paramref name="level"/>. Nodes far below that are unseen by the Hessian, so a Newton step overshoots there.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public T LongestStep(T* multipliers, T* step, T level, double rise)
    {
        SetExponent(multipliers);
        _step.Set(step);
        T room = T.Splat(rise * Exponential.Log2E);
        T top = T.MulAdd(level, T.Splat(Exponential.Log2E), room);
        T steepest = T.Splat(1);
        int nodes = Axes[0].Count * Axes[1].Count;
        for (int plane = 0; plane < Axes[2].Count; plane++)
        {
            _polynomial.Log2(Axes, plane, Plane);
            _step.Log2(Axes, plane, _weighted);
            for (int i = 0; i < nodes; i++)
            {
                steepest = T.Max(steepest, _weighted[i] / T.Max(top - Plane[i], room));
            }
        }

        return T.Splat(1) / steepest;
    }

    /// <summary>The moments of f₀·max(0, c₀ + c·ξ), for the four registers of a constant and a slope along each axis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void RunWeighted(T* linear)
    {
        // With fewer than three axes, the one plane is still there from the last sweep.
        for (int plane = 0; plane < Axes[2].Count; plane++)
        {
            if (_entropyAxes.Length == 3)
            {
                FillPlane(plane);
            }

            Weigh(Plane, linear, plane, _powers - 1);
        }

        SumPlanes(_powers - 1, WeightedSums);
    }

    /// <summary>The same with 1 in place of f₀, and to the full degree.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void RunWeightAlone(T* linear)
    {
        for (int plane = 0; plane < Axes[2].Count; plane++)
        {
            Weigh(null, linear, plane, _powers);
        }

        SumPlanes(_powers, WeightedSums);
    }

    /// <summary><see cref="RunWeighted"/> on a face of the piece, where one axis has a single node and weight in each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void RunWeightedAt(int slot, double* node, double* weight, T* linear)
    {
        LaneAxis<T> whole = Axes[slot];
        _pinned.Set(1, node, weight);
        Axes[slot] = _pinned;
        for (int plane = 0; plane < Axes[2].Count; plane++)
        {
            _polynomial.Exp(Axes, plane, _weighted);
            Weigh(_weighted, linear, plane, _powers - 1);
        }

        SumPlanes(_powers - 1, WeightedSums);
        Axes[slot] = whole;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Weigh(T* values, T* linear, int plane, int count)
    {
        (LaneAxis<T> x, LaneAxis<T> y) = (Axes[0], Axes[1]);
        T inPlane = T.MulAdd(linear[3], Axes[2].Nodes[plane], linear[0]);
        T slope = linear[1];
        T* weighted = _weighted;
        T* first = x.Nodes;
        T* end = first + x.Count;
        for (int j = 0; j < y.Count; j++)
        {
            T inRow = T.MulAdd(linear[2], y.Nodes[j], inPlane);
            for (T* node = first; node < end; node++)
            {
                T weight = T.Max(T.MulAdd(slope, *node, inRow), default);
                *weighted++ = values is null ? weight : *values++ * weight;
            }
        }

        SumPlane(_weighted, plane, count, WeightedSums);
    }

    // A sum of an odd count spills into the next place, which is written after it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumPlane(T* values, int plane, int count, T* sums)
    {
        int axes = _entropyAxes.Length;
        LaneAxis<T> y = Axes[1];
        Axes[0].Sum(values, 1, y.Count, count, axes == 1 ? sums : _byRow);
        T* next = axes == 2 ? sums : _byPlane + (plane * _triangle);
        for (int a = 0; a < count && axes > 1; a++)
        {
            y.Sum(_byRow + a, _powers, count - a, next);
            next += _powers - a;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumPlanes(int count, T* sums)
    {
        LaneAxis<T> z = Axes[2];
        T* line = _byPlane;
        for (int a = 0; a < count && _entropyAxes.Length == 3; a++)
        {
            for (int degree = a; degree < _powers; degree++)
            {
                z.Sum(line++, _triangle, count - degree, sums);
                sums += _powers - degree;
            }
        }
    }
}
