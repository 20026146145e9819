using Kinetic.IO.Compressed.Storage;
using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Threading;
using Spectre.Console;

namespace Kinetic.Cli;

/// <summary>Runs a command's cells on several threads, with a progress bar on a terminal.</summary>
internal sealed class Workers(Verb verb, Host host)
{
    private readonly Func<int?> _threads = verb.Option<int?>(
        "--threads",
        "The number of threads. By default one per core. Results do not depend on it."
    );

    public CancellationToken Cancellation => host.Cancellation;

    /// <summary>Null for one per core.</summary>
    public int? Asked => _threads() is int threads ? (int)Guard.Range(threads, 1, 4096, "--threads") : null;

    /// <summary>The threads that were asked for, but no more than there are cells, or than memory holds.</summary>
    public int CountFor(int cells, VelocityGrid grid) => CellLoop.Affordable(Asked ?? 0, cells, grid.Count);

    /// <inheritdoc cref="CellLoop.Shortage"/>
    public static Exception Shortage(long values, Exception failure) => CellLoop.Shortage(values, failure);

    /// <summary>Makes the work of each thread, which then takes the cells of tile after tile.</summary>
    public void Run(string title, Tiling tiling, VelocityGrid grid, Func<Action<int>> newWorker)
    {
        int threads = CellLoop.Affordable(Asked ?? 0, tiling.Count, (long)tiling.Size * grid.Count);
        Run(title, tiling.Count, threads, () =>
        {
            Action<int> work = newWorker();
            return tile => Array.ForEach(tiling.CellsOf(tile), work);
        });
    }

    /// <summary>Makes the work of each thread, which then takes cell after cell.</summary>
    public void Run(string title, int cells, int threads, Func<Action<int>> newWorker, int logSeconds = 300)
    {
        Action<int>[] workers = [.. Enumerable.Range(0, threads).Select(_ => newWorker())];
        int done = 0;
        void RunAll(Action<int, int> onProgress)
        {
            void Take(int worker, int cell)
            {
                workers[worker](cell);
                onProgress(Interlocked.Increment(ref done), cells);
            }

            new CellLoop(threads).Run(cells, Take, host.Cancellation);
        }

        WithProgress(title, cells, RunAll, logSeconds);
    }

    /// <summary>Runs work that tells how much is done, and how much there is.</summary>
    public void WithProgress(string title, int cells, Action<Action<int, int>> work, int logSeconds = 300)
    {
        if (host.IsTerminal && cells > 1)
        {
            ShowProgress(title, cells, work);
        }
        else
        {
            // A log file needs fewer lines than a person who waits.
            using Heartbeat heartbeat = new(
                host.Error,
                title.ToLowerInvariant(),
                cells,
                TimeSpan.FromSeconds(host.IsTerminal ? 3 : logSeconds)
            );
            work(heartbeat.Report);
        }
    }

    // A method of its own, so that a run without a bar never loads its library.
    private void ShowProgress(string title, int cells, Action<Action<int, int>> work) =>
        AnsiConsole
            .Create(
                new AnsiConsoleSettings
                {
                    Out = new AnsiConsoleOutput(host.Error),
                    Interactive = InteractionSupport.Yes,
                }
            )
            .Progress()
            .AutoClear(true)
            .Columns(
                new SpinnerColumn(),
                new TaskDescriptionColumn(),
                new ProgressBarColumn(),
                new PercentageColumn(),
                new RemainingTimeColumn()
            )
            .Start(context =>
            {
                ProgressTask bar = context.AddTask(title, maxValue: cells);
                work((done, all) => (bar.MaxValue, bar.Value) = (all, done));
            });
}
