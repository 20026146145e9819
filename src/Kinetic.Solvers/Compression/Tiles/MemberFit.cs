using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Compression.Coding;
using Kinetic.Solvers.Compression.Tensors;

namespace Kinetic.Solvers.Compression.Tiles;

/// <summary>Takes one member from the tile's tensor to within its bound: it patches it, corrects it and measures it.</summary>
internal sealed class MemberFit(TileRoom room, TileBody body, TileMembers members, ICorrector corrector)
{
    private const int MostFits = 4;

    // A correction that needs more of the tolerance than this leaves calls for a finer step.
    private const double LeastAim = 0.6;

    private readonly Patcher _patcher = new(body);

    // The work array holds the members' cores, unless there is only one.
    private readonly AlignedBuffer _cell =
        room.Cells == 1 ? room.Work : new(Math.Min(room.Grid.Count, room.Values), cleared: false);
    private ErrorBound _bound;
    private int _mostNodes;

    /// <summary>The largest error that may be measured in the end.</summary>
    public double Limit => L2Promise.Limit(_bound.Tolerance);

    /// <summary>The error that patches first aim at.</summary>
    public double Aim { get; set; }

    private Span<double> Values => _cell.Span[..body.Box.Shape.Count];

    public void Begin(ErrorBound bound, int mostNodes)
    {
        _bound = bound;
        _mostNodes = Math.Max(mostNodes, 1);
        Aim = 0.997 * Limit;
    }

    /// <summary>The error with no patch and no correction.</summary>
    public double PlainError(int member)
    {
        body.ExpandPlain(member, Values);
        return BoxFields.Compare(Values, members.OriginalOf(member), 0).Error;
    }

    public bool TryPatch(int member) => TryPatch(member, Aim, out _);

    /// <summary>Returns the member's errors, or null if it cannot be served.</summary>
    /// <param name="member">Members come in order.</param>
    /// <param name="aim">Receives the error that its patch had to reach.</param>
    public EncodingResult? Serve(int member, out double aim)
    {
        ReadOnlySpan<double> f = members.OriginalOf(member);
        aim = Aim;
        for (int fit = 0; fit < MostFits && aim >= LeastAim * Limit && TryPatch(member, aim, out double plain); fit++)
        {
            if (corrector.TryCorrect(member, Values, f, _bound.MomentTolerance) is not double momentError)
            {
                break;
            }

            (double error, double lost) = BoxFields.Compare(Values, f, TailOf(member));
            if (error <= Limit && lost <= L2Promise.MostLost)
            {
                return new EncodingResult
                {
                    Error = error,
                    MomentError = momentError,
                    Summary = body.SummaryWith(corrector.Terms),
                };
            }

            // The correction's error adds to the rest in squares.
            double before = Math.Min(aim, plain);
            aim = 0.997 * Math.Sqrt((before * before) - (1.1 * Math.Max((error * error) - (Limit * Limit), 0)));
        }

        _patcher.Forget(member);
        corrector.Forget(member);
        aim = Aim;
        return null;
    }

    private double TailOf(int member) => L2Promise.Tail(_bound.Tolerance, members.PeakOf(member), body.IsSigned);

    private bool TryPatch(int member, double aim, out double plainError)
    {
        body.ExpandPlain(member, Values);

        // A product of three factors needs no mixed terms in its correction, and one patch would bring them all in.
        int most = body.IsProduct ? 0 : _mostNodes;
        return _patcher.TryPatch(member, Values, members.OriginalOf(member), aim, TailOf(member), most, out plainError);
    }
}
