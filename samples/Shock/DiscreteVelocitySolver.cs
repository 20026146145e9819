using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Kinetic.Solvers;

namespace Shock;

/// <summary>
/// The reference (DVM): a cell keeps f at every node. Every pass is vectorised, and a cell stays in the cache for all
/// four.
/// </summary>
internal sealed class DiscreteVelocitySolver : IShockSolver
{
    private readonly NormalShock _shock;
    private readonly Maxwellian _maxwellian;
    private readonly MomentCalculator _calculator;
    private readonly double[] _moments = new double[Moments.Count(2)];
    private readonly double[] _courant;
    private readonly double[] _inflow;
    private readonly double[] _face;
    private readonly double[] _equilibrium;

    // One more than the cells: the last is the downstream inflow.
    private readonly double[][] _f;

    public DiscreteVelocitySolver(NormalShock shock)
    {
        VelocityGrid grid = shock.Grid;
        _shock = shock;
        _maxwellian = new Maxwellian(grid);
        _calculator = new MomentCalculator(grid, order: 2);
        _courant =
        [
            .. Enumerable
                .Range(0, grid.Count)
                .Select(node => grid.X.Nodes[node % grid.X.Count] * shock.TimeStep / NormalShock.CellSize),
        ];
        _inflow = Distribution(shock.Upstream);
        _f = [.. Enumerable.Range(0, NormalShock.Cells + 1).Select(cell => Distribution(shock.Start(cell)))];
        _face = new double[grid.Count];
        _equilibrium = new double[grid.Count];
    }

    public int ValuesPerCell => _shock.Grid.Count;

    public GasState GasIn(int cell) => GasState.Of(Moments.Of(_shock.Grid, _f[cell], order: 3));

    public void Step()
    {
        // Only the flux through the first face is wanted here, so the inflow's copy is what changes.
        _inflow.CopyTo(_equilibrium, 0);
        Transport(_equilibrium, _f[0]);
        for (int cell = 0; cell < NormalShock.Cells; cell++)
        {
            double[] f = _f[cell];
            Transport(f, _f[cell + 1]);
            _calculator.Compute(f, _moments);
            _maxwellian.Discrete(_moments, _equilibrium);
            TensorPrimitives.Lerp<double>(f, _equilibrium, _shock.Relaxation(_moments), f);
        }
    }

    private static Span<Vector512<double>> Wide(double[] values) =>
        MemoryMarshal.Cast<double, Vector512<double>>(values.AsSpan());

    /// <summary>
    /// Moves a cell on by one step. The face holds the flux on its left, and is left with the one on its right.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Transport(double[] f, double[] next)
    {
        Span<Vector512<double>> here = Wide(f);
        Span<Vector512<double>> right = Wide(next);
        Span<Vector512<double>> face = Wide(_face);
        Span<Vector512<double>> courant = Wide(_courant);
        for (int i = 0; i < here.Length; i++)
        {
            Vector512<double> isRightward = Vector512.GreaterThan(courant[i], Vector512<double>.Zero);
            Vector512<double> flux = courant[i] * Vector512.ConditionalSelect(isRightward, here[i], right[i]);
            here[i] += face[i] - flux;
            face[i] = flux;
        }

        for (int i = here.Length * Vector512<double>.Count; i < f.Length; i++)
        {
            double flux = _courant[i] * (_courant[i] > 0 ? f[i] : next[i]);
            f[i] += _face[i] - flux;
            _face[i] = flux;
        }
    }

    private double[] Distribution(GasState gas)
    {
        double[] f = new double[_shock.Grid.Count];
        _maxwellian.DistributionOf(gas, f);
        return f;
    }
}
