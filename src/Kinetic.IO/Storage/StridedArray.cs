using System.Buffers;

namespace Kinetic.IO.Storage;

internal delegate void ByteSource(long offset, Span<byte> bytes);

/// <summary>
/// Numbers at fixed distances from each other, as .npy, raw binary and plain netCDF and HDF5 have them.
/// </summary>
/// <param name="source">Where the bytes are.</param>
/// <param name="offset">The first number's.</param>
/// <param name="shape">The dimensions.</param>
/// <param name="strides">The bytes between neighbours along each.</param>
/// <param name="type">Of the numbers.</param>
internal sealed class StridedArray(ByteSource source, long offset, long[] shape, long[] strides, NumberType type)
    : StoredArray(shape, type)
{
    private const int MostBytes = 1 << 23;

    // Reading through a shorter gap is cheaper than another call to the system.
    private const int LongestGap = 4096;

    public override void Read(Run[] runs, Span<double> values)
    {
        long first = offset + runs.Select((run, i) => run.Start * strides[i]).Sum();
        IEnumerable<Loop> loops = runs.Select((run, i) => new Loop(run.Count, run.Step * strides[i], run.To));
        Read(first, [.. loops.Where(loop => loop.Count > 1).OrderByDescending(loop => loop.From)], values);
    }

    public override bool Interleaves(Func<int, bool> isChosen)
    {
        ILookup<bool, long> steps = Enumerable
            .Range(0, Shape.Length)
            .Where(i => Shape[i] > 1)
            .ToLookup(isChosen, i => strides[i]);
        return steps[true].Any(chosen => steps[false].Any(other => other > chosen));
    }

    private void Read(long first, Loop[] loops, Span<double> values)
    {
        long length = Type.Size;
        bool isDense = true;
        for (int i = loops.Length - 1; i >= 0; i--)
        {
            isDense &= loops[i].From - length <= LongestGap;
            length += (loops[i].Count - 1) * loops[i].From;
        }

        if (isDense && length <= MostBytes)
        {
            byte[] buffer = ArrayPool<byte>.Shared.Rent((int)length);
            source(first, buffer.AsSpan(0, (int)length));
            Loop.Copy(buffer, Type, loops, values);
            ArrayPool<byte>.Shared.Return(buffer);
            return;
        }

        Loop outer = loops[0];
        int piece = isDense ? (int)Math.Clamp(MostBytes / outer.From, 1, outer.Count - 1) : 1;
        for (int i = 0; i < outer.Count; i += piece)
        {
            int count = Math.Min(piece, outer.Count - i);
            Read(
                first + (i * outer.From),
                count > 1 ? [outer with { Count = count }, .. loops[1..]] : loops[1..],
                values[(i * outer.To)..]
            );
        }
    }
}
