using System.Runtime.ExceptionServices;

namespace Kinetic.Solvers;

/// <summary>
/// A parallel loop over cells that allocates nothing per run, which the framework's loops do, so that a time loop can call it.
/// Workers take the next cell as they finish, since one cell can cost a thousand times another.
/// </summary>
internal sealed class CellLoop : IThreadPoolWorkItem
{
    private const int MostThreads = 4096;

    private readonly object _finished = new();
    private Action<int, int>? _body;
    private CancellationToken _cancellation;
    private ExceptionDispatchInfo? _failure;
    private long _next;
    private int _cells, _joined, _running;

    /// <param name="threads">The caller's thread included; 0 for one per core.</param>
    public CellLoop(int threads) => Threads = Guard.Range(threads, 0, MostThreads, "The thread count") == 0 ? Environment.ProcessorCount : threads;

    public int Threads { get; }

    /// <summary>Calls body(worker, cell) for every cell. The first exception stops the loop and is rethrown here.</summary>
    public void Run(int cells, Action<int, int> body, CancellationToken cancellation)
    {
        int helpers = Math.Max(0, Math.Min(Threads, cells) - 1);
        (_body, _cells, _cancellation, _failure, _next, _joined, _running) = (body, cells, cancellation, null, 0, 0, helpers);
        for (int i = 0; i < helpers; i++)
        {
            ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
        }

        Work(worker: 0);
        for (SpinWait spin = default; Volatile.Read(ref _running) > 0 && spin.Count < 40;)
        {
            spin.SpinOnce(sleep1Threshold: -1);
        }

        lock (_finished)
        {
            while (_running > 0)
            {
                Monitor.Wait(_finished);
            }
        }

        _failure?.Throw();
        cancellation.ThrowIfCancellationRequested();
    }

    void IThreadPoolWorkItem.Execute()
    {
        Work(Interlocked.Increment(ref _joined));
        lock (_finished)
        {
            _running--;
            Monitor.Pulse(_finished);
        }
    }

    private void Work(int worker)
    {
        try
        {
            while (_failure is null && !_cancellation.IsCancellationRequested && Interlocked.Increment(ref _next) - 1 is long cell && cell < _cells)
            {
                _body!(worker, (int)cell);
            }
        }
        catch (Exception failure)
        {
            Interlocked.CompareExchange(ref _failure, ExceptionDispatchInfo.Capture(failure), null);
        }
    }
}
