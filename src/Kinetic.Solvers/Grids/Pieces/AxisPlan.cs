using Kinetic.Solvers.Grids.Rules;

namespace Kinetic.Solvers.Grids.Pieces;

/// <summary>The nodes and the cuts that suit some gases along one axis.</summary>
internal sealed record AxisPlan(VelocityAxis Axis, double[] Cuts)
{
    // The grid reaches so many thermal speeds beyond each gas.
    private const double Reach = 4.5;

    // A gas whose mean is beyond so many of its thermal speeds is a stream, and is not much on both sides of 0.
    private const double StreamSpeed = 2.5;

    // Beyond so many, a slow gas is mostly in the outer Gauss panel, and one of those does not resolve it.
    private const double DriftSpeed = 1.5;

    // Gases whose thermal speeds differ by more than this do not share a Gauss rule.
    private const double MostSpreadRatio = 1.6;

    // In a shock, this share of the stream's speed parts it from the gas that it runs into. The speed itself is a bad cut.
    private const double StreamCut = 0.75;

    // The spacing about each gas, and how far from a cold gas it starts to grow, in that gas's thermal speeds.
    private const double Spacing = 1;
    private const double Crowding = 3;

    private const int MostNodes = 512;

    /// <param name="gases">The mean and the thermal speed of each.</param>
    /// <param name="dimensions">The flow's, or 0 if the gas does not move along this axis.</param>
    /// <param name="order">That of the moments.</param>
    /// <param name="parts">How many slabs each of the usual ones becomes.</param>
    public static AxisPlan For((double Mean, double Spread)[] gases, int dimensions, int order, int parts)
    {
        double low = gases.Min(gas => gas.Mean - (Reach * gas.Spread));
        double high = gases.Max(gas => gas.Mean + (Reach * gas.Spread));
        double coldest = gases.Min(gas => gas.Spread);
        double hottest = gases.Max(gas => gas.Spread);
        if (dimensions == 0)
        {
            return Stretch(gases, low, high, [], order, parts: 1);
        }

        if (hottest <= MostSpreadRatio * coldest && gases.All(gas => Math.Abs(gas.Mean) < StreamSpeed * gas.Spread))
        {
            bool isDrifting = gases.Any(gas => Math.Abs(gas.Mean) > DriftSpeed * gas.Spread);
            return Slow(Math.Max(-low, high), coldest, dimensions, order, parts, isDrifting);
        }

        IEnumerable<double> streams = gases
            .Where(gas => Math.Abs(gas.Mean) >= StreamSpeed * gas.Spread)
            .Select(gas => gas.Mean);
        double[] cuts =
        [
            .. new[] { streams.Append(0).Min(), 0, streams.Append(0).Max() }.Distinct().Select(v => StreamCut * v),
        ];

        // A wall or a collision can turn any gas round, so both sides of 0 need nodes.
        return Stretch(
            gases,
            Math.Min(low, -Reach / 2 * hottest),
            Math.Max(high, Reach / 2 * hottest),
            cuts,
            order,
            parts
        );
    }

    // In slow flows f jumps at 0, so each side has Gauss rules of its own. In one dimension pieces are cheap, and the
    // slowest particles, which carry the Knudsen layer, get their own.
    private static AxisPlan Slow(double end, double spread, int dimensions, int order, int parts, bool isDrifting)
    {
        double[] side = dimensions == 1 ? [0.6 * spread, 2 * spread, end] : [1.5 * spread, end];
        double[] cuts = dimensions == 1 ? [side[0]] : [];
        if (parts > 1)
        {
            // Slabs widen outward, where there is less gas.
            int slabs = parts * (cuts.Length + 1);
            cuts = [.. Enumerable.Range(1, slabs - 1).Select(i => end * Math.Pow((double)i / (slabs + 0.5), 1.5))];
            side = [.. cuts, end];
        }

        if (parts > 1 || isDrifting)
        {
            side = [.. side[..^1], (side[^2] + end) / 2, end];
        }

        static double[] BothSides(double[] side) => [.. Enumerable.Reverse(side).Select(edge => -edge), 0, .. side];
        return new(VelocityAxes.Panels(Math.Max(order + 2, 5), BothSides(side)), BothSides(cuts));
    }

    // The coarsest stretched axis that resolves every gas, and gives every piece some nodes to spare.
    private static AxisPlan Stretch(
        (double Mean, double Spread)[] gases,
        double low,
        double high,
        double[] cuts,
        int order,
        int parts
    )
    {
        double coldest = gases.Min(gas => gas.Spread);
        List<(double Centre, double Width)> crowds = [];
        foreach ((double mean, double spread) in gases.Where(gas => gas.Spread <= MostSpreadRatio * coldest))
        {
            if (crowds.All(crowd => Math.Abs(crowd.Centre - mean) > crowd.Width))
            {
                crowds.Add((mean, Crowding * spread));
            }
        }

        Stretching map = new([.. crowds]);
        double[] edges = [map.At(low), .. cuts.Select(map.At), map.At(high)];
        double forGases = gases.Min(gas => Spacing * gas.Spread * map.Slope(gas.Mean));
        double forPieces = edges.Zip(edges.Skip(1), (from, to) => to - from).Min() / (parts * (order + 3));
        double step = Math.Min(forGases, forPieces);

        // 0 is midway between two nodes, which makes one-way fluxes second order. An axis with no cut is just centred.
        double origin = cuts.Length > 0 ? map.At(0) : (edges[0] + edges[^1]) / 2;
        double below = Math.Ceiling((origin - edges[0]) / step);
        double count = below + Math.Ceiling((edges[^1] - origin) / step);
        if (!(count <= MostNodes))
        {
            throw new ArgumentException(
                $"These gases would need over {MostNodes} nodes on an axis. Check their units, or place the nodes yourself."
            );
        }

        double extent = high - low;
        (double[] nodes, double[] weights) = map.Rule(
            origin - ((below - 0.5) * step),
            step,
            (int)count,
            low - extent,
            high + extent
        );
        return new(new VelocityAxis(nodes, weights), Split(nodes, cuts, parts));
    }

    // Each slab is cut into parts with equally many nodes.
    private static double[] Split(double[] nodes, double[] cuts, int parts)
    {
        int[] starts = [0, .. cuts.Select(cut => nodes.Count(node => node < cut)), nodes.Length];
        IEnumerable<double> added =
            from slab in starts.Zip(starts.Skip(1))
            from part in Enumerable.Range(1, parts - 1)
            let first = slab.First + (int)Math.Round((slab.Second - slab.First) * (double)part / parts)
            select (nodes[first - 1] + nodes[first]) / 2;
        return [.. cuts.Concat(added).Order()];
    }
}
