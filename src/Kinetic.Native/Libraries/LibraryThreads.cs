namespace Kinetic.Native.Libraries;

/// <summary>
/// Holds a library to one thread for the length of a call, then puts back the host's setting. The solvers are
/// parallel over cells, so a threaded library would oversubscribe the cores and make results depend on their number.
/// </summary>
internal sealed unsafe class LibraryThreads(LapackSymbols symbols)
{
    // OpenBLAS has one setting for the whole process, so the first call in lowers it and the last one out restores it.
    private static readonly Lock Gate = new();
    private static int _callers;
    private static int _hostThreads;

    private readonly delegate* unmanaged<int, int> _setMklLocal = (delegate* unmanaged<int, int>)
        symbols.Find("MKL_Set_Num_Threads_Local");
    private readonly delegate* unmanaged<int> _getOpenBlas = (delegate* unmanaged<int>)
        symbols.Find("openblas_get_num_threads");
    private readonly delegate* unmanaged<int, void> _setOpenBlas = (delegate* unmanaged<int, void>)
        symbols.Find("openblas_set_num_threads");

    private bool IsOpenBlas => _setMklLocal is null && _getOpenBlas is not null && _setOpenBlas is not null;

    public Scope UseOne()
    {
        if (IsOpenBlas)
        {
            lock (Gate)
            {
                if (_callers++ == 0 && (_hostThreads = _getOpenBlas()) != 1)
                {
                    _setOpenBlas(1);
                }
            }
        }

        return new Scope(this, _setMklLocal is null ? 0 : _setMklLocal(1));
    }

    private void Restore(int mklThreads)
    {
        if (IsOpenBlas)
        {
            lock (Gate)
            {
                if (--_callers == 0 && _hostThreads != 1)
                {
                    _setOpenBlas(_hostThreads);
                }
            }
        }
        else if (_setMklLocal is not null)
        {
            _ = _setMklLocal(mklThreads);
        }
    }

    public readonly ref struct Scope(LibraryThreads owner, int mklThreads)
    {
        public void Dispose() => owner.Restore(mklThreads);
    }
}
