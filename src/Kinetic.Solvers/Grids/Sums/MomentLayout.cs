using System.Runtime.CompilerServices;
using Kinetic.Simd.Factors;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Sweeps;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Solvers.Grids.Sums;

/// <summary>
/// The powers of each moment of one order, and the changes of variable that act on such a vector. Immutable and shared.
/// </summary>
internal sealed class MomentLayout
{
    private static readonly MomentLayout?[] Cache = new MomentLayout?[32];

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

            Shifts[axis] = new PascalShift(Count, [.. steps]);
            Raised[axis] = [.. Enumerable.Range(0, Count).Select(i => Neighbour(i, axis, 1))];
        }

        Products = new PowerProducts(Powers);
        WithoutX = [.. Enumerable.Range(0, Count).Where(i => Powers[i].A == 0)];
    }

    public int Order { get; }

    public int Count => Powers.Length;

    public (int A, int B, int C)[] Powers { get; }

    /// <summary>For each axis, where each moment's flux is among the moments of the next order.</summary>
    public int[][] Raised { get; } = new int[3][];

    /// <summary>The change of variable along each axis.</summary>
    public PascalShift[] Shifts { get; } = new PascalShift[3];

    /// <summary>The moments of a field that is a product of one factor for each axis.</summary>
    public PowerProducts Products { get; }

    /// <summary>The moments with no power of vx.</summary>
    public int[] WithoutX { get; }

    public static MomentLayout Of(int order) => Cache[order] ??= new MomentLayout(order);

    /// <summary>The layout, of an order up to 11, of which a span holds one for each of some pieces.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static MomentLayout Holding(
        ReadOnlySpan<double> moments,
        int pieces = 1,
        int least = 2,
        [CallerArgumentExpression(nameof(moments))] string? name = null
    )
    {
        int order = least;
        while (order < 11 && pieces * (order + 1) * (order + 2) * (order + 3) < 6L * moments.Length)
        {
            order++;
        }

        string meaning = pieces == 1 ? "all the moments of one order" : "all the moments of one order, for each piece";
        Guard.Length(moments, pieces * Of(order).Count, meaning, name);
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
        if (!units.All(unit => unit is > Limits.Tiny and < Limits.Huge))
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

    /// <inheritdoc cref="PascalShift.Moments"/>
    public void ShiftMoments(Span<double> moments, int axis, double shift) => Shifts[axis].Moments(moments, shift);

    /// <inheritdoc cref="PascalShift.Coefficients(Span{double}, double)"/>
    public void ShiftCoefficients(Span<double> coefficients, int axis, double shift) =>
        Shifts[axis].Coefficients(coefficients, shift);
}
