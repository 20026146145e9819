using System.Diagnostics.Metrics;

namespace Kinetic.Tests;

public class ProfileTests
{
    private static readonly VelocityGrid Grid = VelocityGrid.Cube(12, -5, 5);
    private static readonly double[] Cell = Moments.Of(Grid, Naive.Lumps(Grid), 4);

    [Fact]
    public void AProfileIsOptInCountsTheWorkAndAllocatesNothing()
    {
        ClosureSolver solver = new(Grid, 4);
        ClosureResult unprofiled = solver.Solve(Cell);
        Assert.Equal(default, solver.Profile);

        solver.IsProfiling = true;
        Assert.Equal(unprofiled, solver.Solve(Cell));
        ClosureProfile profile = solver.Profile;
        Assert.Equal(1, profile.Solves.Count);
        Assert.Equal(unprofiled.Iterations, profile.Factorisations.Count);
        Assert.True(profile.Sweeps.Count >= profile.Factorisations.Count);
        Naive.AssertAtMost(profile.Solves.Seconds, profile.Sweeps.Seconds + profile.Factorisations.Seconds);
        Naive.AssertAllocatesNothing(() => solver.Solve(Cell));
    }

    [Fact]
    public void ABatchAddsUpItsThreadsAndCountsRescues()
    {
        double[] impossible = [.. Cell[..^1], Cell[^1] / 20];
        double[] cells = [.. Cell, .. impossible, .. Cell];
        ClosureBatch batch = new(Grid, 4, threads: 2) { IsProfiling = true };
        batch.Solve(cells, new ClosureResult[3], new double[3 * 21]);
        Assert.Equal(3, batch.Profile.Solves.Count);
        Assert.True(batch.Profile.Rescues.Count > 0);
    }

    [Fact]
    public void AListenerHearsEachSolve()
    {
        int thread = Environment.CurrentManagedThreadId;
        long solves = 0;
        using MeterListener listener = new();
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (instrument.Name == "kinetic.closure.solves")
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        listener.SetMeasurementEventCallback<long>(
            (_, count, _, _) =>
            {
                if (Environment.CurrentManagedThreadId == thread)
                {
                    solves += count;
                }
            }
        );
        listener.Start();
        Closed.Converge(Grid, Cell);
        Closed.Converge(Grid, Cell);
        Assert.Equal(2, solves);
    }
}
