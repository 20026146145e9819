using BenchmarkDotNet.Attributes;

namespace Kinetic.Benchmarks.Suites;

/// <summary>A tile of 8 × 8 drifting Maxwellians on 16³, per cell.</summary>
[MemoryDiagnoser]
public class TileSuite
{
    private const int Side = 8;
    private const int Cells = Side * Side;
    private static readonly VelocityGrid Grid = VelocityGrid.Cube(16, -6, 6);
    private readonly double[] _cells = new double[Cells * Grid.Count];
    private readonly double[] _decoded = new double[Cells * Grid.Count];
    private readonly TileDecoder _decoder = new(Grid, Cells);
    private TileEncoder _encoder = null!;
    private byte[] _bytes = [];

    [Params(4, Moments.Conserved)]
    public int Order { get; set; }

    [GlobalSetup]
    public void SetUp()
    {
        Maxwellian maxwellian = new(Grid);
        for (int cell = 0; cell < Cells; cell++)
        {
            (int row, int column) = Math.DivRem(cell, Side);
            GasState gas = new(1, new Vector3D(0.2 * column, 0.1 * row, 0), 1 + (0.05 * row));
            maxwellian.DistributionOf(gas, _cells.AsSpan(cell * Grid.Count, Grid.Count));
        }

        _encoder = new TileEncoder(Grid, Order, Cells);
        _bytes = new byte[_encoder.MaxLength];
        _bytes = _bytes[..Encode()];
    }

    [Benchmark(OperationsPerInvoke = Cells)]
    public int Encode() => _encoder.Encode(_cells, [Side, Side], default, _bytes);

    [Benchmark(OperationsPerInvoke = Cells)]
    public bool Decode() => _decoder.TryDecode(_bytes, _decoded);
}
