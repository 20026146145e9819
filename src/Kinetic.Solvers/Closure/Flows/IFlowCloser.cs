namespace Kinetic.Solvers.Closure.Flows;

/// <summary>What is behind a <see cref="FlowClosure"/>, whose arguments are checked by then.</summary>
internal interface IFlowCloser
{
    int StateLength { get; }

    FlowResult Close(ReadOnlySpan<double> moments, Span<double> state, Halves fluxes, CancellationToken cancellation);
}
