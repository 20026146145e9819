using BenchmarkDotNet.Attributes;
using Kinetic.Simd;

namespace Kinetic.Benchmarks.Suites;

/// <summary>Each public kernel of <c>Kinetic.Simd</c>, on 40³ nodes.</summary>
[MemoryDiagnoser]
public class KernelSuite
{
    private const int Degree = 6;
    private static readonly VelocityGrid Grid = ClosureCases.Grid;
    private readonly GridKernels _kernels = new(AxisOf(Grid.X), AxisOf(Grid.Y), AxisOf(Grid.Z), Degree, Degree);
    private readonly double[] _field = Models.MottSmith(Grid);
    private readonly double[] _output = new double[Grid.Count];
    private readonly double[] _coefficients = new double[Moments.Count(Degree)];
    private readonly double[] _moments = new double[Moments.Count(Degree)];

    [GlobalSetup]
    public void SetUp() => _coefficients.AsSpan(4, 6).Fill(-0.25);

    [Benchmark]
    public void Exp() => VectorMath.Exp(_field, _output);

    [Benchmark]
    public void MomentsOfField() => _kernels.Moments(_field, _moments);

    [Benchmark]
    public void Evaluate() => _kernels.Evaluate(_coefficients, _output);

    [Benchmark]
    public void MomentsOfExp() => _kernels.MomentsOfExp(_coefficients, _moments);

    private static GridAxis AxisOf(VelocityAxis axis) => new(axis.Nodes.ToArray(), axis.Weights.ToArray());
}
