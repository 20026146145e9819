using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Registers;

namespace Kinetic.Native.BuiltIn;

/// <summary>
/// Reflectors I − τ·v·vᵀ with v₀ = 1, stored as LAPACK stores them, and the QR factorisation made of them.
/// </summary>
/// <remarks>Squares are not rescaled, so the largest entries must lie between about 1e-140 and 1e140.</remarks>
internal static unsafe class Householder<T>
    where T : unmanaged, ILanes<T>
{
    private const double NegligibleSquare = 1e-290;

    /// <summary>Turns x into (β, v₁, v₂, …), where the reflector maps x to (β, 0, 0, …). Returns τ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Make(double* x, int length)
    {
        double head = x[0];
        double tail = Level1<T>.Dot(x + 1, x + 1, length - 1);
        if (tail < NegligibleSquare)
        {
            return 0;
        }

        double beta = -Math.CopySign(Math.Sqrt((head * head) + tail), head);
        Level1<T>.Scale(1 / (head - beta), x + 1, length - 1);
        x[0] = beta;
        return (beta - head) / beta;
    }

    public static void Factor(double* a, int rows, int columns, nint stride, double* taus)
    {
        for (int j = 0; j < columns; j++)
        {
            double* v = a + j + (j * stride);
            taus[j] = Make(v, rows - j);
            Reflect(v, taus[j], rows - j, v + stride, columns - j - 1, stride);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void FormQ(double* a, int rows, int columns, nint stride, double* taus)
    {
        for (int j = columns - 1; j >= 0; j--)
        {
            double* v = a + j + (j * stride);
            Reflect(v, taus[j], rows - j, v + stride, columns - j - 1, stride);
            Level1<T>.Scale(-taus[j], v + 1, rows - j - 1);
            v[0] = 1 - taus[j];
            new Span<double>(v - j, j).Clear();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Reflect(double* v, double tau, int length, double* target, int columns, nint stride)
    {
        double stored = v[0];
        v[0] = 1;
        for (int k = 0; k < columns; k++, target += stride)
        {
            Level1<T>.AddScaled(-tau * Level1<T>.Dot(v, target, length), v, target, length);
        }

        v[0] = stored;
    }
}
