using System.Runtime.CompilerServices;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers;

/// <summary>
/// The one layout of every moment vector. M(a, b, c) = Σ Δv·vx^a·vy^b·vz^c·f, sorted by total order, then by falling a,
/// then by falling b: 000, 100, 010, 001, 200, 110, 101, 020, 011, 002, 300, … So order m is a prefix of order m + 1.
/// </summary>
public static class Moments
{
    /// <summary>In place of an order, it makes an encoder keep only density, momentum and energy.</summary>
    public const int Conserved = -1;

    private const int HighestPower = 1000;

    /// <summary>
    /// The number of moments with a + b + c ≤ <paramref name="order"/>: 35 at order 4, 84 at order 6.
    /// </summary>
    public static int Count(int order)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(order);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(order, HighestPower);
        return Below(order + 1);
    }

    /// <summary>The position of M(a, b, c).</summary>
    public static int IndexOf(int a, int b, int c)
    {
        if ((a | b | c) < 0 || (long)a + b + c > HighestPower)
        {
            throw new ArgumentException(
                $"The powers ({a}, {b}, {c}) must be non-negative, with a sum of at most {HighestPower}."
            );
        }

        return Below(a + b + c) + ((b + c) * (b + c + 1) / 2) + c;
    }

    /// <summary>The powers of the moment at a position.</summary>
    public static (int A, int B, int C) PowersOf(int index)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(index);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, Below(HighestPower + 1));
        int order = 0;
        int transverse = 0;
        while (Below(order + 1) <= index)
        {
            order++;
        }

        int c = index - Below(order);
        while (c > transverse)
        {
            c -= ++transverse;
        }

        return (order - transverse, transverse - c, c);
    }

    /// <summary>
    /// The moments of a distribution. To compute many without allocating, keep a <see cref="MomentCalculator"/>.
    /// </summary>
    public static double[] Of(VelocityGrid grid, ReadOnlySpan<double> f, int order) =>
        Of(new VelocityPieces(grid), f, order);

    /// <summary>The moments of each piece in turn, from a distribution on their whole grid.</summary>
    public static double[] Of(VelocityPieces pieces, ReadOnlySpan<double> f, int order)
    {
        MomentCalculator calculator = new(pieces, order);
        double[] moments = new double[pieces.Count * Count(order)];
        calculator.Compute(f, moments);
        return moments;
    }

    /// <summary>
    /// The moments about the cell's mean velocity u: Σ Δv·(vx − ux)^a·(vy − uy)^b·(vz − uz)^c·f. In a vacuum u is 0.
    /// </summary>
    /// <param name="moments">All the moments of some order from 2 to 11.</param>
    /// <param name="central">As many. It may be the same span.</param>
    /// <exception cref="ArgumentException">A length is wrong.</exception>
    public static void ToCentral(ReadOnlySpan<double> moments, Span<double> central)
    {
        MomentLayout layout = MomentLayout.Holding(moments);
        Guard.Length(central, moments.Length, "one per moment");
        double factor = moments[0] == 0 ? 0 : -1 / moments[0];
        Shift(layout, moments, new Vector3D(factor * moments[1], factor * moments[2], factor * moments[3]), central);
    }

    /// <summary>The inverse of <see cref="ToCentral"/>.</summary>
    /// <param name="central">All the moments about a velocity, of some order from 2 to 11.</param>
    /// <param name="velocity">That velocity.</param>
    /// <param name="moments">As many. It may be the same span.</param>
    /// <exception cref="ArgumentException">A length is wrong.</exception>
    public static void FromCentral(ReadOnlySpan<double> central, Vector3D velocity, Span<double> moments)
    {
        Guard.Length(moments, central.Length, "one per moment");
        Shift(MomentLayout.Holding(central), central, velocity, moments);
    }

    /// <summary>
    /// The moments of the same particles after each has its velocity v changed to matrix·v + shift. It is exact. A shift
    /// is a force's kick; a rotation is a magnetic field's, or the frame of an oblique face; a reflection is a specular
    /// wall.
    /// </summary>
    /// <remarks>Moments that are not finite give some that are not, which the next solve reports.</remarks>
    /// <param name="moments">All the moments of some order from 2 to 11.</param>
    /// <param name="matrix">Nine values, row by row.</param>
    /// <param name="shift">Added after the product.</param>
    /// <param name="result">As many as the moments. It may be the same span.</param>
    /// <exception cref="ArgumentException">A length is wrong, or the matrix or the shift is not finite.</exception>
    public static void Transform(
        ReadOnlySpan<double> moments,
        ReadOnlySpan<double> matrix,
        Vector3D shift,
        Span<double> result
    )
    {
        MomentLayout layout = MomentLayout.Holding(moments);
        Guard.Length(matrix, 9, "3 × 3, row by row");
        Guard.Length(result, moments.Length, "one per moment");
        if (!Fields.Survey(matrix).IsFinite || !Fields.Survey([shift.X, shift.Y, shift.Z]).IsFinite)
        {
            throw new ArgumentException("The matrix and the shift must be finite.");
        }

        Map(layout, moments, matrix, shift, result);
    }

    /// <summary><see cref="Transform"/>, for any order and with no check.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static void Map(
        MomentLayout layout,
        ReadOnlySpan<double> moments,
        ReadOnlySpan<double> matrix,
        Vector3D shift,
        Span<double> result
    )
    {
        // These hold the moments of f times the new vx^a; then times vy^b; then times vz^c.
        Span<double> afterX = stackalloc double[moments.Length];
        Span<double> afterY = stackalloc double[moments.Length];
        Span<double> afterZ = stackalloc double[moments.Length];
        moments.CopyTo(afterX);
        for (int a = 0; a <= layout.Order; a++)
        {
            afterX.CopyTo(afterY);
            for (int b = 0; a + b <= layout.Order; b++)
            {
                afterY.CopyTo(afterZ);
                for (int c = 0; a + b + c <= layout.Order; c++)
                {
                    result[IndexOf(a, b, c)] = afterZ[0];
                    Multiply(layout, afterZ, Below(layout.Order - a - b - c), matrix[6..], shift.Z);
                }

                Multiply(layout, afterY, Below(layout.Order - a - b), matrix[3..], shift.Y);
            }

            Multiply(layout, afterX, Below(layout.Order - a), matrix, shift.X);
        }
    }

    // Turns the first moments of f into those of f·(row·v + shift). Each reads only later ones, so it works in place.
    private static void Multiply(
        MomentLayout layout,
        Span<double> moments,
        int count,
        ReadOnlySpan<double> row,
        double shift
    )
    {
        int[][] raised = layout.Raised;
        for (int i = 0; i < count; i++)
        {
            double linear =
                (row[0] * moments[raised[0][i]]) + (row[1] * moments[raised[1][i]]) + (row[2] * moments[raised[2][i]]);
            moments[i] = linear + (shift * moments[i]);
        }
    }

    private static void Shift(MomentLayout layout, ReadOnlySpan<double> moments, Vector3D shift, Span<double> result)
    {
        moments.CopyTo(result);
        for (int axis = 0; axis < 3; axis++)
        {
            layout.ShiftMoments(result, axis, shift[axis]);
        }
    }

    private static int Below(int order) => order * (order + 1) * (order + 2) / 6;
}
