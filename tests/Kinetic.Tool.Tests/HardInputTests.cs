using System.Text.Json;
using Kinetic.Cli;
using Kinetic.IO;

namespace Kinetic.Tests;

/// <summary>The command on cells that strain it, and on libraries that misbehave.</summary>
public class HardInputTests : ToolTest
{
    [Fact]
    public void AToleranceThatRoundOffForbidsGivesTheBestAndNoBlend()
    {
        VelocityAxis across = VelocityAxis.Uniform(16, -6, 6);
        WriteMoments(
            new VelocityGrid(VelocityAxis.Uniform(16, 194, 206), across, across),
            (0.7, new(200.5, 0, 0.5), 1),
            (0.5, new(198.2, 0.6, -0.3), 1.4)
        );
        AssertBest("--grid 16 --extent 194:206,-6:6,-6:6 --tolerance 1e-13", 1e-11);
    }

    [Fact]
    public void ASolveThatRunsOutOfStepsGivesItsBestAndSaysSo()
    {
        const string Options = "--grid 30 --extent -20:20";
        WriteMoments(VelocityGrid.Cube(30, -20, 20), (1, new(7.6, 5.5, -9.7), 0.8), (0.01, new(-9, -2, 1), 6));
        int steps = AssertBest(Options, 1e-10).GetProperty("iterations").GetInt32();
        Assert.Equal(
            "step-limit",
            AssertBest($"{Options} --max-steps {steps - 2}", 1e-4).GetProperty("status").GetString()
        );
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

    private void WriteMoments(VelocityGrid grid, params (double Density, Vector3D Velocity, double Temperature)[] gases)
    {
        double[] f = Naive.Sample(grid, (x, y, z) =>
            gases.Sum(gas =>
                gas.Density
                * Math.Pow(2 * Math.PI * gas.Temperature, -1.5)
                * Math.Exp(
                    -(
                        Math.Pow(x - gas.Velocity.X, 2)
                        + Math.Pow(y - gas.Velocity.Y, 2)
                        + Math.Pow(z - gas.Velocity.Z, 2)
                    ) / (2 * gas.Temperature)
                )
            )
        );
        using StreamWriter table = new(At("m.csv"));
        MomentTable.Write(table, Naive.MomentsOf(grid, f, 8));
    }

    private JsonElement AssertBest(string options, double error)
    {
        JsonElement report = Assert.Single(Json(Run($"close @m.csv {options} --json").Output));
        Assert.NotEqual("blended", report.GetProperty("status").GetString());
        Naive.AssertAtMost(error, report.GetProperty("momentError").GetDouble());
        return report;
    }
}
