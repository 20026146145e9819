using Kinetic.Cli.Running;
using Kinetic.IO.Storage;
using Kinetic.IO.Tables;
using Kinetic.Solvers;
using Kinetic.Solvers.Grids.Sums;
using Kinetic.Solvers.Threading;

namespace Kinetic.Cli;

/// <summary>
/// Closes every cell of a table by one of the methods, a run at a time. Each distribution goes to the output, and each
/// report, with its cell's moments, to a listener in order.
/// </summary>
internal sealed class Closing(
    MomentSource table,
    VelocityGrid grid,
    CellOutput output,
    Workers workers,
    Action<CellReport, ReadOnlySpan<double>> onReport
)
{
    // Reports that outlive few collections keep the heap small.
    private const int RunCells = 256;

    private readonly int _count = Moments.Count(table.Order);
    private readonly int _threads = workers.CountFor(table.CellCount, grid);
    private readonly CellReport[] _reports = new CellReport[RunCells];
    private readonly double[] _moments = new double[RunCells * Moments.Count(table.Order)];
    private int _first;

    /// <summary>The work of the closures, if it was asked for.</summary>
    public ClosureProfile Profile { get; private set; }

    public bool IsProfiling { get; init; }

    /// <param name="options">For the closure.</param>
    /// <param name="truncation">If given, each closure is then compressed.</param>
    public void ByEntropy(ClosureOptions options, Truncation? truncation)
    {
        List<ClosureSolver> solvers = [];
        Run("Closing", () =>
        {
            ClosureSolver solver = new(grid, table.Order) { IsProfiling = IsProfiling };
            Scratch scratch = new(grid, table.Order);
            solvers.Add(solver);
            return index => Close(index, solver, options, truncation, scratch);
        });
        Profile = solvers.Aggregate(default(ClosureProfile), (total, solver) => total.Plus(solver.Profile));
    }

    /// <param name="newRecovery">Sets up one thread's way to a low-rank cell.</param>
    public void ByRecovery(Func<VelocityGrid, int, Methods.Recover> newRecovery) => Run("Recovering", () =>
        {
            Methods.Recover recover = newRecovery(grid, table.Order);
            Scratch scratch = new(grid, table.Order);
            return index =>
            {
                RecoveryResult result = recover(MomentsOf(index), scratch.Cell);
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

    private void Run(string title, Func<Action<int>> newWorker)
    {
        Action<int>[] team = [.. Enumerable.Range(0, _threads).Select(_ => newWorker())];
        CellLoop loop = new(_threads);
        int done = 0;
        void RunAll(Action<int, int> onProgress)
        {
            foreach (Piece run in table.Runs(RunCells))
            {
                _first = (int)run.First;
                table.Read(run, _moments);
                loop.Run(
                    run.Length,
                    (worker, index) =>
                    {
                        team[worker](index);
                        onProgress(Interlocked.Increment(ref done), table.CellCount);
                    },
                    workers.Cancellation
                );
                for (int index = 0; index < run.Length; index++)
                {
                    onReport(_reports[index], MomentsOf(index));
                }
            }
        }

        workers.WithProgress(title, table.CellCount, RunAll, logSeconds: 10);
    }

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
        output.Write(_first + index, scratch.F, output.NeedsCell ? scratch.Cell : null, momentError);
        bool isAsAsked = status is CellReport.Converged or CellReport.Empty;
        _reports[index] = new(
            table.NumberOf(_first + index),
            status,
            isAsAsked,
            [.. facts[..2], ("nonzeros", Fields.CountNonzero(scratch.F)), .. facts[2..]]
        )
        {
            Next = next,
        };
    }

    private ReadOnlySpan<double> MomentsOf(int index) => _moments.AsSpan(index * _count, _count);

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
