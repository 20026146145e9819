using Kinetic.Native;
using static Kinetic.Benchmarks.ClosureCases;

namespace Kinetic.Benchmarks;

/// <summary>The low-rank methods, each beside its baselines.</summary>
internal static class CompressionCases
{
    private const double Tolerance = 1e-2;

    private static readonly VelocityGrid Large = VelocityGrid.Cube(128, -7.9375, 7.9375);

    /// <summary>Ten steps at rank 4 from the fitted Maxwellian, on Mott-Smith.</summary>
    public static Contender[] Recovery()
    {
        const int Steps = 10;
        const int Rank = 4;
        const int Order = 6;
        double[] moments = Moments.Of(Grid, Models.MottSmith(Grid), Order);
        double[] start = new double[Grid.Count];
        CompressedCell cell = new(Grid);
        new Maxwellian(Grid).Fitted(moments, start);
        return
        [
            new(
                "",
                Bind(new LowRankRecovery(Grid, Order) { MaxIterations = Steps }, ours =>
                    ours.Solve(moments, Truncation.ToRank(Rank), cell, start)
                ),
                Steps
            ),
            .. Machine.OnEachLibrary(
                library =>
                    Bind(new DenseRecovery(Grid, Order, library.Large), dense =>
                        dense.Solve(moments, start, Rank, Steps)
                    ),
                Steps
            ),
        ];
    }

    public static Contender[] Decomposition(bool byGram)
    {
        CompressedCell cell = new(Large);
        return Machine.TwoStream() is not double[] f
            ? []
            :
            [
                new("", Bind(new Hosvd(Large), hosvd => hosvd.Decompose(f, Truncation.ToTolerance(Tolerance), cell))),
                .. Machine.OnEachLibrary(library =>
                    Bind(new DenseHosvd(Large, library.Large), dense =>
                        dense.Decompose(f, Tolerance, int.MaxValue, byGram)
                    )
                ),
            ];
    }

    public static Contender[] ManagedCompression()
    {
        double[]? f = Machine.TwoStream();
        CompressedCell cell = new(Large);
        Action On(Lapack lapack) =>
            Bind(new TuckerCompressor(Large, 4, lapack), compressor =>
                compressor.Compress(f, Truncation.ToTolerance(Tolerance), cell)
            );
        return f is null ? [] : [new("", On(Lapack.Managed)), .. Machine.OnEachLibrary(On)];
    }
}
