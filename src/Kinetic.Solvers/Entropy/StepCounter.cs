namespace Kinetic.Solvers.Entropy;

/// <summary>The work of one solve, which all its stages share.</summary>
internal sealed class StepCounter
{
    private int _limit = int.MaxValue;
    private int _reserved;
    private CancellationToken _cancellation;

    /// <summary>Newton and interior-point steps, on coarser grids too.</summary>
    public int Steps { get; private set; }

    public int StepsLeft => _limit - Steps;

    /// <summary>Whether some stage was refused a step, so that its failure proves nothing.</summary>
    public bool IsSpent { get; private set; }

    /// <summary>Runs of the interior-point method.</summary>
    public int Rescues { get; private set; }

    public void Begin(int limit = int.MaxValue, CancellationToken cancellation = default)
    {
        _limit = limit;
        _cancellation = cancellation;
        Steps = 0;
        _reserved = 0;
        Rescues = 0;
        IsSpent = false;
    }

    /// <summary>Counts a step, unless the limit is reached.</summary>
    /// <exception cref="OperationCanceledException">The solve was cancelled.</exception>
    public bool TryStep()
    {
        _cancellation.ThrowIfCancellationRequested();
        IsSpent = Steps >= _limit - _reserved;
        Steps += IsSpent ? 0 : 1;
        return !IsSpent;
    }

    /// <summary>Keeps some steps back for a later stage, until a call with 0 gives them up.</summary>
    public void Reserve(int steps)
    {
        _reserved = steps;
        IsSpent = false;
    }

    public void CountRescue() => Rescues++;
}
