using System.Numerics;
using CommunityToolkit.HighPerformance;
using Flows;

namespace Kinetic.Tests;

/// <summary>Collisions in mixtures.</summary>
public class MixtureTests
{
    private const double Density = 1e21;
    private const double K = Species.Boltzmann;

    private static readonly Species[] Three = [Species.Helium, Species.Xenon, Species.Argon];
    private static readonly double Tau = Species.Helium.CollisionTime(Density, 300);

    [Theory]
    [InlineData(0.5, 0.5, 0)]
    [InlineData(0.97, 0.03, 0)]
    [InlineData(1, 1e-12, 0)]
    [InlineData(1e-30, 1, 0)]
    [InlineData(0.5, 0.2, 0.3)]
    [InlineData(0.5, 1e-20, 0.5)]
    public void SpeciesFollowTheExchangeEquationsAndConserve(double helium, double xenon, double argon)
    {
        Part[] all = [new(Three[0], helium, 150, 300), new(Three[1], xenon, -60, 420), new(Three[2], argon, 20, 250)];
        Part[] parts = argon > 0 ? all : all[..2];
        foreach (double time in (double[])[1e-6, 1e-3, 0.4, 6, 1e3, 1e6, double.PositiveInfinity])
        {
            Cell cell = new(parts);
            Assert.Equal(ClosureStatus.Converged, cell.Mixture.Relax(cell.Values, time * Tau));
            Part[] found = cell.Read();
            foreach ((Part expected, Part actual) in Integrate(parts, Math.Min(time, 1500) * Tau).Zip(found))
            {
                Naive.AssertNear(expected.Share, actual.Share, 1e-14);
                Naive.AssertNear(expected.Velocity, actual.Velocity, 0, 200 * 1e-10);
                Naive.AssertNear(expected.Kelvin, actual.Kelvin, 1e-10);
            }

            Naive.AssertNear(parts.Sum(part => part.Momentum), found.Sum(part => part.Momentum), 1e-13);
            Naive.AssertNear(parts.Sum(part => part.Energy), found.Sum(part => part.Energy), 1e-13);
        }
    }

    [Theory, InlineData(1e-4), InlineData(0.7), InlineData(50)]
    public void LikeSpeciesAreTheSingleGas(double time)
    {
        Cell single = new(new Part(Species.Argon, 0.6, 200, 300));
        double[] m = [.. single.Values.Zip(new Cell(new Part(Species.Argon, 0.4, -100, 420)).Values, (a, b) => a + b)];
        double[] split =
        [
            .. ((double[])[0.3, 0.7, 1e-9]).SelectMany(share => m.Select(moment => share * moment / (1 + 1e-9))),
        ];
        VelocityPieces pieces = single.Pieces[0];
        double seconds =
            time * Species.Argon.CollisionTime(Density, Species.Argon.KelvinOf(pieces.GasOf(m).Temperature));
        new Mixture([Species.Argon, Species.Argon, Species.Argon], [pieces, pieces, pieces], 3).Relax(split, seconds);
        new CollisionTarget(pieces, 3, CollisionModel.Shakhov).Relax(m, time);
        for (int i = 0; i < m.Length; i++)
        {
            double size =
                Density
                * Math.Pow(
                    300,
                    (i % 20) switch
                    {
                        0 => 0,
                        < 4 => 1,
                        < 10 => 2,
                        _ => 3,
                    }
                );
            Naive.AssertNear(m[i], split[i] + split[m.Length + i] + split[(2 * m.Length) + i], 0, 1e-13 * size);
        }
    }

    [Theory, InlineData(0), InlineData(-1e-9), InlineData(1e-60)]
    public void AnAbsentSpeciesOrItsNoiseDoesNoHarm(double noise)
    {
        Part[] two = [new(Three[0], 0.5, 150, 300), new(Three[1], 0.5, -60, 420)];
        (Cell without, Cell with) = (new(two), new([.. two, new(Three[2], 1, 0, 300)]));
        Span<double> third = with.Values.AsSpan(with.Mixture.RangeOf(2));
        third.Clear();
        (third[0], third[1], third[4]) = (noise * Density, noise * 1e30, Math.Abs(noise) * 1e45);
        Assert.Equal(ClosureStatus.Converged, with.Mixture.Relax(with.Values, Tau));
        without.Mixture.Relax(without.Values, Tau);
        Naive.AssertClose(without.Values, with.Values[..without.Values.Length], 1e-13);
        Assert.Equal(noise * Density, third[0]);
    }

    [Fact]
    public void ABatchGivesEachCellsOwnBitsAndAStatusForBadData()
    {
        const int Cells = 70;
        Cell[] cells =
        [
            .. Enumerable.Range(0, Cells).Select(i => new Cell(new(Three[0], 0.5, i, 300), new(Three[1], 0.5, 0, 350))),
        ];
        Array.Clear(cells[0].Values);
        cells[1].Values[^1] = double.NaN;
        cells[2].Values[0] = -Density;
        double[] m = [.. cells.SelectMany(cell => cell.Values)];
        ClosureStatus[] statuses = new ClosureStatus[Cells];
        Mixture mixture = new(Three[..2], cells[0].Pieces, 3, threads: 3);
        void Relax() => mixture.Relax(new Span2D<double>(m, Cells, mixture.MomentCount), [Tau], statuses);
        Relax();
        Assert.Equal(
            [ClosureStatus.Empty, ClosureStatus.Invalid, ClosureStatus.Invalid, ClosureStatus.Converged],
            statuses[..4]
        );
        Array.ForEach(cells[3..], cell => mixture.Relax(cell.Values, Tau));
        Assert.Equal(cells.SelectMany(cell => cell.Values), m);
        Naive.AssertAllocatesNothing(Relax);
        Assert.Contains(
            "rotational",
            Assert.Throws<ArgumentException>(() => new Mixture([Species.Air], [cells[0].Pieces[0]], 3)).Message
        );
    }

    [Theory, InlineData(1e-3), InlineData(1), InlineData(1e3)]
    public void ASpeciesWhoseGridIsTooSmallIsReportedAndTheStepStillConserves(double time)
    {
        Part[] parts = [new(Three[0], 0.99, 1500, 300), new(Three[1], 0.01, 0, 300)];
        Cell cell = new(parts);
        ClosureStatus status = cell.Mixture.Relax(cell.Values, time * Tau);
        Assert.True(time < 1e3 || status == ClosureStatus.Blended);
        Naive.AssertNear(parts.Sum(part => part.Momentum), cell.Read().Sum(part => part.Momentum), 1e-13);
        Naive.AssertNear(parts.Sum(part => part.Energy), cell.Read().Sum(part => part.Energy), 1e-13);
    }

    [
        Theory,
        InlineData("argon", 0.5, 2),
        InlineData("argon", 0.5, 4),
        InlineData("xenon", 0.5, 4),
        InlineData("xenon", 0.03, 3.89)
    ]
    public void AShockIsThatOfDvm(string heavy, double fraction, double mach)
    {
        MixtureShock shock = new(Species.Helium, Species.All.Single(gas => gas.Name == heavy), fraction, mach);
        MixedMoments solver = new(shock);
        Naive.AssertAtMost(0.003, RealShocks.Distances(solver.Run(), new MixedNodes(shock).Run()).Max());
        Naive.AssertAtMost(1e-3, solver.FailedShare);
    }

    [Fact]
    public void AShearWaveDecaysWithChapmanAndEnskogsViscosity()
    {
        // The binary formula, in the form of Hirschfelder, Curtiss and Bird.
        (Species a, Species b) = (Species.Helium, Species.Argon);
        double star = (7 - a.Omega - b.Omega) / 6;
        double reduced = a.Mass * b.Mass / (a.Mass + b.Mass);
        (double ea, double eb, double eab) = (
            a.Viscosity(300),
            b.Viscosity(300),
            5 * reduced * Density * a.Diffusion(b, Density, 300) / (3 * star)
        );
        (double ratio, double mixed) = (a.Mass / b.Mass, (a.Mass + b.Mass) / (4 * reduced));
        double x = ((1 / ea) + (2 / eab) + (1 / eb)) / 4;
        double y = 0.6 * star * ((ratio / ea) + (2 * mixed * eab / (ea * eb)) + (1 / (ratio * eb))) / 4;
        double z = 0.6 * star * (ratio + (2 * ((mixed * ((eab / ea) + (eab / eb))) - 1)) + (1 / ratio)) / 4;
        double expected = (1 + z) / (x + y);

        double[][] shares = Solver.Arrays(2, 2);
        new Cell(new(a, 0.5, 0, 300), new(b, 0.5, 0, 300)).Mixture.GetTransport([1, 1], 300, shares[0], shares[1]);
        Naive.AssertNear(expected, shares[0].Sum(), 1e-12);
        Naive.AssertNear(expected, ViscosityOfAWave(a, b), 0.02);
    }

    /// <summary>Half of each gas, with central differences and Heun's method between two half steps of collisions.</summary>
    private static double ViscosityOfAWave(Species a, Species b)
    {
        const int Cells = 4;
        const int Steps = 1500;
        double wave = 0.03 / a.MeanFreePath(Density, 300);
        double dt = 0.1 * Tau;
        Cell[] cells =
        [
            .. Enumerable
                .Range(0, Cells)
                .Select(i => new Cell(
                    new(a, 0.5, 0, 300, double.CosPi(i / 2.0)),
                    new(b, 0.5, 0, 300, double.CosPi(i / 2.0))
                )),
        ];
        Mixture mixture = cells[0].Mixture;
        FlowClosure[] closures = Array.ConvertAll(cells[0].Pieces, pieces => new FlowClosure(
            pieces,
            new FlowOptions { Dimensions = 1 }
        ));
        double[] FluxOf(double[] m)
        {
            double[][] halves = Solver.Arrays(2, m.Length);
            foreach ((int s, FlowClosure closure) in closures.Index())
            {
                Range own = mixture.RangeOf(s);
                closure.Solve(
                    m.AsSpan(own),
                    new double[closure.StateLength],
                    halves[0].AsSpan(own),
                    halves[1].AsSpan(own)
                );
            }

            return [.. halves[0].Zip(halves[1], (p, n) => p + n)];
        }

        // On four cells, this difference is the exact derivative of the wave.
        double[][] Moved(double[][] m)
        {
            double[][] flux = Array.ConvertAll(m, FluxOf);
            return
            [
                .. m.Select(
                    (own, i) =>
                        own.Select(
                                (value, n) =>
                                    value - (dt * wave * (flux[(i + 1) % Cells][n] - flux[(i + 3) % Cells][n]) / 2)
                            )
                            .ToArray()
                ),
            ];
        }

        double[] amplitudes = new double[Steps];
        for (int step = 0; step < Steps; step++)
        {
            Array.ForEach(cells, cell => mixture.Relax(cell.Values, dt / 2));
            foreach ((Cell cell, double[] twice) in cells.Zip(Moved(Moved([.. cells.Select(cell => cell.Values)]))))
            {
                cell.Values.Zip(twice, (before, after) => (before + after) / 2).ToArray().CopyTo(cell.Values, 0);
                mixture.Relax(cell.Values, dt / 2);
            }

            amplitudes[step] = cells[0].Read().Sum(part => part.Gas.Mass * part.Across);
        }

        double rate = Math.Log(amplitudes[Steps / 2] / amplitudes[^1]) / ((Steps - 1 - (Steps / 2)) * dt);
        return rate * Density * (a.Mass + b.Mass) / (2 * wave * wave);
    }

    /// <summary>The exchange equations by the classical Runge–Kutta method, with the frictions of the start.</summary>
    private static Part[] Integrate(Part[] parts, double seconds)
    {
        double total = parts.Sum(part => part.Share);
        double kelvin = parts.Sum(part => part.Share * part.Kelvin) / total;
        double[][] frictions = Array.ConvertAll(parts, a =>
            Array.ConvertAll(parts, b =>
                b.Share * K * kelvin / (total * a.Gas.Diffusion(b.Gas, total * Density, kelvin))
            )
        );

        // The real part is the velocity, and the imaginary part the temperature.
        Complex[] Slope(Complex[] x)
        {
            Complex[] slope = new Complex[x.Length];
            for (int i = 0; i < x.Length * x.Length; i++)
            {
                (int a, int b) = Math.DivRem(i, x.Length);
                (double ma, double mb, Complex gap) = (parts[a].Gas.Mass, parts[b].Gas.Mass, x[b] - x[a]);
                slope[a] +=
                    frictions[a][b]
                    * new Complex(
                        gap.Real / ma,
                        2 * (gap.Imaginary + (mb * gap.Real * gap.Real / (3 * K))) / (ma + mb)
                    );
            }

            return slope;
        }

        Complex[] x = Array.ConvertAll(parts, part => new Complex(part.Velocity, part.Kelvin));
        const int Steps = 6000;
        double dt = 0;
        Complex[] Plus(Complex[] slope, double share) => [.. x.Zip(slope, (a, b) => a + (share * dt * b))];
        for (int step = 0; step < Steps; step++)
        {
            // The steps are shortest at first, where the gas changes fastest.
            dt = seconds * (Math.Pow(step + 1, 3) - Math.Pow(step, 3)) / Math.Pow(Steps, 3);
            Complex[] k1 = Slope(x),
                k2 = Slope(Plus(k1, 0.5)),
                k3 = Slope(Plus(k2, 0.5)),
                k4 = Slope(Plus(k3, 1));
            x = Plus([.. k1.Select((k, i) => k + (2 * (k2[i] + k3[i])) + k4[i])], 1.0 / 6);
        }

        return [.. parts.Zip(x, (part, end) => part with { Velocity = end.Real, Kelvin = end.Imaginary })];
    }

    private sealed record Part(Species Gas, double Share, double Velocity, double Kelvin, double Across = 0)
    {
        public double Momentum => Share * Gas.Mass * Velocity;

        public double Energy => Share * ((Gas.Mass * Velocity * Velocity) + (3 * K * Kelvin));
    }

    /// <summary>Maxwellians, each on pieces that depend only on its gas.</summary>
    private sealed class Cell
    {
        private readonly Part[] _parts;

        public Cell(params Part[] parts)
        {
            static GasState At(Species gas, double velocity, double kelvin) =>
                new(Density, new(velocity), gas.TemperatureOf(kelvin));
            _parts = parts;
            Pieces = Array.ConvertAll(parts, part =>
                VelocityPieces.Covering([At(part.Gas, -100, 250), At(part.Gas, 200, 600)], 1)
            );
            Mixture = new Mixture(Array.ConvertAll(parts, part => part.Gas), Pieces, 3, threads: 1);
            Values = new double[Mixture.MomentCount];
            foreach ((int a, Part part) in parts.Index())
            {
                GasState gas = new(
                    part.Share * Density,
                    new(part.Velocity, part.Across),
                    part.Gas.TemperatureOf(part.Kelvin)
                );
                Assert.True(new Maxwellian(Pieces[a]).MomentsOf(gas, Values.AsSpan(Mixture.RangeOf(a))));
            }
        }

        public VelocityPieces[] Pieces { get; }

        public Mixture Mixture { get; }

        public double[] Values { get; }

        public Part[] Read() =>
            [
                .. from a in Enumerable.Range(0, _parts.Length)
                let gas = Pieces[a].GasOf(Values[Mixture.RangeOf(a)])
                let own = _parts[a].Gas
                select new Part(
                    own,
                    gas.Density / Density,
                    gas.Velocity.X,
                    own.KelvinOf(gas.Temperature),
                    gas.Velocity.Y
                ),
            ];
    }
}
