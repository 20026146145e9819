using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Grids.Equilibria;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Parts;

/// <summary>
/// The ES-BGK target: the order 2 closure of the cell's pressure tensor mixed with its Maxwellian's. That Maxwellian is
/// the grid's own, so a gas in equilibrium on the grid stays there.
/// </summary>
internal sealed class EllipsoidalTarget : MaxwellianTarget
{
    private const int Second = 10;
    private const double MostMomentError = 1e-12;

    // As for ClosureResult: a grid resolves a gas whose spread is so many spacings, and holds it to so many spreads.
    private const double LeastResolution = 0.7;
    private const double LeastContainment = 3.5;

    // A change of the pressure tensor below this share cannot take a gas far from what the grid holds.
    private const double SlightChange = 1e-6;

    private static readonly ClosureOptions Options = new() { Tolerance = 1e-13 };

    private readonly ClosureSolver _solver;
    private readonly MomentCalculator _calculator;
    private readonly GaussianMoments _gaussian;
    private readonly AlignedBuffer _f;
    private readonly double[] _equilibrium = new double[Second];
    private readonly double[] _mixed = new double[Second];

    public EllipsoidalTarget(VelocityPieces pieces, int order, double prandtl)
        : base(pieces, order)
    {
        if (pieces.Count > 1)
        {
            throw new ArgumentException(
                "ES-BGK's Gaussian is no product along the axes, so it is not offered on pieces. Take Shakhov, which also has the right Prandtl number."
            );
        }

        int dimensions = Grid.Dimensions;
        if (prandtl < 1 - (1.0 / dimensions) - 1e-12)
        {
            throw new ArgumentException(
                FormattableString.Invariant(
                    $"The Prandtl number is {prandtl}, but ES-BGK needs at least {dimensions - 1}/{dimensions}: below that its target can have a negative temperature. Shakhov has no such limit."
                )
            );
        }

        _solver = new ClosureSolver(Grid, order: 2);
        _calculator = new MomentCalculator(Grid, order);
        _gaussian = new GaussianMoments(Layout);
        _f = Grid.NewField();
    }

    private Span<double> F => _f.Span[..Grid.Count];

    public override Held GetMoments(in Departure cell, Span<double> target) =>
        TryMix(cell, Layout, target) ? CloseMoments(target) : Held.Nothing;

    /// <summary>
    /// Where the grid resolves the gas, the target differs from the discrete Maxwellian as the two continuous Gaussians
    /// do, which needs no grid.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Held GetStepMoments(in Departure cell, Span<double> target)
    {
        if (!TryMix(cell, Layout, target))
        {
            return Held.Nothing;
        }

        if (!IsResolved(cell.Bulk))
        {
            return CloseMoments(target);
        }

        _gaussian.AddDifference(_equilibrium, _mixed, target);
        return Held.All;
    }

    public override Held Blend(in Departure cell, double keep, bool takesNearest, Span<double> f)
    {
        Held held =
            !TryMix(cell, MomentLayout.Of(2), _equilibrium) ? Held.Nothing
            : TryClose() ? Held.All
            : Held.Equilibrium;
        if (held == Held.All)
        {
            Fields.Blend(keep, f, 1 - keep, F);
        }
        else if (held == Held.Equilibrium || takesNearest)
        {
            BlendMaxwellian(cell, keep, f);
        }

        return held;
    }

    // Writes the Maxwellian's moments, and keeps those of order 2 with and without the stress.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryMix(in Departure cell, MomentLayout layout, Span<double> maxwellian)
    {
        bool isHeld = Match(cell);
        Products.GetMoments(layout, cell.Bulk.Density, maxwellian);
        maxwellian[..Second].CopyTo(_equilibrium);
        cell.Moments[..4].CopyTo(_mixed);
        for (int i = 4; i < Second; i++)
        {
            _mixed[i] = _equilibrium[i] + (cell.Kept * (cell.Moments[i] - _equilibrium[i]));
        }

        return isHeld;
    }

    private bool TryClose()
    {
        ClosureResult result = _solver.Solve(_mixed, Options);
        _solver.GetDistribution(F);
        return result.MomentError <= MostMomentError;
    }

    private Held CloseMoments(Span<double> target)
    {
        if (!TryClose())
        {
            return Held.Equilibrium;
        }

        _calculator.Compute(F, target);
        _mixed.CopyTo(target);
        return Held.All;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool IsResolved(in Bulk bulk)
    {
        double change = 0;
        for (int i = 4; i < Second; i++)
        {
            change += Math.Abs(_mixed[i] - _equilibrium[i]);
        }

        if (change <= SlightChange * bulk.Density * bulk.Energy)
        {
            return true;
        }

        (double resolution, double containment) = new Bulk(_mixed).FitTo(Grid);
        return resolution >= LeastResolution && containment >= LeastContainment && GaussianMoments.IsPositive(_mixed);
    }
}
