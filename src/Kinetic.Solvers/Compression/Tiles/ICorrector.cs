namespace Kinetic.Solvers.Compression.Tiles;

/// <summary>Gives each member of a tile its moments back, and keeps what a decoder needs to do the same.</summary>
internal interface ICorrector
{
    /// <summary>The coefficients that a member's correction has.</summary>
    int Terms { get; }

    /// <summary>Corrects g in place to the moments of f, and returns its moment error; or null if that fails.</summary>
    double? TryCorrect(int member, Span<double> g, ReadOnlySpan<double> f, ErrorBound bound);

    /// <summary>Notes that a member is coded alone after all.</summary>
    void Forget(int member);
}
