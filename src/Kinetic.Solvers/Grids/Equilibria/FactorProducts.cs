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
