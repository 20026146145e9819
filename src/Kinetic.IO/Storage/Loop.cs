using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Kinetic.IO.Storage;

/// <summary>One dimension of a copy from stored numbers to doubles.</summary>
/// <param name="Count">The number of steps.</param>
/// <param name="From">The bytes that a step moves in the source.</param>
/// <param name="To">The values that it moves in the destination.</param>
internal readonly record struct Loop(int Count, long From, int To)
{
    public static void Copy(ReadOnlySpan<byte> source, NumberType type, IEnumerable<Loop> loops, Span<double> values)
    {
        // Innermost the destination's fastest loop, then the source's, so that a transposition reuses cache lines.
        List<Loop> nest = [.. loops.Where(loop => loop.Count > 1).OrderByDescending(loop => loop.From)];
        Loop innermost = nest.Count > 0 ? nest.MinBy(loop => loop.To) : new Loop(1, 0, 0);
        nest.Remove(innermost);
        nest.Add(innermost);
        Copy(source, type, CollectionsMarshal.AsSpan(nest), values);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Copy(ReadOnlySpan<byte> source, NumberType type, ReadOnlySpan<Loop> nest, Span<double> values)
    {
        if (nest.Length == 1)
        {
            type.Decode(source, nest[0], values);
            return;
        }

        for (int i = 0; i < nest[0].Count; i++)
        {
            Copy(source[(int)(i * nest[0].From)..], type, nest[1..], values[(i * nest[0].To)..]);
        }
    }
}
