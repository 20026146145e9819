using System.Runtime.CompilerServices;
using Kinetic.Simd.Factors;
using Kinetic.Simd.Registers;

namespace Kinetic.Solvers.Parts;

/// <summary>
/// What Shakhov multiplies the Maxwellian by: c + l·ξ + e·|ξ|² + (d·ξ)·|ξ|², fitted on the grid to add heat flux and
/// nothing that collisions keep. It is Σᵢ Own(ξᵢ) + Σᵢ≠ⱼ Slope(ξᵢ)·Square(ξⱼ).
/// </summary>
internal readonly record struct ShakhovCubic(Cubic Own, Cubic Slope)
{
    // On too few nodes the cubic is huge, and its round-off would spoil what collisions keep.
    private const double LargestCoefficient = 1e3;

    // A variance of ξ below this is that of an axis of one node.
    private const double Flat = 1e-20;

    public static Cubic Square => new(0, 0, 1, 0);

    /// <summary>False if the grid cannot hold the heat flux.</summary>
    /// <remarks>
    /// The axes are independent under the Maxwellian, and the mean of ξ is 0. So the covariances of ξᵢ, |ξ|² and
    /// hᵢ = ξᵢ·|ξ|² are short products of each axis's moments, and the first two kinds can be eliminated by hand.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public static bool TryFit(GaussianFactors maxwellian, in Departure cell, out ShakhovCubic cubic)
    {
        Span<Triple> m = stackalloc Triple[7];
        maxwellian.SumCentralPowers(m);
        Triple isWide = new(m[2].X > Flat ? 1 : 0, m[2].Y > Flat ? 1 : 0, m[2].Z > Flat ? 1 : 0);
        Triple perVariance = isWide / (m[2] + (1 - isWide));
        double energy = m[2].Sum;
        Triple otherEnergy = energy - m[2];
        Triple ownSpread = m[4] - (m[2] * m[2]);
        Triple otherSpread = ownSpread.Sum - ownSpread;

        // The parts of hᵢ and of |ξ|² that lie along ξᵢ.
        Triple heatAlong = (m[4] + (m[2] * otherEnergy)) * perVariance;
        Triple energyAlong = m[3] * perVariance;

        // The covariances of what is left. That of hᵢ and hⱼ is diagonal + m₃·m₃ᵀ.
        double energySpread = (ownSpread - (m[3] * energyAlong)).Sum;
        Triple mixed = m[5] + (m[3] * ((2 * otherEnergy) - energy - heatAlong));
        Triple diagonal =
            m[6]
            + (2 * ((m[4] * otherEnergy) - (m[3] * m[3])))
            + (m[2] * (otherSpread + (otherEnergy * otherEnergy) - (heatAlong * heatAlong)))
            + (1 - isWide);

        double scale = maxwellian.Scale;
        Triple wanted = cell.Kept * isWide * ((Departure.HeatOf(cell.Moments) * (1 / (scale * scale * scale))) - m[3]);
        Triple d = Solve(diagonal, m[3], mixed, energySpread, wanted);
        double e = -(mixed * d).Sum / energySpread;
        Triple l = -((d * heatAlong) + (e * energyAlong));
        double c = -((d * m[3]).Sum + (e * energy));
        cubic = new ShakhovCubic(new Cubic(new(1 + c, 0, 0), l, e, d), new Cubic(0, d, 0, 0));

        double variance = energy / 3;
        double spread = Math.Sqrt(variance);
        double size = (Triple.Abs(l).Sum + (Triple.Abs(d).Sum * variance)) * spread;
        return size + Math.Abs(c) + (Math.Abs(e) * variance) < LargestCoefficient;
    }

    // Solves (diagonal + a·aᵀ − b·bᵀ/pivot)·x = right, by Cramer's rule.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Triple Solve(Triple diagonal, Triple a, Triple b, double pivot, Triple right)
    {
        Triple scaled = b * (1 / pivot);
        Triple first = new Triple(diagonal.X, 0, 0) + (a.X * a) - (b.X * scaled);
        Triple second = new Triple(0, diagonal.Y, 0) + (a.Y * a) - (b.Y * scaled);
        Triple third = new Triple(0, 0, diagonal.Z) + (a.Z * a) - (b.Z * scaled);
        Triple cofactors = Cross(second, third);
        Triple sum = (right.X * cofactors) + (right.Y * Cross(third, first)) + (right.Z * Cross(first, second));
        return sum * (1 / (first * cofactors).Sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Triple Cross(Triple a, Triple b) =>
        new((a.Y * b.Z) - (a.Z * b.Y), (a.Z * b.X) - (a.X * b.Z), (a.X * b.Y) - (a.Y * b.X));
}
