using System.Runtime.CompilerServices;
using Kinetic.Solvers.Entropy;

namespace Kinetic.Solvers.Closure.Flows.Pieces;

/// <summary>
/// How far a piece's highest fluxes can be off, as a share of their size, for each √decrement. It is large where a faint,
/// fast population carries them, or where a cold gas leaves room for one.
/// </summary>
/// <remarks>
/// By Cauchy–Schwarz, a moment of the highest order moves by at most √decrement times its monomial's norm under f₀. At
/// worst, the exact closure puts that change on the farthest node, and its flux is then that node's speed times as much.
/// </remarks>
internal sealed class TailGain(VelocityGrid grid, int order, int directions, FluxMoments moments)
{
    private readonly int[] _doubled = Along((a, b, c) => moments.IndexInWhole(a, b, c), 2 * order);
    private readonly int[] _squares = Along(Moments.IndexOf, 2);

    // The mean of |v| to an odd order is about the geometric mean of those of the even orders beside it.
    private readonly int[] _below = Along(Moments.IndexOf, order - (order % 2));
    private readonly int[] _above = Along(Moments.IndexOf, order + (order % 2));

    /// <param name="whole">The standardised moments of f₀ to twice the order.</param>
    /// <param name="raw">Its plain moments to the next order, at unit density.</param>
    /// <param name="scales">The frame's scale for each of those.</param>
    /// <param name="frame">Its frame.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Of(ReadOnlySpan<double> whole, ReadOnlySpan<double> raw, ReadOnlySpan<double> scales, in Frame frame)
    {
        double change = 0;
        double reach = 0;
        for (int axis = 0; axis < 3; axis++)
        {
            ReadOnlySpan<double> nodes = grid[axis].ScaledNodes;
            if (nodes.Length == 1)
            {
                continue;
            }

            double norm = whole[_doubled[axis]] / whole[0] * scales[_below[axis]] * scales[_above[axis]];
            change = Math.Max(change, norm / (raw[_below[axis]] * raw[_above[axis]]));
            if (axis < directions)
            {
                double farthest = Math.Max(frame.Centre[axis] - nodes[0], nodes[^1] - frame.Centre[axis]);
                reach = Math.Max(reach, farthest * farthest / raw[_squares[axis]]);
            }
        }

        return Math.Sqrt(change * reach);
    }

    private static int[] Along(Func<int, int, int, int> indexOf, int power) =>
        [indexOf(power, 0, 0), indexOf(0, power, 0), indexOf(0, 0, power)];
}
