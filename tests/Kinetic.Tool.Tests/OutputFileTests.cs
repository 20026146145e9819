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
