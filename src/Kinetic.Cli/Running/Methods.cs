using Kinetic.Solvers;

namespace Kinetic.Cli;

/// <summary>Compresses f into a cell, and reports on it.</summary>
internal delegate CellReport Method(int index, ReadOnlySpan<double> f, CompressedCell cell);

/// <summary>The library's compressors behind one signature. Each call here sets one up for one thread.</summary>
internal static class Methods
{
    public const string Error = "error";
    public const string MomentError = "momentError";
    public const string Signed = "signed";

    public delegate CompressionResult Thinning(
        SparseCompressor compressor,
        ReadOnlySpan<double> f,
        CompressedCell cell
    );

    public delegate RecoveryResult Recover(ReadOnlySpan<double> moments, CompressedCell cell);

    public static Recover ByGradient(VelocityGrid grid, int order, Truncation ranks, int? steps)
    {
        LowRankRecovery recovery = NewRecovery(grid, order, steps);
        return (moments, cell) => recovery.Solve(moments, ranks, cell);
    }

    public static Recover ByEntropy(
        VelocityGrid grid,
        int order,
        Truncation ranks,
        int? steps,
        CancellationToken cancellation
    )
    {
        EntropicRecovery recovery = steps is null ? new(grid, order) : new(grid, order) { MaxIterations = steps.Value };
        return (moments, cell) => recovery.Solve(moments, ranks, cell, cancellation);
    }

    public static Method Tucker(VelocityGrid grid, int order, Truncation truncation, bool isPure = false)
    {
        TuckerCompressor compressor = new(grid, order);
        return (index, f, cell) =>
            Report(
                index,
                cell,
                isPure ? compressor.CompressPure(f, truncation, cell) : compressor.Compress(f, truncation, cell)
            );
    }

    public static Method Sparse(VelocityGrid grid, int order, double? threshold, Thinning thin)
    {
        SparseCompressor compressor = threshold is null
            ? new(grid, order)
            : new(grid, order) { Threshold = threshold.Value };
        return (index, f, cell) => Report(index, cell, thin(compressor, f, cell));
    }

    public static Method Hosvd(VelocityGrid grid, int order, Truncation truncation)
    {
        Hosvd hosvd = new(grid);
        MomentCalculator calculator = new(grid, order);
        double[] moments = new double[Moments.Count(order)];
        double[] expanded = new double[grid.Count];
        return (index, f, cell) =>
        {
            hosvd.Decompose(f, truncation, cell);
            cell.Expand(expanded);
            calculator.Compute(f, moments);
            return new(
                index,
                CellReport.Converged,
                true,
                [
                    .. Shape(cell),
                    (Error, Errors.RelativeL2(expanded, f)),
                    (MomentError, calculator.MomentError(expanded, moments)),
                ]
            );
        };
    }

    /// <summary>
    /// LRMR from f itself. It is not expected to reach the moments, so running out of steps is no failure here.
    /// </summary>
    public static Method Recovery(VelocityGrid grid, int order, Truncation ranks, int? steps)
    {
        LowRankRecovery recovery = NewRecovery(grid, order, steps);
        MomentCalculator calculator = new(grid, order);
        double[] moments = new double[Moments.Count(order)];
        double[] expanded = new double[grid.Count];
        return (index, f, cell) =>
        {
            calculator.Compute(f, moments);
            RecoveryResult result = recovery.Solve(moments, ranks, cell, f);
            cell.Expand(expanded);
            return new(
                index,
                CellReport.Word(result.Stop),
                result.Stop != RecoveryStop.Invalid,
                [.. Facts(result, cell), (Error, Errors.RelativeL2(expanded, f))]
            );
        };
    }

    private static LowRankRecovery NewRecovery(VelocityGrid grid, int order, int? steps) =>
        steps is null ? new(grid, order) : new(grid, order) { MaxIterations = steps.Value };

    public static (string, object)[] Facts(RecoveryResult result, CompressedCell cell) =>
        [
            ("iterations", result.Iterations),
            (MomentError, result.MomentError),
            ("residual", result.Residual),
            .. Shape(cell),
        ];

    public static (string, object)[] Shape(CompressedCell cell) =>
        cell.Form == CellForm.Nodes
            ? [("form", CellReport.Word(cell.Form)), ("numbers", cell.DegreesOfFreedom)]
            :
            [
                ("form", CellReport.Word(cell.Form)),
                ("ranks", new[] { cell.Ranks.X, cell.Ranks.Y, cell.Ranks.Z }),
                ("numbers", cell.DegreesOfFreedom),
            ];

    public static string FormOf(RecordSummary record) => record.Ranks is null ? "coded-nodes" : "coded-tucker";

    public static CellReport Report(int index, EncodingResult result, ErrorBound bound = default)
    {
        if (result.WasKept)
        {
            return new(index, "reused", true, (Error, result.Error), (MomentError, result.MomentError));
        }

        RecordSummary record = result.Summary;
        string status =
            record.Numbers == 0 ? CellReport.Empty
            : bound.IsNonNegative && result.IsSigned ? Signed
            : bound.IsNonNegative && !bound.IsPointwise && result.Error > bound.Tolerance
                ? CellReport.Word(ClosureStatus.Inexact)
            : result.IsLossless ? CellReport.Word(CompressionStatus.Lossless)
            : CellReport.Converged;
        (string, object)[] ranks = record.Ranks is (int x, int y, int z) ? [("ranks", new[] { x, y, z })] : [];
        (string, object)[] sign = result.IsSigned ? [(Signed, 1)] : [];
        return new(
            index,
            status,
            status != Signed,
            [
                ("form", FormOf(record)),
                .. ranks,
                ("numbers", record.Numbers),
                ("bytes", result.Length),
                (Error, result.Error),
                (MomentError, result.MomentError),
                ("lambda", 0.0),
                .. sign,
            ]
        );
    }

    public static CellReport Report(int index, CompressedCell cell, CompressionResult result)
    {
        string status = result.Status switch
        {
            CompressionStatus.Compressed => cell.DegreesOfFreedom == 0 ? CellReport.Empty : CellReport.Converged,
            CompressionStatus.Relaxed => CellReport.Word(ClosureStatus.LambdaLowered),
            _ => CellReport.Word(result.Status),
        };

        return new(
            index,
            status,
            result.Status != CompressionStatus.Relaxed,
            [.. Shape(cell), (Error, result.Error), (MomentError, result.MomentError), ("lambda", result.Lambda)]
        );
    }
}
