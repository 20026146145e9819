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
    private int _items;
    private int _share;
    private int _isRunning;

    /// <param name="threads">The caller's thread included; 0 for one per core.</param>
    /// <param name="newWorker">Makes one worker.</param>
    public Team(int threads, Func<TWorker> newWorker)
    {
        _loop = new CellLoop(threads);
        Workers = [.. Enumerable.Range(0, _loop.Threads).Select(_ => newWorker())];
        _visit = Visit;
    }

    public TWorker[] Workers { get; }

    /// <summary>Does every item. A thread takes a share of them at once, where one is too little to hand out.</summary>
    public void Run(int items, in TJob job, CancellationToken cancellation, int share = 1)
    {
        if (Interlocked.Exchange(ref _isRunning, 1) != 0)
        {
            throw new InvalidOperationException("This batch is already running.");
        }

        try
        {
            _job = job;
            _items = items;
            _share = share;
            _loop.Run((int)((items + share - 1L) / share), _visit, cancellation);
        }
        finally
        {
            _job = default;
            Volatile.Write(ref _isRunning, 0);
        }
    }

    private void Visit(int worker, int part)
    {
        int first = part * _share;
        int end = first + Math.Min(_share, _items - first);
        for (int item = first; item < end; item++)
        {
            _job.Do(Workers[worker], item);
        }
    }
}

/// <summary>Work on numbered items, each of which depends on no other.</summary>
internal interface IJob<in TWorker>
{
    void Do(TWorker worker, int item);
}
