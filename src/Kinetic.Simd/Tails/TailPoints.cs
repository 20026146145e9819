using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Floats = System.Runtime.Intrinsics.Vector256<float>;

namespace Kinetic.Simd.Tails;

/// <summary>
/// Two sets of eight nodes in the room of one, and a <see cref="TailRule"/> at them. There is a register for each axis,
/// whose lanes are whole numbers that hold two places along that axis's extent.
/// </summary>
/// <param name="extents">The first and the last node of each axis.</param>
/// <param name="terms">Those of δp.</param>
internal sealed unsafe class TailPoints((double First, double Last)[] extents, Term[] terms)
{
    /// <summary>The floats that the nodes take.</summary>
    public const int Length = 3 * Lanes;

    private const int Lanes = 8;
    private const int Places = 4096;

    public void Store(ReadOnlySpan<TailNode> first, ReadOnlySpan<TailNode> second, Span<float> points)
    {
        for (int i = 0; i < Lanes; i++)
        {
            points[i] = Pack(0, first[i].X, second[i].X);
            points[i + Lanes] = Pack(1, first[i].Y, second[i].Y);
            points[i + (2 * Lanes)] = Pack(2, first[i].Z, second[i].Z);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public bool Allow(ReadOnlySpan<float> points, in FramedPolynomial p, ReadOnlySpan<float> change, in TailRule rule)
    {
        // [set, axis, power]
        Floats* powers = stackalloc Floats[6 * (rule.Order + 1)];
        for (int axis = 0; axis < 3; axis++)
        {
            double inverse = 1 / p.Scale[axis];
            Floats origin = Vector256.Create((float)((extents[axis].First - p.Centre[axis]) * inverse));
            float step = (float)((extents[axis].Last - extents[axis].First) * (1.0 / (Places - 1)) * inverse);
            Floats both = Vector256.Create(points[(Lanes * axis)..]);
            Floats high = Vector256.Floor(both * (1f / Places));
            Floats firstXi = origin + (high * step);
            Floats secondXi = origin + ((both - (high * Places)) * step);
            Floats firstPower = Floats.One;
            Floats secondPower = Floats.One;
            for (Floats* at = powers + (2 * axis), end = at + (6 * rule.Order); at <= end; at += 6)
            {
                at[0] = firstPower;
                at[1] = secondPower;
                firstPower *= firstXi;
                secondPower *= secondXi;
            }
        }

        Floats firstP = default;
        Floats secondP = default;
        Floats firstChange = default;
        Floats secondChange = default;
        ReadOnlySpan<Term> all = terms;
        ReadOnlySpan<double> coefficients = p.Coefficients;
        change = change[..all.Length];
        for (int i = 0; i < all.Length; i++)
        {
            ref readonly Term term = ref all[i];
            Floats* x = powers + (6 * (nuint)(uint)term.A);
            Floats* y = powers + (6 * (nuint)(uint)term.B);
            Floats* z = powers + (6 * (nuint)(uint)term.C);
            Floats first = x[0] * y[2] * z[4];
            Floats second = x[1] * y[3] * z[5];
            Floats coefficient = Vector256.Create((float)coefficients[term.Index]);
            Floats step = Vector256.Create(change[i]);
            firstP = Vector256.MultiplyAddEstimate(first, coefficient, firstP);
            secondP = Vector256.MultiplyAddEstimate(second, coefficient, secondP);
            firstChange = Vector256.MultiplyAddEstimate(first, step, firstChange);
            secondChange = Vector256.MultiplyAddEstimate(second, step, secondChange);
        }

        Floats* squares = powers + 12;
        return rule.Allows(firstP, squares[0] + squares[2] + squares[4], firstChange)
            && rule.Allows(secondP, squares[1] + squares[3] + squares[5], secondChange);
    }

    private float Pack(int axis, double first, double second)
    {
        (double low, double high) = extents[axis];
        double perPlace = high > low ? (Places - 1) / (high - low) : 0;
        return (float)((Places * Math.Round((first - low) * perPlace)) + Math.Round((second - low) * perPlace));
    }
}
