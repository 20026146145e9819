using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Kinetic.Solvers.Entropy;

/// <summary>The kinds of work that a profile tells apart.</summary>
internal enum Work
{
    Solve,
    Sweep,
    Factorisation,
    Rescue,
}

/// <summary>Counts and times the work of one solve. While it is off, each piece costs one test.</summary>
internal sealed class Profiler
{
    private readonly long[] _counts = new long[4];
    private readonly long[] _ticks = new long[4];

    public bool IsOn { get; private set; }

    public void Begin(bool isOn)
    {
        IsOn = isOn;
        if (isOn)
        {
            Array.Clear(_counts);
            Array.Clear(_ticks);
        }
    }

    public long Count(Work work) => _counts[(int)work];

    /// <summary>Counts the rest of some work that was timed as one piece.</summary>
    public void AddCount(Work work, int count) => _counts[(int)work] += count;

    public double Seconds(Work work) => (double)_ticks[(int)work] / Stopwatch.Frequency;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Scope Time(Work work) => IsOn ? new Scope(this, work) : default;

    /// <summary>One piece of work, until it is disposed.</summary>
    public readonly ref struct Scope(Profiler profiler, Work work)
    {
        private readonly Profiler? _profiler = profiler;
        private readonly long _start = Stopwatch.GetTimestamp();

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Dispose()
        {
            if (_profiler is not null)
            {
                _profiler._counts[(int)work]++;
                _profiler._ticks[(int)work] += Stopwatch.GetTimestamp() - _start;
            }
        }
    }
}
