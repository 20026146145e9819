using BenchmarkDotNet.Attributes;

namespace Kinetic.Benchmarks;

/// <summary>The headline comparison under BenchmarkDotNet, which also counts allocations.</summary>
[MemoryDiagnoser]
public class ColdClosure
{
    private Action _ours = null!;
    private Action _dense = null!;

    [Params(4, 6)]
    public int Order { get; set; }

    [GlobalSetup]
    public void SetUp()
    {
        Contender[] contenders = ClosureCases.Cold(Order, isDrifting: true);
        double[] seconds =
            contenders.Length > 1
                ? Contender.Race(contenders)
                : throw new DllNotFoundException("The dense baseline needs OpenBLAS or MKL.");
        _ours = contenders[0].Run;
        _dense = contenders[Contender.BestBaseline(seconds)].Run;
    }

    [Benchmark]
    public void Dense() => _dense();

    [Benchmark(Baseline = true)]
    public void Ours() => _ours();
}
