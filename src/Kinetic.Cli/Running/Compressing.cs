using Kinetic.Cli.Running;
using Kinetic.IO;
using Kinetic.IO.Compressed.Storage;
using Kinetic.Solvers;

namespace Kinetic.Cli;

/// <summary>Streams one part's cells from the input, through a method, into its file.</summary>
internal sealed class Compressing(
    ArrayFile input,
    SnapshotPart part,
    Workers workers,
    int threads,
    Action<CellReport> onReport
)
{
    private readonly VelocityGrid _grid = part.Index.Grid;
    private readonly int _first = part.Index.Share.FirstCell;
    private readonly int _cells = part.Index.Share.Cells;

    /// <summary>Whether an earlier run finished this part.</summary>
    public bool TryReuse()
    {
        using RecordFile? finished = part.FindFinished(() => ForEachCell("Checking", () => (_, _) => { }));
        for (int i = 0; finished is not null && i < _cells; i++)
        {
            onReport(
                new(
                    _first + i,
                    "reused",
                    true,
                    (Methods.Error, finished.Index.Errors[2 * i]),
                    (Methods.MomentError, finished.Index.Errors[(2 * i) + 1])
                )
            );
        }

        return finished is not null;
    }

    public void Run(Recipe recipe)
    {
        using CompressedFileWriter writer = new(part.Path, part.Index);
        writer.Source = ForEachCell("Compressing", () =>
        {
            Storer store = recipe.NewStorer(_grid);
            return (index, f) => onReport(store(index, f, writer));
        });
        writer.Commit();
    }

    /// <summary>Returns the hash of the values.</summary>
    private long ForEachCell(string title, Func<Action<int, double[]>> newWorker)
    {
        long source = 0;
        workers.Run(title, _cells, threads, () =>
        {
            Action<int, double[]> work = newWorker();
            double[] f = new double[_grid.Count];
            return own =>
            {
                input.ReadCell(_first + own, f);
                Interlocked.Add(ref source, SnapshotPart.Hash(_first + own, f));
                work(_first + own, f);
            };
        });
        return source;
    }
}
