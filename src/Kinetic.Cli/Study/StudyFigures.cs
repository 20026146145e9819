using ScottPlot;
using ScottPlot.Plottables;

namespace Kinetic.Cli.Study;

/// <summary>The figures of the study.</summary>
internal static class StudyFigures
{
    /// <summary>
    /// L2 error and next-moment error against the share of degrees of freedom, a curve for each method and order.
    /// </summary>
    public static byte[] Errors(Subject subject, IEnumerable<Outcome> outcomes) =>
        Curves(subject, outcomes, trial =>
            ($"{trial.Approach.Label}, order {trial.Order}", Array.IndexOf(Approach.All, trial.Approach), trial.Order)
        );

    /// <summary>Both errors against time, and the size that they are had at, for one setting of each method.</summary>
    public static byte[] History(Subject[] subjects, Timeline timeline, Outcome[] outcomes)
    {
        int order = outcomes
            .Where(o => o.Trial.Approach == Approach.Entropy)
            .Select(o => o.Trial.Order)
            .DefaultIfEmpty(4)
            .Max();
        ILookup<Approach, Outcome> shown = outcomes
            .Where(o => o.Trial.Order == order && o.Trial.Parameter == o.Trial.Approach.Typical)
            .ToLookup(o => o.Trial.Approach);
        double TimeOf(Outcome outcome) =>
            timeline.Times[Array.FindIndex(subjects, subject => ReferenceEquals(subject, outcome.Trial.Subject))];

        Plot Panel(string quantity, Func<Outcome, double> value)
        {
            Plot plot = new();
            foreach (IGrouping<Approach, Outcome> method in shown)
            {
                Coordinates[] points =
                [
                    .. method
                        .OrderBy(TimeOf)
                        .Select(o => new Coordinates(TimeOf(o), Math.Log10(Math.Clamp(value(o), 1e-17, 1e17)))),
                ];
                Scatter line = plot.Add.Scatter(points, Figure.Colour(Array.IndexOf(Approach.All, method.Key)));
                line.LegendText = $"{method.Key.Label}, {method.Key.Parameter} {Figure.Number(method.Key.Typical)}";
                line.LineWidth = 2;
                line.MarkerSize = 7;
            }

            plot.Axes.AutoScale();
            AxisLimits limits = plot.Axes.GetLimits();
            plot.Axes.SetLimitsY(Math.Floor(limits.Bottom) - 0.1, Math.Ceiling(limits.Top) + 0.1);
            plot.Axes.Bottom.TickGenerator = Figure.VelocityTicks();
            plot.Axes.Left.TickGenerator = ColourScale.LogTicks();
            Figure.KeyBelow(plot, columns: 1);
            Figure.Label(plot, $"order {order}", timeline.Label, quantity);
            return plot;
        }

        Plot[] panels =
        [
            Panel("relative L2 error", o => o.L2),
            Panel("relative error of the next moments", o => o.NextRelative),
            Panel("share of degrees of freedom", o => o.Share),
        ];
        return Figure.Render(panels, columns: 3, width: 480, height: 600);
    }

    public static byte[] Thresholds(Subject subject, IEnumerable<Outcome> outcomes) =>
        Curves(subject, outcomes, trial =>
            (
                FormattableString.Invariant($"ε = {trial.Threshold:0e0}"),
                8 + (int)Math.Round(Math.Log10(trial.Threshold)),
                6
            )
        );

    /// <summary>
    /// The truth's vz slice, then each method's at its highest order up to 6 and a few of its settings.
    /// </summary>
    public static byte[] Slices(Subject subject, IEnumerable<Outcome> outcomes)
    {
        CellViews views = new(subject.OwnGrid ?? subject.Grid, hasVelocities: true, through: null);
        double[] truth = subject.SliceOf(subject.Truth);
        List<Plot?> panels = [];
        foreach (IGrouping<Approach, Outcome> method in outcomes.GroupBy(outcome => outcome.Trial.Approach))
        {
            int order = Math.Min(6, method.Max(outcome => outcome.Trial.Order));
            Outcome[] all = [.. method.Where(outcome => outcome.Trial.Order == order)];
            Outcome[] shown =
                method.Key.Parameter != "lambda"
                    ? [all[0], all[(all.Length - 1) / 2], all[^1]]
                    : [all[0], all[^4], all[^2]];
            ColourScale scale = ColourScale.For(log: false, [.. truth, .. shown.SelectMany(outcome => outcome.Slice)]);
            panels.Add(views.Map($"truth\nat iz = {subject.Slice}", truth, 0, 1, scale));
            panels.AddRange(
                shown.Select(outcome =>
                    views.Map(
                        FormattableString.Invariant(
                            $"{method.Key.Label}\norder {order}, {method.Key.Parameter} {Figure.Number(outcome.Trial.Parameter)}"
                        ),
                        outcome.Slice,
                        0,
                        1,
                        scale
                    )
                )
            );
        }

        return Figure.Render(panels, columns: 4, width: 440, height: 364);
    }

    private static byte[] Curves(
        Subject subject,
        IEnumerable<Outcome> outcomes,
        Func<Trial, (string Label, int Colour, int Order)> styleOf
    )
    {
        Plot Panel(string error, Func<Outcome, double> value)
        {
            // A method that knows f can be exact, which would flatten every other curve. Such points sit on a floor.
            double least = outcomes.Where(o => !o.Trial.Approach.UsesKnownF).Min(value);
            double floor = Math.Pow(10, Math.Clamp(Math.Floor(Math.Log10(least)) - 4, -17, 0));
            Plot plot = new();
            foreach (
                IGrouping<(string Label, int Colour, int Order), Outcome> curve in outcomes.GroupBy(outcome =>
                    styleOf(outcome.Trial)
                )
            )
            {
                Coordinates[] points =
                [
                    .. curve.Select(o => new Coordinates(
                        Math.Log10(Math.Max(o.Share, 1e-9)),
                        Math.Log10(Math.Clamp(value(o), floor, 1e17))
                    )),
                ];
                Scatter line = plot.Add.Scatter(points, Figure.Colour(curve.Key.Colour));
                line.LegendText = curve.Key.Label;
                line.LineWidth = 2;
                line.MarkerSize = 7;
                (line.LinePattern, line.MarkerShape) = curve.Key.Order switch
                {
                    4 => (LinePattern.DenselyDashed, MarkerShape.OpenCircle),
                    6 => (LinePattern.Solid, MarkerShape.FilledCircle),
                    _ => (LinePattern.Dotted, MarkerShape.FilledSquare),
                };
            }

            plot.Axes.AutoScale();
            AxisLimits limits = plot.Axes.GetLimits();
            plot.Axes.SetLimits(
                Math.Floor(limits.Left) - 0.1,
                0.1,
                Math.Floor(limits.Bottom) - 0.1,
                Math.Ceiling(limits.Top) + 0.1
            );
            plot.Axes.Bottom.TickGenerator = ColourScale.LogTicks();
            plot.Axes.Left.TickGenerator = ColourScale.LogTicks();
            Figure.KeyBelow(plot, columns: 2);
            Figure.Label(
                plot,
                subject.Name,
                "share of degrees of freedom",
                outcomes.Any(o => value(o) < floor) ? $"{error} (floor at {Figure.Number(floor)})" : error
            );
            return plot;
        }

        Plot next = subject.IsSymmetric
            ? Panel("absolute error of the next moments", o => o.NextAbsolute)
            : Panel("relative error of the next moments", o => o.NextRelative);
        return Figure.Render([Panel("relative L2 error", o => o.L2), next], columns: 2, width: 680, height: 660);
    }
}
