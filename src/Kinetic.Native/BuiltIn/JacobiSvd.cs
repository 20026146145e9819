using System.Runtime.CompilerServices;
using Kinetic.Native.Backends;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Registers;

namespace Kinetic.Native.BuiltIn;

/// <summary>The one-sided Jacobi SVD: rotate pairs of columns until all are orthogonal.</summary>
/// <remarks>Squares are not rescaled, so the largest entries must lie between about 1e-60 and 1e60.</remarks>
internal static unsafe class JacobiSvd<T>
    where T : unmanaged, ILanes<T>
{
    private const double Epsilon = 2.2e-16;
    private const int MostSweeps = 60;

    /// <summary>Replaces a by U. The singular values are in no order.</summary>
    public static bool Decompose(Matrix a, Span<double> values, Matrix v)
    {
        for (int j = 0; j < v.Columns; j++)
        {
            v.Column(j).Clear();
            v[j, j] = 1;
        }

        fixed (
            double* left = a,
                right = v,
                squares = values
        )
        {
            int sweeps = 0;
            while (Sweep(left, a.Rows, a.Columns, a.Stride, right, v.Stride, squares))
            {
                if (++sweeps == MostSweeps)
                {
                    return false;
                }
            }

            double noise = Noise(squares, a.Columns);
            for (int j = 0; j < a.Columns; j++)
            {
                bool isNoise = squares[j] <= noise;
                values[j] = Math.Sqrt(squares[j]);
                Level1<T>.Scale(isNoise ? 0 : 1 / values[j], left + (j * (nint)a.Stride), a.Rows);
            }
        }

        return true;
    }

    /// <summary>The squared length below which a column is only round-off from the others.</summary>
    private static double Noise(double* squares, int columns)
    {
        double total = 0;
        for (int j = 0; j < columns; j++)
        {
            total += squares[j];
        }

        return total * Epsilon * Epsilon / columns;
    }

    /// <summary>Visits every pair once; false if none needed a rotation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Sweep(double* a, int rows, int columns, nint stride, double* v, nint vStride, double* squares)
    {
        for (int j = 0; j < columns; j++)
        {
            squares[j] = Level1<T>.Dot(a + (j * stride), a + (j * stride), rows);
        }

        double noise = Noise(squares, columns);
        double tolerance = rows * Epsilon * Epsilon;
        bool rotated = false;
        for (int p = 0; p < columns; p++)
        {
            for (int q = p + 1; q < columns && squares[p] > noise; q++)
            {
                double* first = a + (p * stride);
                double* second = a + (q * stride);
                double dot = squares[q] > noise ? Level1<T>.Dot(first, second, rows) : 0;
                if (dot * dot <= tolerance * squares[p] * Math.Abs(squares[q]))
                {
                    continue;
                }

                double gap = 0.5 * (squares[q] - squares[p]);
                double tangent = dot / (gap + Math.CopySign(Math.Sqrt((gap * gap) + (dot * dot)), gap));
                double c = 1 / Math.Sqrt(1 + (tangent * tangent));
                double s = c * tangent;
                Level1<T>.Rotate(c, s, first, second, rows);
                Level1<T>.Rotate(c, s, v + (p * vStride), v + (q * vStride), columns);
                squares[p] -= tangent * dot;
                squares[q] += tangent * dot;
                rotated = true;
            }
        }

        return rotated;
    }
}
