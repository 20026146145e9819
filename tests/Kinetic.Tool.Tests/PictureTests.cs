using Kinetic.Cli;
using Kinetic.Cli.Plots;
using Kinetic.Cli.Study;
using Kinetic.IO;
using SkiaSharp;

namespace Kinetic.Tests;

public class PictureTests : ToolTest
{
    [Theory]
    [
        InlineData("@f.npy", 2),
        InlineData($"@f.npy {Extent} --log --cell 1 --slice 1,2,3", 2),
        InlineData("@c.h5 --marginal", 2),
        InlineData("@c.h5 --original @f.npy", 4)
    ]
    public void APlotHasItsPanelsInColour(string arguments, int rows)
    {
        WriteCells("f.npy", 2);
        Succeed($"compress @f.npy {Extent} -o @c.h5");
        Succeed($"plot {arguments} -o @p.png");
        using SKBitmap picture = SKBitmap.Decode(At("p.png"));
        Assert.Equal((3 * 480, rows * 400), (picture.Width, picture.Height));
        Assert.Contains(picture.Pixels, pixel => pixel is { Red: > 240, Green: > 220, Blue: < 60 });
    }

    [Theory, InlineData(0, 6, 6), InlineData(1e-250, 6, 1), InlineData(-1, 1, 1)]
    public void FlatTinyAndLowDimensionalArraysPlot(double value, int ny, int nz)
    {
        WriteCells("f.npy", new ArrayLayout([5, ny, nz]), [.. Enumerable.Repeat(value, 5 * ny * nz)]);
        Succeed("plot @f.npy --log --original @f.npy -o @p.png");
        Assert.NotEqual(0, SKBitmap.DecodeBounds(At("p.png")).Width);
    }

    [Fact]
    public void MarginalsIntegrateAndSlicesPick()
    {
        double[] f = Naive.Lumps(Grid);
        Naive.AssertNear(
            Naive.Moment(Grid, f, 0, 0, 0).Value,
            new CellViews(Grid, true, null).Reduce(f, 1, -1).Sum() * Grid.Y.Weights[0],
            1e-13
        );
        Assert.Equal(f[3 + (13 * (4 + (11 * 5)))], new CellViews(Grid, true, [0, 4, 0]).Reduce(f, 0, 2)[3 + (13 * 5)]);
    }

    [Fact]
    public void TheModelStudyAgreesWithTheReferenceTable()
    {
        Succeed("study -o @study");
        (string Model, double[] Numbers)[] ours = [.. Repository.ReadClosureTable(At("study/closure-table.csv"))];
        Assert.Equal(
            Repository.ClosureTable.Select(row => $"{row.Model} {string.Join(' ', row.Numbers[..3])}"),
            ours.Select(row => $"{row.Model} {string.Join(' ', row.Numbers[..3])}")
        );
        Assert.All(
            Repository.ClosureTable.SelectMany(row => row.Numbers).Zip(ours.SelectMany(row => row.Numbers)),
            pair => Naive.AssertNear(pair.First, pair.Second, 1e-7, 1e-10)
        );
        string page = File.ReadAllText(At("study/index.html"));
        Assert.Equal(
            7,
            Directory
                .GetFiles(At("study"), "*.png")
                .Count(figure => page.Contains($"<img src=\"{Path.GetFileName(figure)}\""))
        );
    }

    [Fact]
    public void AUsersNameStaysTextInThePageAndTheTable()
    {
        string name = OperatingSystem.IsWindows() ? "=1+1,&lt;.npy" : "=1+1,\"<script>&.npy";
        WriteCells(name);
        Succeed($"study {Extent} -o @study", At(name));
        string page = File.ReadAllText(At("study/index.html"));
        Assert.Contains(System.Net.WebUtility.HtmlEncode(name), page);
        Assert.DoesNotContain(name, page);
        string[] rows = File.ReadAllLines(At("study/errors.csv"))[1..];
        Assert.All(rows, row => Assert.StartsWith($"\"'{name.Replace("\"", "\"\"")}\",", row));
        Assert.All((string[])["speq,no,6", "speq-kl,yes,4", "lrmr,no,10", "moment-exact-tucker,yes,4"], method =>
            Assert.Contains(rows, row => row.Contains(method))
        );
    }

    [Fact]
    public void AStudyOfSeveralFilesFollowsTheErrorsInTime()
    {
        WriteCells("late_t30.npy");
        WriteCells("early_t4.5.npy");
        Succeed($"study @late_t30.npy @early_t4.5.npy {Extent} -o @study");
        Assert.Contains("<img src=\"history.png\"", File.ReadAllText(At("study/index.html")));
        Assert.Equal(2 * 8, File.ReadLines(At("study/errors.csv")).Count(row => row.Contains(",entropic-lrmr,no,")));
        Assert.Equal([30, 4.5], Timeline.Of(["late_t30.npy", "early_t4.5.npy"], [null, null])!.Times);
        Assert.Equal([7, 8], Timeline.Of(["a1", "a2"], [7, 8])!.Times);
        Assert.Equal([1, 2], Timeline.Of(["a", "b"], [7, 7])!.Times);
        AssertRefuses($"study @late_t30.npy @early_t4.5.npy {Extent} --times 1 -o @study", "2 different numbers");
    }

    [Fact]
    public void PhaseSpaceIsEachCellsMarginalAlongARowInTheOrderOfItsPositions()
    {
        double[][] cells = WriteCells("f.npy", 2, 3);
        ArrayLabels labels = new() { Dimensions = ["x", "y"], Coordinates = [new("x", (double[])[5, 1])] };
        new SnapshotWriter(2, ErrorBound.L2(1e-12)).Save(
            At("c.h5"),
            Grid,
            new([2, 3, 13, 11, 12]),
            (cell, f) => cells[cell].CopyTo(f),
            labels
        );
        using ArrayFile file = ArrayFile.Open(At("c.h5"));
        double[] map = new PhaseSpace(
            file,
            new CellViews(Grid, true, null),
            along: null,
            velocity: "y",
            through: 4
        ).Read(file, default);
        double Marginal(int cell, double vy) =>
            Naive
                .Nodes(Grid)
                .Zip(cells[cell])
                .Where(node => node.First.Y == vy)
                .Sum(node => node.First.Weight * node.Second) / Grid.Y.Weights[0];
        Naive.AssertAtMost(
            1e-11,
            Naive.L2(map, [.. Grid.Y.Nodes.ToArray().SelectMany(vy => (double[])[Marginal(4, vy), Marginal(1, vy)])])
        );
        Succeed("plot @c.h5 --phase-space --along y --log -o @p.png");
        AssertRefuses("plot @c.h5 --phase-space --along vx -o @p.png", "Choose from x, y");
    }
}
