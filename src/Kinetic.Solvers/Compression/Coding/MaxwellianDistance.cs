using System.Runtime.CompilerServices;
using Kinetic.Simd.Factors;
using Kinetic.Solvers.Grids.Equilibria;

namespace Kinetic.Solvers.Compression.Coding;

/// <summary>How far a cell is from the discrete Maxwellian of its own density, momentum and energy.</summary>
internal sealed class MaxwellianDistance(VelocityGrid grid)
{
    private readonly FactorProducts _maxwellian = new(grid);
    private readonly double[][] _factors =
    [
        new double[grid.X.Count],
        new double[grid.Y.Count],
        new double[grid.Z.Count],
    ];
    private readonly double[] _column = new double[grid.X.Count];

    /// <summary>‖f − Maxwellian‖/‖f‖ in L2, but at most 1, which is also that of a cell with no Maxwellian.</summary>
    /// <param name="f">The values on a window, outside which all are 0.</param>
    /// <param name="window">The window.</param>
    /// <param name="peak">The largest size of a value.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Of(ReadOnlySpan<double> f, Box window, double peak)
    {
        Bulk bulk = BulkOf(f, window, 1 / peak);
        if (!bulk.IsPhysical || !DiscreteMaxwellian.Match(grid, bulk, _maxwellian.Factors))
        {
            return 1;
        }

        _maxwellian.Factors.GetValues(default(Unity), _factors[0], _factors[1], _factors[2]);
        ReadOnlySpan<double> alongX = window.Along(0, _factors[0]);
        (double misses, double sizes, double perPeak) = (0, 0, 1 / peak);
        foreach (double z in window.Along(2, _factors[2]))
        {
            foreach (double y in window.Along(1, _factors[1]))
            {
                for (int x = 0; x < alongX.Length; x++)
                {
                    double value = f[x] * perPeak;
                    double miss = value - (bulk.Density * y * z * alongX[x]);
                    misses += miss * miss;
                    sizes += value * value;
                }

                f = f[alongX.Length..];
            }
        }

        return Math.Min(1, Math.Sqrt((misses + (bulk.Density * bulk.Density * Outside(window))) / sizes));
    }

    // The Maxwellian's squares beyond the window, as a sum with no differences in it.
    private double Outside(Box window)
    {
        (double inside, double outside) = (1, 0);
        for (int axis = 0; axis < 3; axis++)
        {
            (double within, double beyond) = (0, 0);
            for (int i = 0; i < _factors[axis].Length; i++)
            {
                double square = _factors[axis][i] * _factors[axis][i];
                bool isWithin = (uint)(i - window.Corner[axis]) < window.Shape[axis];
                (within, beyond) = isWithin ? (within + square, beyond) : (within, beyond + square);
            }

            (inside, outside) = (inside * within, (outside * (within + beyond)) + (inside * beyond));
        }

        return outside;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Bulk BulkOf(ReadOnlySpan<double> f, Box window, double factor)
    {
        ReadOnlySpan<double> weights = window.Along(0, grid.X.ScaledWeights);
        Span<double> column = _column.AsSpan(..weights.Length);
        Span<double> moments = stackalloc double[10];
        column.Clear();
        for (int row = 0; row < window.Shape.Y * window.Shape.Z; row++, f = f[weights.Length..])
        {
            (int y, int z) = (window.Corner.Y + (row % window.Shape.Y), window.Corner.Z + (row / window.Shape.Y));
            double across = factor * grid.Y.ScaledWeights[y] * grid.Z.ScaledWeights[z];
            double mass = 0;
            for (int x = 0; x < weights.Length; x++)
            {
                column[x] += across * f[x];
                mass += across * f[x] * weights[x];
            }

            Add(moments, 1, grid.Y.Nodes[y], mass);
            Add(moments, 2, grid.Z.Nodes[z], mass);
        }

        for (int x = 0; x < weights.Length; x++)
        {
            moments[0] += column[x] * weights[x];
            Add(moments, 0, grid.X.Nodes[window.Corner.X + x], column[x] * weights[x]);
        }

        Bulk bulk = new(moments);
        for (int axis = 0; axis < 3; axis++)
        {
            bulk.Velocity[axis] = grid[axis].Count == 1 ? grid[axis].Nodes[0] : bulk.Velocity[axis];
        }

        return bulk;
    }

    private static void Add(Span<double> moments, int axis, double velocity, double mass)
    {
        moments[1 + axis] += mass * velocity;
        moments[Bulk.Squares[axis]] += mass * velocity * velocity;
    }
}
