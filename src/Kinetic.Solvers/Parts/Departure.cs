using System.Runtime.CompilerServices;
using Kinetic.Simd.Registers;
using Kinetic.Solvers.Grids.Equilibria;

namespace Kinetic.Solvers.Parts;

/// <summary>A physical cell, its target's bulk, and the share of its stress or heat flux that the target is to have.</summary>
internal readonly ref struct Departure(ReadOnlySpan<double> moments, in Bulk bulk, double kept)
{
    public readonly ref readonly Bulk Bulk = ref bulk;

    /// <summary>The cell's on the whole grid, to order 3 if it has them.</summary>
    public ReadOnlySpan<double> Moments { get; } = moments;

    public double Kept { get; } = kept;

    /// <summary>A cell's mean of (v − u)·|v − u|², which is 2q/ρ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Triple HeatOf(ReadOnlySpan<double> moments)
    {
        ReadOnlySpan<double> m = moments[..20];
        Triple u = new Triple(m[1], m[2], m[3]) / m[0];
        Triple third = new(m[10] + m[13] + m[15], m[11] + m[16] + m[18], m[12] + m[17] + m[19]);
        Triple work =
            (u.X * new Triple(m[4], m[5], m[6]))
            + (u.Y * new Triple(m[5], m[7], m[8]))
            + (u.Z * new Triple(m[6], m[8], m[9]));
        return ((third - (2 * work) - (u * (m[4] + m[7] + m[9]))) * (1 / m[0])) + (2 * (u * u).Sum * u);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double SizeOfHeat(ReadOnlySpan<double> moments)
    {
        Triple heat = HeatOf(moments);
        return Math.Sqrt((heat * heat).Sum);
    }

    /// <summary>Lowers a share of some heat until a target's heat flux is at most ⅔·p·√T. Beyond that, its negative tails matter.</summary>
    public static double Capped(double kept, double heat, double temperature)
    {
        double most = 4 * temperature * Math.Sqrt(Math.Max(temperature, 0)) / 3;
        return Math.Abs(kept) * heat > most ? Math.CopySign(most / heat, kept) : kept;
    }
}
