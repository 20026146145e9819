using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Kinetic.Simd.Registers;
using Kinetic.Solvers.Parts;

namespace Kinetic.Solvers.Gases.Collisions;

/// <summary>A species' velocity and its k·T, or what they gain.</summary>
internal readonly record struct SpeciesBulk(Triple Velocity, double Energy);

/// <summary>
/// Solves the equations by which species trade momentum and heat, exactly, with the frictions κ frozen. With Δ = u_b − u_a:
/// <code>
/// m_a·du_a/dt = Σ κ·n_b·Δ
/// d(kT_a)/dt = Σ κ·n_b·(2·(kT_b − kT_a) + ⅔·m_b·|Δ|²)/(m_a + m_b)
/// </code>
/// Both are linear, and the second is driven by products of the first one's modes.
/// </summary>
internal sealed class Exchange(double[] masses)
{
    private readonly int _count = masses.Length;
    private readonly DecayModes _drifts = new(masses.Length);
    private readonly DecayModes _heats = new(masses.Length);
    private readonly Triple[] _amplitudes = new Triple[masses.Length];
    private readonly double[] _warmings = new double[masses.Length];
    private readonly double[] _sources = new double[masses.Length];

    public SpeciesBulk[] Gains { get; } = new SpeciesBulk[masses.Length];

    /// <param name="fractions">Each species' share of the particles. None is 0.</param>
    /// <param name="bulks">At the start.</param>
    /// <param name="frictions">κ of each pair.</param>
    /// <param name="time">The mixture's density times dt.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(double[] fractions, SpeciesBulk[] bulks, double[,] frictions, double time)
    {
        FindModes(fractions, frictions);

        // A mode of no rate is what collisions conserve. The others see only differences, which have less round-off.
        int host = Array.IndexOf(fractions, TensorPrimitives.Max<double>(fractions));
        for (int i = 0; i < _count; i++)
        {
            (Triple velocity, double energy) = (0, 0);
            for (int a = 0; a < _count; a++)
            {
                velocity += _drifts.Weights[a] * _drifts.Shapes[a, i] * (bulks[a].Velocity - bulks[host].Velocity);
                energy += _heats.Weights[a] * _heats.Shapes[a, i] * (bulks[a].Energy - bulks[host].Energy);
            }

            _amplitudes[i] = velocity;
            _warmings[i] = _heats.Rates[i] > 0 ? -energy * Relaxation.Gone(_heats.Rates[i] * time) : 0;
        }

        for (int i = 0; i < _count; i++)
        {
            for (int j = 0; j <= i && _drifts.Rates[i] > 0; j++)
            {
                if (_drifts.Rates[j] > 0)
                {
                    AddFriction(i, j, time);
                }
            }
        }

        for (int i = 0; i < _count; i++)
        {
            _amplitudes[i] *= _drifts.Rates[i] > 0 ? -Relaxation.Gone(_drifts.Rates[i] * time) : 0;
        }

        for (int a = 0; a < _count; a++)
        {
            (Triple velocity, double energy) = (0, 0);
            for (int i = 0; i < _count; i++)
            {
                velocity += _drifts.Shapes[a, i] * _amplitudes[i];
                energy += _heats.Shapes[a, i] * _warmings[i];
            }

            Gains[a] = new(velocity, energy);
        }
    }

    /// <summary>What is left at the end of a source exp(−a·t), in a mode that decays at the rate b.</summary>
    private static double Response(double a, double b, double time)
    {
        (double slower, double gap) = (Math.Min(a, b), Math.Abs(a - b));
        double left = slower > 0 ? Math.Exp(-slower * time) : 1;
        return left == 0 ? 0 : left * (gap > 0 ? Relaxation.Gone(gap * time) / gap : time);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindModes(double[] fractions, double[,] frictions)
    {
        for (int a = 0; a < _count; a++)
        {
            _drifts.Weights[a] = fractions[a] * masses[a];
            _heats.Weights[a] = fractions[a];
            for (int b = 0; b < _count; b++)
            {
                _drifts.Couplings[a, b] = a == b ? 0 : frictions[a, b] * (fractions[a] * fractions[b]);
                _heats.Couplings[a, b] = 2 * _drifts.Couplings[a, b] / (masses[a] + masses[b]);
            }
        }

        _drifts.Find();
        _heats.Find();
    }

    /// <summary>Adds the heat that comes from the product of two modes of the velocities.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddFriction(int i, int j, double time)
    {
        double[,] shapes = _drifts.Shapes;
        for (int a = 0; a < _count; a++)
        {
            _sources[a] = 0;
            for (int b = 0; b < _count; b++)
            {
                double slip = (shapes[a, i] - shapes[b, i]) * (shapes[a, j] - shapes[b, j]);
                _sources[a] += _heats.Couplings[a, b] * masses[b] / 3 * slip;
            }
        }

        double product = (i == j ? 1 : 2) * (_amplitudes[i] * _amplitudes[j]).Sum;
        for (int k = 0; k < _count; k++)
        {
            double source = 0;
            for (int a = 0; a < _count; a++)
            {
                source += _heats.Shapes[a, k] * _sources[a];
            }

            _warmings[k] += product * source * Response(_drifts.Rates[i] + _drifts.Rates[j], _heats.Rates[k], time);
        }
    }
}
