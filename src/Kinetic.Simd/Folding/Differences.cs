using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Registers;

namespace Kinetic.Simd.Folding;

/// <summary>
/// The central differences of the powers of η at the first node of an evenly spaced folded axis, from which a
/// <see cref="Recurrence"/> starts. The even differences are taken at the node, and the odd ones half a step on.
/// </summary>
internal sealed unsafe class Differences
{
    // Round-off in the top difference grows as n^order/order! over n steps. This holds it to about 3e-12.
    private const double MostGrowth = 3e4;

    // Beyond this many standard deviations, too little of f is left for its last digits to matter.
    private const double Bulk = 4.5;

    private readonly int _order;
    private readonly double[] _fromNode;
    private readonly double[] _fromMidpoint;
    private readonly AlignedBuffer _table; // [b, k]: difference k of η^b
    private double _reach;
    private double _step;

    public Differences(int order)
    {
        _order = order;
        _fromNode = InUnitSteps(order, 0);
        _fromMidpoint = InUnitSteps(order, 0.5);
        _table = new AlignedBuffer(_fromNode.Length);
    }

    /// <summary>False if the folded axis is uneven, or so fine that round-off would build up.</summary>
    public bool AreUsable => _step > 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(FoldedAxis folded)
    {
        _step = Math.Abs(folded.Step);
        _reach = Math.Max(folded.Count, _order + 1) * _step;
        if (Growth(Math.Min(Bulk, folded.Count * _step)) > MostGrowth)
        {
            _step = 0;
        }

        double[] units = folded.HasCentre ? _fromNode : _fromMidpoint;
        double* table = _table.Pointer;
        double power = 1;
        for (int b = 0; b <= _order; b++)
        {
            for (int i = b; i < units.Length; i += _order + 1)
            {
                table[i] = units[i] * power;
            }

            power *= folded.Step;
        }
    }

    /// <summary>How many times a recurrence has multiplied its round-off by the time it reaches some η.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Growth(double eta)
    {
        double steps = _step > 0 ? eta / _step : 0;
        double term = 1;
        double sum = 0;
        for (int k = 1; k <= _order; k++)
        {
            term *= steps / k;
            sum += term;
        }

        return sum;
    }

    /// <summary>
    /// Writes the first factors of each column of a plane. The first is 0 where any could leave the range of doubles.
    /// </summary>
    /// <param name="terms">[x, b]: a polynomial in η for each column.</param>
    /// <param name="width">The length of x, in whole cache lines.</param>
    /// <param name="used">How much of it to do, in whole registers.</param>
    /// <param name="floor">Values below 2 to this power need only stay below it.</param>
    /// <param name="factors">[x, k].</param>
    public void Start(double* terms, nint width, int used, double floor, double* factors)
    {
        new MatrixProduct(
            used,
            _order + 1,
            _order + 1,
            terms,
            width,
            _table.Pointer,
            1,
            _order + 1,
            factors,
            width
        ).Run(VectorWidth.Lanes);
        switch (VectorWidth.Lanes)
        {
            case 8:
                Start<Lanes512>(terms, width, used, floor, factors);
                break;
            case 4:
                Start<Lanes256>(terms, width, used, floor, factors);
                break;
            case 2:
                Start<Lanes128>(terms, width, used, floor, factors);
                break;
            default:
                Start<Lanes64>(terms, width, used, floor, factors);
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Start<T>(double* terms, nint width, int used, double floor, double* factors)
        where T : unmanaged, ILanes<T>
    {
        T reach = T.Splat(_reach);
        nint last = _order * width;
        for (nint x = 0; x < used; x += T.Count)
        {
            // Neither p nor any of its differences moves by more than this along the column.
            T range = default;
            for (nint b = last; b > 0; b -= width)
            {
                range = (range + LaneMath.Abs(T.Load(terms + x + b))) * reach;
            }

            // A column that starts further than that below the floor stays below it, so it may start there instead.
            T least = T.Splat(floor) - range;
            T first = T.Max(T.Load(factors + x), least);
            if (T.AnyAbove(range + LaneMath.Abs(first), T.Splat(1000)))
            {
                factors[x] = 0;
                continue;
            }

            T.Store(factors + x, Exponential.Exp2(first));
            for (nint k = last; k > 0; k -= width)
            {
                T.Store(factors + x + k, Exponential.Exp2(T.Load(factors + x + k)));
            }
        }
    }

    // Powers of halves and their differences are exact in doubles.
    private static double[] InUnitSteps(int order, double start)
    {
        static double Difference(int k, int b, double at) =>
            k == 0 ? Math.Pow(at, b) : Difference(k - 1, b, at + 0.5) - Difference(k - 1, b, at - 0.5);

        return
        [
            .. from k in Enumerable.Range(0, order + 1)
            from b in Enumerable.Range(0, order + 1)
            select Difference(k, b, start + (0.5 * (k % 2))),
        ];
    }
}
