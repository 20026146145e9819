using Kinetic.IO;

namespace Kinetic.Tests;

/// <summary>Moments as wide tables and arrays, and tables with gaps.</summary>
public class MomentFormTests : ToolTest
{
    private const string OnGrid = $"--grid 13,11,12 {Extent}";

    [Fact]
    public void EveryFormHoldsTheSameMomentsAndGivesTheSameNextOnes()
    {
        WriteCells("f.npy", 2, 2);
        foreach (string form in (string[])["long.csv", "wide.csv --wide", "array.npy"])
        {
            Succeed($"moments @f.npy {Extent} --order 3 -o @{form}");
        }

        double[] right = MomentTable.Read(At("long.csv")).Values.ToArray();
        Assert.Equal(right, MomentTable.Read(At("wide.csv")).Values.ToArray());
        Assert.Equal(right, MomentTable.Read(At("array.npy")).Values.ToArray());

        double next = Json(Succeed($"close @long.csv {OnGrid} --next @n.csv --json"))[3]
            .GetProperty("next")
            .GetProperty("0,0,4")
            .GetDouble();
        Succeed($"close @wide.csv {OnGrid} --next @w.csv");
        Assert.Equal(FormattableString.Invariant($"3,0,0,4,{next:R}"), File.ReadAllLines(At("n.csv"))[^1]);
        Assert.StartsWith("cell,M400,M310,", File.ReadAllText(At("w.csv")));
        Assert.EndsWith(FormattableString.Invariant($",{next:R}\n"), File.ReadAllText(At("w.csv")));
        Succeed($"close @array.npy {OnGrid} --next @n.npy -o @g.npy");
        Assert.Equal(next, ReadCells(At("n.npy"), new() { Axes = "ccx" })[3][14]);
        Assert.Contains("(2, 2, 13, 11, 12)", Succeed("info @g.npy"));
    }

    [Theory]
    [InlineData("x,M_2_0_0,m000,M100\n9,2,1,0\n9,,1,0\n9,3,1,0\n")]
    [InlineData("M000,M100,M200\n1,0,2\n,,\n1,0,3\n,,\n")]
    [InlineData("M000\tM100\tM200\n1\t0\t2\n1\t\t2\n1\t0\t3\n")]
    [InlineData("cell,kx,value\n0,0,1\n0,1,0\n0,2,2\n1,0,1\n1,1,0\n1,2,\n2,0,1\n2,1,0\n2,2,3\n")]
    public void ABlankMakesOnlyItsCellInvalid(string text)
    {
        File.WriteAllText(At("m.csv"), text);
        (int code, string output, _) = Run("close @m.csv --grid 41,1,1 --extent -9:9 --json");
        Assert.Equal(1, code);
        Assert.Equal(
            ["converged", "invalid", "converged"],
            Json(output).Select(cell => cell.GetProperty("status").GetString())
        );
    }

    [Theory]
    [InlineData("M000,M100,M200\n1,0\n", "m200 column is empty")]
    [InlineData("M000,M100,M200,M_2_0_0\n1,0,2,2\n", "repeated")]
    [InlineData("M000,M100,M300\n1,0,2\n", "2,0,0 is missing")]
    public void AWideTableWithAGapIsRefused(string text, string cause)
    {
        File.WriteAllText(At("m.csv"), text);
        AssertRefuses("close @m.csv --grid 41,1,1 --extent -9:9", cause);
    }

    [Fact]
    public void ATableWithOnePowerIsForAGridWithOneAxis()
    {
        File.WriteAllText(At("m.csv"), "kx,value\n0,1\n1,0\n2,1\n");
        Assert.Contains("converged", Succeed("close @m.csv --grid 41,1,1 --extent -9:9"));
        AssertRefuses("close @m.csv --grid 41 --extent -9:9", "missing the column ky");
    }
}
