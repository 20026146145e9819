using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Kinetic.Simd.Sweeps;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Solvers.Grids.Sums;

/// <summary>
/// The powers of each moment of one order, and the changes of variable that act on such a vector. Immutable and shared.
/// </summary>
internal sealed class MomentLayout
{
    private static readonly MomentLayout?[] Cache = new MomentLayout?[32];

    // Per axis, Pascal's triangle as a list of in-place steps "entry To += shift · entry From".
    private readonly (short To, short From)[][] _shiftSteps = new (short, short)[3][];

    private MomentLayout(int order)
    {
        Order = order;
        Powers = new (int, int, int)[Moments.Count(order)];
        for (int i = 0; i < Count; i++)
        {
            Powers[i] = Moments.PowersOf(i);
        }

        for (int axis = 0; axis < 3; axis++)
        {
            List<(short, short)> steps = [];
            for (int pass = 1; pass <= order; pass++)
            {
                for (int i = Count - 1; i > 0; i--)
                {
                    if (Power(i, axis) >= pass)
                    {
                        steps.Add(((short)i, (short)Neighbour(i, axis, -1)));
                    }
                }
            }

            _shiftSteps[axis] = [.. steps];
            Raised[axis] = [.. Enumerable.Range(0, Count).Select(i => Neighbour(i, axis, 1))];
        }
    }

    public int Order { get; }

    public int Count => Powers.Length;

    public (int A, int B, int C)[] Powers { get; }

    /// <summary>For each axis, where each moment's flux is among the moments of the next order.</summary>
    public int[][] Raised { get; } = new int[3][];

    public static MomentLayout Of(int order) => Cache[order] ??= new MomentLayout(order);

    /// <summary>The layout, of an order from 2 to 11, that has as many moments as a span.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static MomentLayout Holding(
        ReadOnlySpan<double> moments,
        [CallerArgumentExpression(nameof(moments))] string? name = null
    )
    {
        int order = 2;
        while (order < 11 && Of(order).Count < moments.Length)
        {
            order++;
        }

        Guard.Length(moments, Of(order).Count, "all the moments of one order", name);
        return Of(order);
    }

    public int Power(int index, int axis) =>
        axis == 0 ? Powers[index].A
        : axis == 1 ? Powers[index].B
        : Powers[index].C;

    /// <summary>The moment whose power along one axis differs by <paramref name="change"/>.</summary>
    public int Neighbour(int index, int axis, int change) =>
        Moments.IndexOf(
            Powers[index].A + (axis == 0 ? change : 0),
            Powers[index].B + (axis == 1 ? change : 0),
            Powers[index].C + (axis == 2 ? change : 0)
        );

    /// <summary>Where each moment is among the sums of a basis whose function k has degree k.</summary>
    public int[] PositionsIn(ProductBasis basis) => Array.ConvertAll(Powers, p => basis.IndexOf(p.A, p.B, p.C));

    /// <summary>What each moment on the scaled axes is multiplied by to give the real one.</summary>
    public double[] Units(VelocityGrid grid)
    {
        double[] units = new double[Count];
        Monomials(grid.X.SpeedUnit, grid.Y.SpeedUnit, grid.Z.SpeedUnit, units);
        if (!units.All(unit => unit is > 1e-280 and < 1e280))
        {
            throw new ArgumentException(
                $"The velocities to the power {Order} leave the range of doubles; give them in other units."
            );
        }

        return units;
    }

    /// <summary>result = x^a·y^b·z^c for each moment.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Monomials(double x, double y, double z, Span<double> result)
    {
        // Each order is x times the order before, then y times that one's last row, then z times its last entry.
        result[0] = 1;
        for (int order = 1, from = 0, to = 1; order <= Order; order++)
        {
            int end = to;
            for (; from < end; from++)
            {
                result[to++] = x * result[from];
            }

            for (int i = end - order; i < end; i++)
            {
                result[to++] = y * result[i];
            }

            result[to++] = z * result[end - 1];
        }
    }

    /// <summary>Turns moments of v into moments of v + shift along one axis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ShiftMoments(Span<double> moments, int axis, double shift)
    {
        ref double first = ref moments[..Count][0];
        foreach ((short to, short from) in _shiftSteps[axis])
        {
            Unsafe.Add(ref first, to) += shift * Unsafe.Add(ref first, from);
        }
    }

    /// <summary>The same for four sets of moments at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ShiftMoments(Span<Vector256<double>> moments, int axis, double shift)
    {
        ref Vector256<double> first = ref moments[..Count][0];
        Vector256<double> wide = Vector256.Create(shift);
        foreach ((short to, short from) in _shiftSteps[axis])
        {
            ref Vector256<double> sum = ref Unsafe.Add(ref first, to);
            sum = Vector256.MultiplyAddEstimate(wide, Unsafe.Add(ref first, from), sum);
        }
    }

    /// <summary>Turns a polynomial in v + shift into one in v: the transpose of shifting moments.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ShiftCoefficients(Span<double> coefficients, int axis, double shift)
    {
        (short To, short From)[] steps = _shiftSteps[axis];
        for (int i = steps.Length - 1; i >= 0; i--)
        {
            coefficients[steps[i].From] += shift * coefficients[steps[i].To];
        }
    }
}
