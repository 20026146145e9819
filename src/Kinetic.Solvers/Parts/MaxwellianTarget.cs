using System.Runtime.CompilerServices;
using Kinetic.Simd.Factors;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Grids.Equilibria;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Parts;

/// <summary>How much of a target the grid can hold.</summary>
internal enum Held
{
    /// <summary>Not even the Maxwellian. The nearest one has another momentum or energy.</summary>
    Nothing,

    /// <summary>The Maxwellian, which takes the target's place.</summary>
    Equilibrium,
    All,
}

/// <summary>The BGK target, which the other models depart from.</summary>
internal class MaxwellianTarget(VelocityPieces pieces, int order, int planes = 1)
{
    private readonly double[] _x = new double[pieces.Grid.X.Count];
    private readonly double[] _y = new double[pieces.Grid.Y.Count];
    private readonly double[] _z = new double[pieces.Grid.Z.Count];

    protected VelocityPieces Pieces { get; } = pieces;

    protected VelocityGrid Grid => Pieces.Grid;

    protected MomentLayout Layout { get; } = MomentLayout.Of(order);

    protected FactorProducts Products { get; } = new(pieces);

    /// <summary>Room for functions of vx and vy, whose pages are touched only if f is asked for.</summary>
    protected AlignedBuffer Planes { get; } =
        new((long)planes * pieces.Grid.X.Count * pieces.Grid.Y.Count, cleared: false);

    /// <summary>Writes the target's moments in each piece.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public virtual Held GetMoments(in Departure cell, Span<double> target)
    {
        bool isHeld = Match(cell);
        Products.GetMoments(Layout, cell.Bulk.Density, target);
        return isHeld ? Held.All : Held.Nothing;
    }

    /// <summary>The same, where the moments above the heat flux need not be exactly those of an f on the grid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public virtual Held GetStepMoments(in Departure cell, Span<double> target) => GetMoments(cell, target);

    /// <summary>Each piece's moments to order 2 of the Maxwellian in the last target.</summary>
    public void GetEquilibrium(double density, Span<double> moments) =>
        Products.GetMoments(MomentLayout.Of(2), density, moments);

    /// <summary>
    /// f = keep·f + (1 − keep)·target. If the grid holds nothing, f is left alone, or takes the nearest Maxwellian.
    /// </summary>
    public virtual Held Blend(in Departure cell, double keep, bool takesNearest, Span<double> f)
    {
        bool isHeld = Match(cell);
        if (isHeld || takesNearest)
        {
            BlendMaxwellian(cell, keep, f);
        }

        return isHeld ? Held.All : Held.Nothing;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected bool Match(in Departure cell) => DiscreteMaxwellian.Match(Grid, cell.Bulk, Products.Factors);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected void BlendMaxwellian(in Departure cell, double keep, Span<double> f)
    {
        Span<double> plane = Planes.Span[..(_x.Length * _y.Length)];
        double density = (1 - keep) * (cell.Bulk.Density / Grid.VolumeUnit);
        Products.Factors.GetValues(default(Unity), _x, _y, _z);
        Fields.OuterProduct(1, _x, _y, [1], plane);
        for (int z = 0; z < _z.Length; z++)
        {
            Fields.Blend(keep, f.Slice(z * plane.Length, plane.Length), density * _z[z], plane);
        }
    }
}
