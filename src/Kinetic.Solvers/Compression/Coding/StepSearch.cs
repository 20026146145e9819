namespace Kinetic.Solvers.Compression.Coding;

/// <summary>The errors of a corrected approximation, as measured.</summary>
internal readonly record struct Measured(double Error, double MomentError);

/// <summary>Finds about the coarsest levels of a node form that meet a bound once the moments have been put back.</summary>
/// <remarks>After a success the approximation holds those levels, and the fit their correction.</remarks>
internal sealed class StepSearch(Approximation cell, MomentFit fit)
{
    // Left for a decoder that rounds differently.
    private const double DecoderSlack = 1e-13;

    private const int MostFits = 7;
    private const double LeastAim = 1e-14;

    // An error this near its aim leaves about one per cent of the bytes to gain.
    private const double NearEnough = 0.96;

    private double _tail;
    private double _floor;

    /// <summary>Sets the levels of a node form to about those that a tolerance needs.</summary>
    public double Begin(Form form, double tolerance, double peak, double floor)
    {
        _floor = floor;
        _tail = Math.Max(L2Promise.Tail(tolerance, peak, cell.IsSigned), floor / L2Promise.Margin);
        Choose(form, tolerance * (form == Form.Root ? 1.2 * Math.Sqrt(peak) : peak));
        return cell.Levels.Step;
    }

    public Measured? WithinL2(Form form, double tolerance, double peak, double floor)
    {
        double step = Begin(form, tolerance, peak, floor);
        double limit = L2Promise.Limit(tolerance);
        double aim = 0.99 * limit;
        for (int fits = 0; aim > LeastAim; )
        {
            bool isTuned = Tune(form, aim, ref step, out double plainError);
            if (!isTuned || fit.Correct(cell.Values, cell.IsSigned) is not double momentError)
            {
                aim = Math.ScaleB(1, Math.ILogB(aim) - 1);
                continue;
            }

            (double error, double lost) = BoxFields.Compare(cell.Values, cell.Original, _tail);
            if (error <= limit && lost <= L2Promise.MostLost && BoxFields.KeepsFloor(cell.Values, cell.Original, floor))
            {
                return new Measured(error, momentError);
            }

            double tighter = fits++ < MostFits ? StepBracket.Tightening(L2Promise.Excess(error, lost, limit)) : 0;
            double next = tighter > 0 ? plainError * tighter : StepBracket.Below(Math.Min(aim, plainError));
            step *= next / aim;
            aim = next;
        }

        return null;
    }

    /// <summary>The quantiser gets most of the bound, and the correction the rest.</summary>
    public Measured? AtEveryNode(double bound, double floor)
    {
        double limit = (L2Promise.Margin * bound) - DecoderSlack;
        double share = 0.95;
        double lastExcess = double.PositiveInfinity;
        double kept = floor;
        for (int attempt = 0; attempt < 2 * MostFits; attempt++)
        {
            fit.Cancellation.ThrowIfCancellationRequested();
            double step = Levels.Storable(2 * double.LogP1(share * limit));
            double least = Math.Min(1, BoxFields.LeastAbove(cell.Original, kept));
            cell.Choose(Form.Logarithm, step, kept, offset: 1 - (long)Math.Round(Math.Log(least) / step));
            cell.Make();
            double? momentError = fit.Correct(cell.Values, cell.IsSigned, cell.Levels.IsDamped);
            double worst = momentError is null
                ? double.PositiveInfinity
                : BoxFields.WorstNode(cell.Values, cell.Original, floor);
            if (worst <= limit)
            {
                return new Measured(BoxFields.Compare(cell.Values, cell.Original, 0).Error, momentError!.Value);
            }

            // A large correction may be making up for the values below the floor. More are kept for as long as that
            // helps.
            double excess = (worst / limit) - share;
            bool keepsMore =
                excess > 0.25 && !(excess > 0.8 * lastExcess) && BoxFields.LeastAbove(cell.Original, 0) <= kept;
            lastExcess = keepsMore ? excess : 0;
            kept /=
                !keepsMore ? 1
                : excess > 3 ? 30
                : 4;
            share *= keepsMore ? 1 : Math.Clamp(0.99 * limit / worst, 0.4, 0.98);
        }

        return null;
    }

    /// <summary>Searches for a step whose approximation is just within an aim, and leaves that approximation.</summary>
    private bool Tune(Form form, double aim, ref double step, out double error)
    {
        StepBracket bracket = new();
        while (bracket.IsOpen)
        {
            double excess = Try(form, step, aim, out error);
            step = cell.Levels.Step;
            if (excess is >= NearEnough and <= 1)
            {
                return true;
            }

            step = bracket.After(step, excess);
        }

        error = 0;
        step = bracket.Good > 0 ? bracket.Good : bracket.Last;
        return bracket.Good > 0 && Try(form, bracket.Good, aim, out error) <= 1;
    }

    /// <summary>How many times too large the error is, or the loss in the tail.</summary>
    private double Try(Form form, double step, double aim, out double error)
    {
        fit.Cancellation.ThrowIfCancellationRequested();
        Choose(form, step);
        cell.Make();
        (error, double lost) = BoxFields.Compare(cell.Values, cell.Original, _tail);
        return L2Promise.Excess(error, lost, aim);
    }

    // The lowest root is half a step, so what is under a quarter is nearer to 0, unless it is in the tail.
    private void Choose(Form form, double step) =>
        cell.Choose(
            form,
            step,
            floor: Math.Max(_floor / L2Promise.Margin, form == Form.Root ? Math.Min(_tail, step * step / 16) : 0)
        );
}
