using System.Runtime.CompilerServices;
using Kinetic.Simd.Folding;
using Kinetic.Simd.Kernels;

namespace Kinetic.Solvers.Entropy;

/// <summary>The Newton sweep: from multipliers to their <see cref="SweptMoments"/>.</summary>
internal sealed class NewtonSweep(VelocityGrid grid, StandardBasis basis, int directions)
{
    // The share of the smallest next moment that the skipped nodes may carry.
    private const double Negligible = 1e-15;

    private readonly FoldedSweep _sweep = new(
        grid.X.Scaled,
        grid.Y.Scaled,
        grid.Z.Scaled,
        basis.Layout.Order,
        directions
    );

    // It makes a cold solve of order 4 on 40³ nodes 1.1 times as fast with 512-bit vectors, and 1.3 times with 256.
    private readonly SingleSweep? _single = SingleSweep.Create(grid.Y.Scaled, grid.Z.Scaled, basis.Layout.Order);
    private Frame _frame;
    private Frame _singleFrame;
    private Mirrors _singleMirrors;

    public Mirrors PossibleMirrors => _sweep.PossibleMirrors;

    /// <summary>Fills a table with the moments of exp(p + offset) in the basis's frame, and returns it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SweptMoments Run(
        ReadOnlySpan<double> multipliers,
        ReadOnlySpan<double> offset,
        Mirrors mirrors,
        Precision precision,
        SweptMoments table
    )
    {
        ref readonly Frame frame = ref basis.Frame;
        if (!table.Frame.IsSame(frame))
        {
            table.Moments.X.SetPowers(grid.X.ScaledNodes, frame.Centre[0], frame.Scale[0], grid.X.ScaledWeights);
            table.Frame = frame;

            // The scaled speeds and the sum of the scaled weights are below 1, so no moment is off by more than one
            // value is.
            double finest = Math.Min(frame.Scale[0], Math.Min(frame.Scale[1], frame.Scale[2]));
            table.Floor = Math.Max(-900, Math.ILogB(Negligible) + ((basis.Layout.Order + 1) * Math.ILogB(finest)));
        }

        table.Mirrors = mirrors;

        // Sums of floats have fewer digits, so they can bear a higher floor.
        bool isSingle =
            precision == Precision.Single
            && offset.IsEmpty
            && _single is not null
            && table.Floor + 20 >= Exponential.SingleFloor;
        if (isSingle)
        {
            SweepInSingle(_single!, multipliers, table);
        }
        else
        {
            _sweep.SumExp2(Substitute(table, multipliers, Exponential.Log2E), offset, table.Floor, table.ByX);
        }

        table.ByX.Whole.SumOverX(table.Moments, table.Moments.X, mirrors, ..);
        table.Growth = isSingle ? double.PositiveInfinity : _sweep.Growth(table.Reach(1));
        return table;
    }

    /// <summary>[x, b, c]: factor·p in a table's variables with x put in, valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public AlignedBuffer Substitute(SweptMoments table, ReadOnlySpan<double> coefficients, double factor)
    {
        Frame frame = table.Frame;
        if (!frame.IsSame(_frame) || table.Mirrors != _sweep.Mirrors)
        {
            _frame = frame;
            _sweep.SetFrame(frame.Centre, frame.Scale, table.Mirrors);
        }

        return _sweep.Substitute(basis.CoefficientPositions, coefficients, factor);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SweepInSingle(SingleSweep sweep, ReadOnlySpan<double> multipliers, SweptMoments table)
    {
        Frame frame = table.Frame;
        if (!frame.IsSame(_singleFrame) || table.Mirrors != _singleMirrors)
        {
            (_singleFrame, _singleMirrors) = (frame, table.Mirrors);
            sweep.SetFrame(frame.Centre, frame.Scale, table.Mirrors);
        }

        sweep.SumExp(Substitute(table, multipliers, 1), table.ByX);
    }
}
