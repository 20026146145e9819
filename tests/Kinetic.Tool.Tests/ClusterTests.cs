using Kinetic.Cli;

namespace Kinetic.Tests;

public class ClusterTests : ToolTest
{
    private const string Compress = $"compress @f.npy {Extent} --tile 2 -o @c.h5";
    private const string Middle = "c.part-0001-of-0003.h5";

    [MpiFact]
    public void ThreeRanksUnderMpirunEqualOneProcessAndAMissingPartIsNamed()
    {
        WriteCells("f.npy", 7);
        (int code, string output) = Outside.Run(
            "mpirun",
            ["-n", "3", "dotnet", ToolPath, .. Words(Compress), "--json"],
            Folder,
            ("TERM", "xterm"),
            ("OMPI_ALLOW_RUN_AS_ROOT", "1"),
            ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"),
            ("OMPI_MCA_rmaps_base_oversubscribe", "1"),
            ("PRTE_MCA_rmaps_default_mapping_policy", ":oversubscribe")
        );
        Assert.True(code == 0, output);
        Assert.Equal(7, output.Split('\n').Count(line => line.StartsWith("{\"cell\":", StringComparison.Ordinal)));
        Assert.Contains("in 3 parts", Succeed("info @c.h5"));
        AssertEqualsOneProcess();
        File.Delete(At(Middle));
        AssertRefuses("expand @c.h5 -o @g.npy", Middle);
        AssertRefuses("info @c.h5", Middle);
    }

    [Fact]
    public void ARerunRedoesOnlyWhatIsMissingOrDamaged()
    {
        WriteCells("f.npy", 7);
        RunRanks(Compress, 3, 1, 2);
        AssertRefuses("info @c.h5", "c.part-0000-of-0003.h5");
        Succeed("expand @c.h5 --cell 6 -o @last.npy");
        File.WriteAllBytes(At(Middle), File.ReadAllBytes(At(Middle))[..^9]);
        Assert.Equal(["Wrote", "Wrote", "Kept"], RunRanks(Compress, 3, 0, 1, 2));
        AssertEqualsOneProcess();
    }

    [Fact]
    public void PartsFromOtherSettingsOrAnotherInputAreNeverMixedIn()
    {
        double[][] cells = WriteCells("f.npy", 7);
        RunRanks($"{Compress} --order 2", 3, 0, 1, 2);
        File.Delete(At("c.h5"));
        Assert.Equal(["Wrote", "Wrote"], RunRanks(Compress, 3, 0, 2));
        AssertRefuses("expand @c.h5 -o @g.npy", $"{Middle}: this part is from another input or other settings");
        RunRanks(Compress, 3, 1);

        WriteCells("f.npy", new([7, 13, 11, 12]), [.. cells.Reverse()]);
        Assert.Equal(["Wrote", "Wrote", "Wrote"], RunRanks(Compress, 3, 0, 2, 1));
        AssertEqualsOneProcess();
    }

    [Theory, InlineData(1), InlineData(3)]
    public void AnOlderOutputIsKeptUntilEveryPartIsFinished(int oldRanks)
    {
        double[][] cells = WriteCells("f.npy", 7);
        RunRanks(Compress, oldRanks, [.. Enumerable.Range(0, oldRanks)]);
        double[][] old = ReadCells(At("c.h5"));

        cells[6][0] = double.NaN;
        WriteCells("f.npy", new([7, 13, 11, 12]), cells);
        Assert.Contains("stays as it was", Succeed($"{Compress} --share 0/3"));
        Succeed($"{Compress} --share 1/3");
        AssertRefuses($"{Compress} --share 2/3", "index [6, 0, 0, 0]");
        Assert.Equal(old, ReadCells(At("c.h5")));

        cells[6][0] = 0;
        WriteCells("f.npy", new([7, 13, 11, 12]), [.. cells.Reverse()]);
        RunRanks(Compress, 3, 2, 0);
        Assert.Equal(old, ReadCells(At("c.h5")));
        Assert.Equal(["Kept", "Wrote"], RunRanks(Compress, 3, 0, 1));
        Assert.Empty(Directory.GetFiles(Folder, "*.new"));
        AssertEqualsOneProcess();
    }

    [Fact]
    public void RanksBeyondTheTilesHaveNothingToDo()
    {
        WriteCells("f.npy", 4);
        Assert.Equal(["Wrote", "Wrote", ""], RunRanks(Compress, 3, 0, 1, 2));
        AssertEqualsOneProcess();
    }

    [Theory]
    [InlineData("OMPI_COMM_WORLD_RANK=2 OMPI_COMM_WORLD_SIZE=4 SLURM_PROCID=0 SLURM_NTASKS=9", 2, 4)]
    [InlineData("PMI_RANK=1 PMI_SIZE=2", 1, 2)]
    [InlineData("SLURM_JOB_ID=5 SLURM_PROCID=0 SLURM_NTASKS=8 SLURM_STEP_ID=0 SLURM_STEP_NUM_TASKS=4", 0, 4)]
    [InlineData("SLURM_JOB_ID=5 SLURM_PROCID=0 SLURM_NTASKS=8", 0, 1)]
    [InlineData("SLURM_PROCID=0 SLURM_NTASKS=8", 0, 8)]
    [InlineData("SLURM_JOB_ID=5 SLURM_PROCID=0 SLURM_STEP_ID=0 SLURM_STEP_NUM_TASKS=4 SLURM_PTY_PORT=9", 0, 1)]
    [InlineData("HOME=x", 0, 1)]
    public void EachLauncherIsRecognised(string variables, int rank, int size) =>
        Assert.Equal(
            new Launcher(rank, size),
            Launcher.Detect(
                variables
                    .Split(' ')
                    .Select(pair => pair.Split('='))
                    .ToDictionary(pair => pair[0], pair => pair[1])
                    .GetValueOrDefault
            )
        );

    [Theory, InlineData("PMI_ID"), InlineData("PALS_RANKID"), InlineData("ALPS_APP_PE")]
    public void ALauncherWithNoSizeNeedsAnOption(string variable)
    {
        WriteCells("f.npy", 6);
        Variables[variable] = "1";
        AssertRefuses(Compress, "--share");
        AssertRefuses($"{Compress} --share 3/3", "RANK/SIZE");
        Assert.Contains(Middle, Succeed($"{Compress} --share 3"));
        Assert.Contains("6 converged", Succeed($"{Compress} --no-share"));
    }

    /// <summary>Runs some ranks one after another, and returns the first word of each.</summary>
    private string[] RunRanks(string line, int size, params int[] ranks)
    {
        string[] words = Array.ConvertAll(ranks, rank =>
        {
            Variables["PMI_RANK"] = $"{rank}";
            Variables["PMI_SIZE"] = $"{size}";
            return Succeed(line).Split(' ')[0];
        });
        Variables.Clear();
        return words;
    }

    private void AssertEqualsOneProcess()
    {
        Succeed($"compress @f.npy {Extent} --tile 2 -o @whole.h5");
        Succeed("expand @whole.h5 -o @whole.npy");
        Succeed("expand @c.h5 -o @parts.npy");
        Assert.Equal(File.ReadAllBytes(At("whole.npy")), File.ReadAllBytes(At("parts.npy")));
    }
}
