namespace Kinetic.Solvers.Compression.Coding;

/// <summary>The search for the coarsest step whose error is within an aim. The error goes as a power of the step.</summary>
internal struct StepBracket()
{
    private const int MostTries = 12;

    private double _bad = double.PositiveInfinity;
    private double _power = 0.85;
    private double _lastExcess;
    private int _tries;

    /// <summary>The coarsest step that was within the aim, or 0.</summary>
    public double Good { get; private set; }

    public double Last { get; private set; }

    public readonly bool IsOpen => _tries < MostTries && _bad > 1.02 * Good;

    /// <summary>The factor on an aim that a correction overshot a little, or 0 if it did not, or did by much.</summary>
    public static double Tightening(double excess) => excess is > 1 and < 1.5 ? Math.Min(0.99 / excess, 0.98) : 0;

    /// <summary>
    /// The next value that is clearly lower, of those that divide each octave into some strides. Every request falls back
    /// through these same values, so a loose one finds what a tight one would.
    /// </summary>
    public static double Below(double value, double perOctave = 2) =>
        Math.Pow(2, Math.Floor(perOctave * (Math.Log2(value) - 0.1)) / perOctave);

    /// <summary>Takes in how many times too large a step's error was, and returns the step to try next.</summary>
    public double After(double step, double excess)
    {
        _tries++;
        Good = excess <= 1 ? step : Good;
        _bad = excess <= 1 ? _bad : step;

        double slope = Math.Log(excess / _lastExcess) / Math.Log(step / Last);
        _power = double.IsFinite(slope) ? Math.Clamp(slope, 0.4, 3) : _power;
        Last = step;
        _lastExcess = excess;

        double next = step * Math.Clamp(Math.Pow(0.985 / excess, 1 / _power), 0.05, 8);
        return next > Good && next < _bad ? next : Math.Sqrt(Good * _bad);
    }
}
