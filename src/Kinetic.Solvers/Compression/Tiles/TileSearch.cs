using Kinetic.Native;
using Kinetic.Solvers.Compression.Coding;

namespace Kinetic.Solvers.Compression.Tiles;

/// <summary>Finds about the coarsest shared part that leaves each member within its bound, once it is corrected.</summary>
internal sealed class TileSearch
{
    private const double CutShare = 0.1;
    private const double NearEnough = 0.98;
    private const int MostFits = 4;

    private readonly SharedPart _part;
    private readonly TileMembers _members;
    private readonly TileDecomposer _decomposer;
    private readonly TileTensor _exact;
    private readonly OrthonormalCorrection _correction;
    private readonly EncodingResult[] _results;
    private ErrorBound _bound;

    public TileSearch(TileRoom room, SharedPart part, Lapack lapack)
    {
        _part = part;
        _members = new TileMembers(room, part);
        _decomposer = new TileDecomposer(room, lapack);
        _exact = new TileTensor(room);
        _correction = new OrthonormalCorrection(room.Grid, part.Order);
        _results = new EncodingResult[room.Cells];
    }

    /// <inheritdoc cref="TileMembers.Cells"/>
    public ReadOnlySpan<int> Cells => _members.Cells;

    /// <summary>The errors of each member that the part serves.</summary>
    public ReadOnlySpan<EncodingResult> Results => _results;

    /// <summary>Fills the part. False if it would serve no cell.</summary>
    public bool TryShare(in Tile tile, ErrorBound bound, CancellationToken cancellation)
    {
        _bound = bound;
        if (bound.Floor is not null || !_members.TryLoad(tile, bound.Tolerance) || !TryDecompose())
        {
            return false;
        }

        _part.MomentStep = Levels.Storable(bound.MomentTolerance);
        double aim = L2Promise.Limit(bound.Tolerance);
        double step = 3 * aim;
        int failed = Cells.Length;
        for (int fit = 0; fit < MostFits && failed > Cells.Length / 64; fit++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (!TryTune(aim, ref step))
            {
                return false;
            }

            int before = failed;
            failed = CorrectAll(cancellation, out double excess);
            if (fit > 0 && failed >= before)
            {
                break;
            }

            double tighter = excess > 1 ? Math.Clamp(0.99 / excess, 0.4, 0.98) : 0.4;
            aim *= tighter;
            step *= tighter;
        }

        return failed < Cells.Length;
    }

    private bool TryDecompose()
    {
        for (int member = 0; member < Cells.Length; member++)
        {
            Span<double> f = _members.OriginalOf(member);
            Span<double> values = _part.Work.Slice(member * f.Length, f.Length);
            if (_part.IsSigned)
            {
                f.CopyTo(values);
            }
            else
            {
                BoxFields.RootOfPositive(f, values);
            }
        }

        _exact.SetCounts(_part.Box.Shape, _part.Members);
        return _decomposer.TryDecompose(_part.Work, _part.Other, CutShare * _bound.Tolerance, _exact);
    }

    /// <summary>Leaves the part expanded at a step whose worst member is just within an aim.</summary>
    private bool TryTune(double aim, ref double step)
    {
        StepBracket bracket = new();
        while (bracket.IsOpen)
        {
            double excess = Try(step, aim);
            step = _part.Step;
            if (excess is >= NearEnough and <= 1)
            {
                return true;
            }

            step = bracket.After(step, excess);
        }

        step = bracket.Good;
        return step > 0 && Try(step, aim) <= 1;
    }

    private double Try(double step, double aim)
    {
        _part.Quantise(_exact, step);
        _part.Expand();
        double worst = 0;
        for (int member = 0; member < Cells.Length; member++)
        {
            (double error, double lost) = Compare(member);
            worst = Math.Max(worst, L2Promise.Excess(error, lost, aim));
        }

        return worst;
    }

    /// <summary>Returns how many members are left unserved, and the worst excess of those that were corrected.</summary>
    private int CorrectAll(CancellationToken cancellation, out double worst)
    {
        int failed = 0;
        worst = 0;
        for (int member = 0; member < Cells.Length; member++)
        {
            cancellation.ThrowIfCancellationRequested();
            Span<long> coefficients = _part.CoefficientsOf(member);
            (int Grade, double MomentError)? fit = _correction.Fit(_part.ValuesOf(member), _members.OriginalOf(member), _part.Box, _part.MomentStep, _bound.MomentTolerance, coefficients);
            (double error, double lost) = Compare(member);
            double excess = L2Promise.Excess(error, lost, L2Promise.Limit(_bound.Tolerance));
worst = Math.Max(worst, excess);
            if (fit is (int grade, double momentError) && excess <= 1)
            {
                _part.Grades[member] = grade;
                _results[member] = new EncodingResult { Error = error, MomentError = momentError, Summary = _part.Summary };
                continue;
            }

            _part.Grades[member] = SharedPart.Unused;
            coefficients.Clear();
            failed++;
        }

        return failed;
    }

    private (double Error, double Lost) Compare(int member) =>
        BoxFields.Compare(_part.ValuesOf(member), _members.OriginalOf(member), L2Promise.Tail(_bound.Tolerance, _members.PeakOf(member), _part.IsSigned));
}
