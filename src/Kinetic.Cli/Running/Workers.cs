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

    public int Asked(int? usual = null) =>
        (int)Guard.Range(_threads() ?? usual ?? Environment.ProcessorCount, 1, 4096, "--threads");

    /// <summary>The threads that were asked for, but no more than there are cells, or than memory holds.</summary>
    public int CountFor(int cells, VelocityGrid grid) => CellLoop.Affordable(Asked(), cells, grid.Count);

    /// <summary>Makes the work of each thread, which then takes the cells of tile after tile.</summary>
    public void Run(string title, Tiling tiling, VelocityGrid grid, Func<Action<int>> newWorker)
    {
        int threads = CellLoop.Affordable(Asked(), tiling.Count, (long)tiling.Size * grid.Count);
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
        WithProgress(
            title,
            cells,
            done =>
                new CellLoop(threads).Run(
                    cells,
                    (worker, cell) =>
                    {
                        workers[worker](cell);
                        done();
                    },
                    host.Cancellation
                ),
            logSeconds
        );
    }

    /// <summary>Runs work that calls back after each cell.</summary>
    public void WithProgress(string title, int cells, Action<Action> work, int logSeconds = 300)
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
            work(heartbeat.CountCell);
        }
    }

    // A method of its own, so that a run without a bar never loads its library.
    private void ShowProgress(string title, int cells, Action<Action> work) =>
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
                work(() => bar.Increment(1));
            });
}
