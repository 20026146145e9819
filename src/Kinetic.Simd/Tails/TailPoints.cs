using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Kinetic.Simd.Hankel;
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

    // The terms of each power of y and z, by falling power of x for Horner's rule. δp has a term at its place.
    private readonly (Term Term, int Place)[] _terms =
    [
        .. terms.Select((term, place) => (term, place)).OrderBy(entry => (entry.term.C, entry.term.B, -entry.term.A)),
    ];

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
        Floats firstX = powers[6];
        Floats secondX = powers[7];
        ReadOnlySpan<(Term Term, int Place)> all = _terms;
        ReadOnlySpan<double> coefficients = p.Coefficients;
        for (int i = 0; i < all.Length; i++)
        {
            Floats firstRunP = Vector256.Create(Singles.Narrow(coefficients[all[i].Term.Index]));
            Floats firstRunChange = Vector256.Create(change[all[i].Place]);
            Floats secondRunP = firstRunP;
            Floats secondRunChange = firstRunChange;
            while (all[i].Term.A > 0)
            {
                i++;
                Floats coefficient = Vector256.Create(Singles.Narrow(coefficients[all[i].Term.Index]));
                Floats step = Vector256.Create(change[all[i].Place]);
                firstRunP = Vector256.MultiplyAddEstimate(firstRunP, firstX, coefficient);
                secondRunP = Vector256.MultiplyAddEstimate(secondRunP, secondX, coefficient);
                firstRunChange = Vector256.MultiplyAddEstimate(firstRunChange, firstX, step);
                secondRunChange = Vector256.MultiplyAddEstimate(secondRunChange, secondX, step);
            }

            Floats* y = powers + (6 * (nuint)(uint)all[i].Term.B);
            Floats* z = powers + (6 * (nuint)(uint)all[i].Term.C);
            Floats first = y[2] * z[4];
            Floats second = y[3] * z[5];
            firstP = Vector256.MultiplyAddEstimate(first, firstRunP, firstP);
            secondP = Vector256.MultiplyAddEstimate(second, secondRunP, secondP);
            firstChange = Vector256.MultiplyAddEstimate(first, firstRunChange, firstChange);
            secondChange = Vector256.MultiplyAddEstimate(second, secondRunChange, secondChange);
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
