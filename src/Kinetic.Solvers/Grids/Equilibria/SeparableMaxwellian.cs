using System.Runtime.CompilerServices;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Grids.Equilibria;

/// <summary>
/// A Maxwellian of unit density held as three factors, so that fitting one costs nodes per axis and not nodes per grid.
/// </summary>
internal sealed class SeparableMaxwellian(VelocityGrid grid)
{
    // How far inside what the grid can hold a clamped velocity or energy is put, in node spacings.
    private const double Margin = 1e-12;
    private const int MostSteps = 200;

    private readonly GaussianFactor[] _factors = [new(grid.X), new(grid.Y), new(grid.Z)];

    /// <summary>f = factor × the Maxwellian, whose sum against the scaled weights is 1.</summary>
    public void Fill(double factor, Span<double> f) =>
        Fields.OuterProduct(factor, _factors[0].Values, _factors[1].Values, _factors[2].Values, f);

    /// <summary>The moments at a density, in the grid's own units.</summary>
    public void GetMoments(MomentLayout layout, double density, Span<double> moments) =>
        GetHalfFlux(layout, density, along: -1, side: 0, moments);

    /// <summary>means[k] = the mean of ((v − centre)/scale)^k along an axis.</summary>
    public void GetCentralPowers(int axis, double centre, double scale, Span<double> means) =>
        _factors[axis].Powers(means, side: 0, centre, scale);

    /// <summary>
    /// The flux of the moments that the nodes on one side of 0 carry along an axis. Along no axis, it is the moments.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void GetHalfFlux(MomentLayout layout, double density, int along, int side, Span<double> moments)
    {
        int terms = layout.Order + 1;
        Span<double> powers = stackalloc double[3 * terms];
        for (int axis = 0; axis < 3; axis++)
        {
            _factors[axis].Powers(powers.Slice(axis * terms, terms), axis == along ? side : 0);
        }

        for (int i = 0; i < layout.Count; i++)
        {
            (int a, int b, int c) = layout.Powers[i];
            moments[i] = density * (powers[a] * powers[terms + b] * powers[(2 * terms) + c]);
        }
    }

    /// <summary>
    /// The paper's fit: T gives the energy about the grid's midpoint, and the result then moves to the mean velocity.
    /// </summary>
    /// <returns>T.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Fit(in Bulk bulk)
    {
        double spacing = WidestSpacing(bulk.Velocity);
        double energy = Math.Max(bulk.Energy, Margin * spacing * spacing);
        double start = 2 * energy / 3;
        double low = 0;
        double high = double.PositiveInfinity;
        double beta = 1;
        bool isRoot = false;
        for (int step = 0; step < MostSteps && !isRoot && beta is > 1e-12 and < 1e12; step++)
        {
            // In units of the starting T the energy is 3/2. It falls as β grows, and nearly as 1/β.
            double mean = 0;
            double slope = 0;
            for (int axis = 0; axis < 3; axis++)
            {
                _factors[axis].Set((grid[axis].Nodes[0] + grid[axis].Nodes[^1]) / 2, Math.Sqrt(start), 0, beta);
                mean = mean + _factors[axis].MeanSquare;
                slope = slope + _factors[axis].Covariance.Square;
            }

            (low, high) = mean > 1.5 ? (beta, high) : (low, beta);
            double next = Math.Clamp(
                beta + ((mean - 1.5) * mean / (1.5 * (slope + double.Epsilon))),
                beta / 16,
                beta * 16
            );
            isRoot = Math.Abs(next - beta) <= 1e-9 * beta && mean > 0;
            beta =
                isRoot || (next > low && next < high) ? next
                : low == 0 ? beta / 16
                : Math.Sqrt(low * high);
        }

        double temperature = isRoot ? start / beta : start;
        for (int axis = 0; axis < 3; axis++)
        {
            // Further out than this, the Maxwellian is all on the last node anyway, and squares could overflow.
            double reach = 1e6 * (grid[axis].SpeedUnit + spacing);
            _factors[axis].Set(Math.Clamp(bulk.Velocity[axis], -reach, reach), Math.Sqrt(temperature), 0, 1);
        }

        return temperature;
    }

    /// <summary>
    /// The discrete Maxwellian with exactly the cell's mean velocity and energy, or the nearest that the grid can hold.
    /// </summary>
    /// <returns>Whether both are met.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Match(in Bulk bulk)
    {
        bool fits = ClampToGrid(bulk, out PerAxis centre, out double energy, out int dimensions);
        double scale = Math.Max(Math.Sqrt(energy / Math.Max(dimensions, 1)), WidestSpacing(centre));
        double target = energy / (scale * scale);

        // Newton's method on the convex function Σ log mass + β·target of the three tilts and β.
        PerAxis tilt = default;
        double beta = 0.5;
        double objective = Evaluate(centre, scale, tilt, beta, target);
        for (int step = 0; step < MostSteps; step++)
        {
            double miss = NewtonStep(target, out PerAxis tiltStep, out double betaStep);
            if (miss <= 2e-15 || (miss <= 1e-13 && step > 10))
            {
                return fits;
            }

            double size = Math.Abs(tiltStep[0]) + Math.Abs(tiltStep[1]) + Math.Abs(tiltStep[2]) + Math.Abs(betaStep);
            double length = Math.Min(1, (8 + Math.Abs(beta)) / size);
            double slack = 1e-14 * (1 + Math.Abs(objective) + Math.Abs(beta));
            for (int halvings = 0; ; halvings++, length /= 2)
            {
                PerAxis trial = tilt;
                for (int axis = 0; axis < 3; axis++)
                {
                    trial[axis] += length * tiltStep[axis];
                }

                double value = Evaluate(centre, scale, trial, beta + (length * betaStep), target);
                if (value <= objective + slack)
                {
                    tilt = trial;
                    beta = beta + (length * betaStep);
                    objective = value;
                    break;
                }

                if (halvings == 40)
                {
                    Evaluate(centre, scale, tilt, beta, target);
                    return fits && miss <= 1e-11;
                }
            }
        }

        return fits && NewtonStep(target, out _, out _) <= 1e-11;
    }

    private double Evaluate(in PerAxis centre, double scale, in PerAxis tilt, double beta, double target)
    {
        double objective = beta * target;
        for (int axis = 0; axis < 3; axis++)
        {
            _factors[axis].Set(centre[axis], scale, tilt[axis], beta);
            objective += _factors[axis].LogMass;
        }

        return objective;
    }

    // The tilts meet only through β, so they are eliminated axis by axis. Returns the size of the residual.
    private double NewtonStep(double target, out PerAxis tiltStep, out double betaStep)
    {
        const double Floor = 1e-100;
        double excess = -target;
        double pull = 0;
        double curvature = Floor;
        double miss = 0;
        foreach (GaussianFactor factor in _factors)
        {
            (double linear, double mixed, double square) = factor.Covariance;
            excess += factor.MeanSquare;
            pull += mixed * factor.Mean / (linear + Floor);
            curvature += Math.Max(square - (mixed * mixed / (linear + Floor)), 1e-15 * square);
            miss = Math.Max(miss, Math.Abs(factor.Mean));
        }

        betaStep = (excess - pull) / curvature;
        tiltStep = default;
        for (int axis = 0; axis < 3; axis++)
        {
            (double linear, double mixed, _) = _factors[axis].Covariance;
            tiltStep[axis] = ((mixed * betaStep) - _factors[axis].Mean) / (linear + Floor);
        }

        return Math.Max(miss, Math.Abs(excess) / 3);
    }

    // About a given mean, the variance is least with all mass on the two nodes around it, and greatest with all on the
    // two ends.
    private bool ClampToGrid(in Bulk bulk, out PerAxis centre, out double energy, out int dimensions)
    {
        centre = default;
        dimensions = 0;
        double least = 0;
        double most = 0;
        double moved = 0;
        double speeds = 0;
        for (int axis = 0; axis < 3; axis++)
        {
            ReadOnlySpan<double> v = grid[axis].Nodes;
            double margin = Margin * grid[axis].SpacingAt(bulk.Velocity[axis]);
            double u = centre[axis] = Math.Clamp(bulk.Velocity[axis], v[0] + margin, v[^1] - margin);
            moved = moved + Math.Abs(u - bulk.Velocity[axis]);
            speeds = speeds + Math.Abs(u);
            if (v.Length > 1)
            {
                int i = grid[axis].IntervalAt(u);
                least = least + ((u - v[i]) * (v[i + 1] - u));
                most = most + ((u - v[0]) * (v[^1] - u));
                dimensions++;
            }
        }

        double spacing = WidestSpacing(centre);
        double gap = Math.Min(Margin * spacing * spacing, (most - least) / 4);
        energy = Math.Clamp(bulk.Energy, least + gap, most - gap);
        speeds += spacing;
        return moved <= 10 * Margin * speeds && Math.Abs(energy - bulk.Energy) <= 10 * Margin * speeds * speeds;
    }

    private double WidestSpacing(in PerAxis velocity)
    {
        double widest = Math.Max(
            grid.X.SpacingAt(velocity[0]),
            Math.Max(grid.Y.SpacingAt(velocity[1]), grid.Z.SpacingAt(velocity[2]))
        );
        return widest > 0 ? widest : 1;
    }
}
