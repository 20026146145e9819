using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Registers;

namespace Kinetic.Native.BuiltIn;

/// <summary>
/// Symmetric eigenvalues and vectors: reflect to tridiagonal form, then QR steps with Wilkinson's shift.
/// </summary>
internal static unsafe class SymmetricEigen<T>
    where T : unmanaged, ILanes<T>
{
    private const double Epsilon = 1.1e-16;
    private const int StepsPerValue = 30;

    /// <summary>Replaces a by its eigenvectors, in no order. <paramref name="work"/> holds 3n values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool Decompose(double* a, int n, nint stride, double* values, double* work)
    {
        double* offDiagonal = work;
        double* taus = work + n;
        double scale = MirrorAndNormalise(a, n, stride);
        Tridiagonalise(a, n, stride, values, offDiagonal, taus, work + (2 * n));
        FormBasis(a, n, stride, taus);

        for (int high = n - 1, budget = StepsPerValue * n; high > 0; )
        {
            int low = high;
            while (low > 0 && !IsNegligible(offDiagonal[low - 1], values[low - 1], values[low]))
            {
                low--;
            }

            if (low == high)
            {
                high--;
            }
            else if (budget-- > 0)
            {
                ChaseBulge(values, offDiagonal, low, high, a, n, stride);
            }
            else
            {
                return false;
            }
        }

        Level1<T>.Scale(scale, values, n);
        return true;
    }

    // The entries have unit size, so the reduction has made such errors already. Between larger values, a shift could
    // not resolve anything smaller.
    private static bool IsNegligible(double coupling, double before, double after) =>
        Math.Abs(coupling) <= Epsilon * Math.Max(1, 2 * (Math.Abs(before) + Math.Abs(after)));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double MirrorAndNormalise(double* a, int n, nint stride)
    {
        double largest = 0;
        for (int j = 0; j < n; j++)
        {
            for (int i = j; i < n; i++)
            {
                double value = a[j + (i * stride)] = a[i + (j * stride)];
                largest = double.MaxNative(largest, Math.Abs(value));
            }
        }

        double scale = largest > 1e-300 ? Math.ScaleB(1, Math.ILogB(largest)) : 1e-300;
        for (int j = 0; j < n; j++)
        {
            Level1<T>.Scale(1 / scale, a + (j * stride), n);
        }

        return scale;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Tridiagonalise(
        double* a,
        int n,
        nint stride,
        double* diagonal,
        double* offDiagonal,
        double* taus,
        double* w
    )
    {
        for (int j = 0; j < n - 1; j++)
        {
            int length = n - j - 1;
            double* v = a + j + 1 + (j * stride);
            double* rest = v + stride;
            double tau = taus[j] = Householder<T>.Make(v, length);
            diagonal[j] = v[-1];
            offDiagonal[j] = v[0];
            v[0] = 1;

            // Reflecting both sides is the update rest −= v·wᵀ + w·vᵀ.
            for (int k = 0; k < length; k++)
            {
                w[k] = tau * Level1<T>.Dot(rest + (k * stride), v, length);
            }

            Level1<T>.AddScaled(-0.5 * tau * Level1<T>.Dot(w, v, length), v, w, length);
            new MatrixProduct(length, length, 2, v, (nint)(w - v), w, (nint)(v - w), 1, rest, stride, sign: -1).Run(
                T.Count
            );
        }

        diagonal[n - 1] = a[(n - 1) * (stride + 1)];
    }

    // The reflectors start one row below the diagonal. Moved one column right, they are the QR form of the trailing
    // block.
    private static void FormBasis(double* a, int n, nint stride, double* taus)
    {
        for (int j = n - 1; j > 0; j--)
        {
            new Span<double>(a + ((j - 1) * stride), n).CopyTo(new Span<double>(a + (j * stride), n));
            a[j * stride] = 0;
        }

        new Span<double>(a, n).Clear();
        a[0] = 1;
        Householder<T>.FormQ(a + 1 + stride, n - 1, n - 1, stride, taus);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ChaseBulge(double* d, double* e, int low, int high, double* vectors, int n, nint stride)
    {
        double gap = 0.5 * (d[high - 1] - d[high]);
        double square = e[high - 1] * e[high - 1];
        double shift = d[high] - (square / (gap + Math.CopySign(Math.Sqrt((gap * gap) + square), gap)));
        double x = d[low] - shift;
        double bulge = e[low];
        for (int k = low; k < high; k++)
        {
            double radius = Math.Sqrt((x * x) + (bulge * bulge));
            (double c, double s) = radius > 1e-150 ? (x / radius, -bulge / radius) : (1, 0);
            if (k > low)
            {
                e[k - 1] = radius;
            }

            double mixed = (s * (d[k] - d[k + 1])) + (2 * c * e[k]);
            d[k] -= s * mixed;
            d[k + 1] += s * mixed;
            x = e[k] = (c * mixed) - e[k];
            if (k + 1 < high)
            {
                bulge = -s * e[k + 1];
                e[k + 1] *= c;
            }

            Level1<T>.Rotate(c, s, vectors + (k * stride), vectors + ((k + 1) * stride), n);
        }
    }
}
