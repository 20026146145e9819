using System.Diagnostics;

namespace Kinetic.Cli;

/// <summary>Says now and then that long work goes on, where no progress bar does.</summary>
internal sealed class Heartbeat : IDisposable
{
    private readonly long _start = Stopwatch.GetTimestamp();
    private readonly Timer _timer;
    private int _done;
    private int? _all;

    public Heartbeat(TextWriter log, string title, int cells, TimeSpan period) =>
        _timer = new Timer(
            _ =>
                log.WriteLine(
                    $"kinetic: {title}, {_done} of {_all ?? cells} done after {(int)Stopwatch.GetElapsedTime(_start).TotalSeconds} s."
                ),
            null,
            period,
            period
        );

    public void Report(int done, int all) => (_done, _all) = (done, all);

    // It waits for a line that is being written, since the log may be closed next.
    public void Dispose() => _timer.DisposeAsync().AsTask().GetAwaiter().GetResult();
}
