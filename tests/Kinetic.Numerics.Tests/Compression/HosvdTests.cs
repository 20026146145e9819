using Kinetic.Benchmarks;
using Kinetic.Native;
using Kinetic.Native.Backends;

namespace Kinetic.Tests;

public class HosvdTests
{
    [Theory, MemberData(nameof(Cells.Names), MemberType = typeof(Cells))]
    public void EveryToleranceIsMetWithOrthonormalFactors(string name)
    {
        (VelocityGrid grid, double[] f) = Cells.Make(name);
        Hosvd hosvd = new(grid);
        CompressedCell cell = new(grid);
        foreach (double tolerance in (double[])[1, 0.3, 1e-2, 1e-4, 4e-6, 1e-6, 1e-9, 1e-12])
        {
            double bound = hosvd.Decompose(f, Truncation.ToTolerance(tolerance), cell);
            double error = Naive.L2(cell.Expand(), f);
            Naive.AssertAtMost(tolerance, error);
            Naive.AssertAtMost((1.001 * bound) + 3e-14, error);
            BackendTests.AssertOrthonormal(new Matrix(cell.GetFactor(Axis.X), grid.X.Count, cell.Ranks.X));
        }
    }

    [Theory, InlineData(1), InlineData(3), InlineData(8)]
    public void GivenRanksMatchTheTextbookAlgorithm(int rank)
    {
        (VelocityGrid grid, double[] f) = Cells.Make("filaments");
        DenseHosvd dense = new(grid, Lapack.Default.Large);
        CompressedCell cell = new(grid);
        double[] expected = new double[grid.Count];
        dense.Decompose(f, 0, rank, byGram: false);
        dense.Expand(expected);
        new Hosvd(grid).Decompose(f, Truncation.ToRank(rank), cell);
        Naive.AssertAtMost(1e-10, Naive.L2(cell.Expand(), expected));
    }

    [Fact]
    public void RanksAreSetPerAxisAndLoweredToWhatTheDataHas()
    {
        (VelocityGrid grid, double[] f) = Cells.Make("filaments");
        Hosvd hosvd = new(grid);
        CompressedCell cell = new(grid);
        hosvd.Decompose(f, Truncation.ToRanks(5, 3, 4), cell);
        Assert.Equal(((5, 3, 4), 60 + (5 * 21) + (3 * 19) + (4 * 17)), (cell.Ranks, cell.DegreesOfFreedom));

        foreach (
            double[] easy in (double[][])[f, Models.Maxwell(grid), [.. f.Select(_ => 2.0)], new double[grid.Count]]
        )
        {
            hosvd.Decompose(easy, Truncation.ToRank(1000), cell);
            Naive.AssertAtMost(3e-14, Naive.L2(cell.Expand(), easy));
        }
    }

    [Theory, InlineData(double.NaN), InlineData(double.NegativeInfinity)]
    public void AValueThatIsNotFiniteIsRefusedWithItsIndex(double value)
    {
        (VelocityGrid grid, double[] f) = Cells.Make("smooth");
        f[3 + (21 * (4 + (19 * 5)))] = value;
        CompressedCell cell = new(grid);
        Func<object>[] calls =
        [
            () => new Hosvd(grid).Decompose(f, default, cell),
            () => new TuckerCompressor(grid, 4).Compress(f, default, cell),
            () => new SparseCompressor(grid, 4).Keeping(f, 0.5, cell),
            () => new LowRankRecovery(grid, 2).Solve(new double[10], Truncation.ToRank(1), cell, f),
        ];
        Assert.All(calls, call => Assert.Contains("[3, 4, 5]", Assert.Throws<ArgumentException>(call).Message));
    }

    [Theory, On("managed"), On("openblas"), On("mkl")]
    public void NoCompressorAllocates(string backend)
    {
        (VelocityGrid grid, double[] f) = Cells.Make("filaments");
        double[] signed = Cells.Make("signed").F;
        Lapack lapack = OnAttribute.Load(backend);
        Hosvd hosvd = new(grid, lapack);
        TuckerCompressor tucker = new(grid, 4, lapack);
        SparseCompressor sparse = new(grid, 4, lapack);
        LowRankRecovery recovery = new(grid, 4, lapack) { MaxIterations = 3 };
        CompressedCell cell = new(grid);
        double[] moments = Moments.Of(grid, f, 4);
        double[] expanded = new double[grid.Count];
        Naive.AssertAllocatesNothing(() =>
        {
            hosvd.Decompose(f, Truncation.ToTolerance(1e-10), cell);
            recovery.Solve(moments, Truncation.ToRank(3), cell);
            sparse.Within(f, 0.05, cell);
            sparse.Keeping(signed, 0.3, cell);
            sparse.WithLambda(f, 1e-4, cell);
            tucker.CompressPure(f, default, cell);
            tucker.Compress(signed, default, cell);
            tucker.Compress(f, default, cell);
            cell.Expand(expanded);
        });
    }
}
