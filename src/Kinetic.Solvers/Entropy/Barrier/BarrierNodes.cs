using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Sweeps;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Entropy.Barrier;

/// <summary>
/// The per-node half of <see cref="InteriorPoint"/>. Its variables are masses Δv·f, so a stretched grid looks like an
/// even one. An iteration is three passes. Each evaluates a polynomial, steps the nodes and sums the results, a band at
/// a time.
/// </summary>
internal sealed class BarrierNodes
{
    private readonly EntropyProblem _problem;
    private readonly AlignedBuffer _x;
    private readonly AlignedBuffer _z;
    private readonly AlignedBuffer _t;
    private readonly AlignedBuffer _q;
    private readonly AlignedBuffer _shift;
    private readonly GridSweep _first;
    private readonly GridSweep _second;
    private readonly ProductBasis _firstMoments;
    private readonly ProductBasis _secondMoments;
    private readonly int[] _positions;
    private readonly double[][] _logWeights;
    private readonly double[][] _inverseWeights;
    private BarrierFields _fields;

    public BarrierNodes(EntropyProblem problem)
    {
        VelocityGrid grid = problem.Grid;
        int order = problem.Basis.Layout.Order;
        _problem = problem;
        _x = grid.NewField();
        _z = grid.NewField();
        _t = grid.NewField();
        _q = grid.NewField();
        _shift = grid.NewField();
        _first = grid.NewSweep(problem.Basis.TableDegree + 1);
        _second = grid.NewSweep(order + 1);
        Table = grid.NewBasis(problem.Basis.TableDegree);
        _firstMoments = grid.NewBasis(order);
        _secondMoments = grid.NewBasis(order);
        _positions = problem.Basis.Layout.PositionsIn(_firstMoments);
        double[][] weights = [.. Enumerable.Range(0, 3).Select(axis => grid[axis].ScaledWeights.ToArray())];
        _logWeights = Array.ConvertAll(weights, line => Array.ConvertAll(line, Math.Log));
        _inverseWeights = Array.ConvertAll(weights, line => Array.ConvertAll(line, weight => 1 / weight));
        _fields = new BarrierFields(_x, _z, _t, _q, _first, _second);
    }

    /// <summary>After <see cref="Linearise"/>, the moments that make the normal matrix.</summary>
    public ProductBasis Table { get; }

    /// <summary>The number of nodes that are not excluded.</summary>
    public int Alive { get; private set; }

    /// <summary>
    /// Starts centred on a polynomial, with Σ x·z = <paramref name="gap"/>. False if every node is excluded.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Start(ReadOnlySpan<double> multipliers, double gap)
    {
        SetShift();
        if (Alive == 0)
        {
            return false;
        }

        _problem.Basis.Tabulate(Table, weighted: false);
        _problem.Basis.Tabulate(_firstMoments, weighted: false);
        _problem.Basis.Tabulate(_secondMoments, weighted: false);
        Centring step = new(_fields, gap / Alive);
        Pass(multipliers, ref step, null, null);
        return true;
    }

    /// <summary>Moves along the last corrector, and linearises about the new point.</summary>
    /// <param name="multipliers">Already moved.</param>
    /// <param name="length">How far to move.</param>
    /// <param name="onlyChange">Whether <paramref name="moments"/> leaves out x itself.</param>
    /// <param name="moments">Receives the moments of x + dx for dp = 0 and q = 0.</param>
    public Linearising Linearise(ReadOnlySpan<double> multipliers, double length, bool onlyChange, Span<double> moments)
    {
        Linearising step = new(_fields, length, onlyChange ? 0 : 1);
        Pass(multipliers, ref step, Table, _secondMoments);
        _secondMoments.Gather(_positions, moments);
        return step;
    }

    /// <param name="change">The predictor's change of the multipliers.</param>
    /// <param name="perAim">Receives what the moments gain per unit of μ.</param>
    /// <param name="perTrust">Receives what they gain from the whole second-order term.</param>
    public Predicting Predict(ReadOnlySpan<double> change, Span<double> perAim, Span<double> perTrust)
    {
        Predicting step = new(_fields);
        Pass(change, ref step, _firstMoments, _secondMoments);
        _firstMoments.Gather(_positions, perAim);
        _secondMoments.Gather(_positions, perTrust);
        return step;
    }

    /// <summary>Finds the corrector, and returns the step length at which some x or z would reach 0.</summary>
    public double Correct(ReadOnlySpan<double> change, double mu, double trust)
    {
        Correcting step = new(_fields, mu, trust);
        Pass(change, ref step, null, null);
        return 1 / step.Fall;
    }

    /// <summary>Writes f = x/Δv.</summary>
    public void GetValues(Span<double> f)
    {
        Fields.OuterProduct(1, _inverseWeights[0], _inverseWeights[1], _inverseWeights[2], f);
        TensorPrimitives.Multiply(f, _x.Span[..f.Length], f);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pass<TStep>(
        ReadOnlySpan<double> coefficients,
        ref TStep step,
        ProductBasis? first,
        ProductBasis? second
    )
        where TStep : struct, IBandStep
    {
        using Profiler.Scope timed = _problem.Profiler.Time(Work.Sweep);
        GridPolynomial p = _problem.Basis.Polynomial(coefficients);
        _first.BeginEvaluating(p);
        foreach (ref readonly Band band in _first.Bands)
        {
            _first.EvaluateBand(p, band);
            BandSteps.Apply(ref step, band);
            if (first is not null && second is not null)
            {
                _first.SumBand(band, first);
                _second.SumBand(band, second);
            }
        }

        if (first is not null && second is not null)
        {
            _first.EndSumming(first);
            _second.EndSumming(second);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetShift()
    {
        ReadOnlySpan<double> offset = _problem.Penalty.Offset;
        Alive = _problem.Grid.Count;
        if (offset.IsEmpty && IsEven(_logWeights[0]) && IsEven(_logWeights[1]) && IsEven(_logWeights[2]))
        {
            _fields.SetShift(_logWeights[0][0] + _logWeights[1][0] + _logWeights[2][0]);
            return;
        }

        _fields.SetShift(_shift);
        Span<double> shifts = _shift.Span;
        int node = 0;
        int excluded = 0;
        foreach (double z in _logWeights[2])
        {
            foreach (double y in _logWeights[1])
            {
                foreach (double x in _logWeights[0])
                {
                    double shift = x + y + z + (offset.IsEmpty ? 0 : offset[node]);
                    shifts[node++] = shift;
                    excluded += shift < Penalty.Excluded ? 1 : 0;
                }
            }
        }

        Alive -= excluded;
    }

    private static bool IsEven(double[] values) => !values.AsSpan().ContainsAnyExcept(values[0]);
}
