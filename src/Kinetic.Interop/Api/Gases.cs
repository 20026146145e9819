using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Interop;

// Real gases.
internal static partial class Api
{
    // A solver asks for one gas's scales at every step, which then allocates nothing.
    [ThreadStatic]
    private static (Species Given, Solvers.Species? Read) _lastSpecies;

    public static Species SpeciesNamed(string name) =>
        Species.Of(
            Solvers.Species.All.FirstOrDefault(gas => gas.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
                ?? throw new ArgumentException(
                    $"The table has no gas \"{name}\". It has {string.Join(", ", Solvers.Species.All.Select(gas => gas.Name))}."
                )
        );

    public static void SpeciesScales(
        Species species,
        Values<double> densities,
        Values<double> kelvins,
        Values<Scales> scales
    )
    {
        if (_lastSpecies.Read is not Solvers.Species gas || _lastSpecies.Given != species)
        {
            _lastSpecies = (species, gas = species.Read());
        }

        Guard.Length(densities.Span, scales.Count, "one for each cell", nameof(densities));
        for (int cell = 0; cell < scales.Count; cell++)
        {
            (double density, double kelvin) = (densities.Span[cell], kelvins.Span[cell]);
            scales.Span[cell] = new(
                gas.TemperatureOf(kelvin),
                gas.Viscosity(Math.Max(kelvin, 0)),
                gas.MeanFreePath(density, kelvin),
                gas.CollisionTime(density, kelvin)
            );
        }
    }

    public static double SpeciesDiffusion(Species species, Species other, double density, double kelvin) =>
        species.Read().Diffusion(other.Read(), density, kelvin);

    public static object RotationCreate(Handle pieces, int order, RotationModel model, int threads) =>
        new Cancellable<RotationalCollisions>(new(pieces.Pieces, order, model.Read(), threads));

    public static void RotationRelax(
        Handle rotation,
        Values<double> moments,
        Values<double> energies,
        Values<double> times,
        Values<ClosureStatus> statuses
    )
    {
        Cancellable<RotationalCollisions> own = rotation.As<Cancellable<RotationalCollisions>>();
        using SoleUse use = own.Begin(out CancellationToken cancellation);
        own.Value.Relax(
            moments.Rows2D(statuses.Count),
            energies.Rows2D(statuses.Count),
            times.Span,
            statuses.Span,
            cancellation
        );
    }

    public static object MixtureCreate(Values<Species> species, Values<nint> pieces, int order, int threads) =>
        new Cancellable<Mixture>(
            new(
                Array.ConvertAll(species.Span.ToArray(), gas => gas.Read()),
                Array.ConvertAll(pieces.Span.ToArray(), handle => new Handle(handle, nameof(pieces)).Pieces),
                order,
                threads
            )
        );

    public static void MixtureRelax(
        Handle mixture,
        Values<double> moments,
        Values<double> seconds,
        Values<ClosureStatus> statuses
    )
    {
        Cancellable<Mixture> own = mixture.As<Cancellable<Mixture>>();
        using SoleUse use = own.Begin(out CancellationToken cancellation);
        own.Value.RelaxBlocks(moments.Span, seconds.Span, statuses.Span, cancellation);
    }

    public static void MixtureTransport(
        Handle mixture,
        Values<double> densities,
        double kelvin,
        Values<double> viscosities,
        Values<double> conductivities
    ) =>
        mixture
            .As<Cancellable<Mixture>>()
            .Value.GetTransport(densities.Span, kelvin, viscosities.Span, conductivities.Span);
}
