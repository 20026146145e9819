using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Kinetic.Solvers;

namespace Kinetic.Interop;

/// <summary>
/// A handle is a number that is never used twice, so a stale or stray one is an error and not a crash. Its upper half
/// is the process's id, so the same goes for a parent's handle in a forked child.
/// </summary>
internal static unsafe class Handles
{
    private static readonly ConcurrentDictionary<nint, object> Objects = [];
    private static long _last = (long)Environment.ProcessId << 32;

    /// <summary>Makes an object and hands it out. After a failure the handle is null.</summary>
    public static int Create(nint* handle, Func<object> create) =>
        Boundary.Run(() =>
        {
            Boundary.At(handle) = 0;
            object created = create();
            nint number = (nint)Interlocked.Increment(ref _last);
            Objects[number] = created;
            *handle = number;
        });

    public static T Get<T>(nint handle, [CallerArgumentExpression(nameof(handle))] string name = "")
        where T : class =>
        Objects.TryGetValue(handle, out object? found) && found is T wanted
            ? wanted
            : throw new ArgumentException(
                found is VelocityPieces && typeof(T) == typeof(VelocityGrid)
                    ? $"The {name} is in pieces, but this function takes a whole grid. A flow has kinetic_pieces_flow_create."
                    : $"The {name} is {FaultOf(handle)}."
            );

    /// <summary>Pieces, or a whole grid as its one piece.</summary>
    public static VelocityPieces PiecesOf(nint handle, [CallerArgumentExpression(nameof(handle))] string name = "") =>
        Get<object>(handle, name) as VelocityPieces ?? new VelocityPieces(Get<VelocityGrid>(handle, name));

    [UnmanagedCallersOnly(EntryPoint = "kinetic_free")]
    public static int Free(nint handle) =>
        Boundary.Run(() =>
        {
            if (handle != 0 && Get<object>(handle) is IDisposable file)
            {
                file.Dispose();
            }

            Objects.TryRemove(handle, out _);
        });

    private static string FaultOf(long handle) =>
        handle == 0 ? "null"
        : handle >> 32 == Environment.ProcessId ? "released, or is no such handle"
        : "no such handle in this process. After a fork, make it again in the child, or spawn the child afresh";
}
