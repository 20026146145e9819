using Kinetic.Native;
using Kinetic.Solvers.Compression.Corrections;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers;

/// <summary>
/// Sparse compression by the paper's Algorithm 2: f = f₀·exp(p − λ/f₀), solved again on the nodes with f ≥ ε·f₀, so that the moments are
/// exact to 1e-12. Zeros stay zeros. It does not allocate. Use one per thread.
/// </summary>
/// <remarks>
/// Data with real negative values keeps its signs, and takes a linear correction in place of exp(p).
/// Every method refuses a value that is not finite, with its index.
/// </remarks>
public sealed class SparseCompressor
{
    // The search for λ runs over decades below the peak of f, and ends within half a per cent.
    private const double FewestDecades = -1;
    private const double MostDecades = 320;
    private const double Precision = 0.002;

    private readonly MomentConstraint _constraint;
    private readonly SparseReconstruction _algorithm;

    /// <summary>Sets up for a grid and an order.</summary>
    /// <param name="grid">The grid.</param>
    /// <param name="order">The highest total order of the moments to keep, from 2 to 10.</param>
    /// <param name="lapack">The back end, or null for <see cref="Lapack.Default"/>.</param>
    public SparseCompressor(VelocityGrid grid, int order, Lapack? lapack = null)
    {
        ArgumentNullException.ThrowIfNull(grid);
        _constraint = new MomentConstraint(grid, order, lapack ?? Lapack.Default);
        _algorithm = new SparseReconstruction(_constraint);
    }

    /// <summary>The paper's ε. By default 1e-7.</summary>
    public double Threshold
    {
        get;
        init => field = Guard.Range(value, 0, 1, "The threshold");
    } = Limits.UsualThreshold;

    /// <summary>
    /// Compresses with a given λ, in the units of f. If the moments are out of its reach, it is lowered.
    /// </summary>
    public CompressionResult WithLambda(ReadOnlySpan<double> f, double lambda, CompressedCell cell)
    {
        Guard.Range(lambda, 0, double.MaxValue, "Lambda");
        if (!Read(f, cell) || lambda == 0)
        {
            return cell.Copy(f);
        }

        if (Thin(f, lambda, rescue: true, out ReadOnlySpan<double> thinned) is CompressionResult result)
        {
            cell.SetNodes(thinned);
            return result;
        }

        double first = Math.Max(Math.Log10(_constraint.Range.Peak / lambda), FewestDecades);
        result = Search(f, first, double.MaxValue, mostNodes: 0, cell);
        return result.Status == CompressionStatus.Compressed
            ? result with
            {
                Status = CompressionStatus.Relaxed,
            }
            : result;
    }

    /// <summary>Finds the least λ that keeps at most a share of the nodes, from 0 to 1.</summary>
    public CompressionResult Keeping(ReadOnlySpan<double> f, double share, CompressedCell cell)
    {
        int mostNodes = (int)(Guard.Range(share, Limits.LeastTolerance, 1, "The share of nodes to keep") * f.Length);
        if (!Read(f, cell) || Fields.CountNonzero(f) <= mostNodes)
        {
            return cell.Copy(f);
        }

        CompressionResult result = Search(f, FewestDecades, double.MaxValue, mostNodes, cell);
        return result.Status == CompressionStatus.Compressed && cell.Nodes.Length > mostNodes
            ? result with
            {
                Status = CompressionStatus.Relaxed,
            }
            : result;
    }

    /// <summary>Finds the greatest λ whose relative L2 error is within a tolerance, from 1e-12 to 1.</summary>
    public CompressionResult Within(ReadOnlySpan<double> f, double tolerance, CompressedCell cell)
    {
        Guard.Range(tolerance, Limits.LeastTolerance, 1, "The tolerance");
        return Read(f, cell) ? Search(f, FewestDecades, tolerance, mostNodes: 0, cell) : cell.Copy(f);
    }

    /// <summary>
    /// Gallops down from too great a λ and then bisects, for the greatest that solves within the tolerance and keeps
    /// enough nodes.
    /// </summary>
    private CompressionResult Search(
        ReadOnlySpan<double> f,
        double tooGreat,
        double tolerance,
        int mostNodes,
        CompressedCell cell
    )
    {
        CompressionResult? best = null;
        bool bestIsSparseEnough = false;
        double low = tooGreat;
        double high = double.PositiveInfinity;
        for (double stride = 3; high - low > Precision && low < MostDecades; stride *= 2)
        {
            double decades = double.IsFinite(high) ? (low + high) / 2 : low + stride;
            CompressionResult? trial = Thin(
                f,
                _constraint.Range.Peak * Math.Pow(10, -decades),
                rescue: false,
                out ReadOnlySpan<double> thinned
            );
            bool solves = trial?.Error <= tolerance;
            bool isSparseEnough = solves && Fields.CountNonzero(thinned) <= mostNodes;
            (low, high) = solves && !isSparseEnough ? (low, decades) : (decades, high);
            if (isSparseEnough || (solves && !bestIsSparseEnough))
            {
                best = trial;
                bestIsSparseEnough = isSparseEnough;
                cell.SetNodes(thinned);
            }
        }

        return best ?? cell.Copy(f);
    }

    /// <summary>The sparse form for one λ, with its values until the next call. Null if it does not have the moments.</summary>
    private CompressionResult? Thin(
        ReadOnlySpan<double> f,
        double lambda,
        bool rescue,
        out ReadOnlySpan<double> thinned
    )
    {
        thinned = _constraint.MayBePositive ? _algorithm.Thin(f, lambda, Threshold, rescue) : [];
        bool signed = thinned.IsEmpty && _constraint.MayBeSigned;
        thinned = signed ? _algorithm.ThinSigned(f, lambda, Threshold) : thinned;
        double momentError = thinned.IsEmpty ? double.NaN : _constraint.ErrorOf(_constraint.Measure(thinned, signed));
        return momentError <= MomentConstraint.Exact
            ? new CompressionResult(CompressionStatus.Compressed, Errors.RelativeL2(thinned, f), momentError, lambda)
            : null;
    }

    private bool Read(ReadOnlySpan<double> f, CompressedCell cell)
    {
        CompressedCell.RequireGrid(cell, _constraint.Grid);
        return _constraint.Read(f);
    }
}
