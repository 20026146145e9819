using System.Runtime.CompilerServices;

namespace Kinetic.Native.Backends;

/// <summary>The checks that the public factorisations make on what they are given.</summary>
internal static class Arguments
{
    private const int MostValues = 1 << 27;

    public static void RequireShape(int rows, int columns)
    {
        if (rows < 1 || columns < 1 || (long)rows * columns > MostValues)
        {
            throw new ArgumentException(
                $"A {rows} × {columns} matrix is out of range: it takes 1 to {MostValues} values."
            );
        }
    }

    public static void RequireLength(
        ReadOnlySpan<double> values,
        int length,
        [CallerArgumentExpression(nameof(values))] string? name = null
    )
    {
        if (values.Length != length)
        {
            throw new ArgumentException($"Expected {length} values, but got {values.Length}.", name);
        }
    }

    /// <summary>Returns the largest magnitude.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double RequireFinite(
        ReadOnlySpan<double> values,
        int length,
        [CallerArgumentExpression(nameof(values))] string? name = null
    )
    {
        RequireLength(values, length, name);
        double peak = 0;
        for (int i = 0; i < values.Length; i++)
        {
            if (!double.IsFinite(values[i]))
            {
                throw new ArgumentException($"Value {i} is not finite.", name);
            }

            peak = double.MaxNative(peak, Math.Abs(values[i]));
        }

        return peak;
    }
}
