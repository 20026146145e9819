using Kinetic.Solvers.Grids.Checks;
using Kinetic.Solvers.Grids.Equilibria;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers;

/// <summary>A gas in physical terms, to and from a moment vector. Nothing is allocated.</summary>
/// <param name="Density">M(0, 0, 0).</param>
/// <param name="Velocity">The mean velocity u.</param>
/// <param name="Temperature">
/// k·T/m, the variance of one component of v. So a Maxwellian goes as exp(−|v − u|²/(2·Temperature)), and the pressure
/// is Density·Temperature.
/// </param>
public readonly record struct GasState(double Density, Vector3D Velocity, double Temperature)
{
    private const int AllAxes = 0b111;

    // Along an axis of one node, the variance is the round-off of that node's square.
    private const double NoSpread = 1e-13;

    /// <summary>
    /// The pressure tensor Σ Δv·c·cᵀ·f, with c = v − u, less the pressure on its diagonal. It is 0 in equilibrium.
    /// </summary>
    public SymmetricTensor Stress { get; init; }

    /// <summary>½·Σ Δv·|c|²·c·f.</summary>
    public Vector3D HeatFlux { get; init; }

    /// <summary>The axes that share the heat: 3 by default, 2 for vx and vy, or 1 for vx alone.</summary>
    public int Dimensions
    {
        get => 3 - int.PopCount(FlatAxes);
        init => FlatAxes = (AllAxes << (int)Guard.Range(value, 1, 3, "The number of dimensions")) & AllAxes;
    }

    /// <summary>Density·Temperature.</summary>
    public double Pressure => Density * Temperature;

    // A bit for each axis that has no share of the heat.
    private int FlatAxes { get; init; }

    /// <summary>
    /// Reads moments of order 2 or more. The axes along which the gas has any spread share its heat, which are those of
    /// its grid that have several nodes. At order 2 the heat flux is 0, and in a vacuum everything is.
    /// </summary>
    /// <param name="moments">Laid out as <see cref="Moments"/> says.</param>
    /// <exception cref="ArgumentException">There are fewer than ten moments.</exception>
    public static GasState Of(ReadOnlySpan<double> moments)
    {
        RequireSecondOrder(moments);
        Bulk bulk = new(moments);
        int flatAxes = 0;
        for (int axis = 0; axis < 3; axis++)
        {
            double square = bulk.Velocity[axis] * bulk.Velocity[axis];
            flatAxes |= Math.Abs(bulk.Variance[axis]) <= NoSpread * square ? 1 << axis : 0;
        }

        return Read(moments, new GasState { FlatAxes = flatAxes == AllAxes ? 0 : flatAxes });
    }

    /// <summary>The same, for a gas whose heat the first few axes share.</summary>
    /// <param name="moments">Laid out as <see cref="Moments"/> says.</param>
    /// <param name="dimensions">See <see cref="Dimensions"/>.</param>
    /// <exception cref="ArgumentException">There are fewer than ten moments.</exception>
    public static GasState Of(ReadOnlySpan<double> moments, int dimensions = 3)
    {
        RequireSecondOrder(moments);
        return Read(moments, new GasState { Dimensions = dimensions });
    }

    /// <summary>
    /// The moments of Grad's 13-moment distribution with this state, on a continuous velocity space. With no stress or
    /// heat flux that is the Maxwellian. For the Maxwellian of a grid, see <see cref="Maxwellian.MomentsOf"/>.
    /// </summary>
    /// <param name="moments">Receives all the moments of some order from 2 to 11; its length says which.</param>
    /// <exception cref="ArgumentException">The length is not that of an order.</exception>
    public void ToMoments(Span<double> moments)
    {
        MomentLayout layout = MomentLayout.Holding(moments);

        // The Hermite coefficients: the central moments up to order 3, less the Maxwellian's.
        SymmetricTensor s = Stress;
        double x = 2 * HeatFlux.X / (Dimensions + 2);
        double y = 2 * HeatFlux.Y / (Dimensions + 2);
        double z = 2 * HeatFlux.Z / (Dimensions + 2);
        double hasX = Share(0);
        double hasY = Share(1);
        double hasZ = Share(2);
        ReadOnlySpan<double> hermite =
        [
            Density,
            0,
            0,
            0,
            s.XX,
            s.XY,
            s.XZ,
            s.YY,
            s.YZ,
            s.ZZ,
            3 * x,
            hasX * y,
            hasX * z,
            hasY * x,
            0,
            hasZ * x,
            3 * y,
            hasY * z,
            hasZ * y,
            3 * z,
        ];
        for (int i = 0; i < moments.Length; i++)
        {
            (int a, int b, int c) = layout.Powers[i];
            moments[i] = 0;
            for (int j = 0; j < Math.Min(hermite.Length, moments.Length); j++)
            {
                (int d, int e, int f) = layout.Powers[j];
                moments[i] += hermite[j] * Spread(a, d, 0) * Spread(b, e, 1) * Spread(c, f, 2);
            }
        }

        Moments.FromCentral(moments, Velocity, moments);
    }

    private static void RequireSecondOrder(ReadOnlySpan<double> moments) =>
        Guard.Length(moments[..Math.Min(10, moments.Length)], 10, "at least the moments of order 2", nameof(moments));

    private static GasState Read(ReadOnlySpan<double> moments, in GasState vacuum)
    {
        if (moments[0] == 0)
        {
            return vacuum;
        }

        Span<double> c = stackalloc double[20];
        int count = moments.Length < 20 ? 10 : 20;
        Moments.ToCentral(moments[..count], c[..count]);
        double density = moments[0];
        double pressure = (c[4] + c[7] + c[9]) / vacuum.Dimensions;
        return vacuum with
        {
            Density = density,
            Velocity = new(moments[1] / density, moments[2] / density, moments[3] / density),
            Temperature = pressure / density,
            Stress = new(
                c[4] - (vacuum.Share(0) * pressure),
                c[5],
                c[6],
                c[7] - (vacuum.Share(1) * pressure),
                c[8],
                c[9] - (vacuum.Share(2) * pressure)
            ),
            HeatFlux = new((c[10] + c[13] + c[15]) / 2, (c[11] + c[16] + c[18]) / 2, (c[12] + c[17] + c[19]) / 2),
        };
    }

    private double Share(int axis) => (FlatAxes & (1 << axis)) == 0 ? 1 : 0;

    // The binomial coefficient times the Gaussian's central moment of the power that is left over.
    private double Spread(int power, int taken, int axis)
    {
        int rest = power - taken;
        double value = rest >= 0 && rest % 2 == 0 ? 1 : 0;
        for (int k = 1; k <= taken; k++)
        {
            value *= (double)(rest + k) / k;
        }

        for (int k = 1; k < rest; k += 2)
        {
            value *= k * Share(axis) * Temperature;
        }

        return value;
    }
}
