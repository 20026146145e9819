using CommunityToolkit.HighPerformance;

namespace Kinetic.Tests;

public class BatchTests
{
    private const int Cells = 40;

    private static readonly VelocityGrid Grid = VelocityGrid.Cube(12, -5, 5);

    // Every seventh cell is impossible, and every eleventh is invalid.
    private static readonly double[] Given =
    [
        .. Enumerable
            .Range(1, Cells)
            .SelectMany(cell =>
                Moments
                    .Of(Grid, Naive.Lumps(Grid, cell), 4)
                    .Select(
                        (moment, i) =>
                            i < 34 ? moment
                            : cell % 11 == 0 ? double.NaN
                            : cell % 7 == 0 ? moment / 20
                            : moment
                    )
            ),
    ];

    [Theory, InlineData(0), InlineData(1e-4)]
    public void ResultsAreBitIdenticalAtAnyThreadCountAndToAFreshSolver(double lambda)
    {
        Closed[] alone = [.. Given.Chunk(35).Select(cell => Closed.Solve(Grid, cell, new() { Lambda = lambda }))];
        foreach (int threads in (int[])[1, 2, 5])
        {
            ClosureResult[] results = new ClosureResult[Cells];
            double[] next = new double[Cells * 21];
            new ClosureBatch(Grid, 4, threads).Solve(Given, results, next, new() { Lambda = lambda });
            Assert.Equal(alone.Select(cell => cell.Result), results);
            Assert.Equal(alone.SelectMany(cell => cell.Next), next);
        }
    }

    [Fact]
    public void RowsOfAWiderArrayGiveWhatFlatArraysDoAndTheRestIsLeftAlone()
    {
        ReadOnlySpan2D<double> moments = Given.AsSpan().AsSpan2D(Cells, 35);
        ClosureBatch closures = new(Grid, 4, threads: 2);
        (ClosureResult[] flat, ClosureResult[] inRows) = (new ClosureResult[Cells], new ClosureResult[Cells]);
        (double[] next, double[,] wide) = (new double[Cells * 21], new double[Cells, 80]);
        closures.Solve(Given, flat, next);
        closures.Solve(moments, inRows, wide.AsSpan2D(0, 3, Cells, 21));
        Assert.Equal(flat, inRows);
        Assert.Equal(next, wide.AsSpan2D(0, 3, Cells, 21).ToArray().Cast<double>());

        FlowBatch flows = new(Grid, 4, dimensions: 1, threads: 2);
        (double[] positive, double[] negative) = (new double[Cells * 35], new double[Cells * 35]);
        (double[,] states, FlowResult[] results) = (new double[Cells, flows.StateLength], new FlowResult[Cells]);
        void SolveRows() =>
            flows.Solve(
                Given.AsSpan().AsSpan2D(Cells, 35),
                states,
                wide.AsSpan2D(0, 0, Cells, 35),
                wide.AsSpan2D(0, 35, Cells, 35),
                results
            );
        flows.Solve(Given, new double[states.Length], positive, negative, results);
        SolveRows();
        Assert.Equal(negative, wide.AsSpan2D(0, 35, Cells, 35).ToArray().Cast<double>());
        Assert.Equal([0], wide.AsSpan2D(0, 70, Cells, 10).ToArray().Cast<double>().Distinct());
        Naive.AssertAllocatesNothing(SolveRows);
        Assert.Throws<ArgumentException>(() => closures.Solve(new double[35, Cells], flat, new double[Cells, 21]));
        Assert.Throws<ArgumentException>(() =>
            flows.Solve(
                new double[Cells, 35],
                states,
                wide.AsSpan2D(0, 0, Cells, 35),
                wide.AsSpan2D(0, 30, Cells, 35),
                results
            )
        );
    }

    [Fact]
    public void ARunAllocatesNothing()
    {
        ClosureBatch batch = new(Grid, 4, threads: 2);
        ClosureResult[] results = new ClosureResult[6];
        double[] next = new double[6 * 21];
        double[] states = new double[6 * batch.StateLength];
        Naive.AssertAllocatesNothing(() => batch.Solve(Given.AsMemory(0, 6 * 35), results, next, default, states));
    }

    [Fact]
    public void CancellationAndExceptionsStopARunAndLeaveTheBatchUsable()
    {
        ClosureBatch batch = new(Grid, 4, threads: 3);
        using CancellationTokenSource source = new();
        int visited = 0;
        Assert.Throws<OperationCanceledException>(() =>
            batch.ForEach(
                1000,
                (_, _) =>
                {
                    Interlocked.Increment(ref visited);
                    source.Cancel();
                },
                source.Token
            )
        );
        Assert.InRange(visited, 1, 3);
        Assert.Throws<FormatException>(() => batch.ForEach(1000, (_, _) => throw new FormatException()));

        int[] visits = new int[1000];
        batch.ForEach(1000, (_, cell) => visits[cell]++);
        Assert.Equal([1], visits.Distinct());
    }
}
