using System.Runtime.CompilerServices;
using Kinetic.Simd;
using Kinetic.Simd.Factors;
using Kinetic.Simd.Registers;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Grids.Equilibria;

/// <summary>
/// A Maxwellian that is held as three factors, multiplied out: its moments and fluxes in each piece, and its values.
/// </summary>
internal sealed class FactorProducts
{
    private const int HighestPower = 12;

    private readonly VelocityPieces _pieces;
    private readonly Triple[] _powers;
    private readonly double[] _x;
    private readonly double[] _y;
    private readonly double[] _z;

    public FactorProducts(VelocityGrid grid)
        : this(new VelocityPieces(grid)) { }

    public FactorProducts(VelocityPieces pieces)
    {
        static GridAxis Raw(VelocityAxis axis) => new(axis.Nodes.ToArray(), axis.ScaledWeights.ToArray());
        VectorWidth.ThrowIfUnavailable();
        VelocityGrid grid = pieces.Grid;
        _pieces = pieces;
        Factors = new GaussianFactors(Raw(grid.X), Raw(grid.Y), Raw(grid.Z));
        _powers = new Triple[pieces.Slabs.Length * GaussianFactors.LengthFor(HighestPower)];
        _x = new double[grid.X.Count];
        _y = new double[grid.Y.Count];
        _z = new double[grid.Z.Count];
    }

    /// <summary>Their sum against the scaled weights is 1, once a Maxwellian is matched or fitted.</summary>
    public GaussianFactors Factors { get; }

    /// <summary>f = factor × the Maxwellian.</summary>
    public void Fill(double factor, Span<double> f)
    {
        Factors.GetValues(default(Unity), _x, _y, _z);
        Fields.OuterProduct(factor, _x, _y, _z, f);
    }

    /// <summary>Each piece's moments at a density, in the grid's own units.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void GetMoments(MomentLayout layout, double density, Span<double> moments)
    {
        int room = GaussianFactors.LengthFor(layout.Order);
        NodeRanges[] slabs = _pieces.Slabs;
        for (int slab = 0; slab < slabs.Length; slab++)
        {
            Factors.SumPowers(slabs[slab], default(Unity), _powers.AsSpan(slab * room, room));
        }

        Multiply(layout, density, room, along: -1, moments);
    }

    /// <summary>The flux of each piece's moments that its nodes on one side of 0 carry along an axis.</summary>
    public void GetHalfFlux(MomentLayout layout, double density, int along, bool isPositive, Span<double> flux)
    {
        int room = GaussianFactors.LengthFor(layout.Order + 1);
        NodeRanges[] slabs = _pieces.Slabs;
        for (int slab = 0; slab < slabs.Length; slab++)
        {
            Factors.SumPowers(slabs[slab].Half(along, isPositive), default(Unity), _powers.AsSpan(slab * room, room));
        }

        Multiply(layout, density, room, along, flux);
    }

    /// <summary>The flux along a normal of each piece's moments, from its nodes on one side of the normal's plane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void GetHalfFlux(MomentLayout layout, double density, Vector3D normal, bool isPositive, Span<double> flux)
    {
        (VelocityAxis x, VelocityAxis y, VelocityAxis z) = (_pieces.Grid.X, _pieces.Grid.Y, _pieces.Grid.Z);
        Span<double> row = stackalloc double[layout.Order + 1];
        Span<double> across = stackalloc double[layout.Count];
        Factors.GetValues(default(Unity), _x, _y, _z);
        flux.Clear();
        foreach ((int a, int b, int c) in _pieces.Places)
        {
            for (int k = _pieces[2].StartOf(c); k < _pieces[2].StartOf(c + 1); k++)
            {
                for (int j = _pieces[1].StartOf(b); j < _pieces[1].StartOf(b + 1); j++)
                {
                    row.Clear();
                    for (int i = _pieces[0].StartOf(a); i < _pieces[0].StartOf(a + 1); i++)
                    {
                        double speed = normal.Dot(new(x.Nodes[i], y.Nodes[j], z.Nodes[k]));
                        double term = speed * _x[i] * x.ScaledWeights[i];
                        for (int power = 0; power < row.Length && speed > 0 == isPositive; power++, term *= x.Nodes[i])
                        {
                            row[power] += term;
                        }
                    }

                    double mass = density * (_y[j] * y.ScaledWeights[j]) * (_z[k] * z.ScaledWeights[k]);
                    layout.Monomials(1, y.Nodes[j], z.Nodes[k], across);
                    for (int n = 0; n < across.Length; n++)
                    {
                        flux[n] += mass * across[n] * row[layout.Powers[n].A];
                    }
                }
            }

            flux = flux[layout.Count..];
        }
    }

    // A flux has one more power along its axis.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiply(MomentLayout layout, double density, int room, int along, Span<double> moments)
    {
        ReadOnlySpan<Triple> sums = _powers;
        int count = layout.Count;
        foreach ((int i, int j, int k) in _pieces.Places)
        {
            layout.Products.Write(
                density,
                sums[((i * room) + (along == 0 ? 1 : 0))..],
                sums[((j * room) + (along == 1 ? 1 : 0))..],
                sums[((k * room) + (along == 2 ? 1 : 0))..],
                moments
            );
            moments = moments[count..];
        }
    }
}
