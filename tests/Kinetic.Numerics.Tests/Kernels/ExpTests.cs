using System.Numerics;
using Kinetic.Simd;
using Kinetic.Simd.Kernels;

namespace Kinetic.Tests;

public class ExpTests
{
    public static TheoryData<int> Lanes => [1, 2, 4, 8];

    [Theory, MemberData(nameof(Lanes))]
    public void IsWithinTwoUlpOfTheTrueValue(int lanes)
    {
        Random random = new(7);
        double[] x =
        [
            .. Enumerable
                .Range(0, 3000)
                .Select(i =>
                    (random.NextDouble() - 0.5)
                    * (
                        i % 3 == 0 ? 1410
                        : i % 3 == 1 ? 20
                        : 0.1
                    )
                ),
        ];
        double[] y = new double[x.Length];
        Elementwise.Map<NaturalExp>(x, default, y, lanes);
        Naive.AssertAtMost(2, x.Zip(y, UlpsFromExp).Max());
    }

    [Theory, MemberData(nameof(Lanes))]
    public void EdgesAreDefined(int lanes)
    {
        double[] x =
        [
            0,
            -0.0,
            709.78,
            709.79,
            1e300,
            double.PositiveInfinity,
            -708.4,
            -730,
            -745.13,
            -745.14,
            -1e300,
            double.NegativeInfinity,
            double.NaN,
        ];
        double[] y = new double[x.Length];
        Elementwise.Map<NaturalExp>(x, default, y, lanes);
        foreach ((double input, double output) in x.Zip(y))
        {
            double expected = Math.Exp(input);
            Assert.True(
                expected.Equals(output)
                    || (expected > 0 && Math.Abs(output - expected) <= 2 * (Math.BitIncrement(expected) - expected)),
                $"exp({input}) gave {output}."
            );
        }
    }

    [Theory, MemberData(nameof(Lanes))]
    public void AResultDoesNotDependOnItsNeighbours(int lanes)
    {
        double[] x = [.. Enumerable.Range(-708, 1417).Select(i => i * 0.9999)];
        double[] mixed = [.. x.SelectMany(value => (double[])[value, -740])];
        Elementwise.Map<NaturalExp>(x, default, x, lanes);
        Elementwise.Map<NaturalExp>(mixed, default, mixed, lanes);
        Assert.Equal(x, mixed.Where((_, i) => i % 2 == 0));
    }

    [Theory, MemberData(nameof(Lanes))]
    public void EveryLengthAndTailMatchesScalarCodeAndStaysInBounds(int lanes)
    {
        double[] x = [.. Enumerable.Range(0, 80).Select(i => (i * 0.37) - 20)];
        double[] offset = [.. x.Select(Math.Sin)];
        for (int length = 0; length <= 67; length++)
        {
            double[] natural = [.. x.Select(_ => -1.0)];
            double[] binary = [.. natural];
            Elementwise.Map<NaturalExp>(x.AsSpan(3, length), default, natural.AsSpan(3, length), lanes);
            Elementwise.Map<OffsetExp2>(x.AsSpan(3, length), offset.AsSpan(3, length), binary.AsSpan(3, length), lanes);
            for (int i = 0; i < x.Length; i++)
            {
                bool inside = i >= 3 && i < 3 + length;
                Naive.AssertNear(inside ? Math.Exp(x[i]) : -1, natural[i], 5e-16);
                Naive.AssertNear(inside ? Math.Pow(2, x[i]) * Math.Exp(offset[i]) : -1, binary[i], 4e-15);
            }
        }
    }

    [Theory, MemberData(nameof(Lanes))]
    public void TheSweepsExpFlushesToZeroAndKeepsNaN(int lanes)
    {
        double[] x = [-901, double.NegativeInfinity, 1025, double.NaN, 3];
        Elementwise.Map<FlushedExp2>(x, default, x, lanes);
        Assert.Equal([0, 0, double.PositiveInfinity, double.NaN, 8], x);
    }

    [Fact]
    public void WrongSpansThrow()
    {
        double[] values = new double[8];
        Assert.Throws<ArgumentException>(() => VectorMath.Exp(values, new double[7]));
        Assert.Throws<ArgumentException>(() => VectorMath.Exp(values.AsSpan(0, 7), values.AsSpan(1)));
    }

    // The Taylor series of exp(|x|) in 200-bit fixed point.
    private static double UlpsFromExp(double x, double y)
    {
        const int Bits = 200;
        BigInteger argument = new(Math.ScaleB(Math.Abs(x), Bits));
        BigInteger term = BigInteger.One << Bits;
        BigInteger sum = term;
        for (int k = 1; !term.IsZero; k++)
        {
            sum += term = ((term * argument) >> Bits) / k;
        }

        int shift = 52 - Math.ILogB(y) + 20;
        BigInteger exact = x >= 0 ? (sum << (shift + 2000)) >> (Bits + 2000) : (BigInteger.One << (Bits + shift)) / sum;
        return (double)BigInteger.Abs(exact - new BigInteger(Math.ScaleB(y, shift))) / (1 << 20);
    }
}
