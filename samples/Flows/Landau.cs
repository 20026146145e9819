using System.Numerics.Tensors;
using CommunityToolkit.HighPerformance;
using Kinetic.Solvers;
using ScottPlot;

namespace Flows;

/// <summary>
/// Landau damping of a Langmuir wave, in plasma units. Derivatives along x are spectral, so that the mesh adds no damping of
/// its own. A step is half a kick, transport by the classical Runge–Kutta method, and half a kick.
/// </summary>
internal sealed class Landau
{
    /// <summary>The least damped root of the dispersion relation at this wave number.</summary>
    public const double KnownRate = -0.1533;
    public const double KnownFrequency = 1.4157;

    private const double WaveNumber = 0.5;
    private const double Amplitude = 0.01;
    private const double Reach = 5;
    private const double TimeStep = 0.05;
    private const int Steps = 400;
    private const int Cells = 9;
    private const int NodesInSlab = 6;

    private readonly VelocityPieces _pieces;
    private readonly FlowBatch _closure;
    private readonly double[] _moments;
    private readonly double[] _states;
    private readonly double[] _positive;
    private readonly double[] _negative;
    private readonly double[][] _stages;
    private readonly double[] _changes = new double[3 * Cells];
    private readonly FlowResult[] _results = new FlowResult[Cells];

    // Entry j is the share of a value j cells back: in the derivative, and in the integral that has no mean.
    private readonly double[] _derivative = Circulant(k => -k);
    private readonly double[] _integral = Circulant(k => 1 / k);

    /// <param name="slabs">An even number of them, which are equally wide.</param>
    public Landau(int slabs)
    {
        double[] edges = [.. Enumerable.Range(0, slabs + 1).Select(i => Reach * ((2.0 * i / slabs) - 1))];
        _pieces = new VelocityPieces(new VelocityGrid(VelocityAxes.Panels(NodesInSlab, edges)), x: edges.AsSpan(1..^1));
        _closure = new FlowBatch(_pieces, new FlowOptions { Dimensions = 1, Threads = 1 });
        _moments = new double[Cells * _closure.MomentCount];
        _states = new double[Cells * _closure.StateLength];
        (_positive, _negative) = (new double[_moments.Length], new double[_moments.Length]);
        _stages = Solver.Arrays(3, _moments.Length);
        for (int cell = 0; cell < Cells; cell++)
        {
            GasState gas = new(1 + (Amplitude * double.CosPi(2.0 * cell / Cells)), default, 1);
            new Maxwellian(_pieces).MomentsOf(gas, Rows(_moments).GetRowSpan(cell));
        }
    }

    /// <summary>The solves and kicks that were not converged.</summary>
    public int Failures { get; private set; }

    /// <summary>The rate and the frequency of a field, from its second and its last peak. The first has faster modes in it.</summary>
    public static (double Rate, double Frequency) Fit(double[] field)
    {
        (double Time, double Log)[] peaks =
        [
            .. from i in Enumerable.Range(1, field.Length - 2)
            let y = Array.ConvertAll(field[(i - 1)..(i + 2)], value => Math.Log(Math.Abs(value)))
            where y[1] > y[0] && y[1] >= y[2]
            let offset = (y[0] - y[2]) / (2 * (y[0] - (2 * y[1]) + y[2]))
            select ((i + offset) * TimeStep, y[1] - ((y[0] - y[2]) * offset / 4)),
        ];
        double time = peaks[^1].Time - peaks[1].Time;
        return ((peaks[^1].Log - peaks[1].Log) / time, Math.PI * (peaks.Length - 2) / time);
    }

    public static void Report(string folder)
    {
        Console.WriteLine($"| Slabs | Rate | Frequency |\n|---|---|---|\n| Known | {KnownRate} | {KnownFrequency} |");
        Multiplot figure = Figures.NewFigure(rows: 1, columns: 1);
        Plot plot = figure.GetPlot(0);
        foreach (int slabs in (int[])[8, 12, 16])
        {
            double[] field = new Landau(slabs).Run();
            Console.WriteLine($"| {slabs} | {Fit(field).Rate:0.0000} | {Fit(field).Frequency:0.0000} |");
            plot.Add.Signal(Array.ConvertAll(field, value => Math.Log10(Math.Abs(value))), TimeStep).LegendText =
                $"{slabs} slabs";
        }

        // The least damped root has 0.7354 of the first field.
        double start = Math.Log10(0.7354 * Amplitude / WaveNumber);
        double end = Steps * TimeStep;
        ScottPlot.Plottables.LinePlot known = plot.Add.Line(0, start, end, start + (KnownRate * end / Math.Log(10)));
        (known.Color, known.LegendText) = (Colors.Gray, "the known rate");
        plot.Axes.SetLimits(0, end, -4.5, -1.5);
        plot.XLabel("time");
        plot.YLabel("log₁₀ of the field's amplitude");
        plot.ShowLegend(Alignment.UpperRight);
        Figures.Save(figure, folder, "landau", 800, 440);
    }

    /// <summary>The field's amplitude before each step.</summary>
    public double[] Run()
    {
        double[] field = new double[Steps];
        for (int step = 0; step < Steps; step++)
        {
            field[step] = Kick(TimeStep / 2);
            Move(TimeStep);
            Kick(TimeStep / 2);
        }

        return field;
    }

    private static double[] Circulant(Func<double, double> factor) =>
        [
            .. Enumerable
                .Range(0, Cells)
                .Select(j =>
                    Enumerable
                        .Range(1, Cells / 2)
                        .Sum(mode => 2 * factor(mode * WaveNumber) * double.SinPi(2.0 * mode * j / Cells) / Cells)
                ),
        ];

    private static Span2D<double> Rows(double[] values) => new(values, Cells, values.Length / Cells);

    /// <summary>Electrons repel each other, so their acceleration is the integral of their density.</summary>
    private double Kick(double time)
    {
        Array.Clear(_changes);
        double amplitude = 0;
        for (int source = 0; source < Cells; source++)
        {
            double density = _pieces.GasOf(Rows(_moments).GetRowSpan(source)).Density;
            amplitude += 2 * density * double.CosPi(2.0 * source / Cells) / (Cells * WaveNumber);
            for (int back = 0; back < Cells; back++)
            {
                _changes[3 * ((source + back) % Cells)] += time * _integral[back] * density;
            }
        }

        _closure.Accelerate(Rows(_moments), Rows(_states), Rows(_changes), _results);
        Failures += _results.Count(result => result.Status != ClosureStatus.Converged);
        return amplitude;
    }

    private void Move(double time)
    {
        (double[] start, double[] stage, double[] slope) = (_stages[0], _stages[1], _stages[2]);
        _moments.CopyTo(start, 0);
        _moments.CopyTo(stage, 0);
        foreach ((double weight, double next) in (ReadOnlySpan<(double, double)>)[(1, 0.5), (2, 0.5), (2, 1), (1, 0)])
        {
            FindSlope(stage, slope);
            TensorPrimitives.MultiplyAdd<double>(slope, time * weight / 6, _moments, _moments);
            TensorPrimitives.MultiplyAdd<double>(slope, time * next, start, stage);
        }
    }

    private void FindSlope(double[] moments, double[] slope)
    {
        _closure.Solve(Rows(moments), Rows(_states), Rows(_positive), Rows(_negative), _results);
        Failures += _results.Count(result => result.Status != ClosureStatus.Converged);
        TensorPrimitives.Add<double>(_positive, _negative, _positive);
        Array.Clear(slope);
        for (int i = 0; i < Cells * Cells; i++)
        {
            (int source, int back) = Math.DivRem(i, Cells);
            Span<double> sum = Rows(slope).GetRowSpan((source + back) % Cells);
            TensorPrimitives.MultiplyAdd<double>(Rows(_positive).GetRowSpan(source), -_derivative[back], sum, sum);
        }
    }
}
