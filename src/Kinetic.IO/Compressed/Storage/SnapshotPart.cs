using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using Kinetic.IO.Files;

namespace Kinetic.IO.Compressed.Storage;

/// <summary>
/// What one rank writes when several compress a snapshot. Ranks never talk: each derives the same identity from the
/// input and the settings, and a part counts only if it bears that identity.
/// </summary>
/// <remarks>
/// An output of another run is kept until this run is whole. Its parts wait under other names, and the rank that finds
/// them all puts them in place.
/// </remarks>
internal sealed class SnapshotPart
{
    private const int SampleBytes = 1 << 16;
    private const string PendingEnding = ".new";

    private readonly string _front;
    private readonly FileIndex _whole;

    /// <param name="front">The output that was asked for.</param>
    /// <param name="whole">The index that a single process would write.</param>
    /// <param name="input">The input file.</param>
    /// <param name="part">This rank's part.</param>
    /// <param name="parts">At most the number of records.</param>
    public SnapshotPart(string front, FileIndex whole, ArrayFile input, int part, int parts)
    {
        _front = front;
        _whole = whole;
        Path = parts == 1 ? front : Share.PathOf(front, part, parts);
        Index =
            parts == 1
                ? whole
                : whole with
                {
                    Share = Share.OfPart(part, parts, whole.Tiling.Count, Identify(whole, input)),
                    CellIds = [],
                };
        Destination =
            parts > 1 && File.Exists(front) && !Bears(front, Share.Front(parts, Index.Share.Run))
                ? Path + PendingEnding
                : Path;
    }

    /// <summary>Where the part belongs.</summary>
    public string Path { get; }

    /// <summary>Where to write it.</summary>
    public string Destination { get; }

    public FileIndex Index { get; }

    /// <summary>The bytes of the finished part, wherever it is now.</summary>
    public long Length =>
        new FileInfo(Paths.Resolve(Destination)) is { Exists: true } file
            ? file.Length
            : new FileInfo(Paths.Resolve(Path)).Length;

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
            file = Index.Share.Parts > 1 && FindPart(Path, Index.Share) is string found ? new RecordFile(found) : null;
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
    /// Writes the front, so that it is there to name the parts of any rank that died. False if an older output must stay
    /// until more parts are finished.
    /// </summary>
    public bool TryPublish()
    {
        (int parts, long run) = (Index.Share.Parts, Index.Share.Run);
        if (parts == 1)
        {
            return true;
        }

        string[] paths = [.. Enumerable.Range(0, parts).Select(part => Share.PathOf(_front, part, parts))];
        if (Destination != Path)
        {
            // Looking for the files first spares thousands of ranks from opening each other's.
            bool isWhole =
                paths.All(path => File.Exists(path + PendingEnding) || File.Exists(path))
                && paths
                    .Index()
                    .All(part =>
                        FindPart(part.Item, Share.OfPart(part.Index, parts, _whole.Tiling.Count, run)) is not null
                    );
            if (!isWhole)
            {
                return false;
            }

            foreach ((int part, string path) in paths.Index())
            {
                Promote(path, Share.OfPart(part, parts, _whole.Tiling.Count, run));
            }
        }
        else if (!Bears(Path, Index.Share))
        {
            Promote(Path, Index.Share);
        }

        using RecordWriter writer = new(_front, _whole with { Share = Share.Front(parts, run) });
        writer.Commit(source: 0);
        return true;
    }

    // The waiting one first, since another rank may be moving it.
    private static string? FindPart(string path, Share share) =>
        Array.Find([path + PendingEnding, path], candidate => Bears(candidate, share));

    private static bool Bears(string path, Share share)
    {
        try
        {
            using RecordFile? file = Paths.HasContents(path) ? new RecordFile(path) : null;
            return file is not null && file.Index.Share with { Source = 0 } == share;
        }
        catch (Exception failure) when (failure is InvalidDataException or FileNotFoundException)
        {
            return false;
        }
    }

    private static void Promote(string path, Share share)
    {
        try
        {
            if (Bears(path + PendingEnding, share))
            {
                Paths.Replace(path + PendingEnding, path);
            }
        }
        catch (FileNotFoundException)
        {
            // Another rank has just done so.
        }
    }

    // No rank may read the whole input, so its size, time and two ends stand for it.
    private static long Identify(FileIndex whole, ArrayFile input)
    {
        using FileStream file = Paths.OpenInput(input.Paths.First());
        XxHash3 hash = new();
        hash.Append(
            Encoding.UTF8.GetBytes(
                FormattableString.Invariant(
                    $"{IndexVersion1.Checksum(whole)} {whole.Method} {input.Selection} {file.Length} {File.GetLastWriteTimeUtc(file.SafeFileHandle).Ticks}"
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
