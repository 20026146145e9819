using CsCheck;
using Kinetic.Solvers.Compression.Coding;

namespace Kinetic.Tests;

public class TileTests
{
    private static readonly Gen<Snapshot> Snapshots = Gen.Int[0, 1 << 30]
        .Select(seed => Snapshot.Draw(new Random(seed)));

    [Fact]
    public void EveryCellKeepsItsToleranceMomentsSignAndTail() =>
        Gen.Select(
                Snapshots,
                Seeded.Among(0.3, 1e-2, 1e-2, 1e-3, 1e-6),
                Seeded.Among(1e-12, 1e-12, 1e-6, 1e-2),
                Gen.Int[2, 6]
            )
            .ForAll(150, sample =>
            {
                (Snapshot tile, double tolerance, double momentTolerance, int order) = sample;
                (_, EncodingResult[] results, double[][] decoded) = RoundTrip(
                    tile,
                    order,
                    ErrorBound.L2(tolerance).WithMomentTolerance(momentTolerance)
                );
                foreach ((double[] f, double[] g, EncodingResult result) in tile.Cells.Zip(decoded, results))
                {
                    Naive.AssertAtMost(tolerance, Naive.L2(g, f));
                    Naive.AssertNear(Naive.L2(g, f), result.Error, 1e-6, 1e-15);
                    Naive.AssertAtMost(
                        momentTolerance,
                        Naive.MomentError(tile.Grid, g, Naive.MomentsOf(tile.Grid, f, order))
                    );
                    Assert.True(g.Min() >= 0 || f.Min() < 0);

                    double level = f.Min() >= 0 && tolerance <= 1e-2 ? 1e-5 * f.Max() : double.MaxValue;
                    Naive.AssertAtMost(
                        0.01 * f.Count(value => value > level),
                        f.Where((value, i) => value > level && g[i] == 0).Count()
                    );
                }
            });

    [Fact]
    public void EveryNodeKeepsItsPointwiseBound() =>
        Gen.Select(Snapshots, Seeded.Among(0.5, 0.05, 1e-4))
            .ForAll(20, sample =>
            {
                (Snapshot tile, double bound) = sample;
                double[][] decoded = RoundTrip(tile, 4, ErrorBound.Pointwise(bound, 0)).Decoded;
                Assert.All(tile.Values.Zip(decoded.SelectMany(g => g)), node =>
                    Naive.AssertNear(node.First, node.Second, bound)
                );
            });

    [Fact]
    public void ALooserRequestIsNeverClearlyLargerAndNorIsATileThanItsCellsAlone() => Snapshots.ForAll(30, tile =>
        {
            CellEncoder alone = new(tile.Grid, 4);
            byte[] bytes = new byte[alone.MaxLength];
            double least = double.MaxValue;
            foreach (double tolerance in (double[])[1e-5, 1e-4, 1e-3, 3e-3, 1e-2, 3e-2, 0.1, 0.3])
            {
                ErrorBound bound = ErrorBound.L2(tolerance);
                int length = RoundTrip(tile, 4, bound).Bytes.Length;
                Naive.AssertAtMost((1.1 * least) + 16, length);
                Naive.AssertAtMost(tile.Cells.Sum(f => alone.Encode(f, bound, bytes).Length + 3) + 16, length);
                Naive.AssertAtMost(
                    (1.05 * length) + 16,
                    RoundTrip(tile, 4, bound.WithMomentTolerance(1e-6)).Bytes.Length
                );
                least = Math.Min(least, length);
            }
        });

    [Fact]
    public void ALooserRequestIsNeverClearlyLargerForANarrowBeamAlone()
    {
        VelocityGrid grid = VelocityGrid.Cube(32, -8, 8);
        CellEncoder encoder = new(grid, 4);
        byte[] bytes = new byte[encoder.MaxLength];
        Random random = new(20);
        for (int trial = 0; trial < 25; trial++)
        {
            double Drift() => (4 * random.NextDouble()) - 2;
            (double sigma, double u, double v, double w) =
                trial == 0 ? (0.15, 0.3, 1.1, -0.7) : (0.1 + (0.3 * random.NextDouble()), Drift(), Drift(), Drift());
            double[] f = Naive.Sample(grid, (x, y, z) =>
                Math.Exp(-(Math.Pow(x - u, 2) + Math.Pow(y - v, 2) + Math.Pow(z - w, 2)) / (2 * sigma * sigma))
            );
            double least = double.MaxValue;
            foreach (double tolerance in (double[])[1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.1, 0.5])
            {
                int length = encoder.Encode(f, ErrorBound.L2(tolerance), bytes).Length;
                Naive.AssertAtMost((1.1 * least) + 16, length);
                least = Math.Min(least, length);
            }
        }
    }

    [Fact]
    public void NeighboursShareWhateverTheirDensities()
    {
        Snapshot tile = Snapshot.Smooth(VelocityGrid.Cube(16, -6, 6), [6, 6]);
        tile = tile with
        {
            Cells = [.. tile.Cells.Select((f, cell) => f.Select(value => value * Math.Pow(1e12, cell % 2)).ToArray())],
        };
        CellEncoder alone = new(tile.Grid, 4);
        Naive.AssertAtMost(
            0.6 * tile.Cells.Sum(f => alone.Encode(f, default, new byte[alone.MaxLength]).Length),
            RoundTrip(tile, 4, default).Bytes.Length
        );
    }

    [Fact]
    public void AReusedCoderAllocatesNothingAndGivesTheBytesOfAFreshOne()
    {
        VelocityGrid grid = VelocityGrid.Cube(12, -6, 6);
        TileEncoder encoder = new(grid, 4, maxCells: 12);
        TileDecoder decoder = new(grid, maxCells: 12);
        byte[] bytes = new byte[encoder.MaxLength];
        foreach (
            int[] shape in (int[][])
                [
                    [3, 4],
                    [1],
                    [2, 2, 2],
                    [7],
                ]
        )
        {
            Snapshot tile = Snapshot.Smooth(grid, shape);
            Array.Clear(tile.Cells[0], 0, shape.Length == 1 ? grid.Count : 0);
            double[] f = tile.Values;
            double[] g = new double[f.Length];
            int length = 0;
            Naive.AssertAllocatesNothing(() => length = encoder.Encode(f, shape, default, bytes));
            Naive.AssertAllocatesNothing(() => decoder.TryDecode(bytes.AsSpan(0, length), g));
            Assert.Equal(RoundTrip(tile, 4, default).Bytes, bytes[..length]);
        }
    }

    [Fact]
    public void DamagedBytesAreRefusedAndEvenResealedOnesDoNoHarm() =>
        Gen.Select(Snapshots, Gen.Int[0, 1 << 30])
            .ForAll(40, sample =>
            {
                (Snapshot tile, int seed) = sample;
                Random random = new(seed);
                TileDecoder decoder = new(tile.Grid, tile.Cells.Length);
                byte[] clean = RoundTrip(tile, 4, default).Bytes;
                double[] f = tile.Values;
                for (int trial = 0; trial < 60; trial++)
                {
                    byte[] bytes = [.. clean];
                    bytes[random.Next(trial % 2 == 0 ? bytes.Length : Math.Min(40, bytes.Length))] ^= (byte)
                        random.Next(1, 256);
                    Assert.False(
                        decoder.TryDecode(bytes, f) || decoder.TryDecode(clean.AsSpan(0, random.Next(clean.Length)), f)
                    );
                    Assert.Equal(0, f.Max(Math.Abs));
                    new RecordChecksum(tile.Grid).Close(bytes);
                    decoder.TryDecode(bytes, f);
                    Assert.True(f.All(double.IsFinite));
                }
            });

    [Fact]
    public void TheDocumentedExampleRuns()
    {
        VelocityGrid grid = VelocityGrid.Cube(8, -4, 4);
        double[] cells = Snapshot.Smooth(grid, [4, 4]).Values;
        double[] back = new double[cells.Length];

        // Example: tiles
        var encoder = new TileEncoder(grid, order: 4, maxCells: 16);
        byte[] bytes = new byte[encoder.MaxLength];
        ErrorBound bound = ErrorBound.L2(1e-2).WithMomentTolerance(1e-6);
        int length = encoder.Encode(cells, shape: [4, 4], bound, bytes);
        bool isWhole = new TileDecoder(grid, maxCells: 16).TryDecode(bytes.AsSpan(0, length), back);

        // End of example

        Assert.True(isWhole);
        Naive.AssertAtMost(1e-2, Naive.L2(back, cells));
        Repository.AssertShown("docs/compressing.md", "tiles");
    }

    [Fact]
    public void WrongArgumentsAreNamed()
    {
        VelocityGrid grid = VelocityGrid.Cube(8, -4, 4);
        TileEncoder encoder = new(grid, 4, 4);
        double[] f = Snapshot.Smooth(grid, [4]).Values;
        byte[] bytes = new byte[encoder.MaxLength];
        string Refusal(int[] shape, int room) =>
            Assert.ThrowsAny<ArgumentException>(() => encoder.Encode(f, shape, default, bytes.AsSpan(0, room))).Message;
        Assert.Contains("room for 9", Refusal([4], 9));
        Assert.Contains("3 cells", Refusal([3], bytes.Length));
        Assert.Contains("cells in the tile", Refusal([2, 3], bytes.Length));
        Assert.Contains("one to three lengths", Refusal([], bytes.Length));
        f[(2 * grid.Count) + 9] = double.NaN;
        Assert.Contains("Cell 2", Refusal([4], bytes.Length));
    }

    internal static (byte[] Bytes, EncodingResult[] Results, double[][] Decoded) RoundTrip(
        Snapshot tile,
        int order,
        ErrorBound bound
    )
    {
        TileEncoder encoder = new(tile.Grid, order, tile.Cells.Length);
        byte[] bytes = new byte[encoder.MaxLength];
        EncodingResult[] results = new EncodingResult[tile.Cells.Length];
        bytes = bytes[..encoder.Encode(tile.Values, tile.Shape, bound, bytes, results)];
        double[] g = [.. tile.Values.Select(_ => double.NaN)];
        Assert.True(new TileDecoder(tile.Grid, tile.Cells.Length).TryDecode(bytes, g));
        return (bytes, results, [.. g.Chunk(tile.Grid.Count)]);
    }
}
