using Kinetic.Native;
using Kinetic.Simd;

namespace Kinetic.Tests;

public class ConfigurationTests
{
    // CI reruns these tests at each width and on each library, and sets what must then have run.
    [Fact]
    public void TheExpectedWidthAndLibraryAreInUse()
    {
        Assert.Contains(
            $"{VectorWidth.Bits}",
            Environment.GetEnvironmentVariable("KINETIC_EXPECT_BITS")?.Split(',') ?? ["64", "128", "256", "512"]
        );
        if (Environment.GetEnvironmentVariable("KINETIC_EXPECT_LAPACK") is string expected)
        {
            Assert.Equal((expected, expected), ($"{Lapack.Default.Large.Kind}", $"{Lapack.Default.Small.Kind}"));
        }
    }

    [Theory, On("managed"), On("openblas"), On("mkl")]
    public void ALibraryIsRecognised(string backend) =>
        Assert.Equal(backend, $"{OnAttribute.Load(backend).Kind}", ignoreCase: true);

    [Fact]
    public void ALibraryThatCannotLoadIsNamed() =>
        Assert.Contains(
            "no-such-lapack.so",
            Assert.Throws<DllNotFoundException>(() => Lapack.Load("no-such-lapack.so")).Message
        );

    [Fact]
    public void AnUnknownWidthIsRefused() => Assert.Equal(0, VectorWidth.Choose("1024"));

    [Fact]
    public void TheReadmeExampleRuns()
    {
        // README begins
        var grid = VelocityGrid.Cube(24, -10, 10);
        var pieces = new VelocityPieces(grid, x: [0, 4]); // three slabs, each with its own moments
        double[] moments = Moments.Of(pieces, Models.MottSmith(grid), order: 3);
        var flow = new FlowClosure(pieces, new FlowOptions { Dimensions = 1 }); // one for each thread
        double[] state = new double[flow.StateLength]; // one for each cell, kept between steps
        double[] positive = new double[flow.MomentCount];
        double[] negative = new double[flow.MomentCount];
        FlowResult result = flow.Solve(moments, state, positive, negative); // allocates nothing
        double[] rightward = new double[Moments.Count(3)];
        pieces.Sum(positive, rightward);
        Console.WriteLine($"{result.Status}: the rightward mass flux is {rightward[0]}");
        // README ends
        Assert.Equal(ClosureStatus.Converged, result.Status);
        double flux = Naive
            .Nodes(grid)
            .Zip(Models.MottSmith(grid))
            .Sum(node => node.First.Weight * Math.Max(node.First.X, 0) * node.Second);
        Naive.AssertNear(flux, rightward[0], 1e-12);

        string source = File.ReadAllText(Repository.File("tests/Kinetic.Numerics.Tests/ConfigurationTests.cs"))
            .Split("// README")[1];
        string[] shown = Repository.CodeBlock("README.md", "csharp").Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal(["using Kinetic.Solvers;", .. source.Split('\n', StringSplitOptions.TrimEntries)[1..^1]], shown);
    }
}
