using System.Numerics.Tensors;
using Kinetic.Solvers;

namespace Kinetic.Cli.Study;

/// <summary>Runs trials one after another, and keeps its solver and arrays for as long as they serve. Use one per thread.</summary>
internal sealed class Bench(CancellationToken cancellation)
{
    // Far below any error that the tables show.
    private const double ClosureTolerance = 1e-12;

    private double[] _f = [];
    private (VelocityGrid Grid, Approach Approach, int Order)? _purpose;
    private Reproduce? _reproduce;

    /// <summary>Writes a method's f, and returns its status and its degrees of freedom.</summary>
    private delegate (string Status, int Freedom) Reproduce(Trial trial, double[] moments, double[] f);

    public Outcome Run(Trial trial)
    {
        (Subject subject, int order) = (trial.Subject, trial.Order);
        VelocityGrid grid = subject.Grid;
        if (_purpose != (grid, trial.Approach, order))
        {
            // A solver of a large grid holds hundreds of megabytes, which the collector would leave for long.
            _reproduce = null;
            GC.Collect();
            _purpose = (grid, trial.Approach, order);
            _f = _f.Length == grid.Count ? _f : new double[grid.Count];
        }

        _reproduce ??= SetUp(trial);
        int count = Moments.Count(order);
        double[] exact = Moments.Of(grid, subject.Truth, order + 1);
        (string status, int freedom) = _reproduce(trial, exact[..count], _f);
        (double absolute, double relative) = Errors.NextMoments(
            Moments.Of(grid, _f, order + 1).AsSpan(count),
            exact.AsSpan(count)
        );
        return new Outcome(
            trial,
            status,
            freedom,
            Errors.RelativeL2(_f, subject.Truth),
            absolute,
            relative,
            exact[count..].Sum(Math.Abs),
            new MomentCalculator(grid, order).MomentError(_f, exact.AsSpan(0, count)),
            TensorPrimitives.Max<double>(_f),
            subject.SliceOf(_f)
        );
    }

    private static Truncation RanksOf(Trial trial) => Truncation.ToRank((int)trial.Parameter);

    // A degree of freedom of the other methods is one double.
    private static Reproduce Coded(VelocityGrid grid, int order)
    {
        CellEncoder encoder = new(grid, order);
        CellDecoder decoder = new(grid);
        byte[] bytes = GC.AllocateUninitializedArray<byte>(encoder.MaxLength);
        return (trial, _, f) =>
        {
            EncodingResult result = encoder.Encode(trial.Subject.Truth, ErrorBound.L2(trial.Parameter), bytes);
            bool isDecoded = decoder.TryDecode(bytes.AsSpan(0, result.Length), f);
            return (isDecoded ? Methods.Report(0, result).Status : "invalid", (result.Length + 7) / 8);
        };
    }

    /// <summary>A method that fills a compressed cell.</summary>
    private static Reproduce IntoCell(VelocityGrid grid, Func<Trial, double[], CompressedCell, string> fill)
    {
        CompressedCell cell = new(grid);
        return (trial, moments, f) =>
        {
            string status = fill(trial, moments, cell);
            cell.Expand(f);

            // The paper counts r³ + 3rn for the rank that was asked for, even where the data needs less.
            int[] counts = [grid.X.Count, grid.Y.Count, grid.Z.Count];
            int[] asked = [.. counts.Select(n => Math.Min(n, (int)trial.Parameter))];
            int inPaper = (asked[0] * asked[1] * asked[2]) + asked.Zip(counts, (r, n) => r * n).Sum();
            return (status, trial.Approach == Approach.Recovery ? inPaper : cell.DegreesOfFreedom);
        };
    }

    private Reproduce SetUp(Trial first)
    {
        (VelocityGrid grid, int order, Approach approach) = (first.Subject.Grid, first.Order, first.Approach);
        if (approach == Approach.Recovery)
        {
            LowRankRecovery recovery = new(grid, order);
            return IntoCell(grid, (trial, moments, cell) =>
                CellReport.Word(recovery.Solve(moments, RanksOf(trial), cell).Stop)
            );
        }

        if (approach == Approach.EntropicRecovery)
        {
            EntropicRecovery recovery = new(grid, order);
            return IntoCell(grid, (trial, moments, cell) =>
                CellReport.Word(recovery.Solve(moments, RanksOf(trial), cell, cancellation).Stop)
            );
        }

        if (approach == Approach.Tucker)
        {
            TuckerCompressor tucker = new(grid, order);
            return IntoCell(grid, (trial, _, cell) =>
                Methods.Report(0, cell, tucker.Compress(trial.Subject.Truth, RanksOf(trial), cell)).Status
            );
        }

        if (approach == Approach.Divergence)
        {
            SparseCompressor sparse = new(grid, order) { Threshold = first.Threshold };
            return IntoCell(grid, (trial, _, cell) =>
                Methods.Report(0, cell, sparse.WithLambda(trial.Subject.Truth, trial.Parameter, cell)).Status
            );
        }

        return approach == Approach.Coded ? Coded(grid, order) : Closed(grid, order);
    }

    private Reproduce Closed(VelocityGrid grid, int order)
    {
        ClosureSolver solver = new(grid, order);
        return (trial, moments, f) =>
        {
            ClosureOptions options = new()
            {
                Lambda = trial.Parameter,
                Threshold = trial.Threshold,
                Tolerance = ClosureTolerance,
                Cancellation = cancellation,
            };
            ClosureResult result = solver.Solve(moments, options);
            solver.GetDistribution(f);
            return (CellReport.Word(result.Status), f.Length - f.AsSpan().Count(0));
        };
    }
}
