using BenchmarkDotNet.Attributes;
using CommunityToolkit.HighPerformance;

namespace Kinetic.Benchmarks.Suites;

/// <summary>Each collision model on a cell of a shock, 24³, at order 4. Every step starts from a copy of the cell.</summary>
[MemoryDiagnoser]
public class CollisionSuite
{
    private const int Cells = 256;
    private const int Order = 4;
    private static readonly VelocityGrid Grid = VelocityGrid.Cube(24, -10, 10);
    private static readonly double[] F = Models.MottSmith(Grid);
    private static readonly double[] Cell = Moments.Of(Grid, F, Order);
    private static readonly double[] Many = [.. Enumerable.Repeat(Cell, Cells).SelectMany(cell => cell)];
    private readonly double[] _f = [.. F];
    private readonly double[] _cell = [.. Cell];
    private readonly double[] _many = [.. Many];
    private readonly ClosureStatus[] _statuses = new ClosureStatus[Cells];
    private CollisionTarget _collisions = null!;
    private CollisionBatch _batch = null!;

    [ParamsAllValues]
    public CollisionModel Model { get; set; }

    [GlobalSetup]
    public void SetUp()
    {
        _collisions = new CollisionTarget(Grid, Order, Model);
        _batch = new CollisionBatch(Grid, Order, Model);
    }

    [Benchmark]
    public ClosureStatus Target() => _collisions.GetMoments(Cell, _cell);

    [Benchmark]
    public ClosureStatus Relax()
    {
        Cell.CopyTo(_cell, 0);
        return _collisions.Relax(_cell, 1);
    }

    [Benchmark]
    public ClosureStatus RelaxDistribution()
    {
        F.CopyTo(_f, 0);
        return _collisions.RelaxDistribution(_f, 1);
    }

    [Benchmark(OperationsPerInvoke = Cells)]
    public void Batch()
    {
        Many.CopyTo(_many, 0);
        _batch.Relax(_many.AsSpan().AsSpan2D(Cells, Cell.Length), [1], _statuses);
    }
}
