using System.Runtime.CompilerServices;
using Kinetic.Native;
using Kinetic.Solvers.Grids.Equilibria;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Parts;

/// <summary>
/// The Shakhov target: the discrete Maxwellian times 1 + a cubic in ξ = (v − u)/√T. The cubic is made of 1, ξ, |ξ|² and
/// ξ·|ξ|², and is fitted on the grid to add heat flux and nothing that collisions keep. Every sum is a product of 1-D ones.
/// </summary>
internal sealed class ShakhovTarget(VelocityGrid grid, int order, double prandtl) : IDeparture
{
    private const int Size = 8;
    private const int FirstCubic = 5;

    private static readonly (int A, int B, int C)[][] Basis =
    [
        [(0, 0, 0)],
        [(1, 0, 0)],
        [(0, 1, 0)],
        [(0, 0, 1)],
        [(2, 0, 0), (0, 2, 0), (0, 0, 2)],
        [(3, 0, 0), (1, 2, 0), (1, 0, 2)],
        [(2, 1, 0), (0, 3, 0), (0, 1, 2)],
        [(2, 0, 1), (0, 2, 1), (0, 0, 3)],
    ];

    private readonly MomentLayout _layout = MomentLayout.Of(order);
    private readonly SeparableMaxwellian _maxwellian = new(grid);
    private readonly CholeskySolver _cholesky = new(Size, Lapack.Managed);
    private readonly double[][] _means = [.. Enumerable.Range(0, 3).Select(_ => new double[Math.Max(order + 4, 7)])];
    private readonly double[] _gram = new double[Size * Size];
    private readonly double[] _cubic = new double[Size];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool GetMoments(ReadOnlySpan<double> moments, Span<double> target)
    {
        Bulk bulk = new(moments);
        bool isExact = Fit(moments, bulk, out double spread);
        _layout.Monomials(spread, spread, spread, target);
        for (int i = 0; i < target.Length; i++)
        {
            double mean = 0;
            for (int k = 0; k < Size; k++)
            {
                mean += _cubic[k] * Mean(Basis[k], _layout.Powers[i]);
            }

            target[i] *= bulk.Density * mean;
        }

        Moments.FromCentral(target, new Vector3D(bulk.Velocity[0], bulk.Velocity[1], bulk.Velocity[2]), target);
        return isExact;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool GetDistribution(ReadOnlySpan<double> moments, Span<double> f)
    {
        Bulk bulk = new(moments);
        bool isExact = Fit(moments, bulk, out double spread);
        _maxwellian.Fill(bulk.Density / grid.VolumeUnit, f);
        double inverse = 1 / spread;
        double[] c = _cubic;
        int node = 0;
        foreach (double vz in grid.Z.Nodes)
        {
            double z = (vz - bulk.Velocity[2]) * inverse;
            foreach (double vy in grid.Y.Nodes)
            {
                double y = (vy - bulk.Velocity[1]) * inverse;
                double across = (y * y) + (z * z);
                double constant = c[0] + (c[2] * y) + (c[3] * z);
                double square = c[4] + (c[6] * y) + (c[7] * z);
                foreach (double vx in grid.X.Nodes)
                {
                    double x = (vx - bulk.Velocity[0]) * inverse;
                    f[node++] *= constant + (c[1] * x) + ((square + (c[5] * x)) * ((x * x) + across));
                }
            }
        }

        return isExact;
    }

    /// <summary>Leaves the coefficients of 1 + the cubic. If the grid cannot hold it, the cubic is 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Fit(ReadOnlySpan<double> moments, in Bulk bulk, out double spread)
    {
        bool isExact = _maxwellian.Match(bulk);
        spread = isExact && bulk.Energy > 0 ? Math.Sqrt(bulk.Energy / 3) : grid.X.SpeedUnit;
        for (int axis = 0; axis < 3; axis++)
        {
            _maxwellian.GetCentralPowers(axis, bulk.Velocity[axis], spread, _means[axis]);
        }

        Array.Clear(_cubic);
        if (isExact && order > 2)
        {
            Vector3D heatFlux = GasState.Of(moments).HeatFlux;
            for (int axis = 0; axis < 3; axis++)
            {
                double own = 2 * (heatFlux[axis] / bulk.Density) / (spread * spread * spread);
                _cubic[FirstCubic + axis] =
                    grid[axis].Count > 1 ? (1 - prandtl) * (own - Mean(Basis[FirstCubic + axis], default)) : 0;
            }

            isExact = TrySolve();
        }

        _cubic[0] += 1;
        return isExact;
    }

    private bool TrySolve()
    {
        for (int j = 0; j < Size; j++)
        {
            for (int i = 0; i <= j; i++)
            {
                double sum = 0;
                foreach ((int A, int B, int C) term in Basis[j])
                {
                    sum += Mean(Basis[i], term);
                }

                // Along an axis of one node, ξ is 0.
                _gram[i + (Size * j)] = _gram[j + (Size * i)] = i == j && sum < 1e-20 ? 1 : sum;
            }
        }

        bool isSolved =
            Fields.Survey(_gram).IsFinite && Fields.Survey(_cubic).IsFinite && _cholesky.TryFactorise(_gram);
        if (isSolved)
        {
            _cholesky.Solve(_cubic);

            // On too few nodes the cubic is huge, and its round-off would spoil what collisions keep.
            isSolved = Fields.Survey(_cubic) is { IsFinite: true, Peak: < 1e3 };
        }

        if (!isSolved)
        {
            Array.Clear(_cubic);
        }

        return isSolved;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Mean((int A, int B, int C)[] terms, (int A, int B, int C) times)
    {
        double sum = 0;
        foreach ((int a, int b, int c) in terms)
        {
            sum += _means[0][a + times.A] * _means[1][b + times.B] * _means[2][c + times.C];
        }

        return sum;
    }
}
