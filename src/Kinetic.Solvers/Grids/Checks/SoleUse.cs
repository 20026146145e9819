using System.Diagnostics.CodeAnalysis;

namespace Kinetic.Solvers.Grids.Checks;

/// <summary>Turns two threads inside one object, which would silently mix their results, into an exception.</summary>
internal readonly ref struct SoleUse
{
    private readonly ref int _users;

    public SoleUse(ref int users)
    {
        if (Interlocked.Exchange(ref users, 1) != 0)
        {
            Throw();
        }

        _users = ref users;
    }

    /// <summary>For a member that only reads.</summary>
    public static void RequireIdle(ref int users)
    {
        if (Volatile.Read(ref users) != 0)
        {
            Throw();
        }
    }

    public void Dispose() => Volatile.Write(ref _users, 0);

    [DoesNotReturn]
    private static void Throw() =>
        throw new InvalidOperationException("Two threads are using this object at once. Give each thread its own.");
}
