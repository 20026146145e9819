using Kinetic.Native;
using Kinetic.Solvers.Closure.Stages;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Solvers.Closure.Pieces;

/// <summary>What a flow's options mean for its pieces. It refuses pieces that cannot be closed.</summary>
internal sealed class PieceSetup
{
    private readonly int[] _stateLengths;

    public PieceSetup(VelocityPieces pieces, int order, int dimensions, double tolerance, FlowOptions options)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            if (axis < dimensions)
            {
                pieces[axis].RequireCutAtZero();
            }

            pieces[axis].RequireNodesFor(order);
        }

        int[] AxesWhere(Func<int, bool> hasEntropy) =>
            [
                .. Enumerable
                    .Range(0, 3)
                    .Where(axis => pieces.Grid[axis].Count > 1 && hasEntropy(axis))
                    .DefaultIfEmpty(0),
            ];
        int[] flowAxes = AxesWhere(axis => axis < dimensions || pieces[axis].Count > 1);
        AllAxes = AxesWhere(_ => true);
        Axes = options.Entropy switch
        {
            EntropyAxes.Flow => flowAxes,
            EntropyAxes.All => AllAxes,
            _ => throw new ArgumentException(
                $"The entropy's axes are {options.Entropy}, but they must be Flow or All."
            ),
        };

        double density = Guard.Density(options.Density ?? pieces.Density);
        Pieces = pieces;
        Order = order;
        Count = Moments.Count(order);
        Dimensions = dimensions;
        Lapack = options.Lapack ?? Lapack.Default;
        Density = density;
        Noise = VelocityPieces.NoiseShare * pieces.Count * density;
        Tolerance = tolerance;

        // Floats leave noise of 1e-7 in the fluxes, which would stall a steady flow's residual. They are worth it only on
        // three axes, where the sweep takes most of the time.
        bool isLoose = tolerance >= FlowClosure.PiecesTolerance;
        HasSingles = isLoose && Axes.Length == 3 && order <= 3;
        InDoubles = isLoose ? Attempt.ForFlow(order, isSingle: false) : Attempt.ForTolerance(tolerance);
        Fastest = HasSingles ? Attempt.ForFlow(order, isSingle: true) : InDoubles;
        BeforeExact = isLoose ? [.. Attempt.ForInfeasible.Where(attempt => attempt.Share < 1)] : [];
        _stateLengths = Array.ConvertAll([StateOf(flowAxes), StateOf(AllAxes), ReleasedState()], one =>
            pieces.Count * one
        );
    }

    public VelocityPieces Pieces { get; }

    public int Order { get; }

    /// <summary>The moments of one piece.</summary>
    public int Count { get; }

    public int Dimensions { get; }

    /// <summary>The axes that have entropy.</summary>
    public int[] Axes { get; }

    /// <summary>The axes that could: those of several nodes.</summary>
    public int[] AllAxes { get; }

    public double Density { get; }

    /// <summary>A cell that is no gas, and is as faint as this, is empty.</summary>
    public double Noise { get; }

    public double Tolerance { get; }

    public bool HasSingles { get; }

    /// <summary>The attempts that give a converged piece.</summary>
    public Attempt[] InDoubles { get; }

    /// <summary>The same, with floats where they are enough.</summary>
    public Attempt[] Fastest { get; }

    /// <summary>Those for moments that are only a little infeasible, which take a hundredth of the exact solver's time.</summary>
    public Attempt[] BeforeExact { get; }

    public Lapack Lapack { get; }

    /// <summary>A program may change the tolerance and keep its states, or bring those of release 0.4.</summary>
    public bool IsStateLength(long length) => length <= int.MaxValue && _stateLengths.Contains((int)length);

    private int StateOf(int[] axes) =>
        axes.Length + Enumerable.Range(1, axes.Length).Aggregate(1, (terms, k) => terms * (Order + k) / k);

    // Release 0.4 kept a triangle of floats, with a row under it for each closed moment, in blocks of eight rows.
    private int ReleasedState()
    {
        int closed = Moments.Count(Order + 1) - Count - (Dimensions == 1 ? Order + 2 : 3 - Dimensions);
        int blocks = (Count - 1 + closed + 7) / 8;
        int spare = (8 * blocks) - (Count - 1 + closed);
        int floats = 8 * Enumerable.Range(1, blocks).Sum(end => Math.Min(Count - 1, (8 * end) - spare));
        return Math.Max(8 + (2 * Count) + closed + (floats / 2), 2 + WarmState.Length(Count));
    }
}
