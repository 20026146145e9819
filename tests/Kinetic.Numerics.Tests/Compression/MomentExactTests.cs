using Kinetic.Native.Backends;

namespace Kinetic.Tests;

public class MomentExactTests
{
    [Theory, MemberData(nameof(Cells.Names), MemberType = typeof(Cells))]
    public void TuckerKeepsTheMomentsTheSignAndTheTolerance(string name)
    {
        (VelocityGrid grid, double[] f) = Cells.Make(name);
        CompressedCell cell = new(grid);
        foreach (
            (int order, double tolerance) in (ReadOnlySpan<(int, double)>)
                [(2, 0.3), (4, 1e-2), (6, 1e-1), (5, 1e-4), (10, 1e-2), (4, 1e-12)]
        )
        {
            cell.AssertKeeps(
                f,
                order,
                new TuckerCompressor(grid, order).Compress(f, Truncation.ToTolerance(tolerance), cell),
                tolerance
            );
        }

        cell.AssertKeeps(f, 4, new TuckerCompressor(grid, 4).Compress(f, Truncation.ToRank(2), cell));
    }

    [Theory]
    [
        InlineData("smooth", CellForm.ExponentialTucker),
        InlineData("tiny", CellForm.ExponentialTucker),
        InlineData("holes", CellForm.ExponentialTucker)
    ]
    [
        InlineData("signed", CellForm.LinearTucker),
        InlineData("balanced", CellForm.LinearTucker),
        InlineData("noise", CellForm.Nodes)
    ]
    public void TuckerIsCompactWhereTheDataAllowsAndSaysWhenItIsNot(string name, CellForm form)
    {
        (VelocityGrid grid, double[] f) = Cells.Make(name);
        CompressedCell cell = new(grid);
        CompressionResult result = new TuckerCompressor(grid, 4).Compress(f, default, cell);
        Assert.Equal((form, form == CellForm.Nodes), (cell.Form, result.Status == CompressionStatus.Lossless));
        Assert.True(form == CellForm.Nodes || cell.DegreesOfFreedom < grid.Count / 4);
    }

    [Theory, MemberData(nameof(Cells.Names), MemberType = typeof(Cells))]
    public void PureTuckerKeepsTheMomentsWithOrthonormalFactors(string name)
    {
        (VelocityGrid grid, double[] f) = Cells.Make(name);
        TuckerCompressor compressor = new(grid, 4);
        CompressedCell cell = new(grid);
        cell.AssertKeeps(f, 4, compressor.CompressPure(f, Truncation.ToTolerance(0.05), cell), 0.05);
        cell.AssertKeeps(f, 4, compressor.CompressPure(f, Truncation.ToRank(2), cell));
        Assert.Equal(CellForm.Tucker, cell.Form);
        Naive.AssertAtMost(2 + 5, cell.Ranks.Y);
        BackendTests.AssertOrthonormal(new Matrix(cell.GetFactor(Axis.Y), grid.Y.Count, cell.Ranks.Y));
    }

    [Fact]
    public void AClosureIsCompressedFromItsMomentsAlone()
    {
        (VelocityGrid grid, double[] f) = Cells.Make("smooth");
        Closed closed = Closed.Converge(grid, Moments.Of(grid, f, 4));
        CompressedCell cell = new(grid);
        cell.AssertKeeps(closed.F, 4, new TuckerCompressor(grid, 4).Compress(closed.Solver, default, cell), 1e-2);
    }

    [Theory, MemberData(nameof(Cells.Names), MemberType = typeof(Cells))]
    public void TheSparseFormKeepsTheMomentsAndTheZeros(string name)
    {
        (VelocityGrid grid, double[] f) = Cells.Make(name);
        SparseCompressor compressor = new(grid, 4);
        CompressedCell cell = new(grid);
        cell.AssertKeeps(f, 4, compressor.Within(f, 0.02, cell), 0.02);
        cell.AssertKeeps(f, 4, compressor.WithLambda(f, 1e-3 * f.Max(), cell));
        CompressionResult result = compressor.Keeping(f, 0.2, cell);
        cell.AssertKeeps(f, 4, result);
        Assert.True(result.Status != CompressionStatus.Compressed || cell.Nodes.Length <= 0.2 * grid.Count);
        Assert.DoesNotContain(cell.Nodes.ToArray(), node => f[node] == 0);
    }

    [Theory, InlineData("filaments"), InlineData("signed")]
    public void TheSearchForLambdaLandsNearItsTarget(string name)
    {
        (VelocityGrid grid, double[] f) = Cells.Make(name);
        SparseCompressor compressor = new(grid, 4);
        CompressedCell cell = new(grid);
        Assert.InRange(compressor.Within(f, 0.02, cell).Error, 0.019, 0.02);
        Assert.Equal(CompressionStatus.Compressed, compressor.Keeping(f, 0.25, cell).Status);
        Assert.InRange(cell.Nodes.Length, 0.245 * grid.Count, 0.25 * grid.Count);
        Assert.Equal(CompressionStatus.Relaxed, compressor.Keeping(f, 1e-3, cell).Status);
        Assert.True(compressor.WithLambda(f, 1e200, cell) is { Status: CompressionStatus.Relaxed, Lambda: < 1e200 });
    }

    [Fact]
    public void TheSparseFormIsTheClosureWithTheDataAsWeightAndPrior()
    {
        (VelocityGrid grid, double[] f) = Cells.Make("filaments");
        CompressedCell cell = new(grid);
        new SparseCompressor(grid, 4).WithLambda(f, 1e-3, cell);
        Naive.AssertAtMost(
            1e-8,
            Naive.L2(cell.Expand(), Closed.Converge(grid, Moments.Of(grid, f, 4), new() { Lambda = 1e-3 }, f, f).F)
        );
    }

    [Fact]
    public void AnAllZeroCellTakesNoNumbers()
    {
        VelocityGrid grid = GridTests.Uneven;
        double[] zero = new double[GridTests.Uneven.Count];
        CompressedCell cell = new(grid);
        Assert.Equal(
            (CompressionStatus.Compressed, 0),
            (new TuckerCompressor(grid, 4).Compress(zero, default, cell).Status, cell.DegreesOfFreedom)
        );
        Assert.Equal(
            (CompressionStatus.Compressed, 0),
            (new SparseCompressor(grid, 4).Within(zero, 0.1, cell).Status, cell.DegreesOfFreedom)
        );
    }
}
