using CsCheck;

namespace Kinetic.Tests;

/// <summary>The choices of an <see cref="ErrorBound"/>, alone and together.</summary>
public class ChoiceTests
{
    private static readonly Gen<Snapshot> Snapshots = Gen.Int[0, 1 << 30]
        .Select(seed => Snapshot.Draw(new Random(seed)));

    [Fact]
    public void EveryCellKeepsEveryPromiseUnderAnyChoices() =>
        Gen.Select(Snapshots, Seeded.Among(0.1, 1e-2, 1e-2, 1e-4), Gen.Int[1, 15], Seeded.Among(1e-3, 1e-8))
            .ForAll(90, sample =>
            {
                (Snapshot tile, double tolerance, int choices, double share) = sample;
                double floor = (choices & 2) == 0 ? 0 : share * Math.Abs(tile.Values.Max());
                ErrorBound bound = ErrorBound.L2(tolerance).WithFloor(floor);
                bound = (choices & 1) == 0 ? bound : bound.Fast();
                bound = (choices & 4) == 0 ? bound : bound.RelativeToMaxwellian();
                bound = (choices & 8) == 0 ? bound : bound.NonNegative();
                (_, EncodingResult[] results, double[][] decoded) = TileTests.RoundTrip(tile, 4, bound);
                foreach ((double[] f, double[] g, EncodingResult result) in tile.Cells.Zip(decoded, results))
                {
                    Naive.AssertAtMost(1e-12, Naive.MomentError(tile.Grid, g, Naive.MomentsOf(tile.Grid, f, 4)));
                    Naive.AssertNear(Naive.L2(g, f), result.Error, 1e-6, 1e-15);
                    Assert.Equal(g.Min() < 0, result.IsSigned);
                    Assert.True(g.Min() >= 0 || f.Min() < 0);
                    Assert.True(floor == 0 || f.Zip(g).All(node => node.First > floor || node.Second <= floor));
                    if (f.Min() >= 0 || (choices & 8) == 0)
                    {
                        double scale =
                            (choices & 4) == 0 ? 1 : Math.Max(DistanceFromMaxwellian(tile.Grid, f), 1e-12 / tolerance);
                        Naive.AssertAtMost(tolerance * scale * (1 + 1e-6), Naive.L2(g, f));
                    }
                }
            });

    [Theory]
    [InlineData(-2e-8, false, false)]
    [InlineData(-0.2, false, true)]
    [InlineData(-0.2, true, false)]
    public void NegativeValuesStayOnlyIfTheyAreMoreThanNoiseAndAreAllowed(
        double share,
        bool isNonNegative,
        bool staysSigned
    )
    {
        Snapshot tile = Snapshot.Smooth(VelocityGrid.Cube(16, -6, 6), [3]);
        int clean = TileTests.RoundTrip(tile, 4, default).Bytes.Length;
        int node = share < -0.1 ? Array.IndexOf(tile.Cells[1], tile.Cells[1].Max()) : 5;
        tile.Cells[1][node] = share * tile.Cells[1].Max();
        ErrorBound bound = isNonNegative ? default(ErrorBound).NonNegative() : default;
        (byte[] bytes, EncodingResult[] results, double[][] decoded) = TileTests.RoundTrip(tile, 4, bound);
        Assert.Equal([false, staysSigned, false], decoded.Select(g => g.Min() < 0));
        Assert.Equal([false, staysSigned, false], results.Select(result => result.IsSigned));
        Naive.AssertAtMost(
            1e-12,
            Naive.MomentError(tile.Grid, decoded[1], Naive.MomentsOf(tile.Grid, tile.Cells[1], 4))
        );
        Assert.True(share < -0.1 || bytes.Length < 1.1 * clean);
    }

    [Fact]
    public void ARecoveryThatStallsIsFinite()
    {
        VelocityGrid grid = VelocityGrid.Cube(16, -6, 6);
        static double Beam(double x, double y, double z) => Math.Exp(-((x * x) + (y * y) + (z * z)) / 0.2);
        double[] f = Naive.Sample(grid, (x, y, z) => Beam(x - 3, y, z - 1) + (0.1 * Beam(x + 1, y - 2, z + 3)));
        CompressedCell cell = new(grid);
        new EntropicRecovery(grid, 5).Solve(Naive.MomentsOf(grid, f, 5), Truncation.ToRanks(1, 1, 1), cell);
        Assert.All(cell.Expand(), value => Assert.True(double.IsFinite(value)));
    }

    // A cell that has no Maxwellian is measured by its own norm.
    private static double DistanceFromMaxwellian(VelocityGrid grid, double[] f)
    {
        double[] equilibrium = new double[f.Length];
        double peak = f.Max(Math.Abs);
        double[] scaled = Array.ConvertAll(f, value => value / peak);
        return new Maxwellian(grid).Discrete(Naive.MomentsOf(grid, scaled, 2), equilibrium)
            ? Naive.L2(equilibrium, scaled)
            : 1;
    }
}
