namespace Kinetic.IO.Storage;

/// <summary>A box of an array whose values are consecutive when the last dimension is fastest.</summary>
/// <param name="First">The number of its first value.</param>
/// <param name="Length">How many it has.</param>
/// <param name="Runs">The box, with its values in that order.</param>
internal sealed record Piece(long First, int Length, Run[] Runs)
{
    /// <summary>The piece that holds a value, when an array is cut into pieces of at most some length.</summary>
    public static Piece Around(long index, long[] shape, int most)
    {
        long[] strides = StoredArray.StridesOf(shape, 1);
        Run[] runs = new Run[shape.Length];
        long first = 0;
        int length = 1;
        for (int i = shape.Length - 1; i >= 0; i--)
        {
            long width = length == strides[i] ? Math.Clamp(most / length, 1, shape[i]) : 1;
            long start = index / strides[i] % shape[i] / width * width;
            runs[i] = new Run(start, (int)Math.Min(width, shape[i] - start), 1, length);
            first += start * strides[i];
            length *= runs[i].Count;
        }

        return new Piece(first, length, runs);
    }

    public static IEnumerable<Piece> Of(long[] shape, int most)
    {
        long total = shape.Aggregate(1L, (product, length) => product * length);
        for (long done = 0; done < total; )
        {
            Piece piece = Around(done, shape, most);
            done += piece.Length;
            yield return piece;
        }
    }
}
