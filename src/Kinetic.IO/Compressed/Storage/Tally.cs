using Kinetic.Solvers;

namespace Kinetic.IO.Compressed.Storage;

/// <summary>The errors of a file's records, which any thread may add to.</summary>
internal sealed class Tally(Share share)
{
    private int _signedCells;

    /// <summary>As in <see cref="FileIndex.Errors"/>.</summary>
    public double[] Errors { get; } = new double[2 * share.Count];

    public void Add(int record, ReadOnlySpan<EncodingResult> results)
    {
        int own = record - share.First;
        (Errors[2 * own], Errors[(2 * own) + 1]) = EncodingResult.WorstOf(results);
        Interlocked.Add(ref _signedCells, EncodingResult.CountSigned(results));
    }

    public SnapshotResult ResultOf(FileIndex index, long length)
    {
        double Worst(int column) => Errors.Where((_, i) => i % 2 == column).DefaultIfEmpty().Max();
        return new()
        {
            Length = length,
            Error = Worst(0),
            MomentError = Worst(1),
            SignedCells = _signedCells,
            Method = index.Method,
            Parts = 1,
        };
    }
}
