using System.Runtime.CompilerServices;
using Kinetic.Simd.Factors;
using Kinetic.Simd.Registers;

namespace Kinetic.Solvers.Grids.Equilibria;

/// <summary>
/// The paper's weight w: exp(−|v − u|²/T), with T such that the same shape about the grid's midpoint has the gas's energy.
/// </summary>
internal static class FittedMaxwellian
{
    // Beyond this or its inverse, the gas lies on one node or is flat.
    private const double MostBeta = 1e12;

    // Newton's next step would be round-off.
    private const double Settled = 1e-9;

    private const int MostSteps = 200;

    // Further out than so many times the grid's extent, the Maxwellian is all on the last node, and squares could overflow.
    private const double Reach = 1e6;

    /// <summary>Sets the factors to that weight at unit density.</summary>
    /// <returns>T.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Fit(VelocityGrid grid, in Bulk bulk, GaussianFactors factors)
    {
        double spacing = grid.WidestSpacingAt(bulk.Velocity);
        double energy = Math.Max(bulk.Energy, DiscreteMaxwellian.Margin * spacing * spacing);
        double start = 2 * energy / 3;
        double temperature = start / (FindBeta(grid, Math.Sqrt(start), factors) ?? 1);
        PerAxis centre = default;
        for (int axis = 0; axis < 3; axis++)
        {
            double reach = Reach * (grid[axis].SpeedUnit + spacing);
            centre[axis] = Math.Clamp(bulk.Velocity[axis], -reach, reach);
        }

        FactorMeans means = factors.Set(new(centre[0], centre[1], centre[2]), Math.Sqrt(temperature), default, 1);
        factors.Multiply(means.PerMass, default, default);
        return temperature;
    }

    // In units of the starting T the energy is 3/2. It falls as β grows, and nearly as 1/β.
    private static double? FindBeta(VelocityGrid grid, double scale, GaussianFactors factors)
    {
        Triple middle = new(MiddleOf(grid.X), MiddleOf(grid.Y), MiddleOf(grid.Z));
        double low = 0;
        double high = double.PositiveInfinity;
        double beta = 1;
        for (int step = 0; step < MostSteps && beta is > 1 / MostBeta and < MostBeta; step++)
        {
            FactorMeans means = factors.Set(middle, scale, default, beta);
            double mean = means.Second.Sum;
            double slope = Triple.Max(means.Fourth - (means.Second * means.Second), 0).Sum;
            (low, high) = mean > 1.5 ? (beta, high) : (low, beta);
            double change = (mean - 1.5) * mean / (1.5 * (slope + double.Epsilon));
            double next = Math.Clamp(beta + change, beta / 16, beta * 16);
            if (Math.Abs(next - beta) <= Settled * beta && mean > 0)
            {
                return next;
            }

            beta =
                next > low && next < high ? next
                : low == 0 ? beta / 16
                : Math.Sqrt(low * high);
        }

        return null;
    }

    private static double MiddleOf(VelocityAxis axis) => (axis.Nodes[0] + axis.Nodes[^1]) / 2;
}
