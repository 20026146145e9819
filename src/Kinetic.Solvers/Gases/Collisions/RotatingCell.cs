using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Registers;
using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Grids.Equilibria;
using Kinetic.Solvers.Parts;

namespace Kinetic.Solvers.Gases.Collisions;

/// <summary>
/// One thread's step of Rykov's rates, with one Maxwellian. Each departure from equilibrium decays at its own rate, so the
/// target keeps the share of it that leaves exactly that after the step.
/// </summary>
internal sealed class RotatingCell(VelocityPieces pieces, int order, RotationModel model)
{
    private const int Four = VelocityPieces.CarriedMoments;
    private const int Ten = 10;

    // Transport can leave a cold gas's rotational temperature so far below 0, as a share of the translational one.
    private const double Slack = 1e-3;

    private readonly RelaxingCell _gas = new(pieces, order, new ShakhovTarget(pieces, order));
    private readonly double[] _equilibrium = new double[pieces.Count * Ten];
    private readonly double[] _way = new double[pieces.CarriedCount];
    private int _users;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ClosureStatus Relax(Span<double> moments, Span<double> energy, double time)
    {
        using SoleUse use = new(ref _users);
        if (_gas.Read(moments) is ClosureStatus trivial)
        {
            return trivial;
        }

        Span<double> whole = stackalloc double[Four];
        pieces.AddUp(energy, whole);
        double density = _gas.Bulk.Density;
        double translational = _gas.Bulk.Energy / 3;
        double rotational = whole[0] / density;
        if (!(time >= 0 && ShortVector.IsFinite(energy)))
        {
            return ClosureStatus.Invalid;
        }

        if (rotational < -Slack * Math.Abs(translational))
        {
            return pieces.IsNoise(moments, pieces.Noise) ? ClosureStatus.Empty : ClosureStatus.Invalid;
        }

        double share = Relaxation.Gone(time);
        if (share == 0)
        {
            return ClosureStatus.Converged;
        }

        double Kept(double rate) => 1 - (Relaxation.Gone(rate * time) / share);
        double inelastic = 1 / model.CollisionNumberAt(translational);
        double rise = 0.4 * (rotational - translational) * Relaxation.Gone(inelastic * time) / share;

        // In a strong shock the target's negative tails would make pieces infeasible. This keeps q within 2·p·√T.
        double most = 4 * translational * Math.Sqrt(Math.Max(translational, 0));
        double heat = _gas.Heat;
        double cap = heat > most ? most / heat : 1;
        Held held = _gas.Aim(moments, cap * Kept((2 + ((1 - model.Omega0) * inelastic)) / 3), rise: rise);
        if (held == Held.Nothing)
        {
            return ClosureStatus.Blended;
        }

        Triple flux = new Triple(whole[1], whole[2], whole[3]) - (whole[0] * _gas.Bulk.Mean);
        double kept = cap * Kept(model.Schmidt + ((1 - model.Schmidt) * (1 - model.Omega1) * inelastic));
        Aim(moments, energy, rotational - (1.5 * rise), kept * flux);
        pieces.AddUp(_way, whole);
        _way[_gas.Heaviest * Four] -= whole[0] + (1.5 * rise * density);
        if (!ShortVector.IsFinite(_way))
        {
            return ClosureStatus.Blended;
        }

        _gas.Move(moments, share);
        ShortVector.AddScaled(share, _way, energy);
        return held == Held.All ? ClosureStatus.Converged : ClosureStatus.Blended;
    }

    /// <summary>The energy's target is a temperature times the gas's, plus the Maxwellian times the slope that gives a flux.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Aim(ReadOnlySpan<double> moments, ReadOnlySpan<double> energy, double temperature, Triple flux)
    {
        Span<double> whole = stackalloc double[Ten];
        _gas.Target.GetEquilibrium(_gas.Bulk.Density, _equilibrium);
        pieces.AddUp(_equilibrium, whole);
        Bulk bulk = new(whole);
        Triple slope = flux / (bulk.Density * new Triple(bulk.Variance[0], bulk.Variance[1], bulk.Variance[2]));
        (double x, double y, double z, double constant) = (slope.X, slope.Y, slope.Z, -(slope * bulk.Mean).Sum);
        int count = moments.Length / pieces.Count;
        for (int piece = 0; piece < pieces.Count; piece++)
        {
            ReadOnlySpan<double> m = _equilibrium.AsSpan(piece * Ten, Ten);
            Span<double> way = _way.AsSpan(piece * Four, Four);
            way[0] = (x * m[1]) + (y * m[2]) + (z * m[3]);
            way[1] = (x * m[4]) + (y * m[5]) + (z * m[6]);
            way[2] = (x * m[5]) + (y * m[7]) + (z * m[8]);
            way[3] = (x * m[6]) + (y * m[8]) + (z * m[9]);
            for (int i = 0; i < Four; i++)
            {
                double gas = moments[(piece * count) + i] + _gas.Way[(piece * count) + i];
                way[i] += (constant * m[i]) + (temperature * gas) - energy[(piece * Four) + i];
            }
        }
    }
}
