using Kinetic.Benchmarks;
using Kinetic.Native;

namespace Kinetic.Tests;

/// <summary>
/// The published values are stored outputs of plotting.ipynb in ACoM-RWTH/SPEcQK.jl, by the paper's authors.
/// </summary>
public class ReferenceTests
{
    public static TheoryData<string, double[]> Table =>
        Repository.ClosureTable.Aggregate(new TheoryData<string, double[]>(), (rows, row) =>
        {
            rows.Add(row.Model, row.Numbers);
            return rows;
        });

    [Theory]
    [InlineData("maxwell", null, 0.17400817524130432)]
    [InlineData("maxwell", 1e-10, 0.17400693816924137)]
    [InlineData("maxwell", 0.1, 0.15759434393823574)]
    [InlineData("druyvesteyn", null, 0.08992494969060152)]
    [InlineData("druyvesteyn", 1e-5, 0.08990071628871642)]
    [InlineData("mott-smith", null, 0.035058893294017866)]
    [InlineData("mott-smith", 1e-10, 0.023123632436333422)]
    [InlineData("mott-smith", 1e-3, 0.03004154536860466)]
    public void ThePeakOfASliceIsAsPublished(string model, double? lambda, double peak)
    {
        (VelocityGrid grid, double[] f) = Model(model);
        f = lambda is null ? f : Closed.Converge(grid, Moments.Of(grid, f, 6), new() { Lambda = lambda.Value }).F;
        Naive.AssertNear(peak, f[(20 * 1600)..(21 * 1600)].Max(), 1e-7);
    }

    [Theory]
    [InlineData(5, 1424.4030284467487)]
    [InlineData(7, 42389.414199063736)]
    public void MottSmithsMomentsAreAsPublished(int order, double sum)
    {
        (VelocityGrid grid, double[] f) = Model("mott-smith");
        Naive.AssertNear(sum, Moments.Of(grid, f, order)[Moments.Count(order - 1)..].Sum(Math.Abs), 1e-7);
    }

    [Theory, MemberData(nameof(Table))]
    public void ARowOfTheClosureTableHolds(string model, double[] row)
    {
        (VelocityGrid grid, double[] truth) = Model(model);
        double[] all = Moments.Of(grid, truth, (int)row[0] + 1);
        double[] moments = all[..Moments.Count((int)row[0])];
        Closed whole = Closed.Converge(grid, moments, new() { Lambda = row[1], Threshold = 0 });
        Closed sparse = Closed.Converge(grid, moments, new() { Lambda = row[1], Threshold = 1e-7 });
        Assert.Equal(row[2], sparse.F.Count(value => value > 0));
        Naive.AssertNear(row[3], Errors.RelativeL2(whole.F, truth), 1e-7, 1e-9);
        Naive.AssertNear(row[4], Errors.NextMoments(whole.Next, all.AsSpan(moments.Length)).Absolute, 1e-6, 1e-9);
        Naive.AssertNear(row[5], all[moments.Length..].Sum(Math.Abs), 1e-8, 1e-12);
        Naive.AssertNear(row[6], whole.F.Max(), 1e-7);
    }

    [Theory, InlineData(2), InlineData(3), InlineData(4), InlineData(6)]
    public void TheDenseAlgorithmAgrees(int order)
    {
        double[] moments = Moments.Of(GridTests.Uneven, Naive.Lumps(GridTests.Uneven), order);
        DenseClosure dense = new(GridTests.Uneven, order, Lapack.Default.Large);
        dense.Solve(moments);
        Naive.AssertAtMost(1e-8, Naive.L2(Closed.Converge(GridTests.Uneven, moments).F, dense.F));
    }

    internal static (VelocityGrid Grid, double[] F) Model(string name)
    {
        VelocityGrid grid = name == "mott-smith" ? VelocityGrid.Cube(40, -10, 10) : VelocityGrid.Cube(40, -4, 4);
        return (
            grid,
            name == "maxwell" ? Models.Maxwell(grid)
            : name == "druyvesteyn" ? Models.Druyvesteyn(grid)
            : Models.MottSmith(grid)
        );
    }
}
