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

    // The share by which the background grows in a second solve.
    private const double Nudge = 0.1;

    private readonly Piece[] _pieces =
    [
        .. Enumerable
            .Range(0, setup.Pieces.Count)
            .Select(piece => new Piece(setup, setup.Pieces.GridOf(piece), solver.BackgroundOf(piece), profiler)),
    ];
    private readonly double[] _raised = new double[setup.Count];
    private readonly double[] _nudged = new double[Moments.Count(setup.Order + 1)];

    /// <summary>Writes a piece's moments to the next order, or zeros if it is invalid.</summary>
    public ClosureStatus Close(
        int piece,
        ReadOnlySpan<double> moments,
        Span<double> next,
        CancellationToken cancellation
    )
    {
        Piece own = _pieces[piece];
        ClosureStatus status = Solve(own, moments, 1, next, cancellation);
        bool isConverged = status == ClosureStatus.Converged;

        // The lanes take the background out along the closure's tangent. Its secant gives nearly the same.
        if (isConverged && Solve(own, moments, 1 + Nudge, _nudged, cancellation) == ClosureStatus.Converged)
        {
            ShortVector.AddScaled(-1, next, _nudged);
            ShortVector.AddScaled(-1 / Nudge, _nudged, next);
        }
        else if (status != ClosureStatus.Invalid)
        {
            ShortVector.AddScaled(-1, own.Background, next);
        }

        moments[..(isConverged ? moments.Length : 0)].CopyTo(next);
        return status;
    }

    /// <summary>Closes a piece together with some multiple of its background.</summary>
    private ClosureStatus Solve(
        Piece own,
        ReadOnlySpan<double> moments,
        double background,
        Span<double> next,
        CancellationToken cancellation
    )
    {
        ShortVector.Combine(moments, background, own.Background, _raised);
        if (own.Cell.Read(_raised, Tolerance) is not null)
        {
            next.Clear();
            return ClosureStatus.Invalid;
        }

        ClosureOptions options = new() { Cancellation = cancellation };
        ClosureResult result = own.Solver.Solve(
            own.Cell,
            options,
            new WarmState(default, moments.Length),
            default,
            default
        );
        own.Fluxes.GetMoments(_raised[0], next);
        return result.Status;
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
