namespace Kinetic.Native.Libraries;

/// <summary>
/// Holds a library to one thread for the length of a call, then puts back the host's setting. The solvers are parallel
/// over cells, so a threaded library would oversubscribe the cores and make results depend on their number.
/// </summary>
internal sealed unsafe class LibraryThreads
{
    // The pthread build of OpenBLAS has one setting for the whole process, so the first call in lowers it and the last
    // one out restores it.
    private static readonly Lock Gate = new();
    private static readonly Lock Turn = new();
    private static int _callers;
    private static int _hostThreads;

    private readonly Control _control;
    private readonly delegate* unmanaged<int, int> _exchange;
    private readonly delegate* unmanaged<int> _get;
    private readonly delegate* unmanaged<int, void> _set;

    public LibraryThreads(LapackSymbols symbols)
    {
        delegate* unmanaged<int> parallel = (delegate* unmanaged<int>)symbols.Find("openblas_get_parallel");
        int build = parallel is null ? -1 : parallel();
        _exchange = (delegate* unmanaged<int, int>)symbols.Find("MKL_Set_Num_Threads_Local");
        _get = (delegate* unmanaged<int>)symbols.Find("openblas_get_num_threads");
        _set = (delegate* unmanaged<int, void>)symbols.Find("openblas_set_num_threads");
        if (_exchange is not null)
        {
            _control = Control.Mkl;
        }
        else if (build == 0)
        {
            _control = Control.Turns;
        }
        else if (build == 2 && symbols.Find("omp_set_num_threads") != 0)
        {
            _control = Control.OpenMp;
            _get = (delegate* unmanaged<int>)symbols.Find("omp_get_max_threads");
            _set = (delegate* unmanaged<int, void>)symbols.Find("omp_set_num_threads");
        }
        else if (_get is not null && _set is not null)
        {
            _control = Control.Process;
        }
    }

    private enum Control
    {
        None,
        Mkl,
        Process,
        OpenMp,
        Turns,
    }

    /// <summary>
    /// False for the serial build of OpenBLAS, which gives wrong answers if two threads are in it. They take turns.
    /// </summary>
    public bool IsThreadSafe => _control != Control.Turns;

    public Scope UseOne()
    {
        int before = 0;
        switch (_control)
        {
            case Control.Mkl:
                before = _exchange(1);
                break;
            case Control.OpenMp:
                before = _get();
                _set(1);
                break;
            case Control.Turns:
                Turn.Enter();
                break;
            case Control.Process:
                lock (Gate)
                {
                    if (_callers++ == 0 && (_hostThreads = _get()) != 1)
                    {
                        _set(1);
                    }
                }
                break;
        }

        return new Scope(this, before);
    }

    private void Restore(int before)
    {
        switch (_control)
        {
            case Control.Mkl:
                _exchange(before);
                break;
            case Control.OpenMp:
                _set(before);
                break;
            case Control.Turns:
                Turn.Exit();
                break;
            case Control.Process:
                lock (Gate)
                {
                    if (--_callers == 0 && _hostThreads != 1)
                    {
                        _set(_hostThreads);
                    }
                }
                break;
        }
    }

    public readonly ref struct Scope(LibraryThreads owner, int before)
    {
        public void Dispose() => owner.Restore(before);
    }
}
