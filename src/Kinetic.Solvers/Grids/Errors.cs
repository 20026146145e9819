using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers;

/// <summary>Distances from a known truth. The moment error is <see cref="MomentCalculator.MomentError"/>.</summary>
public static class Errors
{
    /// <summary>‖f − truth‖₂ / ‖truth‖₂ over the nodes, in any units. It is 0 when both are zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double RelativeL2(ReadOnlySpan<double> f, ReadOnlySpan<double> truth)
    {
        Guard.Length(f, truth.Length, "as many as the truth");
        double scale = Fields.Normaliser(Fields.Survey(truth).Peak);
        ReadOnlySpan<Vector<double>> wide = MemoryMarshal.Cast<double, Vector<double>>(f);
        ReadOnlySpan<Vector<double>> wideTruth = MemoryMarshal.Cast<double, Vector<double>>(truth);
        Vector<double> misses = default,
            sizes = default;
        for (int i = 0; i < wide.Length; i++)
        {
            Vector<double> value = wideTruth[i] * scale;
            Vector<double> difference = (wide[i] * scale) - value;
            misses += difference * difference;
            sizes += value * value;
        }

        double miss = Vector.Sum(misses);
        double size = Vector.Sum(sizes);
        for (int i = wide.Length * Vector<double>.Count; i < f.Length; i++)
        {
            double value = truth[i] * scale;
            double difference = (f[i] * scale) - value;
            miss += difference * difference;
            size += value * value;
        }

        return miss == 0 ? 0 : Math.Sqrt(miss / size);
    }

    /// <summary>Σ |predicted − truth| over some moments, and that divided by Σ |truth|.</summary>
    public static (double Absolute, double Relative) NextMoments(
        ReadOnlySpan<double> predicted,
        ReadOnlySpan<double> truth
    )
    {
        Guard.Length(predicted, truth.Length, "as many as the truth");
        double miss = 0;
        double size = 0;
        for (int i = 0; i < truth.Length; i++)
        {
            miss += Math.Abs(predicted[i] - truth[i]);
            size += Math.Abs(truth[i]);
        }

        return (miss, miss == 0 ? 0 : miss / size);
    }
}
