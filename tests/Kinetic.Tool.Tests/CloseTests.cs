using System.Text.Json;
using Kinetic.IO;

namespace Kinetic.Tests;

public class CloseTests : ToolTest
{
    private const string OnGrid = $"--grid 13,11,12 {Extent}";

    [Fact]
    public void TheCommittedSampleIsTheModelsMomentsAndCloses()
    {
        Succeed("sample mott-smith --grid 40 --extent -10:10 -o @f.npy");
        Succeed("moments @f.npy --extent=-10:10 --order 4 -o @m.csv");
        string sample = Repository.File("samples/shock-moments.csv");
        Naive.AssertAtMost(
            1e-13,
            Naive.L2(MomentTable.Read(sample).Values.ToArray(), MomentTable.Read(At("m.csv")).Values.ToArray())
        );
        Assert.Matches(@"converged[\s\S]*\n  5,0,0 +\d", Succeed("close --grid 40 --extent -10:10", sample));
    }

    [Fact]
    public void JsonAndTheArrayDescribeOneDistribution()
    {
        double[] moments = Naive.MomentsOf(Grid, WriteCells("f.npy")[0], 4);
        Succeed($"moments @f.npy {Extent} --order 4 -o @m.csv");
        JsonElement report = Assert.Single(Json(Succeed($"close @m.csv {OnGrid} --lambda 1e-4 -o @out.npy --json")));
        double[] f = Assert.Single(ReadCells(At("out.npy")));
        Assert.Equal(
            (0, "converged", f.Count(value => value > 0)),
            (
                report.GetProperty("cell").GetInt32(),
                report.GetProperty("status").GetString(),
                report.GetProperty("nonzeros").GetInt32()
            )
        );
        Naive.AssertAtMost(1e-10, Naive.MomentError(Grid, f, moments));
        Naive.AssertNear(
            Naive.Moment(Grid, f, 2, 2, 1).Value,
            report.GetProperty("next").GetProperty("2,2,1").GetDouble(),
            1e-11
        );
        Assert.Equal(21, report.GetProperty("next").EnumerateObject().Count());
    }

    [Fact]
    public void ABadCellHasItsOwnStatusAndStopsNoOther()
    {
        double[] good = Moments.Of(Grid, Naive.Lumps(Grid), 4);
        using (StreamWriter writer = new(At("m.csv")))
        {
            double[][] cells = [good, new double[35], [.. good[..34], double.NaN], [.. good[..34], 1e-3], good];
            Array.ForEach([0, 4, 2, 3, 1], cell => MomentTable.Write(writer, cells[cell], cell));
        }

        (int code, string output, _) = Run($"close @m.csv {OnGrid} --threads 1 -o @one.npy --json");
        Assert.Equal(1, code);
        Assert.Equal(
            ["converged", "empty", "invalid", "blended", "converged"],
            Json(output).Select(report => report.GetProperty("status").GetString())
        );
        Assert.Equal(output, Run($"close @m.csv {OnGrid} --threads 3 -o @three.npy --json").Output);
        Assert.Equal(File.ReadAllBytes(At("one.npy")), File.ReadAllBytes(At("three.npy")));
        Assert.Equal([true, false, false, true, true], ReadCells(At("one.npy")).Select(f => f.Max() > 0));
    }

    [
        Theory,
        InlineData("--method lrmr --rank 2 --steps 5", 1),
        InlineData("--method tucker --tolerance 0.05", 0),
        InlineData("--lambda 1e-3", 0)
    ]
    public void EachMethodWritesTheSameCellAsAnArrayOrCompressed(string method, int code)
    {
        WriteCells("f.npy");
        Succeed($"moments @f.npy {Extent} --order 4 -o @m.csv");
        Assert.Equal(
            (code, code),
            (
                Run($"close @m.csv {OnGrid} {method} -o @a.npy").Code,
                Run($"close @m.csv {OnGrid} {method} -o @c.h5").Code
            )
        );
        Succeed("expand @c.h5 -o @b.npy");
        Assert.Equal(ReadCells(At("a.npy")), ReadCells(At("b.npy")));
    }

    [Fact]
    public void AOneDimensionalSpaceNeedsOnlyItsOwnMoments()
    {
        File.WriteAllText(At("m.csv"), "kx,ky,kz,value\n0,0,0,1\n1,0,0,0\n2,0,0,1\n3,0,0,0\n4,0,0,3\n5,0,0,0\n");
        JsonElement report = Json(Succeed("close @m.csv --grid 101,1,1 --extent -9:9 --json"))[0];
        Naive.AssertNear(15, report.GetProperty("next").GetProperty("6,0,0").GetDouble(), 1e-7);
    }

    [Fact]
    public void AnAxesFileGivesANonUniformGrid()
    {
        // Three-point Gauss–Hermite weights integrate the second moment of a Gaussian exactly.
        File.WriteAllText(
            At("axes.csv"),
            FormattableString.Invariant($"axis,node,weight\nx,{-Math.Sqrt(3):R},1\nx,0,4\nx,{Math.Sqrt(3):R},1\n")
        );
        WriteCells("f.npy", new ArrayLayout([3]), [1 / 6.0, 1 / 6.0, 1 / 6.0]);
        Succeed("moments @f.npy --axes-file @axes.csv --order 2 -o @m.csv");
        Naive.AssertAtMost(
            1e-15,
            Naive.L2(MomentTable.Read(At("m.csv")).Values.ToArray(), [1, 0, 0, 0, 1, 0, 0, 0, 0, 0])
        );
    }

    [Theory]
    [InlineData("close @m.csv --grid 12 --extent 4:4 -o @o.npy", "extent")]
    [InlineData("close @m.csv --grid 4 --extent -4:4 -o @o.npy", "too few nodes")]
    [InlineData("close @m.csv --grid 5000 --extent -4:4 -o @o.npy", "too large")]
    [InlineData("close @m.csv --grid many --extent -4:4", "--grid")]
    [InlineData("close @m.csv --grid 12", "--extent")]
    [InlineData("close @m.csv --grid 12 --extent -4:4 --lambda -1", "Lambda")]
    [InlineData("close @m.csv --grid 12 --extent -4:4 --lambda x", "--lambda")]
    [InlineData("close @m.csv --grid 12 --extent -4:4 --rank 3", "--rank does not apply")]
    [InlineData("close @m.csv --grid 12 --extent -4:4 -o @m.csv", "would replace an input")]
    [InlineData("close @m.csv --grid 12 --extent -4:4 -o @no/o.npy", "folder does not exist")]
    [InlineData("close @none.csv --grid 12 --extent -4:4", "no such file")]
    [InlineData("close @f.npy --grid 12 --extent -4:4", "its last dimension must be")]
    [InlineData("moments @m.csv --extent -4:4 --order 4", "neither .npy nor HDF5")]
    [InlineData("moments @f.npy --extent -4:4 --order 11", "2 to 10")]
    [InlineData("sample gauss --grid 8 --extent -4:4 -o @o.npy", "no model 'gauss'")]
    [InlineData("frobnicate", "Unknown command")]
    public void BadUsageIsRefusedWithItsCause(string line, string cause)
    {
        WriteCells("f.npy");
        Succeed($"moments @f.npy {Extent} --order 4 -o @m.csv");
        AssertRefuses(line, cause);
    }

    [Fact]
    public void InfoNamesTheWidthTheLibraryAndAFilesContents()
    {
        WriteCells("f.npy", 2);
        Assert.Matches("vector width .*\nLAPACK .*(MKL|OpenBLAS|managed)", Succeed("info"));
        Assert.Contains("(2, 13, 11, 12)", Succeed("info @f.npy"));
        (int code, string output) = Outside.Run(
            "dotnet",
            [ToolPath, "info"],
            null,
            ("KINETIC_LAPACK", "no-such-lapack.so")
        );
        Assert.Equal(2, code);
        Assert.Contains("no-such-lapack.so", output);
    }

    [Fact]
    public void AProfileGoesToStandardErrorAndLeavesTheJsonClean()
    {
        (int code, string output, string error) = Run(
            "close --grid 20 --extent -10:10 --profile --json",
            Repository.File("samples/shock-moments.csv")
        );
        Assert.Equal(0, code);
        Assert.Single(Json(output));
        Assert.Matches(@"solves +1 [\s\S]*sweeps +\d+[\s\S]*factorisations[\s\S]*rescues", error);
    }

    [Fact]
    public void EntropicRecoveryWritesALowRankFileThatHasTheMoments()
    {
        string table = Repository.File("samples/shock-moments.csv");
        Assert.Contains(
            "converged",
            Succeed("close --grid 30 --extent -10:10 --method entropic-lrmr --rank 2 -o @f.h5", table)
        );
        Assert.Matches("ranks 2×[12]×[12]", Succeed("info @f.h5"));
        Naive.AssertAtMost(
            1e-10,
            Naive.MomentError(
                VelocityGrid.Cube(30, -10, 10),
                ReadCells(At("f.h5"))[0],
                Kinetic.IO.MomentTable.Read(table).Values.ToArray()
            )
        );
    }
}
