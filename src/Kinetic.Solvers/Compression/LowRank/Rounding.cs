using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Compression.LowRank;

/// <summary>
/// Zeroes the bits of a Tucker tensor that lie below its own error, which a file then stores for next to nothing.
/// </summary>
internal static class Rounding
{
    // It keeps the step finite when no error is allowed.
    private const double LeastStep = 1e-40;

    /// <summary>
    /// Adds about <paramref name="error"/> of relative L2 error to a tensor with orthonormal factors.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Apply(TuckerTensor tucker, double error)
    {
        Span<double> core = tucker.Core;
        double scale = Fields.Normaliser(Fields.Survey(core).Peak);
        Fields.Scale(core, scale, core);

        // Half the error goes to the core, and the rest in equal shares to the factors' columns.
        double energy = 0.5 * error * error * ShortVector.Dot(core, core);
        double share = energy / (tucker.Ranks[0] + tucker.Ranks[1] + tucker.Ranks[2]);
        for (int axis = 0; axis < 3; axis++)
        {
            for (int k = 0; k < tucker.Ranks[axis]; k++)
            {
                RoundMantissas(tucker.Factor(axis).Column(k), Math.Sqrt(share / tucker.SliceEnergy(axis, k)));
            }
        }

        // Rounding to a step h adds h²/12 of energy to each number.
        double step = Math.ScaleB(1, Math.ILogB(Math.Max(Math.Sqrt(12 * energy / core.Length), LeastStep)));
        foreach (ref double value in core)
        {
            value = ((Math.Round(value / step) * step) + 0.0) / scale;
        }
    }

    // Relative rounding, because the tails carry the high moments however small they are.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void RoundMantissas(Span<double> values, double error)
    {
        int dropped = 52 - (int)Math.Clamp(Math.Ceiling(-Math.Log2(4 * error)), 4, 52);
        long half = (1L << dropped) >> 1;
        long mask = -1L << dropped;
        foreach (ref double value in values)
        {
            value = BitConverter.Int64BitsToDouble((BitConverter.DoubleToInt64Bits(value) + half) & mask);
        }
    }
}
