using System.Runtime.CompilerServices;

namespace Kinetic.Simd.Kernels;

/// <summary>Rows of a caller's memory that other threads may use, which a span does not allow. See <see cref="Pinning"/>.</summary>
internal readonly unsafe struct PinnedRows<T>(T* first, int width, nint pitch)
    where T : unmanaged
{
    public int Width => width;

    public Span<T> this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(first + (row * pitch), width);
    }

    /// <summary>The same rows, numbered from another first.</summary>
    public PinnedRows<T> NumberedFrom(int number) => new(first - (number * pitch), width, pitch);

    /// <summary>Whether some of the first rows share memory with some of another array's.</summary>
    /// <param name="other">The other array.</param>
    /// <param name="rows">How many each has.</param>
    /// <param name="exceptOwn">Whether a row may share memory with the other's row of the same number.</param>
    public bool Overlaps(PinnedRows<T> other, int rows, bool exceptOwn = false)
    {
        bool mayMeet = width > 0 && other.Width > 0 && Start(0) < other.End(rows - 1) && other.Start(0) < End(rows - 1);
        for (int i = 0, j = 0; mayMeet && i < rows && j < rows; )
        {
            if (Start(i) < other.End(j) && other.Start(j) < End(i) && !(exceptOwn && i == j))
            {
                return true;
            }

            (i, j) = End(i) <= other.End(j) ? (i + 1, j) : (i, j + 1);
        }

        return false;
    }

    private T* Start(int row) => first + (row * pitch);

    private T* End(int row) => Start(row) + width;
}

/// <summary>Rows that are not pinned yet.</summary>
/// <param name="first">The first row.</param>
/// <param name="pitch">The values from one row to the next. With 0, all rows are the first.</param>
internal readonly ref struct LooseRows<T>(ReadOnlySpan<T> first, nint pitch)
    where T : unmanaged
{
    public ReadOnlySpan<T> First { get; } = first;

    public nint Pitch => pitch;

    /// <summary>From the first two rows.</summary>
    public static LooseRows<T> Through(ReadOnlySpan<T> first, ReadOnlySpan<T> second) =>
        new(first, first.IsEmpty ? 0 : Unsafe.ByteOffset(in first[0], in second[0]) / Unsafe.SizeOf<T>());
}

/// <summary>Work on up to eight arrays of doubles and one of results, each with a row for every item.</summary>
internal interface IRowWork<TResult>
    where TResult : unmanaged
{
    void Run(ReadOnlySpan<PinnedRows<double>> arrays, PinnedRows<TResult> results);
}

internal static unsafe class Pinning
{
    /// <summary>Keeps the rows in place for as long as the work runs.</summary>
    public static void Run<TWork, TResult>(
        TWork work,
        Span<TResult> results,
        LooseRows<double> a,
        LooseRows<double> b,
        LooseRows<double> c = default,
        LooseRows<double> d = default,
        LooseRows<double> e = default,
        LooseRows<double> f = default,
        LooseRows<double> g = default,
        LooseRows<double> h = default
    )
        where TWork : IRowWork<TResult>
        where TResult : unmanaged
    {
        fixed (
            double* first = a.First,
                second = b.First,
                third = c.First,
                fourth = d.First,
                fifth = e.First,
                sixth = f.First,
                seventh = g.First,
                eighth = h.First
        )
        fixed (TResult* outcomes = results)
        {
            work.Run(
                [
                    Pinned(first, a),
                    Pinned(second, b),
                    Pinned(third, c),
                    Pinned(fourth, d),
                    Pinned(fifth, e),
                    Pinned(sixth, f),
                    Pinned(seventh, g),
                    Pinned(eighth, h),
                ],
                new PinnedRows<TResult>(outcomes, 1, 1)
            );
        }
    }

    private static PinnedRows<double> Pinned(double* first, LooseRows<double> rows) =>
        new(first, rows.First.Length, rows.Pitch);
}
