using Kinetic.Cli;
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
}
