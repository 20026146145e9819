using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Interop;

/// <summary>A handle that makes one long call at a time, which another thread may stop.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A source with no timer and no wait handle holds nothing.")]
internal abstract class Cancellable
{
    private volatile CancellationTokenSource _source = new();
    private int _users;

    [UnmanagedCallersOnly(EntryPoint = "kinetic_cancel")]
    public static int Cancel(nint handle) => Boundary.Run(() => Handles.Get<Cancellable>(handle)._source.Cancel());

    public SoleUse Begin(out CancellationToken cancellation)
    {
        SoleUse use = new(ref _users);
        if (_source.IsCancellationRequested)
        {
            _source = new CancellationTokenSource();
        }

        cancellation = _source.Token;
        return use;
    }
}

/// <summary>One of the library's batches, as such a handle.</summary>
internal sealed class Cancellable<T>(T value) : Cancellable
{
    public T Value => value;
}
