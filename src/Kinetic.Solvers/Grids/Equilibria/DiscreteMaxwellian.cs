using System.Runtime.CompilerServices;
using Kinetic.Simd.Factors;
using Kinetic.Simd.Registers;

namespace Kinetic.Solvers.Grids.Equilibria;

/// <summary>
/// Finds the Maxwellian that has exactly a gas's mean velocity and energy on a grid: Newton's method on the convex
/// function Σ log mass + β·energy, of a tilt for each axis and one β.
/// </summary>
internal static class DiscreteMaxwellian
{
    /// <summary>How far inside what the grid can hold a clamped velocity or energy is put, in node spacings.</summary>
    public const double Margin = 1e-12;

    // A step whose square is round-off is taken to first order, which meets the moments with no further exp.
    private const double LastStep = 3e-8;

    // At the edge of what the grid can hold, the steps stay long while the miss falls to these.
    private const double RoundOff = 2e-15;
    private const double SlowRoundOff = 1e-13;
    private const double MostMiss = 1e-11;

    // It keeps the covariance of a factor with all its mass on one node from dividing by 0.
    private const double Tiny = 1e-100;

    private const int PlainSteps = 10;
    private const int MostSteps = 200;
    private const int MostHalvings = 40;

    /// <summary>Sets the factors to that Maxwellian at unit density, or to the nearest that the grid can hold.</summary>
    /// <returns>Whether both the velocity and the energy are met.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool Match(VelocityGrid grid, in Bulk bulk, GaussianFactors factors)
    {
        // A gas that the grid resolves is near the continuous Maxwellian, and needs no safeguard.
        double temperature = bulk.Energy / grid.Dimensions;
        if (
            temperature > 0
            && IsOnFlatAxes(grid, bulk)
            && Solve(factors, bulk.Mean, Math.Sqrt(temperature), grid.Dimensions, isGuarded: false)
        )
        {
            return true;
        }

        bool fits = ClampToGrid(grid, bulk, out PerAxis centre, out double energy);
        double scale = Math.Max(Math.Sqrt(energy / grid.Dimensions), grid.WidestSpacingAt(centre));
        Triple mean = new(centre[0], centre[1], centre[2]);
        return Solve(factors, mean, scale, energy / (scale * scale), isGuarded: true) && fits;
    }

    private static bool IsOnFlatAxes(VelocityGrid grid, in Bulk bulk)
    {
        bool isOn = true;
        for (int axis = 0; axis < 3 && grid.HasFlatAxis; axis++)
        {
            isOn &= grid[axis].Count > 1 || bulk.Velocity[axis] == grid[axis].Nodes[0];
        }

        return isOn;
    }

    // The energy is the mean of |ξ|². Unguarded, it gives up at the first long step.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Solve(GaussianFactors factors, Triple centre, double scale, double energy, bool isGuarded)
    {
        Triple tilt = default;
        double beta = 0.5;
        FactorMeans means = factors.Set(centre, scale, tilt, beta);
        for (int steps = 0; ; steps++)
        {
            (Triple tiltStep, double betaStep) = NewtonStep(means, energy);
            double size = Triple.Abs(tiltStep).Sum + Math.Abs(betaStep);
            if (size <= LastStep)
            {
                Triple constant = 1 - (tiltStep * means.First) + (betaStep * means.Second);
                factors.Multiply(constant * means.PerMass, tiltStep * means.PerMass, -betaStep * means.PerMass);
                return true;
            }

            if (!isGuarded)
            {
                if (!(size < 1 && steps < PlainSteps))
                {
                    return false;
                }

                tilt += tiltStep;
                beta += betaStep;
                if (!factors.TryNudge(tiltStep, betaStep, ref means))
                {
                    means = factors.Set(centre, scale, tilt, beta);
                }

                continue;
            }

            double miss = Math.Max(Triple.Abs(means.First).Largest, Math.Abs(means.Second.Sum - energy) / 3);
            if (miss <= (steps > PlainSteps ? SlowRoundOff : RoundOff) || steps == MostSteps)
            {
                factors.Multiply(means.PerMass, default, default);
                return miss <= MostMiss;
            }

            double objective = means.LogMass + (beta * energy);
            double slack = 1e-14 * (1 + Math.Abs(objective) + Math.Abs(beta));
            double length = Math.Min(1, (8 + Math.Abs(beta)) / size);
            for (int halvings = 0; ; halvings++, length /= 2)
            {
                double trial = beta + (length * betaStep);
                means = factors.Set(centre, scale, tilt + (length * tiltStep), trial);
                if (means.LogMass + (trial * energy) <= objective + slack)
                {
                    tilt += length * tiltStep;
                    beta = trial;
                    break;
                }

                if (halvings == MostHalvings)
                {
                    factors.Multiply(factors.Set(centre, scale, tilt, beta).PerMass, default, default);
                    return miss <= MostMiss;
                }
            }
        }
    }

    // The tilts meet only through β, so they are eliminated axis by axis.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Triple Tilt, double Beta) NewtonStep(in FactorMeans means, double energy)
    {
        Triple linear = Triple.Max(means.Second - (means.First * means.First), RoundOff * means.Second);
        Triple mixed = means.Third - (means.First * means.Second);
        Triple square = means.Fourth - (means.Second * means.Second);
        Triple perLinear = 1 / (linear + Tiny);
        double excess = (means.Second - (mixed * means.First * perLinear)).Sum - energy;
        double curvature = Triple.Max(square - (mixed * mixed * perLinear), RoundOff * means.Fourth).Sum;
        double betaStep = excess / (curvature + Tiny);
        return (((mixed * betaStep) - means.First) * perLinear, betaStep);
    }

    // About a given mean, the variance is least with all mass on the two nodes around it, and greatest with all on the
    // two ends.
    private static bool ClampToGrid(VelocityGrid grid, in Bulk bulk, out PerAxis centre, out double energy)
    {
        centre = default;
        double least = 0;
        double most = 0;
        double moved = 0;
        double speeds = 0;
        for (int axis = 0; axis < 3; axis++)
        {
            ReadOnlySpan<double> v = grid[axis].Nodes;
            double margin = Margin * grid[axis].SpacingAt(bulk.Velocity[axis]);
            double u = Math.Clamp(bulk.Velocity[axis], v[0] + margin, v[^1] - margin);
            centre[axis] = u;
            moved += Math.Abs(u - bulk.Velocity[axis]);
            speeds += Math.Abs(u);
            if (v.Length > 1)
            {
                int i = grid[axis].IntervalAt(u);
                least += (u - v[i]) * (v[i + 1] - u);
                most += (u - v[0]) * (v[^1] - u);
            }
        }

        double spacing = grid.WidestSpacingAt(centre);
        double gap = Math.Min(Margin * spacing * spacing, (most - least) / 4);
        energy = Math.Clamp(bulk.Energy, least + gap, most - gap);
        speeds += spacing;
        return moved <= 10 * Margin * speeds && Math.Abs(energy - bulk.Energy) <= 10 * Margin * speeds * speeds;
    }
}
