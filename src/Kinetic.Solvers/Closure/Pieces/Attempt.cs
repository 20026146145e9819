namespace Kinetic.Solvers.Closure.Pieces;

/// <summary>One try at some pieces.</summary>
/// <param name="Decrement">That which it is to reach.</param>
/// <param name="Sweeps">The most that it may take.</param>
/// <param name="Floor">The background's density, over the flow's.</param>
/// <param name="Share">What the background gets on top, over the piece's own density.</param>
/// <param name="IsSingle">Whether it is in floats.</param>
/// <param name="IsCold">Whether it ignores the state, which earlier attempts may have led astray.</param>
internal readonly record struct Attempt(
    double Decrement,
    int Sweeps,
    double Floor,
    double Share = 0,
    bool IsSingle = false,
    bool IsCold = false
)
{
    /// <summary>A thinner background is slow to solve. A denser one shows in a cold gas on wide pieces.</summary>
    public const double UsualFloor = 1e-7;

    /// <summary>For moments that are infeasible by no more than a flow's noise.</summary>
    public const double DenseFloor = 100 * UsualFloor;

    // A cold gas with a faint, far population has a dual like a long, flat valley. Newton's method only creeps below this.
    private const double Creeping = 1e-6;

    // Most pieces take one or two sweeps. One that is solved at last starts well the next time, so patience pays.
    private const int FewSweeps = 6;
    private const int SomeSweeps = 14;
    private const int MostSweeps = 300;

    /// <summary>
    /// Whether fluxes are those of the gas and its background, less the background's own. Otherwise they are fitted to the
    /// gas alone, which leaves far less of the background in them, but does not keep a gas that is barely feasible so.
    /// </summary>
    public bool IsSubtracted => Decrement == Creeping && Share == 0;

    /// <summary>Whether that holds only for a piece whose fit would be too negative, which only a slow piece's can be.</summary>
    public bool PrefersFit => IsSubtracted && Floor == UsualFloor;

    /// <summary>For moments that no gas has. Their f is negative in places, but is bounded and has those moments.</summary>
    public static Attempt[] ForInfeasible { get; } =
    [
        .. ((double[])[1e-3, 1e-2, 0.1, 1, 30, 1e4, 1e9]).Select(share => new Attempt(
            Creeping,
            MostSweeps,
            DenseFloor,
            share
        )),
    ];

    /// <summary>
    /// For a flow. At a looser decrement, cells downwind of a hypersonic front become infeasible. The dense
    /// background is the same in every cell, so a first-order step takes cells that it can solve to cells that it can solve.
    /// </summary>
    public static Attempt[] ForFlow(int order, bool isSingle) =>
        [
            isSingle
                ? new(1e-4, FewSweeps, UsualFloor, IsSingle: true)
                : new(order > 3 ? 1e-9 : 1e-7, FewSweeps, UsualFloor),
            new(1e-7, SomeSweeps, UsualFloor),
            new(Creeping, MostSweeps, UsualFloor),
            new(Creeping, MostSweeps, DenseFloor),
            new(Creeping, MostSweeps, DenseFloor, IsCold: true),
        ];

    /// <summary>For a tight tolerance. A faint, fast population moves a flux by far more than the root of the decrement.</summary>
    public static Attempt[] ForTolerance(double tolerance)
    {
        // Much less is round-off.
        const double Least = 1e-16;
        double decrement = Math.Clamp(1e-2 * tolerance * tolerance, Least, 1e-10);
        return [new(decrement, FewSweeps, UsualFloor), new(decrement, MostSweeps, UsualFloor)];
    }
}
