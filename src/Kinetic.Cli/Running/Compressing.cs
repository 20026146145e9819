using Kinetic.Cli.Running;
using Kinetic.IO;
using Kinetic.IO.Compressed.Storage;
using Kinetic.Solvers.Compression.Coding;
using Kinetic.Solvers.Compression.Tiles;

namespace Kinetic.Cli;

/// <summary>Streams one part's records from the input, through a recipe, into its file.</summary>
/// <param name="input">The cells.</param>
/// <param name="part">Which of them.</param>
/// <param name="recipe">How to compress.</param>
/// <param name="nodes">The most in a window.</param>
/// <param name="workers">The threads.</param>
/// <param name="onReport">Is called for each cell.</param>
internal sealed class Compressing(
    ArrayFile input,
    SnapshotPart part,
    Recipe recipe,
    int nodes,
    Workers workers,
    Action<CellReport> onReport
)
{
    private readonly Tiling _tiling = part.Index.Tiling;
    private readonly Share _share = part.Index.Share;

    /// <summary>Whether an earlier run finished this part.</summary>
    public bool TryReuse()
    {
        using RecordFile? finished = part.FindFinished(() => ForEachRecord("Checking", () => (_, _) => { }));
        for (int i = 0; finished is not null && i < _share.Count; i++)
        {
            foreach (int cell in _tiling.CellsOf(_share.First + i))
            {
                onReport(
                    new(
                        cell,
                        "reused",
                        true,
                        (Methods.Error, finished.Index.Errors[2 * i]),
                        (Methods.MomentError, finished.Index.Errors[(2 * i) + 1])
                    )
                );
            }
        }

        return finished is not null;
    }

    public void Run()
    {
        using CompressedFileWriter writer = new(part.Path, part.Index);
        writer.Source = ForEachRecord("Compressing", () =>
        {
            Storer store = recipe.NewStorer(part.Index, nodes);
            return (record, tile) => Array.ForEach(store(record, tile, writer, workers.Cancellation), onReport);
        });
        writer.Commit();
    }

    /// <summary>Returns the hash of the values.</summary>
    private long ForEachRecord(string title, Func<Action<int, Tile>> newWorker)
    {
        long source = 0;
        int values = _tiling.Sides.Count * nodes;

        // The launcher has placed a rank on each core already.
        int threads = workers.CountFor(_share.Count, values, _share.Parts > 1 ? 1 : null);
        workers.Run(title, _share.Count, threads, () =>
        {
            Action<int, Tile> work = newWorker();
            double[] buffer = GC.AllocateUninitializedArray<double>(values);
            return own =>
            {
                int record = _share.First + own;
                int[] cells = _tiling.CellsOf(record);
                Box window = recipe.TakesWindows ? input.WindowOf(cells) : Box.Whole(part.Index.Grid);
                foreach ((int i, int cell) in cells.Index())
                {
                    Span<double> f = buffer.AsSpan(i * window.Shape.Count, window.Shape.Count);
                    input.ReadCell(cell, window, f);
                    Interlocked.Add(ref source, SnapshotPart.Hash(cell, f));
                }

                work(record, new Tile(buffer, window, _tiling.ShapeOf(record)));
            };
        });
        return source;
    }
}
