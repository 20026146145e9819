using Kinetic.Native;
using Kinetic.Solvers.Compression.Coding;

namespace Kinetic.Solvers.Compression.Tiles;

/// <summary>Finds about the coarsest shared part that leaves each member within its bound, once it is corrected.</summary>
internal sealed class TileSearch
{
    private const double CutShare = 0.1;
    private const double NearEnough = 0.98;
    private const double LeastRung = 1e-7;
    private const int MostFits = 4;
    private const int Probes = 4;

    private readonly SharedPart _part;
    private readonly TileMembers _members;
    private readonly TileDecomposer _decomposer;
    private readonly TileTensor _exact;
    private readonly OrthonormalCorrection _correction;
    private readonly EncodingResult[] _results;
    private ErrorBound _bound;
    private double _cut;
    private double _decomposedStep;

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

    /// <summary>How many members the part leaves to be coded alone.</summary>
    public int Unserved => _part.Grades.AsSpan(0, Cells.Length).Count(SharedPart.Unused);

    /// <summary>Whether a finer step has nothing much to gain.</summary>
    public bool IsSettled => Unserved <= Cells.Length / 64;

    /// <summary>Fills the part at about the coarsest step that the bound allows. False if there is nothing to share.</summary>
    public bool TryStart(in Tile tile, ErrorBound bound, CancellationToken cancellation)
    {
        _bound = bound;
        if (
            bound.Floor is not null
            || !_members.TryLoad(tile, bound.Tolerance)
            || !TryDecompose(CutShare * bound.Tolerance)
        )
        {
            return false;
        }

        _part.MomentStep = Levels.Storable(bound.MomentTolerance);
        _part.Grades.AsSpan().Fill(SharedPart.Unused);
        double aim = L2Promise.Limit(bound.Tolerance);
        double step = 3 * aim;
        for (int fit = 0; fit < MostFits; fit++)
        {
            int before = Unserved;
            if (!TryTune(aim, ref step, cancellation))
            {
                // The tail may need more than the decomposition kept.
                _part.Grades.AsSpan().Fill(SharedPart.Unused);
                _part.Quantise(_exact, 3 * aim);
                break;
            }

            double tighter = StepBracket.Tightening(CorrectAll(cancellation));
            if (IsSettled || tighter == 0 || (fit > 0 && Unserved >= before))
            {
                break;
            }

            aim *= tighter;
            step *= tighter;
        }

        _decomposedStep = _part.Step;
        return true;
    }

    /// <summary>Goes down one rung of steps, and leaves the members' corrections as they were. False at the last.</summary>
    public bool TryRefine()
    {
        double step = StepBracket.RungBelow(_part.Step);
        if (step < LeastRung)
        {
            return false;
        }

        if (step < _decomposedStep / 2.5)
        {
            double cut = _cut * step / _decomposedStep;
            _decomposedStep = step;
            if (!TryDecompose(cut))
            {
                return false;
            }
        }

        _part.Quantise(_exact, step);
        return true;
    }

    /// <summary>Corrects every member at this rung, unless a trial of a few that were unserved shows no gain.</summary>
    public bool TryServeMore(CancellationToken cancellation)
    {
        _part.Expand();
        int stride = 1 + ((Unserved - 1) / Probes);
        for (int member = 0, seen = 0; member < Cells.Length; member++)
        {
            if (_part.Grades[member] == SharedPart.Unused && seen++ % stride == 0 && Correct(member, out _))
            {
                Refit(cancellation);
                return true;
            }
        }

        return false;
    }

    /// <summary>Corrects every member at this rung.</summary>
    public void Refit(CancellationToken cancellation)
    {
        _part.Expand();
        CorrectAll(cancellation);
    }

    private bool TryDecompose(double cut)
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

        _cut = cut;
        _exact.SetCounts(_part.Box.Shape, _part.Members);
        return _decomposer.TryDecompose(_part.Work, _part.Other, cut, _exact);
    }

    /// <summary>Leaves the part expanded at a step whose worst member is just within an aim.</summary>
    private bool TryTune(double aim, ref double step, CancellationToken cancellation)
    {
        StepBracket bracket = new();
        while (bracket.IsOpen)
        {
            cancellation.ThrowIfCancellationRequested();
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

    /// <summary>Returns how many times too large the worst error is.</summary>
    private double CorrectAll(CancellationToken cancellation)
    {
        double worst = 0;
        for (int member = 0; member < Cells.Length; member++)
        {
            cancellation.ThrowIfCancellationRequested();
            Correct(member, out double excess);
            worst = Math.Max(worst, excess);
        }

        return worst;
    }

    /// <summary>Returns whether the member is served. It uses up the member's values.</summary>
    private bool Correct(int member, out double excess)
    {
        Span<long> coefficients = _part.CoefficientsOf(member);
        (int Grade, double MomentError)? fit = _correction.Fit(
            _part.ValuesOf(member),
            _members.OriginalOf(member),
            _part.Box,
            _part.MomentStep,
            _bound.MomentTolerance,
            coefficients
        );
        (double error, double lost) = Compare(member);
        excess = L2Promise.Excess(error, lost, L2Promise.Limit(_bound.Tolerance));
        if (fit is (int grade, double momentError) && excess <= 1)
        {
            _part.Grades[member] = grade;
            _results[member] = new EncodingResult
            {
                Error = error,
                MomentError = momentError,
                Summary = _part.Summary,
            };
            return true;
        }

        _part.Grades[member] = SharedPart.Unused;
        coefficients.Clear();
        return false;
    }

    private (double Error, double Lost) Compare(int member) =>
        BoxFields.Compare(
            _part.ValuesOf(member),
            _members.OriginalOf(member),
            L2Promise.Tail(_bound.Tolerance, _members.PeakOf(member), _part.IsSigned)
        );
}
