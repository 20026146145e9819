using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Closure.Outputs;
using Kinetic.Solvers.Closure.Stages;
using Kinetic.Solvers.Entropy;

namespace Kinetic.Solvers.Closure.Pieces;

/// <summary>The last resort: the exact solver, which has a rescue, and blends moments that are infeasible.</summary>
internal sealed class ExactPieces(PieceSetup setup, PieceSolver solver, Profiler profiler)
{
    // The exact closure's own moment error.
    private const double Tolerance = 1e-10;

    private readonly Piece[] _pieces =
    [
        .. Enumerable
            .Range(0, setup.Pieces.Count)
            .Select(piece => new Piece(setup, setup.Pieces.GridOf(piece), solver.BackgroundOf(piece), profiler)),
    ];
    private readonly double[] _raised = new double[setup.Count];

    /// <summary>Writes a piece's moments to the next order, or zeros if it is invalid.</summary>
    public ClosureStatus Close(
        int piece,
        ReadOnlySpan<double> moments,
        Span<double> next,
        CancellationToken cancellation
    )
    {
        Piece own = _pieces[piece];
        ShortVector.Combine(moments, 1, own.Background, _raised);
        if (own.Cell.Read(_raised, Tolerance) is not null)
        {
            next.Clear();
            return ClosureStatus.Invalid;
        }

        ClosureOptions options = new() { Cancellation = cancellation };
        ClosureStatus status = own
            .Solver.Solve(own.Cell, options, new WarmState(default, moments.Length), default, default)
            .Status;
        own.Fluxes.GetMoments(_raised[0], next);
        ShortVector.AddScaled(-1, own.Background, next);
        if (status == ClosureStatus.Converged)
        {
            moments.CopyTo(next);
        }

        return status;
    }

    private sealed class Piece
    {
        public Piece(PieceSetup setup, VelocityGrid grid, double[] background, Profiler profiler)
        {
            Cell = new ScaledCell(grid, setup.Order);
            Solver = new SparseEntropicQuadrature(grid, setup.Order, setup.Lapack, directions: 0, profiler);
            Fluxes = new Fluxes(Solver.Problem, Solver.Solution);
            Background = background;
        }

        public ScaledCell Cell { get; }

        public SparseEntropicQuadrature Solver { get; }

        public Fluxes Fluxes { get; }

        /// <summary>Its moments to the next order.</summary>
        public double[] Background { get; }
    }
}
