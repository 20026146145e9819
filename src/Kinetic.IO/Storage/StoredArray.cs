namespace Kinetic.IO.Storage;

/// <summary>Evenly spaced indices along one dimension of an array.</summary>
/// <param name="Start">The first.</param>
/// <param name="Count">How many.</param>
/// <param name="Step">From one to the next.</param>
/// <param name="To">How far apart their values go in the destination.</param>
internal readonly record struct Run(long Start, int Count, long Step, int To);

/// <summary>An array of numbers in a file, of which any thread may read any box.</summary>
internal abstract class StoredArray(long[] shape, NumberType type)
{
    /// <summary>As NumPy would show it.</summary>
    public long[] Shape => shape;

    public NumberType Type => type;

    /// <summary>Whether parts of it were never written.</summary>
    public virtual bool HasGaps => false;

    /// <summary>The distance between neighbours along each dimension, with the last dimension fastest.</summary>
    public static long[] StridesOf(ReadOnlySpan<long> shape, long unit)
    {
        long[] strides = new long[shape.Length];
        for (int i = shape.Length - 1; i >= 0; i--)
        {
            strides[i] = unit;
            unit = checked(unit * shape[i]);
        }

        return strides;
    }

    /// <summary>The number of values, as a double so that a damaged shape cannot overflow it.</summary>
    public static double SizeOf(IEnumerable<long> shape) => shape.Aggregate(1.0, (product, length) => product * length);

    /// <summary>Reads a run along each dimension.</summary>
    public abstract void Read(Run[] runs, Span<double> values);

    /// <summary>All the numbers of a short array, with the last dimension fastest.</summary>
    public double[] ReadAll()
    {
        double[] values = new double[(int)SizeOf(shape)];
        Read(Piece.Around(0, shape, values.Length).Runs, values);
        return values;
    }

    /// <summary>Whether reading one index of each of some dimensions costs about as much as reading several.</summary>
    public abstract bool Interleaves(Func<int, bool> isChosen);

    /// <summary>Sets the values that <see cref="Read"/> would.</summary>
    protected static void Fill(Run[] runs, double value, Span<double> values) =>
        Loop.Copy(
            BitConverter.GetBytes(value),
            NumberType.Float64,
            runs.Select(run => new Loop(run.Count, 0, run.To)),
            values
        );
}
