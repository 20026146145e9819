using CsCheck;
using Kinetic.Solvers.Compression.Coding;

namespace Kinetic.Tests;

public class CodingTests
{
    private static readonly Gen<(VelocityGrid Grid, double[] F)> Cells = Gen.Int[0, 1 << 30]
        .Select(seed => Draw(new Random(seed)));

    [Fact]
    public void EveryCellKeepsItsToleranceMomentsSignAndTail() =>
        Gen.Select(Cells, Seeded.Among(0.3, 1e-2, 1e-2, 1e-3, 1e-6, 1e-12), Gen.Int[2, 7])
            .ForAll(250, sample =>
            {
                ((VelocityGrid grid, double[] f), double tolerance, int order) = sample;
                (EncodingResult result, double[] g) = RoundTrip(grid, f, order, ErrorBound.L2(tolerance));
                Naive.AssertAtMost(tolerance, Naive.L2(g, f));
                Naive.AssertNear(Naive.L2(g, f), result.Error, 1e-6, 1e-15);
                if (f.Min() >= 0 && tolerance <= 1e-2)
                {
                    double level = 1e-5 * f.Max();
                    Naive.AssertAtMost(
                        0.01 * f.Count(value => value > level),
                        f.Where((value, i) => value > level && g[i] == 0).Count()
                    );
                }
            });

    [Fact]
    public void EveryNodeKeepsItsPointwiseBound() =>
        Gen.Select(Cells, Seeded.Among(0.9, 0.05, 1e-4, 1e-12), Seeded.Among(0, 1e-6, 1e-2, 2))
            .ForAll(200, sample =>
            {
                ((VelocityGrid grid, double[] f), double bound, double share) = sample;
                double floor = share * f.Max(Math.Abs);
                double[] g = RoundTrip(grid, f, 4, ErrorBound.Pointwise(bound, floor)).Decoded;
                Assert.All(f.Zip(g), node =>
                    Assert.True(
                        Math.Abs(node.First) > floor
                            ? Math.Abs(node.Second - node.First) <= bound * Math.Abs(node.First)
                            : Math.Abs(node.Second) <= (1 + bound) * floor
                    )
                );
            });

    [Fact]
    public void AnyDoublesAtAllFitAndComeBackExactly()
    {
        Random random = new(1);
        VelocityGrid grid = VelocityGrid.Cube(17, -1, 1);
        CellEncoder encoder = new(grid, 2);
        byte[] bytes = new byte[encoder.MaxLength];
        double[] f = Naive.Sample(grid, (_, _, _) =>
            BitConverter.Int64BitsToDouble(random.NextInt64(0x7ff0L << 48)) * ((2 * random.Next(2)) - 1)
        );
        double[] g = new double[grid.Count];
        EncodingResult result = encoder.Encode(f, default, bytes);
        Assert.True(result.IsLossless && new CellDecoder(grid).TryDecode(bytes.AsSpan(0, result.Length), g));
        Assert.Equal(f, g);
    }

    // At order 10, the grid's corners give faint noise a share of the moments.
    [Theory, InlineData(0), InlineData(0.5)]
    public void FaintNoiseAtAHighOrderIsStillCompressed(double negativeShare)
    {
        Random random = new(2);
        VelocityGrid grid = VelocityGrid.Cube(13, -6, 6);
        double[] f = Naive.Sample(grid, (x, y, z) =>
            Math.Exp(-(Math.Pow(x - 0.4, 2) + (y * y) + (z * z)) / 1.6)
            + (1e-10 * (random.NextDouble() - negativeShare))
        );
        (EncodingResult result, double[] g) = RoundTrip(grid, f, 10, ErrorBound.L2(1e-4));
        Naive.AssertAtMost(1e-4, Naive.L2(g, f));
        Naive.AssertAtMost(sizeof(double) * f.Length / 5.0, result.Length);
    }

    [Fact]
    public void AFastDriftCostsAboutNothing()
    {
        int LengthAt(double drift)
        {
            VelocityAxis across = VelocityAxis.Uniform(24, -7, 7);
            VelocityGrid grid = new(VelocityAxis.Uniform(24, drift - 7, drift + 7), across, across);
            return RoundTrip(grid, Models.TwoBeam(VelocityGrid.Cube(24, -7, 7)), 6, default).Result.Length;
        }

        Naive.AssertAtMost(1.1 * LengthAt(0), LengthAt(300));
    }

    [Fact]
    public void ACellTakesTheSameBytesInAWideMeshAsInItsBox()
    {
        VelocityGrid box = VelocityGrid.Cube(17, -4, 4);
        VelocityGrid mesh = VelocityGrid.Cube(81, -20, 20);
        Queue<double> values = new(Naive.Lumps(box));
        double[] f = Naive.Sample(mesh, (x, y, z) =>
            Math.Max(Math.Abs(x), Math.Max(Math.Abs(y), Math.Abs(z))) <= 4 ? values.Dequeue() : 0
        );
        (EncodingResult result, double[] g) = RoundTrip(mesh, f, 4, default);
        Naive.AssertNear(RoundTrip(box, Naive.Lumps(box), 4, default).Result.Length, result.Length, 0, 8);
        Assert.DoesNotContain(f.Zip(g), node => node.First == 0 && node.Second != 0);
    }

    [Fact]
    public void AReusedCoderAllocatesNothingAndGivesTheBytesOfAFreshOne()
    {
        VelocityGrid grid = VelocityGrid.Cube(26, -6, 6);
        CellEncoder encoder = new(grid, 4);
        CellDecoder decoder = new(grid);
        byte[] bytes = new byte[encoder.MaxLength];
        byte[] fresh = new byte[encoder.MaxLength];
        double[] g = new double[grid.Count];
        foreach (ErrorBound bound in (ErrorBound[])[default, ErrorBound.Pointwise(0.05, 1e-9), ErrorBound.L2(1e-12)])
        {
            foreach (double cut in (double[])[0, 1e-3, 1])
            {
                double[] f = [.. Naive.Lumps(grid).Select(value => value < cut ? 0 : value)];
                int length = 0;
                Naive.AssertAllocatesNothing(() => length = encoder.Encode(f, bound, bytes).Length);
                Naive.AssertAllocatesNothing(() => decoder.TryDecode(bytes.AsSpan(0, length), g));
                Assert.Equal(fresh[..new CellEncoder(grid, 4).Encode(f, bound, fresh).Length], bytes[..length]);
            }
        }
    }

    [Fact]
    public void DamagedBytesAreRefusedAndEvenResealedOnesDoNoHarm() =>
        Gen.Select(Cells, Gen.Int[0, 1 << 30])
            .ForAll(30, sample =>
            {
                ((VelocityGrid grid, double[] f), int seed) = sample;
                Random random = new(seed);
                CellEncoder encoder = new(grid, 4);
                CellDecoder decoder = new(grid);
                byte[] clean = new byte[encoder.MaxLength];
                clean = clean[..encoder.Encode(f, default, clean).Length];
                for (int trial = 0; trial < 60; trial++)
                {
                    byte[] bytes = [.. clean];
                    bytes[random.Next(trial % 2 == 0 ? bytes.Length : Math.Min(12, bytes.Length))] ^= (byte)
                        random.Next(1, 256);
                    Assert.False(
                        decoder.TryDecode(bytes, f) || decoder.TryDecode(clean.AsSpan(0, random.Next(clean.Length)), f)
                    );
                    Assert.Equal(0, f.Max(Math.Abs));
                    new RecordChecksum(grid).Close(bytes);
                    decoder.TryDecode(bytes, f);
                    Assert.True(f.All(double.IsFinite));
                }
            });

    [Fact]
    public void TheDocumentedExampleRuns()
    {
        VelocityGrid grid = VelocityGrid.Cube(12, -4, 4);
        double[] f = Naive.Lumps(grid);
        double[] back = new double[grid.Count];

        // Example: coding
        var encoder = new CellEncoder(grid, order: 4);
        byte[] bytes = new byte[encoder.MaxLength];
        EncodingResult encoded = encoder.Encode(f, ErrorBound.L2(1e-2), bytes);
        bool isWhole = new CellDecoder(grid).TryDecode(bytes.AsSpan(0, encoded.Length), back);

        // End of example

        Assert.True(isWhole);
        Naive.AssertAtMost(1e-2, Naive.L2(back, f));
        Repository.AssertShown("docs/compressing.md", "coding");
    }

    [Fact]
    public void WrongArgumentsAreNamed()
    {
        VelocityGrid grid = VelocityGrid.Cube(8, -4, 4);
        CellEncoder encoder = new(grid, 4);
        double[] f = Naive.Lumps(grid);
        byte[] bytes = new byte[encoder.MaxLength];
        Assert.False(
            new CellDecoder(VelocityGrid.Cube(8, -4, 5)).TryDecode(
                bytes.AsSpan(0, encoder.Encode(f, default, bytes).Length),
                new double[grid.Count]
            )
        );
        Assert.Contains(
            "room for 9",
            Assert.Throws<ArgumentException>(() => encoder.Encode(f, default, new byte[9])).Message
        );
        f[9] = double.NaN;
        Assert.Contains("[1, 1, 0]", Assert.Throws<ArgumentException>(() => encoder.Encode(f, default, bytes)).Message);
    }

    private static (EncodingResult Result, double[] Decoded) RoundTrip(
        VelocityGrid grid,
        double[] f,
        int order,
        ErrorBound bound
    )
    {
        CellEncoder encoder = new(grid, order);
        byte[] bytes = new byte[encoder.MaxLength];
        double[] g = [.. f.Select(_ => double.NaN)];
        EncodingResult result = encoder.Encode(f, bound, bytes);
        Assert.True(new CellDecoder(grid).TryDecode(bytes.AsSpan(0, result.Length), g));
        Naive.AssertAtMost(1e-12, Naive.MomentError(grid, g, Naive.MomentsOf(grid, f, order)));
        Assert.True(g.Min() >= 0 || f.Min() < 0);
        Assert.True(!result.IsLossless || f.SequenceEqual(g));
        return (result, g);
    }

    /// <summary>
    /// Smooth, noisy, counted, signed, cut or heavy-tailed, in any units, on an even or stretched grid of 1 to 3 axes.
    /// </summary>
    private static (VelocityGrid, double[]) Draw(Random random)
    {
        VelocityAxis Axis(bool mayBeFlat)
        {
            VelocityAxis even = VelocityAxis.Uniform(random.Next(2, 27), -6, 5);
            double[] t = [.. even.Nodes.ToArray().Select(v => v / 2)];
            return random.Next(5) switch
            {
                0 when mayBeFlat => VelocityAxis.Point,
                1 => new([.. t.Select(Math.Sinh)], [.. t.Select(Math.Cosh)]),
                _ => even,
            };
        }

        VelocityGrid grid = new(Axis(false), Axis(true), Axis(true));
        int kind = random.Next(7);
        double unit = Math.Pow(10, random.Next(-40, 40));
        return (
            grid,
            [
                .. Naive
                    .Lumps(grid, random.Next())
                    .Select(value =>
                        kind switch
                        {
                            0 => unit * value * (1 + (0.1 * random.NextDouble())),
                            1 => Math.Floor((300 * value) + random.NextDouble()),
                            2 => unit * (value + (1e-3 * (random.NextDouble() - 0.5))),
                            3 => value < 1e-3 ? 0 : (float)value,
                            4 => unit * Math.Pow(1 - Math.Log(value + 1e-300), -5),
                            5 => unit * Math.Pow(value, 8),
                            _ => unit * value,
                        }
                    ),
            ]
        );
    }
}
