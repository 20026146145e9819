namespace Kinetic.Solvers.Parts;

/// <summary>A collision target that departs from the Maxwellian. The cell is physical; false if the grid cannot hold its target.</summary>
internal interface IDeparture
{
    bool GetMoments(ReadOnlySpan<double> moments, Span<double> target);

    bool GetDistribution(ReadOnlySpan<double> moments, Span<double> f);
}
