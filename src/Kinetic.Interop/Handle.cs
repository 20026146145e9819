using System.Collections.Concurrent;
using Kinetic.Solvers;

namespace Kinetic.Interop;

/// <summary>
/// A handle is a number that is never used twice, so a stale or stray one is an error and not a crash. Its upper half
/// is the process's id, so the same goes for a parent's handle in a forked child.
/// </summary>
internal readonly struct Handle(nint number, string name)
{
    private static readonly ConcurrentDictionary<nint, object> Objects = [];
    private static long _last = (long)Environment.ProcessId << 32;

    public object Target => As<object>();

    public VelocityGrid Grid => As<VelocityGrid>();

    /// <summary>Pieces, or a whole grid as its one piece.</summary>
    public VelocityPieces Pieces => Target as VelocityPieces ?? new VelocityPieces(Grid);

    private string Fault =>
        number == 0 ? "null"
        : (long)number >> 32 == Environment.ProcessId ? "released, or is no such handle"
        : "no such handle in this process. After a fork, make it again in the child, or spawn the child afresh";

    public static nint Add(object created)
    {
        nint next = (nint)Interlocked.Increment(ref _last);
        Objects[next] = created;
        return next;
    }

    public T As<T>()
        where T : class =>
        Objects.TryGetValue(number, out object? found) && found is T wanted
            ? wanted
            : throw new ArgumentException(
                found is VelocityPieces && typeof(T) == typeof(VelocityGrid)
                    ? $"The {name} is in pieces, but this function takes a whole grid. A flow has kinetic_pieces_flow_create."
                    : $"The {name} is {Fault}."
            );

    public void Free()
    {
        if (number != 0 && Target is IDisposable file)
        {
            file.Dispose();
        }

        Objects.TryRemove(number, out _);
    }
}
