namespace Kinetic.Tests;

public class OutputFileTests : ToolTest
{
    [LinuxFact, System.Runtime.Versioning.SupportedOSPlatform("linux")]
    public void OverwritingAFileKeepsItsMode()
    {
        const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        WriteCells("f.npy");
        File.SetUnixFileMode(At("f.npy"), Private);
        Succeed("sample maxwell --grid 8 --extent -4:4 -o @f.npy");
        Assert.Equal(Private, File.GetUnixFileMode(At("f.npy")));
    }

    [Theory]
    [InlineData("moments @c.h5 --order 2 -o @m.h5", "moments cannot be written as .h5")]
    [InlineData("moments @c.h5 --order 2 -o @m.nc", ".csv or .npy")]
    [InlineData("close @m.csv --grid 13 --extent -5:5 --next @n.h5", "moments cannot be written as .h5")]
    [InlineData("close @m.csv --grid 13 --extent -5:5 -o @f.csv", ".npy or .h5 or .nc")]
    [InlineData("expand @c.h5 -o @g.npz", "cannot be written as .npz")]
    [InlineData("compress @c.h5 -o @d.npy", "cannot be written as .npy")]
    [InlineData("compress @c.h5 -o @d.nc --method tucker", "End the name in .h5.")]
    public void ANameOfAFormatThatCannotBeWrittenIsRefused(string line, string cause)
    {
        WriteCells("f.npy");
        Succeed($"compress @f.npy {Extent} -o @c.h5");
        Succeed("moments @c.h5 --order 2 -o @m.csv");
        AssertRefuses(line, cause);
    }

    [Fact]
    public void TheExtensionDecidesTheFormatAndAnUnknownOneGetsTheUsual()
    {
        Succeed("sample maxwell --grid 12 --extent -5:5 -o @f.nc");
        Succeed("moments @f.nc --order 2 --wide -o @m.tsv");
        Assert.StartsWith("cell\tM000\t", File.ReadAllText(At("m.tsv")));
        (string Name, string Format)[] outputs =
        [
            ("a.nc", "HDF5"),
            ("b.h5 --plain", "HDF5"),
            ("c.h5", "compressed, version 1"),
            ("d.out", ".npy"),
        ];
        foreach ((string name, string format) in outputs)
        {
            Succeed($"close @m.tsv --grid 12 --extent -5:5 -o @{name}");
            Assert.StartsWith($"format   {format}", Succeed($"info @{name.Split(' ')[0]}"));
            Assert.Equal(ReadCells(At("a.nc")), ReadCells(At(name.Split(' ')[0])));
        }
    }

    [LinuxFact]
    public void AnOutputPastTheSizeLimitIsRefusedAndLeavesNothing()
    {
        Succeed("sample maxwell --grid 180 --extent -5:5 -o @f.npy");
        Succeed("compress @f.npy --extent -5:5 -o @c.h5");
        File.Delete(At("f.npy"));
        (int code, string output) = Outside.Run(
            "sh",
            ["-c", "ulimit -f 40000; \"$@\"", "sh", "dotnet", ToolPath, .. Words("expand @c.h5 -o @g.npy")]
        );
        Assert.Equal(2, code);
        Assert.Matches("g.npy: cannot be written: .*ulimit -f", output);
        Assert.Equal(At("c.h5"), Assert.Single(Directory.GetFiles(Folder)));
    }

    [LinuxFact]
    public void AFullDiskGivesOneMessage()
    {
        string[] close =
        [
            "dotnet",
            ToolPath,
            "close",
            Repository.File("samples/shock-moments.csv"),
            .. Words("--grid 20 --extent -10:10 --json"),
        ];
        (int code, string output) = Outside.Run("sh", ["-c", "\"$@\" >/dev/full", "sh", .. close]);
        Assert.Equal(2, code);
        Assert.StartsWith("kinetic: ", Assert.Single(output.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
    }
}

internal sealed class LinuxFactAttribute : FactAttribute
{
    public LinuxFactAttribute() => Skip = OperatingSystem.IsLinux() ? null : "Needs Linux.";
}
