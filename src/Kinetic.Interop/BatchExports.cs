using System.Runtime.InteropServices;
using Kinetic.Solvers;
using Kinetic.Solvers.Threading;
using static Kinetic.Interop.Boundary;

namespace Kinetic.Interop;

/// <summary>The closure of many cells. kinetic.h describes each function.</summary>
internal static unsafe class BatchExports
{
    [UnmanagedCallersOnly(EntryPoint = "kinetic_batch_create")]
    public static int Create(nint grid, int order, int threads, nint* batch) =>
        Handles.Create(batch, () => new Batch(Handles.Get<VelocityGrid>(grid), order, threads));

    [UnmanagedCallersOnly(EntryPoint = "kinetic_batch_solve")]
    public static int Solve(
        nint batch,
        double* moments,
        nuint momentsLength,
        Options* options,
        double* states,
        nuint statesLength,
        Result* results,
        nuint cells,
        double* next,
        nuint nextLength,
        double* distributions,
        nuint distributionsLength
    )
    {
        try
        {
            Batch own = Handles.Get<Batch>(batch);
            int count = SpanOf(results, cells).Length;
            using SoleUse use = new(ref own.Users);
            own.Results = results;
            own.Options = Options.Read(options);
            own.Moments = new Rows(moments, momentsLength, count, own.Closures.MomentCount, nameof(moments));
            own.Next = new Rows(next, nextLength, count, own.Closures.NextMomentCount, nameof(next));
            own.States = new Rows(
                states,
                statesLength,
                count,
                statesLength == 0 ? 0 : own.Closures.StateLength,
                nameof(states)
            );
            own.Distributions = new Rows(
                distributions,
                distributionsLength,
                count,
                distributionsLength == 0 ? 0 : own.Nodes,
                nameof(distributions)
            );
            own.Closures.ForEach(count, own.SolveCell);
            return Ok;
        }
        catch (Exception failure)
        {
            return Report(failure);
        }
    }

    /// <summary>A row for each cell. Together they may be longer than a span can be.</summary>
    private readonly struct Rows
    {
        private readonly double* _values;
        private readonly int _width;

        public Rows(double* values, nuint length, int cells, int width, string name)
        {
            Require(values, length, name);
            if (length != (ulong)cells * (ulong)width)
            {
                throw new ArgumentException(
                    $"Expected {width} values of {name} for each of {cells} cells, but got {length} in all."
                );
            }

            _values = values;
            _width = width;
        }

        public Span<double> this[int cell] => new(_values + ((long)cell * _width), _width);
    }

    /// <summary>The solvers, and the arguments of the call in progress.</summary>
    private sealed class Batch
    {
        public int Users;

        public Batch(VelocityGrid grid, int order, int threads)
        {
            Closures = new ClosureBatch(grid, order, threads);
            Nodes = grid.Count;
            SolveCell = (solver, cell) =>
            {
                Results[cell] = Result.Of(solver.Solve(Moments[cell], Options, States[cell]));
                solver.NextMoments.CopyTo(Next[cell]);
                if (!Distributions[cell].IsEmpty)
                {
                    solver.GetDistribution(Distributions[cell]);
                }
            };
        }

        public ClosureBatch Closures { get; }

        public int Nodes { get; }

        public Action<ClosureSolver, int> SolveCell { get; }

        public Result* Results { get; set; }

        public ClosureOptions Options { get; set; }

        public Rows Moments { get; set; }

        public Rows States { get; set; }

        public Rows Next { get; set; }

        public Rows Distributions { get; set; }
    }
}
