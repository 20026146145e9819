using Kinetic.Solvers.Compression.Coding;

namespace Kinetic.Solvers.Compression.Tiles;

/// <summary>
/// Corrects a tile of one as every lone cell is corrected, in plain powers. An orthonormal basis would save a few bytes
/// at the price of two passes in the decoder, and is too ill-conditioned at the highest orders.
/// </summary>
/// <remarks>The fit has read the cell, and has its tolerance.</remarks>
internal sealed class LoneCorrection(MomentFit fit, TileBody body) : ICorrector
{
    public int Terms => fit.Correction.TermCount;

    public double? TryCorrect(int member, Span<double> g, ReadOnlySpan<double> f, ErrorBound bound) =>
        fit.Correct(g, body.IsSigned);

    public void Forget(int member) { }
}
