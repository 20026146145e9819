namespace Kinetic.Solvers.Threading;

/// <summary>A worker for each thread, and a loop that lends them out. It runs one job at a time.</summary>
/// <typeparam name="TWorker">What a thread needs for itself.</typeparam>
/// <typeparam name="TJob">The arguments of one run.</typeparam>
internal sealed class Team<TWorker, TJob>
    where TJob : struct, IJob<TWorker>
{
    private readonly CellLoop _loop;
    private readonly Action<int, int> _visit;
    private TJob _job;
    private int _isRunning;

    /// <param name="threads">The caller's thread included; 0 for one per core.</param>
    /// <param name="newWorker">Makes one worker.</param>
    public Team(int threads, Func<TWorker> newWorker)
    {
        _loop = new CellLoop(threads);
        Workers = [.. Enumerable.Range(0, _loop.Threads).Select(_ => newWorker())];
        _visit = (worker, item) => _job.Do(Workers[worker], item);
    }

    public TWorker[] Workers { get; }

    public void Run(int items, in TJob job, CancellationToken cancellation)
    {
        if (Interlocked.Exchange(ref _isRunning, 1) != 0)
        {
            throw new InvalidOperationException("This batch is already running.");
        }

        try
        {
            _job = job;
            _loop.Run(items, _visit, cancellation);
        }
        finally
        {
            _job = default;
            Volatile.Write(ref _isRunning, 0);
        }
    }
}

/// <summary>Work on numbered items, each of which depends on no other.</summary>
internal interface IJob<in TWorker>
{
    void Do(TWorker worker, int item);
}
