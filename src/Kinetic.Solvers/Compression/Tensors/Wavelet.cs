using System.Runtime.CompilerServices;
using Kinetic.Native.Backends;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Compression.Tensors;

/// <summary>
/// The 9/7 wavelet of Cohen, Daubechies and Feauveau, by lifting, with mirrored ends. Its functions run from the coarsest
/// to the finest, and each has a norm of 1. As a factor it suits filaments, and costs no bytes.
/// </summary>
internal static class Wavelet
{
    private const int ShortestSplit = 5;

    // From Daubechies and Sweldens, "Factoring wavelet transforms into lifting steps". The first lifts the odd values.
    private static ReadOnlySpan<double> Lifts =>
        [-1.586134342059924, -0.052980118572961, 0.882911075530934, 0.443506852043971];

    /// <summary>Writes the first functions, one to a column.</summary>
    public static void Fill(Matrix factor)
    {
        for (int column = 0; column < factor.Columns; column++)
        {
            Span<double> function = factor.Column(column);
            Fields.Scale(function, 1 / Synthesise(column, function), function);
        }
    }

    /// <summary>Replaces each column by its coefficients.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Analyse(Matrix columns)
    {
        Span<double> work = stackalloc double[columns.Rows];
        for (int column = 0; column < columns.Columns; column++)
        {
            Split(columns.Column(column), work);
        }

        for (int row = 0; row < columns.Rows; row++)
        {
            double norm = Synthesise(row, work);
            for (int column = 0; column < columns.Columns; column++)
            {
                columns[row, column] *= norm;
            }
        }
    }

    /// <summary>Writes a function as the lifting leaves it, and returns its norm.</summary>
    private static double Synthesise(int number, Span<double> function)
    {
        function.Clear();
        Join(function, number);
        return Math.Sqrt(ShortVector.Dot(function, function));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Split(Span<double> values, Span<double> work)
    {
        for (; values.Length >= ShortestSplit; values = values[..((values.Length + 1) / 2)])
        {
            values.CopyTo(work);
            for (int step = 0; step < Lifts.Length; step++)
            {
                Lift(work[..values.Length], 0, values.Length, step, Lifts[step]);
            }

            for (int i = 0; i < values.Length; i++)
            {
                values[PlaceOf(i, values.Length)] = work[i];
            }
        }
    }

    /// <summary>Undoes the splits of a lone coefficient of 1, among zeros. Returns the span that its function reaches.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int First, int End) Join(Span<double> values, int number)
    {
        if (values.Length < ShortestSplit)
        {
            values[number] = 1;
            return (number, number + 1);
        }

        int half = (values.Length + 1) / 2;
        int first = (2 * (number - half)) + 1;
        int last = first;
        if (number >= half)
        {
            values[first] = 1;
        }
        else
        {
            (int coarseFirst, int coarseEnd) = Join(values[..half], number);
            for (int i = coarseEnd - 1; i >= Math.Max(coarseFirst, 1); i--)
            {
                (values[2 * i], values[i]) = (values[i], 0);
            }

            (first, last) = (2 * coarseFirst, 2 * (coarseEnd - 1));
        }

        // Each lift reaches one place further.
        first = Math.Max(first - Lifts.Length, 0);
        int end = Math.Min(last + Lifts.Length + 1, values.Length);
        for (int step = Lifts.Length - 1; step >= 0; step--)
        {
            Lift(values, first, end, step, -Lifts[step]);
        }

        return (first, end);
    }

    // The even values come first.
    private static int PlaceOf(int i, int length) => (i / 2) + (i % 2 * ((length + 1) / 2));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Lift(Span<double> values, int first, int end, int step, double weight)
    {
        for (int i = first + ((first + step + 1) % 2); i < end; i += 2)
        {
            values[i] += weight * (values[Math.Abs(i - 1)] + values[i + 1 < values.Length ? i + 1 : i - 1]);
        }
    }
}
