using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Registers;

namespace Kinetic.Simd.Pieces;

/// <summary>Evaluates p or exp(p) on a plane of nodes, by Horner's rule along each axis in turn.</summary>
internal sealed unsafe class LanePolynomial<T>
    where T : unmanaged, IRegister<T>
{
    // So many coefficients of a row stay in registers.
    private const int Held = 5;

    private readonly int _side;
    private readonly int _axes;
    private readonly int[] _inCube;

    // The coefficient of ξ₀^a·ξ₁^b·ξ₂^c is at (c·side + b)·side + a. The last two fold into the square and the rows.
    private readonly T* _cube;
    private readonly T* _square;
    private readonly T* _rows;

    public LanePolynomial(Arena arena, PiecePlan plan)
    {
        _side = plan.Order + 1;
        _axes = plan.Axes.Length;
        _inCube = Array.ConvertAll(plan.Unknowns.All, powers =>
            Enumerable.Reverse(plan.Axes).Aggregate(0, (place, axis) => (place * _side) + powers[axis])
        );
        _cube = arena.Take<T>(_side * _side * _side);
        _square = _axes < 3 ? _cube : arena.Take<T>(_side * _side);
        _rows = _axes < 2 ? _cube : arena.Take<T>(_side * plan.MostNodes[1]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(T* multipliers)
    {
        T* cube = _cube;
        foreach (int place in _inCube)
        {
            cube[place] = *multipliers++ * T.Splat(Exponential.Log2E);
        }
    }

    /// <summary>Writes exp(p) on a plane of the third axis, with the first axis fastest.</summary>
    public void Exp(LaneAxis<T>[] axes, int plane, T* values) =>
        Fill<Exponentiated>(axes[0], axes[1], axes[2].Nodes + plane, values);

    /// <summary>The same for its logarithm to base 2.</summary>
    public void Log2(LaneAxis<T>[] axes, int plane, T* values) =>
        Fill<Plain>(axes[0], axes[1], axes[2].Nodes + plane, values);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill<TForm>(LaneAxis<T> x, LaneAxis<T> y, T* z, T* values)
        where TForm : struct
    {
        int side = _side;
        for (int b = 0; b < side && _axes > 2; b++)
        {
            for (int a = 0; a + b < side; a++)
            {
                _square[(b * side) + a] = Horner(_cube + (b * side) + a, side * side, side - a - b, *z);
            }
        }

        switch (side)
        {
            case 3:
                FillRows<N3, TForm>(x, y, values);
                break;
            case 4:
                FillRows<N4, TForm>(x, y, values);
                break;
            case Held:
                FillRows<N5, TForm>(x, y, values);
                break;
            default:
                FillRows<N6, TForm>(x, y, values);
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Horner(T* coefficients, nint step, int count, T node)
    {
        T* term = coefficients + ((count - 1) * step);
        T sum = *term;
        while (term != coefficients)
        {
            term -= step;
            sum = T.MulAdd(sum, node, *term);
        }

        return sum;
    }

    // Horner's rule unrolled, for a count that the compiler knows.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Unrolled(T* c, nint step, int count, T node)
    {
        T sum = c[(count - 1) * step];
        sum = count > 4 ? T.MulAdd(sum, node, c[3 * step]) : sum;
        sum = count > 3 ? T.MulAdd(sum, node, c[2 * step]) : sum;
        sum = count > 2 ? T.MulAdd(sum, node, c[step]) : sum;
        return count > 1 ? T.MulAdd(sum, node, c[0]) : sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillRows<TSide, TForm>(LaneAxis<T> x, LaneAxis<T> y, T* values)
        where TSide : struct, ISize
        where TForm : struct
    {
        int side = TSide.Value > Held ? _side : TSide.Value;
        T* square = _square;
        T* row = _rows;
        for (int j = 0; j < y.Count && _axes > 1; j++, row += side)
        {
            T node = y.Nodes[j];
            for (int a = 0; a < side && TSide.Value > Held; a++)
            {
                row[a] = Horner(square + a, side, side - a, node);
            }

            if (TSide.Value <= Held)
            {
                row[0] = Unrolled(square, side, TSide.Value, node);
                row[1] = Unrolled(square + 1, side, TSide.Value - 1, node);
                row[2] = Unrolled(square + 2, side, TSide.Value - 2, node);
            }

            if (TSide.Value is 4 or Held)
            {
                row[3] = Unrolled(square + 3, side, TSide.Value - 3, node);
            }

            if (TSide.Value == Held)
            {
                row[4] = square[4];
            }
        }

        T* first = x.Nodes;
        T* end = first + x.Count;
        T* last = values + (x.Count * y.Count);
        for (row = _rows; values < last; row += side)
        {
            for (T* node = first; node < end; node++)
            {
                T exponent = TSide.Value > Held ? Horner(row, 1, side, *node) : Unrolled(row, 1, TSide.Value, *node);
                *values++ = typeof(TForm) == typeof(Plain) ? exponent : T.Exp2(exponent);
            }
        }
    }

    private readonly struct Plain;

    private readonly struct Exponentiated;
}
