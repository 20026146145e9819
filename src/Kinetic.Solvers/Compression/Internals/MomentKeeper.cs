using System.Numerics;
using System.Runtime.CompilerServices;
using Kinetic.Native;
using Kinetic.Simd;

namespace Kinetic.Solvers;

/// <summary>Holds the moments of an original, and corrects an approximation of it until it has them too.</summary>
internal sealed class MomentKeeper
{
    // The promise is 1e-12. The margin is for expanding on other hardware, and for the round-off of whoever checks.
    public const double Exact = 5e-13;
    public const double Aim = 1e-13;

    // The rescue touches five more arrays, which large grids cannot spare.
    private const int MostRescuedNodes = 1 << 22;

    private readonly EntropySolver _solver;
    private readonly MomentMeter _meter;
    private readonly double[] _moments, _residual;

    public MomentKeeper(VelocityGrid grid, int order, Lapack lapack)
    {
        Guard.Memory(grid, arrays: 4);
        _solver = new EntropySolver(grid, Guard.Order(order), lapack);
        (Penalty, _meter) = (new Penalty(Problem), Problem.Meter);
        (_moments, _residual) = (new double[Problem.Count], new double[Problem.Count]);
    }

    public EntropyProblem Problem => _solver.Problem;

    public Penalty Penalty { get; }

    public FieldRange Range { get; private set; }

    /// <summary>Σ Δv·|f| of the original on the scaled axes. The problem's fields are in this unit.</summary>
    public double Unit { get; private set; }

    /// <summary>Whether the original has negative values, so that its approximation may have them too.</summary>
    public bool MayBeSigned => Range.Least < 0;

    /// <summary>Whether any negative values are mere noise, so that a non-negative approximation is worth trying.</summary>
    public bool MayBePositive => -Range.Least <= 1e-8 * Range.Most;

    /// <summary>Takes in an original. False if it is zero, or so near the ends of the doubles that only a copy keeps its moments.</summary>
    /// <exception cref="ArgumentException">A value is not finite.</exception>
    public bool Read(ReadOnlySpan<double> f, CompressedCell cell)
    {
        Guard.Field(f, Problem.Grid);
        Guard.Cell(cell, Problem.Grid);
        Range = Guard.Finite(f, Problem.Grid);
        if (Range.Peak is < 1e-280 or > 1e280)
        {
            return false;
        }

        Problem.Sweep.SumMagnitudes(f, _meter.Basis);
        _meter.Read();
        Unit = _meter.Achieved[0];
        Frame frame = new(Problem.Grid, new Bulk(_meter.Achieved));
        if (MayBeSigned)
        {
            _meter.Measure(Problem.Sweep, f);
        }

        _meter.Achieved[..Problem.Count].CopyTo(_moments);
        Fields.Scale(_moments, 1 / Unit, _residual);
        Problem.Pose(_residual, frame);
        return true;
    }

    /// <summary>Stores the original as it is.</summary>
    public static CompressionResult Copy(ReadOnlySpan<double> f, CompressedCell cell)
    {
        cell.SetNodes(f);
        return new CompressionResult(cell.Nodes.IsEmpty ? CompressionStatus.Compressed : CompressionStatus.Lossless, 0, 0);
    }

    /// <summary>The moment error of a field in the original's units.</summary>
    public double MomentError(ReadOnlySpan<double> values, bool signed)
    {
        if (signed)
        {
            _meter.Measure(Problem.Sweep, values);
        }
        else
        {
            Problem.Sweep.Sum(values, _meter.Basis);
            _meter.Read();
        }

        return _meter.Error(_moments);
    }

    /// <summary>Finds the p for which exp(p + offset) has the moments.</summary>
    public bool FitExponential(bool rescue) =>
        _solver.Attempt(Aim, fromPrior: true) || (rescue && Problem.Grid.Count <= MostRescuedNodes && _solver.Rescue(Aim));

    /// <summary>The same from the present p.</summary>
    public bool Refit() => _solver.Refine(Aim);

    /// <summary>Prepares linear corrections of the form |weight|·p, with the weight in the original's units.</summary>
    public bool Linearise(ReadOnlySpan<double> weight)
    {
        Problem.Sweep.SumMagnitudes(weight, Problem.Basis.Table);
        Span<double> table = Problem.Basis.Table.Sums.Span;
        Fields.Scale(table, 1 / Unit, table);
        return Problem.Equations.Factorise();
    }

    /// <summary>The p whose linear correction supplies what the field last given to <see cref="MomentError"/> lacks.</summary>
    public ReadOnlySpan<double> Correction()
    {
        ShortVector.Combine(_moments, -1, _meter.Achieved, _residual);
        Fields.Scale(_residual, 1 / Unit, _residual);
        Problem.Basis.Standardise(_residual);
        Problem.Equations.Solve(_residual);
        return _residual;
    }

    /// <summary>Makes the problem's values T + |T|·p, with p in its multipliers. It works in the offset's array.</summary>
    public bool FitLinear()
    {
        Span<double> y = Problem.Multipliers, corrected = Problem.OffsetField.Span[..Problem.Grid.Count];
        y.Clear();
        double error = MomentError(Problem.Values, signed: true);
        if (error <= Aim || !Linearise(Problem.Values))
        {
            return error <= Aim;
        }

        // The Hessian is ill-conditioned, so each solve gains only some of the digits.
        for (int step = 0; step < 12 && error > Aim; step++)
        {
            ShortVector.AddScaled(1, Correction(), y);
            Problem.Sweep.Evaluate(Problem.Basis.Polynomial(y), corrected);
            ApplyLinear(Problem.ValueField.Vectors(), Problem.OffsetField.Vectors());
            error = MomentError(corrected, signed: true);
        }

        corrected.CopyTo(Problem.Values);
        return error <= Exact;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ApplyLinear(ReadOnlySpan<Vector<double>> t, Span<Vector<double>> p)
    {
        for (int i = 0; i < p.Length; i++)
        {
            p[i] = t[i] + (Vector.Abs(t[i]) * p[i]);
        }
    }
}
