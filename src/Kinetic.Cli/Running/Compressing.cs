using Kinetic.IO.Compressed.Storage;

namespace Kinetic.Cli.Running;

/// <summary>Takes one part's cells through a recipe into its file, with progress.</summary>
/// <param name="cells">The snapshot.</param>
/// <param name="part">Which of its tiles.</param>
/// <param name="workers">The threads.</param>
/// <param name="onReport">Is called for each cell.</param>
internal sealed class Compressing(CellSupply cells, SnapshotPart part, Workers workers, Action<CellReport> onReport)
{
    private readonly Share _share = part.Index.Share;

    /// <summary>Whether an earlier run finished this part.</summary>
    public bool TryReuse()
    {
        using RecordFile? finished = part.FindFinished(() => ForEachTile("Checking", () => (_, _) => { }));
        for (int i = 0; finished is not null && i < _share.Count; i++)
        {
            (string, object)[] errors =
            [
                (Methods.Error, finished.Index.Errors[2 * i]),
                (Methods.MomentError, finished.Index.Errors[(2 * i) + 1]),
            ];
            Array.ForEach(part.Index.Tiling.CellsOf(_share.First + i), cell =>
                onReport(new(cell, "reused", true, errors))
            );
        }

        return finished is not null;
    }

    public void Run(Recipe recipe)
    {
        using RecordWriter writer = new(part.Destination, part.Index);
        Destination destination = new(part.Index, writer, onReport, workers.Cancellation);
        writer.Commit(ForEachTile("Compressing", () => recipe.NewWorker(cells, destination)));
    }

    /// <summary>Returns the hash of the values.</summary>
    private long ForEachTile(string title, Func<TileWork> newWorker)
    {
        // The launcher has placed a rank on each core already.
        TileLoop loop = new(cells, part.Index, workers.Asked(usual: _share.Parts > 1 ? 1 : null), workers.Cancellation);
        long source = 0;
        workers.WithProgress(title, _share.Count, done => source = loop.Run(newWorker, done));
        return source;
    }
}
