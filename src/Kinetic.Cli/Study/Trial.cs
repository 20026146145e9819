using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Cli;

/// <summary>A known distribution that methods try to reproduce.</summary>
/// <param name="Name">For people. It may come from a user's file.</param>
/// <param name="Key">Our own word for it in file names.</param>
/// <param name="Grid">The grid.</param>
/// <param name="Truth">f, at density 1.</param>
/// <param name="Slice">The iz of the slices in the figures.</param>
/// <param name="IsSymmetric">
/// Whether its next moments are zero, so that only their absolute error means anything.
/// </param>
internal sealed record Subject(string Name, string Key, VelocityGrid Grid, double[] Truth, int Slice, bool IsSymmetric)
{
    public string Note { get; init; } = "";

    public double[] SliceOf(double[] f) =>
        f.AsSpan(Slice * Grid.X.Count * Grid.Y.Count, Grid.X.Count * Grid.Y.Count).ToArray();
}

/// <summary>A method as the tables and legends name it.</summary>
internal sealed record Approach(string Key, string Label, string Parameter, bool UsesKnownF)
{
    public static readonly Approach Entropy = new("speq", "SPEQ", "lambda", false);
    public static readonly Approach Divergence = new("speq-kl", "SPEQ-KL (uses f)", "lambda", true);
    public static readonly Approach Recovery = new("lrmr", "LRMR", "rank", false);
    public static readonly Approach Tucker = new("moment-exact-tucker", "Moment-exact Tucker (uses f)", "rank", true);
    public static readonly Approach Coded = new("coded", "Coded (uses f)", "tolerance", true);
}

/// <summary>What a trial measured. The table of the paper's study has one row for each.</summary>
internal sealed record Outcome(
    Trial Trial,
    string Status,
    int Freedom,
    double L2,
    double NextAbsolute,
    double NextRelative,
    double NextSum,
    double MomentError,
    double Peak,
    double[] Slice
)
{
    public double Share => (double)Freedom / Trial.Subject.Grid.Count;
}

/// <summary>One method, with one setting, on one subject.</summary>
internal sealed record Trial(Subject Subject, Approach Approach, int Order, double Parameter, double Threshold = 0)
{
    public Outcome Run()
    {
        VelocityGrid grid = Subject.Grid;
        double[] truth = Subject.Truth;
        int count = Moments.Count(Order);
        double[] exact = Moments.Of(grid, truth, Order + 1);
        double[] f = new double[grid.Count];
        (string status, int freedom) =
            Approach == Approach.Entropy ? Close(exact[..count], f)
            : Approach == Approach.Coded ? Encode(f)
            : Compress(exact[..count], f);
        (double absolute, double relative) = Errors.NextMoments(
            Moments.Of(grid, f, Order + 1).AsSpan(count),
            exact.AsSpan(count)
        );
        double momentError = new MomentCalculator(grid, Order).MomentError(f, exact.AsSpan(0, count));
        return new Outcome(
            this,
            status,
            freedom,
            Errors.RelativeL2(f, truth),
            absolute,
            relative,
            exact[count..].Sum(Math.Abs),
            momentError,
            f.Max(),
            Subject.SliceOf(f)
        );
    }

    private (string, int) Close(double[] moments, double[] f)
    {
        ClosureSolver solver = new(Subject.Grid, Order);
        ClosureResult result = solver.Solve(
            moments,
            new ClosureOptions
            {
                Lambda = Parameter,
                Threshold = Threshold,
                Tolerance = 1e-12,
            }
        );
        solver.GetDistribution(f);
        return (CellReport.Word(result.Status), Fields.CountNonzero(f));
    }

    // A degree of freedom of the other methods is one double.
    private (string, int) Encode(double[] f)
    {
        CellEncoder encoder = new(Subject.Grid, Order);
        byte[] bytes = GC.AllocateUninitializedArray<byte>(encoder.MaxLength);
        EncodingResult result = encoder.Encode(Subject.Truth, ErrorBound.L2(Parameter), bytes);
        bool isDecoded = new CellDecoder(Subject.Grid).TryDecode(bytes.AsSpan(0, result.Length), f);
        return (isDecoded ? Methods.Report(0, result).Status : "invalid", (result.Length + 7) / 8);
    }

    private (string, int) Compress(double[] moments, double[] f)
    {
        CompressedCell cell = new(Subject.Grid);
        Truncation ranks = Truncation.ToRank(Math.Max(1, (int)Parameter));
        string status =
            Approach == Approach.Recovery
                ? CellReport.Word(new LowRankRecovery(Subject.Grid, Order).Solve(moments, ranks, cell).Stop)
            : Approach == Approach.Tucker ? Methods.Tucker(Subject.Grid, Order, ranks)(0, Subject.Truth, cell).Status
            : Methods
                .Sparse(Subject.Grid, Order, Threshold, (sparse, truth, into) =>
                    sparse.WithLambda(truth, Parameter, into)
                )(0, Subject.Truth, cell)
                .Status;
        cell.Expand(f);

        // The paper counts r³ + 3rn for the rank that was asked for, even where the data needs less.
        int[] counts = [Subject.Grid.X.Count, Subject.Grid.Y.Count, Subject.Grid.Z.Count];
        int[] asked = [.. counts.Select(n => Math.Min(n, (int)Parameter))];
        return (
            status,
            Approach == Approach.Recovery
                ? (asked[0] * asked[1] * asked[2]) + asked.Zip(counts, (r, n) => r * n).Sum()
                : cell.DegreesOfFreedom
        );
    }
}
