using BenchmarkDotNet.Attributes;

namespace Kinetic.Benchmarks.Suites;

/// <summary>Each solver on the drifting Mott-Smith cell, 40³.</summary>
[MemoryDiagnoser]
public class SolverSuite
{
    private const int BatchCells = 16;
    private static readonly VelocityGrid Grid = ClosureCases.Grid;
    private static readonly Truncation OnePerCent = Truncation.ToTolerance(1e-2);
    private readonly double[] _f = new double[Grid.Count];
    private readonly CompressedCell _cell = new(Grid);
    private readonly CellDecoder _decoder = new(Grid);
    private readonly Hosvd _hosvd = new(Grid);
    private readonly ClosureResult[] _results = new ClosureResult[BatchCells];
    private ClosureSolver _closure = null!;
    private ClosureBatch _batch = null!;
    private TuckerCompressor _tucker = null!;
    private SparseCompressor _sparse = null!;
    private LowRankRecovery _recovery = null!;
    private EntropicRecovery _entropic = null!;
    private CellEncoder _encoder = null!;
    private byte[] _bytes = [];
    private double[] _moments = [];
    private double[] _state = [];
    private double[] _cells = [];
    private double[] _next = [];

    [Params(4, 6)]
    public int Order { get; set; }

    [GlobalSetup]
    public void SetUp()
    {
        _closure = new ClosureSolver(Grid, Order);
        _batch = new ClosureBatch(Grid, Order);
        _tucker = new TuckerCompressor(Grid, Order);
        _sparse = new SparseCompressor(Grid, Order);
        _recovery = new LowRankRecovery(Grid, Order) { MaxIterations = 10 };
        _entropic = new EntropicRecovery(Grid, Order);
        _moments = ShockCells.Of(Grid, Order);
        _state = new double[_closure.StateLength];
        _cells = [.. Enumerable.Repeat(_moments, BatchCells).SelectMany(cell => cell)];
        _next = new double[BatchCells * _closure.NextMoments.Length];
        _closure.Solve(_moments);
        _closure.GetDistribution(_f);
        _encoder = new CellEncoder(Grid, Order);
        _bytes = new byte[_encoder.MaxLength];
        _bytes = _bytes[..Encode().Length];
    }

    [Benchmark]
    public ClosureResult Cold() => _closure.Solve(_moments);

    [Benchmark]
    public ClosureResult Warm() => _closure.Solve(_moments, state: _state);

    [Benchmark]
    public ClosureResult Penalised() => _closure.Solve(_moments, new() { Lambda = 1e-4 });

    [Benchmark(OperationsPerInvoke = BatchCells)]
    public void Batch() => _batch.Solve(_cells, _results, _next);

    [Benchmark]
    public EncodingResult Encode() => _encoder.Encode(_f, default, _bytes);

    [Benchmark]
    public bool Decode() => _decoder.TryDecode(_bytes, _f);

    [Benchmark]
    public void Decompose() => _hosvd.Decompose(_f, OnePerCent, _cell);

    [Benchmark]
    public CompressionResult Tucker() => _tucker.Compress(_f, OnePerCent, _cell);

    [Benchmark]
    public CompressionResult Sparse() => _sparse.Within(_f, 1e-2, _cell);

    [Benchmark]
    public RecoveryResult Recover() => _recovery.Solve(_moments, Truncation.ToRank(4), _cell);

    [Benchmark]
    public RecoveryResult RecoverByEntropy() => _entropic.Solve(_moments, Truncation.ToRank(2), _cell);
}
