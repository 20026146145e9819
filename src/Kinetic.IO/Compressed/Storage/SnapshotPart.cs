using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using Kinetic.IO.Files;

namespace Kinetic.IO.Compressed.Storage;

/// <summary>
/// What one rank writes when several compress a snapshot. Ranks never talk: each derives the same identity from the
/// input and the settings, and a part counts only if it bears that identity.
/// </summary>
internal sealed class SnapshotPart
{
    private const int SampleBytes = 1 << 16;

    private readonly string _front;
    private readonly long[] _cellIds;

    /// <param name="front">The output that was asked for.</param>
    /// <param name="whole">The index that a single process would write.</param>
    /// <param name="input">The input file.</param>
    /// <param name="reading">Whatever else decides which values are read from it.</param>
    /// <param name="part">This rank's part.</param>
    /// <param name="parts">At most the number of records.</param>
    public SnapshotPart(string front, FileIndex whole, string input, string reading, int part, int parts)
    {
        _front = front;
        _cellIds = whole.CellIds;
        Path = parts == 1 ? front : Share.PathOf(front, part, parts);
        Index =
            parts == 1
                ? whole
                : whole with
                {
                    Share = Share.OfPart(part, parts, whole.Tiling.Count, Identify(whole, input, reading)),
                    CellIds = [],
                };
    }

    public string Path { get; }

    public FileIndex Index { get; }

    /// <summary>
    /// A cell's term in <see cref="Share.Source"/>. The terms are added, so their order does not matter.
    /// </summary>
    public static long Hash(int cell, ReadOnlySpan<double> f) =>
        (long)XxHash3.HashToUInt64(MemoryMarshal.AsBytes(f), seed: cell);

    /// <summary>
    /// The part from an earlier run, if it is whole and was made from these values with these settings.
    /// </summary>
    public RecordFile? FindFinished(Func<long> hashSource)
    {
        RecordFile? file = null;
        try
        {
            file = Index.Share.Parts > 1 && File.Exists(Path) ? new RecordFile(Path) : null;
            if (
                file is not null
                && file.Index.Share with { Source = 0 } == Index.Share
                && file.Index.Share.Source == hashSource()
            )
            {
                file.Verify();
                return file;
            }
        }
        catch (InvalidDataException)
        {
            // A damaged part is as good as a missing one.
        }

        file?.Dispose();
        return null;
    }

    /// <summary>
    /// Every rank writes the same front when it is done, so that it is there to name the parts of any rank that died.
    /// </summary>
    public void WriteFront()
    {
        if (Index.Share.Parts > 1)
        {
            using CompressedFileWriter writer = new(
                _front,
                Index with
                {
                    Share = Share.Front(Index.Share.Parts, Index.Share.Run),
                    CellIds = _cellIds,
                }
            );
            writer.Commit();
        }
    }

    // No rank may read the whole input, so its size, time and two ends stand for it.
    private static long Identify(FileIndex whole, string input, string reading)
    {
        using FileStream file = Paths.OpenInput(input);
        XxHash3 hash = new();
        hash.Append(
            Encoding.UTF8.GetBytes(
                FormattableString.Invariant(
                    $"{IndexVersion1.Checksum(whole)} {whole.Method} {reading} {file.Length} {File.GetLastWriteTimeUtc(file.SafeFileHandle).Ticks}"
                )
            )
        );
        byte[] sample = new byte[Math.Min(SampleBytes, file.Length)];
        foreach (long offset in (long[])[0, file.Length - sample.Length])
        {
            file.Position = offset;
            file.ReadExactly(sample);
            hash.Append(sample);
        }

        return (long)hash.GetCurrentHashAsUInt64();
    }
}
