using System.Text.Json;
using Kinetic.Cli;
using Kinetic.IO;

namespace Kinetic.Tests;

/// <summary>The command on cells that strain it, and on libraries that misbehave.</summary>
public class HardInputTests : ToolTest
{
    [
        DataTheory,
        InlineData("drift-200.csv", "--grid 16 --extent 194:206,-6:6,-6:6 --tolerance 1e-13", 1e-11),
        InlineData("step-limit.csv", null, 1e-4)
    ]
    public void ASolveThatCannotFinishGivesItsBestAndSaysSo(string name, string? options, double error)
    {
        string path = Repository.Data($"../inputs/{name}");
        options ??= File.ReadLines(path).First().Split(name)[1];
        JsonElement report = Assert.Single(Json(Run($"close {options} --json", path).Output));
        Assert.NotEqual("blended", report.GetProperty("status").GetString());
        Naive.AssertAtMost(error, report.GetProperty("momentError").GetDouble());
    }

    [DataTheory, InlineData("gkeyll_tcv")]
    public void AnAxisInTinyUnitsIsAccepted(string name) =>
        Assert.Contains(
            "\n31,0,0,0,",
            Succeed(
                "moments --order 4 --axes-file",
                Repository.Data($"{name}.axes.csv"),
                Repository.Data($"{name}.npy")
            )
        );

    [
        Theory,
        InlineData("--grid 21 --extent -8:8", "--grid 21,1,1"),
        InlineData("--grid 21,1,1 --extent -3:3", "Widen --extent"),
        InlineData("--grid 9,1,1 --extent -6:6", "Raise --grid"),
        InlineData("--grid 21,1,1 --extent -8:8 --max-steps 1", "Raise --max-steps")
    ]
    public void TheSummaryNamesTheOptionToChange(string options, string advice)
    {
        double[] along = [1, 0, 1, 0.3, 2.8];
        using (StreamWriter writer = new(At("m.csv")))
        {
            MomentTable.Write(
                writer,
                [.. Enumerable.Range(0, 35).Select(Moments.PowersOf).Select(p => p.B + p.C == 0 ? along[p.A] : 0)],
                null
            );
        }

        Assert.Contains(advice, Run($"close @m.csv {options}").Output);
    }

    [Fact]
    public void AnInterruptStopsACellAndWritesNothing()
    {
        string[] words =
        [
            .. Words("close --grid 40 --extent -10:10 -o @f.npy"),
            Repository.File("samples/shock-moments.csv"),
        ];
        Assert.Equal(
            130,
            Tool.Run(
                words,
                new Host(TextWriter.Null, TextWriter.Null, _ => null, false, new CancellationToken(canceled: true))
            )
        );
        Assert.Empty(Directory.GetFiles(Folder));
    }

    [Fact]
    public void LongWorkSaysThatItIsAlive()
    {
        using StringWriter log = new();
        TextWriter shared = TextWriter.Synchronized(log);
        using (new Heartbeat(shared, "closing", 1, TimeSpan.FromMilliseconds(20)))
        {
            Assert.True(SpinWait.SpinUntil(() => log.GetStringBuilder().Length > 0, TimeSpan.FromMinutes(2)));
        }

        shared.Flush();
        Assert.StartsWith("kinetic: closing, 0 of 1 done", log.ToString());
    }

    [OpenBlasTheory, InlineData("serial"), InlineData("openmp")]
    public void EveryBuildOfOpenBlasGivesExactAndRepeatableResults(string build)
    {
        VelocityGrid grid = VelocityGrid.Cube(48, -5, 5);
        double[][] cells = [.. Enumerable.Range(1, 16).Select(seed => Naive.Lumps(grid, seed))];
        WriteCells("f.npy", new ArrayLayout([16, 48, 48, 48]), cells);
        double[][] Restored(int threads)
        {
            string[] words = Words(
                $"compress @f.npy --extent -5:5 --method hosvd --tolerance 1e-10 --threads {threads} -o @{threads}.h5"
            );
            Assert.Equal(
                0,
                Outside.Run("dotnet", [ToolPath, .. words], null, ("KINETIC_LAPACK", Outside.OpenBlas(build)!)).Code
            );
            Succeed($"expand @{threads}.h5 -o @back.npy");
            return ReadCells(At("back.npy"));
        }

        double[][] restored = Restored(4);
        Naive.AssertAtMost(1e-10, restored.Zip(cells, Naive.L2).Max());
        Assert.True(restored.Zip(Restored(1)).All(pair => pair.First.SequenceEqual(pair.Second)));
    }

    [OpenBlasTheory, InlineData("serial", "managed"), InlineData("openmp", "OpenBLAS")]
    public void OnlyAThreadSafeBuildIsPickedUnasked(string build, string picked)
    {
        string folder = Path.GetDirectoryName(Outside.OpenBlas(build))!;
        string info = Outside
            .Run("dotnet", [ToolPath, "info"], null, ("LD_LIBRARY_PATH", folder), ("KINETIC_LAPACK", ""))
            .Output;
        Assert.Matches($"LAPACK +({picked}|MKL)", info);
    }

    [OpenBlasTheory, InlineData("pthread")]
    public void ALibraryThatFailsGivesOneMessage(string build)
    {
        WriteCells("f.npy");
        File.WriteAllText(
            At("broken.c"),
            $"void dsyevd_({string.Concat(Enumerable.Range(0, 10).Select(i => $"void *a{i}, "))}int *info) {{ *info = 1; }}"
        );
        Assert.Equal(
            0,
            Outside
                .Run(
                    "gcc",
                    [.. Words("-shared -fPIC -o @broken.so @broken.c -Wl,--no-as-needed"), Outside.OpenBlas(build)!]
                )
                .Code
        );
        (int code, string output) = Outside.Run(
            "dotnet",
            [ToolPath, .. Words($"compress @f.npy {Extent} --method hosvd -o @f.h5")],
            null,
            ("KINETIC_LAPACK", At("broken.so"))
        );
        Assert.Equal(2, code);
        Assert.Contains("did not converge", Assert.Single(output.Trim().Split('\n')));
    }
}
