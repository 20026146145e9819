using System.Runtime.CompilerServices;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Solvers.Parts;

/// <summary>
/// A model's rates. Its target has a share of the cell's own stress or heat flux, and so moves during a step. A step
/// therefore blends toward the target's mean over that time, whose share leaves exactly what the equations do.
/// </summary>
internal readonly struct Relaxation
{
    // The rate, over p/μ, of the stress or heat flux that the target has a share of.
    private readonly double _rate;

    public Relaxation(CollisionModel model, double prandtl)
    {
        Guard.Range(prandtl, 1e-3, 1e3, "The Prandtl number");
        (Frequency, _rate) = model switch
        {
            CollisionModel.Bgk => (1, 1),
            CollisionModel.EsBgk => (prandtl, 1),
            CollisionModel.Shakhov or CollisionModel.CappedShakhov => (1.0, prandtl),
            _ => throw new ArgumentOutOfRangeException(
                nameof(model),
                model,
                "The model must be Bgk, EsBgk, Shakhov or CappedShakhov."
            ),
        };
        Kept = 1 - (_rate / Frequency);
    }

    /// <summary>ν over p/μ.</summary>
    public double Frequency { get; }

    /// <summary>The target's share at an instant.</summary>
    public double Kept { get; }

    /// <summary>1 − exp(−time), with every digit even for a short time, which double.ExpM1 does not give.</summary>
    public static double Gone(double time)
    {
        double half = Math.Tanh(time / 2);
        return 2 * half / (1 + half);
    }

    /// <summary>How much of the cell a step keeps, and the share of the target that it gets for the rest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Keep, double Kept) Over(double time, CollisionStep step)
    {
        Guard.Range(time, 0, double.PositiveInfinity, "The time dt·p/μ");
        double keep = Left(Frequency * time, step);
        if (Kept == 0 || keep == 1)
        {
            return (keep, Kept);
        }

        // Over a very short time the quotient is mostly round-off.
        double kept = (Left(_rate * time, step) - keep) / (1 - keep);
        return (keep, Math.Clamp(kept, Math.Min(Kept, 0), Math.Max(Kept, 0)));
    }

    private static double Left(double time, CollisionStep step) =>
        step switch
        {
            CollisionStep.Exact => Math.Exp(-time),
            CollisionStep.Implicit => 1 / (1 + time),
            _ => throw new ArgumentOutOfRangeException(nameof(step), step, "The step must be Exact or Implicit."),
        };
}
