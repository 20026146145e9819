using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Compression.Coding;
using Kinetic.Solvers.Compression.Tensors;

namespace Kinetic.Solvers.Compression.Tiles;

/// <summary>
/// Takes one member from the tile's tensor to within its bound: it patches it, corrects it and measures it. Aims and
/// plain errors are shares of the member's own tolerance.
/// </summary>
internal sealed class MemberFit(TileWorkspace workspace, TileBody body, TileMembers members, ICorrector corrector)
{
    private const int MostFits = 4;

    // A correction that needs more of the tolerance than this leaves calls for a finer step.
    private const double LeastAim = 0.6;

    // A new aim leaves the correction a tenth more room than it took, and stays just short of what that allows.
    private const double Allowance = 1.1;
    private const double Short = 0.997;

    private readonly Patcher _patcher = new(body);

    // The work array holds the members' cores, unless there is only one.
    private readonly AlignedBuffer _cell =
        workspace.Cells == 1 ? workspace.Work : new(Math.Min(workspace.Grid.Count, workspace.Values), cleared: false);
    private ErrorBound _bound;
    private int _mostNodes;

    // A correction may lift a node by any factor. So the nodes that may pass the floor are found with less and less of it.
    private static ReadOnlySpan<double> FloorShares => [0.8, 0.1, 0, 0];

    private Span<double> Values => _cell.Span[..body.Box.Shape.Count];

    public void Begin(ErrorBound bound, int mostNodes)
    {
        _bound = bound;
        _mostNodes = Math.Max(mostNodes, 1);
    }

    /// <summary>The error with no patch and no correction.</summary>
    public double PlainError(int member)
    {
        body.ExpandPlain(member, Values);
        return BoxFields.Compare(Values, members.OriginalOf(member), 0).Error / LimitOf(member);
    }

    public bool TryPatch(int member, double aim) => Patch(member, aim, FloorShares[0]) is not null;

    /// <summary>The member's errors, or null if it misses its bound; and the aim that its patch had to reach.</summary>
    /// <param name="member">Members come in order.</param>
    /// <param name="firstAim">For its patch.</param>
    public (EncodingResult? Result, double Aim) Fit(int member, double firstAim)
    {
        ReadOnlySpan<double> f = members.OriginalOf(member);
        double limit = LimitOf(member);
        double aim = firstAim;
        for (int fit = 0, lifted = 0; fit < MostFits && aim >= LeastAim; fit++)
        {
            if (
                Patch(member, aim, FloorShares[lifted]) is not double plain
                || corrector.TryCorrect(member, Values, f, _bound) is not double momentError
            )
            {
                break;
            }

            (double error, double lost) = BoxFields.Compare(Values, f, TailOf(member));
            bool keepsFloor = BoxFields.KeepsFloor(Values, f, FloorOf(member));
            if (error <= limit && lost <= L2Promise.MostLost && keepsFloor)
            {
                return (
                    new EncodingResult
                    {
                        Error = error,
                        MomentError = momentError,
                        Summary = body.SummaryWith(corrector.Terms),
                    },
                    aim
                );
            }

            // The correction's error adds to the rest in squares.
            double before = Math.Min(aim, plain);
            aim = Short * Math.Sqrt((before * before) - (Allowance * Math.Max((error / limit * error / limit) - 1, 0)));
            lifted += keepsFloor ? 0 : 1;
        }

        _patcher.Forget(member);
        corrector.Forget(member);
        return (null, firstAim);
    }

    private double LimitOf(int member) => L2Promise.Limit(members.ToleranceOf(member));

    private double FloorOf(int member) => _bound.Floor / body.ScaleOf(member);

    private double TailOf(int member) =>
        Math.Max(
            L2Promise.Tail(members.ToleranceOf(member), members.PeakOf(member), body.IsSigned),
            FloorOf(member) / L2Promise.Margin
        );

    /// <summary>Leaves the patched member in <see cref="Values"/>, and returns its plain error. Null if it takes too many nodes.</summary>
    private double? Patch(int member, double aim, double floorShare)
    {
        body.ExpandPlain(member, Values);
        double limit = LimitOf(member);
        double floor = FloorOf(member);

        // A product of three factors needs no mixed terms in its correction, and one patch would bring them all in.
        int most = body.IsProduct ? 0 : _mostNodes;
        PatchGoal goal = new(aim * limit, TailOf(member), floor, floorShare * floor, most);
        return _patcher.Patch(member, Values, members.OriginalOf(member), goal) / limit;
    }
}
