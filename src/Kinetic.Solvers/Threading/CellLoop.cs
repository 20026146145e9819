using System.Runtime.ExceptionServices;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Solvers.Threading;

/// <summary>
/// A parallel loop over cells that allocates nothing per run, which the framework's loops do, so that a time loop can
/// call it. Workers take the next cell as they finish, since one cell can cost a thousand times another.
/// </summary>
/// <remarks>
/// It has threads of its own, so a host that keeps the shared pool busy cannot stall it. They end when idle, so it
/// needs no Dispose.
/// </remarks>
internal sealed class CellLoop
{
    private const int MostThreads = 4096;
    private const int IdleMilliseconds = 10_000;
    private const int Spins = 200;

    // What a worker touches at worst, in arrays of the size of its piece of work.
    private const int ArraysPerWorker = 10;

    private readonly object _gate = new();
    private readonly bool[] _isAlive;
    private readonly bool[] _isWanted;
    private Action<int, int>? _body;
    private CancellationToken _cancellation;
    private ExceptionDispatchInfo? _failure;
    private long _next;
    private int _cells;
    private int _running;

    /// <param name="threads">The caller's thread included; 0 for one per core.</param>
    public CellLoop(int threads)
    {
        Threads = CountOf(threads);
        _isAlive = new bool[Threads];
        _isWanted = new bool[Threads];
    }

    public int Threads { get; }

    /// <summary>The threads that were asked for, but no more than there are pieces of work, or than memory holds.</summary>
    public static int Affordable(int threads, int pieces, long values)
    {
        long fit = pieces == 1 ? 1 : GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / (8L * ArraysPerWorker * values);
        return (int)Math.Max(1, Math.Min(Math.Min(CountOf(threads), pieces), fit));
    }

    /// <summary>Says how much memory a piece of work needs, after the system has refused some.</summary>
    public static InsufficientMemoryException Shortage(long values, Exception failure) =>
        new(
            FormattableString.Invariant(
                $"The system refused memory. Work on {values} values at once needs up to {8e-9 * ArraysPerWorker * values:0.0#} GB for each thread. Use fewer threads, or raise the limit."
            ),
            failure
        );

    /// <summary>
    /// Calls body(worker, cell) for every cell. The first exception stops the loop and is rethrown here.
    /// </summary>
    public void Run(int cells, Action<int, int> body, CancellationToken cancellation)
    {
        lock (_gate)
        {
            _body = body;
            _cells = cells;
            _cancellation = cancellation;
            _failure = null;
            _next = 0;
            for (int worker = 1; worker < Math.Min(Threads, cells); worker++)
            {
                _isAlive[worker] = _isAlive[worker] || Start(worker);
                _isWanted[worker] = true;
                _running = _running + 1;
            }

            Monitor.PulseAll(_gate);
        }

        Work(worker: 0);
        for (SpinWait spin = default; Volatile.Read(ref _running) > 0 && spin.Count < Spins; )
        {
            spin.SpinOnce(sleep1Threshold: -1);
        }

        lock (_gate)
        {
            while (_running > 0)
            {
                Monitor.Wait(_gate);
            }
        }

        _failure?.Throw();
        cancellation.ThrowIfCancellationRequested();
    }

    private static int CountOf(int threads) =>
        Guard.Range(threads, 0, MostThreads, "The thread count") == 0 ? Environment.ProcessorCount : threads;

    private bool Start(int worker)
    {
        new Thread(() => Help(worker)) { IsBackground = true, Name = "Kinetic worker" }.Start();
        return true;
    }

    private void Help(int worker)
    {
        while (AwaitWork(worker))
        {
            Work(worker);
            lock (_gate)
            {
                _isWanted[worker] = false;
                _running = _running - 1;
                Monitor.PulseAll(_gate);
            }
        }
    }

    // The next time step usually comes sooner than a sleeping thread can wake.
    private bool AwaitWork(int worker)
    {
        for (SpinWait spin = default; !Volatile.Read(ref _isWanted[worker]) && spin.Count < Spins; )
        {
            spin.SpinOnce(sleep1Threshold: -1);
        }

        lock (_gate)
        {
            while (!_isWanted[worker] && Monitor.Wait(_gate, IdleMilliseconds)) { }

            return _isAlive[worker] = _isWanted[worker];
        }
    }

    private void Work(int worker)
    {
        try
        {
            while (
                _failure is null
                && !_cancellation.IsCancellationRequested
                && Interlocked.Increment(ref _next) - 1 is long cell
                && cell < _cells
            )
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
