using Kinetic.Native;
using Kinetic.Native.Backends;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Compression.LowRank;

/// <summary>
/// The sequentially truncated HOSVD of Vannieuwenhoven, Vandebril and Meerbergen. Each stage projects the fastest axis
/// onto its leading singular vectors and makes it the slowest, so the fibres are always contiguous and three stages
/// restore the order.
/// </summary>
internal sealed class SequentialHosvd(VelocityGrid grid, Lapack lapack)
{
    // Beyond this or its inverse, the products in a Gram matrix near the ends of the doubles.
    private const double LeastEnergy = 1e-200;

    // Below this relative error, the round-off of a Gram matrix would show.
    public const double GramLimit = 3e-6;

    // As shares of the total energy: what is only round-off, and what may be left out unseen beside a stage's
    // allowance.
    private const double Noise = 1e-30;
    private const double Unseen = 0.02;

    private readonly FibreSpace _space = new(grid, lapack);
    private readonly AlignedBuffer _scratch = grid.NewField();
    private readonly Projector _projector = new(
        Enumerable
            .Range(0, 3)
            .Max(axis => (long)grid[axis].Count * AlignedBuffer.Pad(TuckerTensor.MostRank(grid, axis))),
        lapack
    );

    /// <summary>Returns an upper bound on the relative L2 error, or NaN if a value is not finite.</summary>
    /// <param name="f">The values.</param>
    /// <param name="truncation">Where to cut.</param>
    /// <param name="tucker">Receives the decomposition.</param>
    /// <param name="refine">Whether given ranks that leave next to no error are worth the precise route.</param>
    public double Decompose(ReadOnlySpan<double> f, Truncation truncation, TuckerTensor tucker, bool refine = true)
    {
        bool byRank = truncation.Tolerance == 0;
        double error = Decompose(f, truncation, precise: !byRank && truncation.Tolerance < GramLimit, tucker);
        return byRank && refine && error < GramLimit ? Decompose(f, truncation, precise: true, tucker) : error;
    }

    private double Decompose(ReadOnlySpan<double> f, Truncation truncation, bool precise, TuckerTensor tucker)
    {
        double total = _space.Weigh(new Matrix(f, tucker.Counts[0], f.Length / tucker.Counts[0]));
        double outer = 1;
        if (!(total is > LeastEnergy and < 1 / LeastEnergy))
        {
            // Squares leave the range of doubles long before the values do.
            FieldRange range = Fields.Survey(f);
            if (!range.IsFinite || range.Peak == 0)
            {
                SetZero(tucker);
                return range.IsFinite ? 0 : double.NaN;
            }

            Fields.Scale(f, outer = Fields.Normaliser(range.Peak), _scratch.Span);
            f = _scratch.Span[..f.Length];
            total = _space.Weigh(new Matrix(f, tucker.Counts[0], f.Length / tucker.Counts[0]));
        }

        double scale = Fields.Normaliser(Math.Sqrt(total));
        total *= scale * scale;
        double budget = truncation.Tolerance * truncation.Tolerance * total;
        double lost = 0;
        for (int axis = 0; axis < 3; axis++)
        {
            Matrix fibres = new(f, tucker.Counts[axis], f.Length / tucker.Counts[axis]);
            if (axis > 0)
            {
                _space.Weigh(fibres);
            }

            double allowance = (budget - lost) / (3 - axis);
            double stageScale = axis == 0 ? scale : 1;
            if (!_space.Find(fibres, stageScale, Math.Max(Unseen * allowance, Noise * total), precise))
            {
                return double.NaN;
            }

            lost += Cut(Math.Max(allowance, Noise * total), truncation.MostRank(axis), out tucker.Ranks[axis]);
            _space.CopyTo(tucker.Factor(axis));
            Span<double> projected = (axis == 1 ? _scratch.Span : tucker.CoreSpace)[
                ..(fibres.Columns * tucker.Ranks[axis])
            ];
            _projector.Project(fibres, tucker.Factor(axis), stageScale, projected);
            f = projected;
        }

        lost += Trim(tucker, budget - lost);
        Fields.Scale(tucker.Core, 1 / scale, tucker.Core);
        Fields.Scale(tucker.Core, 1 / outer, tucker.Core);
        return Math.Sqrt(lost / total);
    }

    /// <summary>Picks the least rank within an allowance of energy, and returns the energy lost.</summary>
    private double Cut(double allowance, int mostRank, out int rank)
    {
        double lost = _space.Lost;
        for (
            rank = _space.Count;
            rank > 1 && (rank > mostRank || lost + _space.Energies[rank - 1] <= allowance);
            rank--
        )
        {
            lost += Math.Max(_space.Energies[rank - 1], 0);
        }

        return lost;
    }

    /// <summary>
    /// Spends what is left of the budget on the slices of the core that free the most numbers for their energy.
    /// </summary>
    private static double Trim(TuckerTensor tucker, double budget)
    {
        for (double spent = 0; ; )
        {
            int best = -1;
            double bestEnergy = 0;
            double bestPrice = double.PositiveInfinity;
            for (int axis = 0; axis < 3 && budget > 0; axis++)
            {
                int rank = tucker.Ranks[axis];
                double energy = tucker.SliceEnergy(axis, rank - 1);
                double price = energy / (tucker.Counts[axis] + (tucker.Core.Length / rank));
                if (rank > 1 && spent + energy <= budget && price < bestPrice)
                {
                    best = axis;
                    bestEnergy = energy;
                    bestPrice = price;
                }
            }

            if (best < 0)
            {
                return spent;
            }

            tucker.Resize(best, tucker.Ranks[best] - 1);
            spent += bestEnergy;
        }
    }

    private static void SetZero(TuckerTensor tucker)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            tucker.Ranks[axis] = 1;
            tucker.Factor(axis).Values.Clear();
            tucker.Factor(axis)[0, 0] = 1;
        }

        tucker.Core[0] = 0;
    }
}
