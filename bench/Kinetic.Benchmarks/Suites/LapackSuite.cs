using BenchmarkDotNet.Attributes;
using Kinetic.Native;

namespace Kinetic.Benchmarks.Suites;

/// <summary>Each factorisation on each back end that is here, at the moment counts of orders 2 to 10.</summary>
[MemoryDiagnoser]
public class LapackSuite
{
    private CholeskySolver _cholesky = null!;
    private EigenSolver _eigen = null!;
    private SvdSolver _svd = null!;
    private double[] _matrix = [];
    private double[] _values = [];

    public static IEnumerable<LapackKind> Kinds => Backends.Select(backend => backend.Kind);

    [ParamsSource(nameof(Kinds))]
    public LapackKind Backend { get; set; }

    [Params(10, 35, 84, 165, 286)]
    public int Size { get; set; }

    private static Lapack[] Backends => [Lapack.Managed, .. Machine.Libraries];

    [GlobalSetup]
    public void SetUp()
    {
        Lapack lapack = Backends.First(backend => backend.Kind == Backend);
        _cholesky = new CholeskySolver(Size, lapack);
        _eigen = new EigenSolver(Size, lapack);
        _svd = new SvdSolver(Size, Size, lapack);
        _values = new double[Size];

        // The Lehmer matrix is dense and positive definite.
        IEnumerable<int> counts = Enumerable.Range(1, Size);
        _matrix = [.. from i in counts from j in counts select (double)Math.Min(i, j) / Math.Max(i, j)];
    }

    [Benchmark]
    public void Cholesky()
    {
        _values.AsSpan().Fill(1);
        _cholesky.TryFactorise(_matrix);
        _cholesky.Solve(_values);
    }

    [Benchmark]
    public void Eigenvalues() => _eigen.Decompose(_matrix, _values);

    [Benchmark]
    public void SingularValues() => _svd.Decompose(_matrix, _values);
}
