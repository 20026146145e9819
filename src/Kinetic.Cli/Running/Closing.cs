using System.Collections.Concurrent;
using Kinetic.IO;
using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Cli;

/// <summary>Closes every cell of a table by one of the methods, and passes each distribution to the output.</summary>
internal sealed class Closing(MomentTable table, VelocityGrid grid, CellOutput output, Workers workers)
{
    private readonly int _count = Moments.Count(table.Order);
    private readonly int _threads = workers.CountFor(table.Cells.Count, grid);

    public CellReport[] Reports { get; } = new CellReport[table.Cells.Count];

    /// <summary>The work of the closures, if it was asked for.</summary>
    public ClosureProfile Profile { get; private set; }

    public bool IsProfiling { get; init; }

    /// <param name="options">For the closure.</param>
    /// <param name="truncation">If given, each closure is then compressed.</param>
    public void ByEntropy(ClosureOptions options, Truncation? truncation)
    {
        ClosureBatch batch = new(grid, table.Order, _threads) { IsProfiling = IsProfiling };
        ConcurrentDictionary<ClosureSolver, Scratch> scratches = new();
        workers.WithProgress(
            "Closing",
            Reports.Length,
            done =>
                batch.ForEach(
                    Reports.Length,
                    (solver, index) =>
                    {
                        Close(
                            index,
                            solver,
                            options,
                            truncation,
                            scratches.GetOrAdd(solver, _ => new Scratch(grid, table.Order))
                        );
                        done();
                    },
                    options.Cancellation
                ),
            logSeconds: 10
        );
        Profile = batch.Profile;
    }

    public void ByRecovery(Truncation ranks, int? steps) => workers.Run("Recovering", Reports.Length, _threads, () =>
        {
            LowRankRecovery recovery = Methods.NewRecovery(grid, table.Order, steps);
            Scratch scratch = new(grid, table.Order);
            return index =>
            {
                RecoveryResult result = recovery.Solve(MomentsOf(index), ranks, scratch.Cell);
                scratch.Cell.Expand(scratch.F);
                string status = MomentsOf(index).ContainsAnyExcept(0) ? CellReport.Word(result.Stop) : CellReport.Empty;
                Finish(
                    index,
                    status,
                    scratch.NextMoments(),
                    scratch,
                    result.MomentError,
                    Methods.Facts(result, scratch.Cell)
                );
            };
        });

    private void Close(int index, ClosureSolver solver, ClosureOptions options, Truncation? truncation, Scratch scratch)
    {
        ClosureResult result = solver.Solve(MomentsOf(index), options);
        solver.GetDistribution(scratch.F);
        double[] next = solver.NextMoments.ToArray();
        double momentError = result.MomentError;
        (string, object)[] facts =
        [
            ("lambda", result.Lambda),
            ("threshold", result.Threshold),
            ("blend", result.Blend),
        ];
        if (result.Stage != ClosureStage.None)
        {
            facts =
            [
                .. facts,
                ("stage", CellReport.Word(result.Stage)),
                ("resolution", result.Resolution),
                ("containment", result.Containment),
            ];
        }

        if (truncation is not null)
        {
            CompressionResult compressed = scratch.Compressor.Compress(scratch.F, truncation.Value, scratch.Cell);
            scratch.Cell.Expand(scratch.F);
            next = scratch.NextMoments();
            momentError = momentError + compressed.MomentError;
            facts = [.. facts, .. Methods.Shape(scratch.Cell), (Methods.Error, compressed.Error)];
        }
        else if (output.NeedsCell)
        {
            scratch.Cell.SetNodes(scratch.F);
        }

        Finish(
            index,
            CellReport.Word(result.Status),
            next,
            scratch,
            momentError,
            [("iterations", result.Iterations), (Methods.MomentError, momentError), .. facts]
        );
    }

    private void Finish(
        int index,
        string status,
        double[] next,
        Scratch scratch,
        double momentError,
        (string, object)[] facts
    )
    {
        output.Write(index, scratch.F, output.NeedsCell ? scratch.Cell : null, momentError);
        bool isAsAsked = status is CellReport.Converged or CellReport.Empty;
        Reports[index] = new(
            table.Cells[index],
            status,
            isAsAsked,
            [.. facts[..2], ("nonzeros", Fields.CountNonzero(scratch.F)), .. facts[2..]]
        )
        {
            Next = next,
        };
    }

    private ReadOnlySpan<double> MomentsOf(int index) => table.Values.Span.Slice(index * _count, _count);

    /// <summary>One thread's arrays. Those that a method does not use are never made.</summary>
    private sealed class Scratch(VelocityGrid grid, int order)
    {
        public double[] F { get; } = new double[grid.Count];

        public CompressedCell Cell => field ??= new CompressedCell(grid);

        public TuckerCompressor Compressor => field ??= new TuckerCompressor(grid, order);

        private MomentCalculator Calculator => field ??= new MomentCalculator(grid, order + 1);

        public double[] NextMoments()
        {
            double[] all = new double[Moments.Count(order + 1)];
            Calculator.Compute(F, all);
            return all[Moments.Count(order)..];
        }
    }
}
