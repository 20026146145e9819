using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Grids.Pieces;

namespace Kinetic.Solvers;

/// <summary>Computes moments of distributions on one grid, without allocating. Use one per thread.</summary>
public sealed class MomentCalculator
{
    private readonly VelocityGrid _grid;
    private readonly PieceMeter[] _pieces;
    private readonly int _count;
    private int _users;

    /// <summary>Sets up for one order.</summary>
    /// <param name="grid">The grid.</param>
    /// <param name="order">From 0 to 11, so that the next moments of every closure are within reach.</param>
    public MomentCalculator(VelocityGrid grid, int order)
        : this(new VelocityPieces(grid), order) { }

    /// <summary>Sets up for the moments of each piece in turn, from an f on their whole grid.</summary>
    /// <param name="pieces">The pieces.</param>
    /// <param name="order">From 0 to 11.</param>
    public MomentCalculator(VelocityPieces pieces, int order)
    {
        ArgumentNullException.ThrowIfNull(pieces);
        _grid = pieces.Grid;
        _count = Moments.Count((int)Guard.Range(order, 0, 11, "The order"));
        _pieces = [.. Enumerable.Range(0, pieces.Count).Select(piece => new PieceMeter(pieces, piece, order))];
    }

    /// <summary>Computes the moments of <paramref name="f"/>, laid out as <see cref="Moments"/> says.</summary>
    public void Compute(ReadOnlySpan<double> f, Span<double> moments)
    {
        Guard.Field(f, _grid);
        Guard.Length(moments, _pieces.Length * _count, "one per moment");
        using SoleUse use = new(ref _users);
        for (int piece = 0; piece < _pieces.Length; piece++)
        {
            _pieces[piece].Compute(f, moments.Slice(piece * _count, _count));
        }
    }

    /// <summary>The largest |M(f) − target| / Σ Δv·|vx^a·vy^b·vz^c|·|f| over the moments. It has no units.</summary>
    /// <returns>The error, or +∞ if a value is not finite or a non-zero target meets a zero denominator.</returns>
    public double MomentError(ReadOnlySpan<double> f, ReadOnlySpan<double> targets)
    {
        Guard.Field(f, _grid);
        Guard.Length(targets, _pieces.Length * _count, "one per moment");
        using SoleUse use = new(ref _users);
        double worst = 0;
        for (int piece = 0; piece < _pieces.Length; piece++)
        {
            worst = Math.Max(worst, _pieces[piece].Error(f, targets.Slice(piece * _count, _count)));
        }

        return worst;
    }
}
