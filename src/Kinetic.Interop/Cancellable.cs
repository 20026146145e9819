using System.Diagnostics.CodeAnalysis;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Interop;

/// <summary>A handle that makes one long call at a time, which another thread may stop.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A source with no timer and no wait handle holds nothing.")]
internal abstract class Cancellable
{
    private volatile CancellationTokenSource _source = new();
    private int _users;

    public void Cancel() => _source.Cancel();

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

/// <summary>One of the library's objects, as such a handle.</summary>
internal sealed class Cancellable<T>(T value) : Cancellable
{
    public T Value => value;
}
