using Kinetic.IO;
using Kinetic.IO.Arrays.Formats;
using Kinetic.IO.Files;

namespace Kinetic.Tests;

public class VlsvTests : ToolTest
{
    [Theory, InlineData(4, false), InlineData(8, false), InlineData(4, true)]
    public void BlocksLandInTheirPlacesAndCellsComeInTheOrderOfTheirIds(int width, bool isOld)
    {
        File.WriteAllBytes(At("f.vlsv"), Vlsv.Write(width, isOld));
        using ArrayFile file = ArrayFile.Open(At("f.vlsv"));
        double[][] cells = ReadCells(At("f.vlsv"));
        int size = width * width * width;
        Assert.Equal([5, 70], file.CellIds);
        Assert.Equal((-7, 2, 3 * width), (file.Grid!.X.Nodes[0], file.Grid.X.Weights[0], file.Grid.X.Count));
        Assert.Equal((size, size), (cells[1][^1], cells[0].Count(value => value != 0)));
        Assert.Equal((2 * size) + 1 + width, cells[0][width + (3 * width * (width + 1))]);
        Assert.Equal(
            cells[1][2 + (3 * width * 2)],
            ReadCells(At("f.vlsv"), new() { Stride = 2 })[1][1 + (3 * width / 2)]
        );
    }

    [Theory, InlineData(""), InlineData("--method tucker")]
    public void IdsAreKeptInTheCompressedFileAndInItsParts(string method)
    {
        File.WriteAllBytes(At("f.vlsv"), Vlsv.Write());
        Assert.Equal(70, Json(Succeed($"compress @f.vlsv {method} -o @c.h5 --json"))[1].GetProperty("id").GetInt32());
        Succeed($"compress @f.vlsv {method} -o @p.h5 --share 0/2");
        Succeed($"compress @f.vlsv {method} -o @p.h5 --share 1/2");
        Assert.Contains("ids      5, 70", Succeed("info @c.h5"));
        Assert.Contains("ids      5, 70", Succeed("info @p.h5"));
        Assert.Contains("2 cells of 12×8×8", Succeed("plot @f.vlsv --cell 1 -o @p.png"));
    }

    [Fact]
    public void OtherEncodingsAndDocumentTypesAreRefused()
    {
        File.WriteAllBytes(At("a.vlsv"), Vlsv.Write(valueAttributes: "compression=\"ZFP\""));
        File.WriteAllBytes(At("b.vlsv"), Vlsv.Write(prologue: "<!DOCTYPE VLSV [<!ENTITY a \"b\">]>"));
        AssertRefuses("info @a.vlsv", "compression 'ZFP'");
        AssertRefuses("info @b.vlsv", "DTD");
    }

    [DataTheory, InlineData("proton", 3999999.3472188776), InlineData("antiproton", 3999999.829772002)]
    public void EachPopulationHasItsKnownDensity(string population, double density)
    {
        string path = Repository.Data("fullf.0000001.vlsv");
        Succeed($"moments --population {population} --order 2 -o @m.npy", path);
        Naive.AssertNear(density, MomentTable.Read(At("m.npy")).Values.Span[0], 1e-12);
        Assert.Contains("pick one with --population", Run("info", path).Error);
    }

    [DataTheory, InlineData("bulk.0000004.vlsv")]
    public void DensitiesAreTheFilesOwnAwayFromTheBoundary(string name)
    {
        Succeed("moments --order 2 -o @m.npy", Repository.Data(name));
        double[] moments = MomentTable.Read(At("m.npy")).Values.ToArray();
        using InputFile input = InputFile.Open(Repository.Data(name));
        VlsvFooter footer = new(input);
        double[] ids = footer.Find("VARIABLE", "name", "CellID")!.Read();
        double[] densities = footer.Find("VARIABLE", "name", "proton/vg_rho")!.Read();
        Assert.All(Enumerable.Range(3, 8), id =>
            Naive.AssertNear(densities[Array.IndexOf(ids, id)], moments[10 * (id - 1)], 1e-12)
        );
    }
}
