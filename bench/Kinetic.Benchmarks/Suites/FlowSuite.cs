using BenchmarkDotNet.Attributes;

namespace Kinetic.Benchmarks.Suites;

/// <summary>The parts of a flow solver on a cell of a shock, 24³: on the whole grid at order 4, and on two halves at order 3.</summary>
[MemoryDiagnoser]
public class FlowSuite
{
    private const int Cells = 64;
    private static readonly VelocityGrid Grid = VelocityGrid.Cube(24, -10, 10);
    private static readonly double[] F = Models.MottSmith(Grid);
    private static readonly double[] Mirror = [1, 0, 0, 0, -1, 0, 0, 0, 1];
    private static readonly GasState Gas = new(1, new Vector3D(0.5, 0, 0), 2);
    private readonly FlowResult[] _results = new FlowResult[Cells];
    private VelocityPieces _pieces = null!;
    private FlowClosure _flow = null!;
    private FlowBatch _batch = null!;
    private Maxwellian _maxwellian = null!;
    private MomentCalculator _calculator = null!;
    private DiffuseWall _wall = null!;
    private double[] _moments = [];
    private double[] _state = [];
    private double[] _positive = [];
    private double[] _negative = [];
    private double[] _result = [];
    private double[][,] _rows = [];

    [Params(1, 2)]
    public int Pieces { get; set; }

    private int Order => Pieces == 1 ? 4 : 3;

    [GlobalSetup]
    public void SetUp()
    {
        _pieces = new VelocityPieces(Grid, x: Pieces == 1 ? [] : [0]);
        _flow = Pieces == 1 ? new(Grid, Order, dimensions: 1) : new(_pieces, Order, dimensions: 1, density: 1);
        _batch = Pieces == 1 ? new(Grid, Order, dimensions: 1) : new(_pieces, Order, dimensions: 1, density: 1);
        _maxwellian = new Maxwellian(_pieces);
        _calculator = new MomentCalculator(_pieces, Order);
        _wall = new DiffuseWall(_pieces, Order, Axis.X, WallSide.Lower, temperature: 2) { Accommodation = 0.8 };
        _moments = Moments.Of(_pieces, F, Order);
        _state = new double[_flow.StateLength];
        (_positive, _negative, _result) = ([.. _moments], [.. _moments], [.. _moments]);
        _rows = Array.ConvertAll([_moments.Length, _state.Length, _moments.Length, _moments.Length], width =>
            new double[Cells, width]
        );
        for (int i = 0; i < Cells * _moments.Length; i++)
        {
            _rows[0][i / _moments.Length, i % _moments.Length] = _moments[i % _moments.Length];
        }

        FromItsState();
    }

    [Benchmark]
    public FlowResult FromItsState() => _flow.Solve(_moments, _state, _positive, _negative);

    [Benchmark]
    public FlowResult FromABlankState()
    {
        Array.Clear(_state);
        return FromItsState();
    }

    [Benchmark(OperationsPerInvoke = Cells)]
    public void Batch() => _batch.Solve(_rows[0], _rows[1], _rows[2], _rows[3], _results);

    [Benchmark]
    public ClosureStatus Wall() => _wall.Reflect(_negative, _result);

    [Benchmark]
    public void Transform() => _pieces.Transform(_moments, Mirror, new Vector3D(0, 0.1, 0), _result);

    [Benchmark]
    public void Sum() => _pieces.Sum(_moments, _result.AsSpan(0, Moments.Count(Order)));

    [Benchmark]
    public bool Equilibrium() => _maxwellian.MomentsOf(Gas, _result);

    [Benchmark]
    public bool Inflow() => _maxwellian.HalfRangeFluxesOf(Gas, Axis.X, _positive, _result);

    [Benchmark]
    public void MomentsOfF() => _calculator.Compute(F, _result);
}
