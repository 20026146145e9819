using Kinetic.Native;
using Kinetic.Solvers.Compression.Coding;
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

    public static Contender[] Encoding()
    {
        CompressedCell cell = new(Large);
        return Machine.TwoStream() is not double[] f
            ? []
            :
            [
                new("", Encode(Large, f)),
                new("", Bind(new TuckerCompressor(Large, 4), tucker => tucker.Compress(f, default, cell))),
            ];
    }

    public static Contender[] Decoding()
    {
        if (Machine.TwoStream() is not double[] f)
        {
            return [];
        }

        CellEncoder encoder = new(Large, 4);
        CompressedCell cell = new(Large);
        byte[] bytes = new byte[encoder.MaxLength];
        bytes = bytes[..encoder.Encode(f, default, bytes).Length];
        new TuckerCompressor(Large, 4).Compress(f, default, cell);
        return
        [
            new("", Bind(new CellDecoder(Large), decoder => decoder.TryDecode(bytes, f))),
            new("", () => cell.Expand(f)),
        ];
    }

    /// <summary>
    /// Mott-Smith on 40³ nodes in the middle of 186³, which is 1 % of them, against the same on its own.
    /// </summary>
    public static Contender[] SparseMesh()
    {
        const int Margin = 73;
        double reach = Grid.X.Nodes[^1] + (Margin * Grid.X.Weights[0]);
        VelocityGrid mesh = VelocityGrid.Cube(Grid.X.Count + (2 * Margin), -reach, reach);
        double[] f = Models.MottSmith(Grid);
        double[] spread = new double[mesh.Count];
        f.CopyTo(spread, 0);
        new Box(new(Margin, Margin, Margin), new(Grid.X.Count, Grid.Y.Count, Grid.Z.Count)).Spread(spread, mesh);
        return [new("", Encode(mesh, spread)), new("", Encode(Grid, f))];
    }

    private static Action Encode(VelocityGrid grid, double[] f)
    {
        CellEncoder encoder = new(grid, 4);
        return Bind(new byte[encoder.MaxLength], bytes => encoder.Encode(f, default, bytes));
    }
}
