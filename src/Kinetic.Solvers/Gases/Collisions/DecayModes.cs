using System.Runtime.CompilerServices;

namespace Kinetic.Solvers.Gases.Collisions;

/// <summary>
/// The modes of w_a·dx_a/dt = Σ c_ab·(x_b − x_a), for a few unknowns. Jacobi's rotations find even the tiny parts of a
/// shape accurately, which a trace of a species needs. Two species take one rotation.
/// </summary>
internal sealed class DecayModes(int count)
{
    // The rotations converge quadratically, so this costs at most one sweep more than round-off would.
    private const double Negligible = 1e-30;
    private const int MostSweeps = 30;

    private readonly double[,] _matrix = new double[count, count];

    /// <summary>w, which the caller writes.</summary>
    public double[] Weights { get; } = new double[count];

    /// <summary>c, which the caller writes. It is symmetric, with a diagonal of 0.</summary>
    public double[,] Couplings { get; } = new double[count, count];

    /// <summary>One of them is exactly 0: that of the weighted mean.</summary>
    public double[] Rates { get; } = new double[count];

    /// <summary>A column for each mode. They are orthonormal under the weights.</summary>
    public double[,] Shapes { get; } = new double[count, count];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Find()
    {
        double trace = 0;
        for (int a = 0; a < count; a++)
        {
            double sum = 0;
            for (int b = 0; b < count; b++)
            {
                sum += Couplings[a, b];
                _matrix[a, b] = -Couplings[a, b] / Math.Sqrt(Weights[a] * Weights[b]);
                Shapes[a, b] = a == b ? 1 / Math.Sqrt(Weights[a]) : 0;
            }

            trace += _matrix[a, a] = sum / Weights[a];
        }

        for (int sweep = 0; sweep < MostSweeps && Sweep(Negligible * trace); sweep++) { }

        int slowest = 0;
        for (int i = 0; i < count; i++)
        {
            Rates[i] = _matrix[i, i];
            slowest = Rates[i] < Rates[slowest] ? i : slowest;
        }

        Rates[slowest] = 0;
    }

    private bool Sweep(double negligible)
    {
        bool hasRotated = false;
        for (int p = 0; p < count; p++)
        {
            for (int q = p + 1; q < count; q++)
            {
                if (Math.Abs(_matrix[p, q]) > negligible)
                {
                    Rotate(p, q);
                    hasRotated = true;
                }
            }
        }

        return hasRotated;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Rotate(int p, int q)
    {
        double[,] m = _matrix;
        double ratio = (m[q, q] - m[p, p]) / (2 * m[p, q]);
        double tangent = Math.CopySign(1, ratio) / (Math.Abs(ratio) + Math.Sqrt((ratio * ratio) + 1));
        double cosine = 1 / Math.Sqrt((tangent * tangent) + 1);
        (double, double) Turned(double x, double y) => (cosine * (x - (tangent * y)), cosine * (y + (tangent * x)));

        m[p, p] -= tangent * m[p, q];
        m[q, q] += tangent * m[p, q];
        m[p, q] = m[q, p] = 0;
        for (int r = 0; r < count; r++)
        {
            (Shapes[r, p], Shapes[r, q]) = Turned(Shapes[r, p], Shapes[r, q]);
            if (r != p && r != q)
            {
                (m[p, r], m[q, r]) = (m[r, p], m[r, q]) = Turned(m[r, p], m[r, q]);
            }
        }
    }
}
