using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Threading;
using Spectre.Console;

namespace Kinetic.Cli;

/// <summary>Runs a command's cells on several threads, with a progress bar on a terminal.</summary>
internal sealed class Workers(Verb verb, Host host)
{
    // What a worker touches at worst, in arrays on the grid.
    private const int ArraysPerWorker = 10;

    private readonly Func<int?> _threads = verb.Option<int?>(
        "--threads",
        "The number of threads. By default one per core. Results do not depend on it."
    );

    public CancellationToken Cancellation => host.Cancellation;

    /// <summary>The threads that were asked for, but no more than there are cells, or than memory holds.</summary>
    public int CountFor(int cells, VelocityGrid grid, int? usual = null) => CountFor(cells, grid.Count, usual);

    /// <summary>The same, for pieces of work of so many values.</summary>
    public int CountFor(int cells, int values, int? usual = null)
    {
        int asked = (int)Guard.Range(_threads() ?? usual ?? Environment.ProcessorCount, 1, 4096, "--threads");
        long fit = cells == 1 ? 1 : GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / (8L * ArraysPerWorker * values);
        return (int)Math.Max(1, Math.Min(Math.Min(asked, cells), fit));
    }

    /// <summary>Makes the work of each thread, which then takes cell after cell.</summary>
    public void Run(string title, int cells, int threads, Func<Action<int>> newWorker)
    {
        Action<int>[] workers = [.. Enumerable.Range(0, threads).Select(_ => newWorker())];
        WithProgress(title, cells, done => new CellLoop(threads).Run(
                cells,
                (worker, cell) =>
                {
                    workers[worker](cell);
                    done();
                },
                host.Cancellation
            ));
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
