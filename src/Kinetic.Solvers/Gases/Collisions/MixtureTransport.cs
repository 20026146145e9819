using System.Runtime.CompilerServices;

namespace Kinetic.Solvers.Gases.Collisions;

/// <summary>
/// The first Chapman–Enskog approximation for a mixture of variable hard spheres. Each equation is divided by its
/// species' fraction, so that it holds for a trace too.
/// </summary>
internal sealed class MixtureTransport
{
    // Any temperature would do for the constants.
    private const double Reference = 273;

    private readonly Species[] _species;
    private readonly double[] _fluidities;
    private readonly double[] _growths;
    private readonly Pair[,] _pairs;
    private readonly double[,] _viscous;
    private readonly double[,] _thermal;

    public MixtureTransport(Species[] species)
    {
        int count = species.Length;
        _species = species;
        _fluidities = Array.ConvertAll(species, gas => 1 / gas.Viscosity(Reference));
        _growths = new double[count];
        _pairs = new Pair[count, count];
        (_viscous, _thermal, Frictions) = (
            new double[count, count],
            new double[count, count],
            new double[count, count]
        );
        (Viscosities, Conductivities) = (new double[count], new double[count]);
        for (int i = 0; i < count * count; i++)
        {
            _pairs[i / count, i % count] = Pair.Of(species[i / count], species[i % count]);
        }
    }

    /// <summary>κ = k·T/(n·D) of each pair. The force on a unit of volume is κ·n_a·n_b·(u_b − u_a).</summary>
    public double[,] Frictions { get; }

    /// <summary>Each species' share of the mixture's, over its fraction.</summary>
    public double[] Viscosities { get; }

    /// <summary>Likewise.</summary>
    public double[] Conductivities { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Find(ReadOnlySpan<double> fractions, double kelvin)
    {
        // A pair's exponent is the mean of its species', so one power for each species is enough.
        double log = Math.Log(kelvin / Reference);
        for (int a = 0; a < _species.Length; a++)
        {
            _growths[a] = Math.Exp(_species[a].Omega * log / 2);
        }

        for (int a = 0; a < _species.Length; a++)
        {
            double viscous = fractions[a] * _fluidities[a] / (_growths[a] * _growths[a]);
            double thermal = viscous * 4 * _species[a].Mass / (15 * Species.Boltzmann);
            for (int b = 0; b < _species.Length; b++)
            {
                Pair pair = _pairs[a, b];
                double resistance = pair.Resistance / (_growths[a] * _growths[b]);
                double weight = a == b ? 0 : fractions[b] * resistance;
                Frictions[a, b] = Species.Boltzmann * kelvin * resistance;
                _viscous[a, b] = weight * pair.OtherViscous;
                _thermal[a, b] = weight * pair.OtherThermal;
                viscous += weight * pair.OwnViscous;
                thermal += weight * pair.OwnThermal;
            }

            (_viscous[a, a], _thermal[a, a]) = (viscous, thermal);
        }

        SolveForOnes(_viscous, Viscosities);
        SolveForOnes(_thermal, Conductivities);
    }

    // The matrix is a positive definite one with its rows scaled, so Gauss–Jordan needs no pivoting.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SolveForOnes(double[,] matrix, double[] solution)
    {
        solution.AsSpan().Fill(1);
        for (int pivot = 0; pivot < solution.Length; pivot++)
        {
            for (int row = 0; row < solution.Length; row++)
            {
                double factor = row == pivot ? 0 : matrix[row, pivot] / matrix[pivot, pivot];
                solution[row] -= factor * solution[pivot];
                for (int column = pivot + 1; column < solution.Length; column++)
                {
                    matrix[row, column] -= factor * matrix[pivot, column];
                }
            }
        }

        for (int row = 0; row < solution.Length; row++)
        {
            solution[row] /= matrix[row, row];
        }
    }

    /// <summary>1/(n·D) at the reference, and what multiplies that on the diagonal and off it in the first species' equations.</summary>
    private readonly record struct Pair(
        double Resistance,
        double OwnViscous,
        double OtherViscous,
        double OwnThermal,
        double OtherThermal
    )
    {
        public static Pair Of(Species own, Species other)
        {
            // A* and B* are the usual ratios of collision integrals.
            double omega = (own.Omega + other.Omega) / 2;
            double a = (7 - (2 * omega)) / 6;
            double b = (3.5 - omega) * (0.5 + omega) / 3;
            double mass = own.Mass + other.Mass;
            (double x, double y) = (own.Mass / mass, other.Mass / mass);
            return new(
                1 / own.DiffusionTimesDensity(other, Reference),
                ((1.2 * a * y / x) + 2) / mass,
                ((1.2 * a) - 2) / mass,
                ((30 * x * x) + (16 * a * x * y) + ((25 - (12 * b)) * y * y)) / (25 * Species.Boltzmann),
                x * y * ((16 * a) + (12 * b) - 55) / (25 * Species.Boltzmann)
            );
        }
    }
}
