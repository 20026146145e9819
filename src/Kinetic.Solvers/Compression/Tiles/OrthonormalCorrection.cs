using System.Runtime.CompilerServices;
using Kinetic.Native;
using Kinetic.Native.Backends;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Compression.Coding;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Compression.Tiles;

/// <summary>
/// A <see cref="Correction"/> in the polynomials that are orthonormal under the approximation itself. A decoder can
/// find those too, and in them no digit of a coefficient is spent on cancelling another's.
/// </summary>
internal sealed class OrthonormalCorrection(VelocityGrid grid, int order)
{
    /// <summary>How many steps there are to choose from. Each is 1/√2 of the last.</summary>
    public const int Exponents = 24;

    // The share of the tolerance that is left for a decoder whose hardware rounds differently.
    private const double Slack = 0.1;
    private const double RoundOff = 2e-16;

    private readonly MomentFit _fit = new(grid, order, Lapack.Managed);
    private readonly AlignedBuffer _lower = new((long)CountOf(order) * AlignedBuffer.Pad(CountOf(order)));
    private readonly double[] _sizes = new double[CountOf(order)];
    private readonly double[] _exact = new double[CountOf(order)];

    private Matrix Lower => new(_lower.Span, _fit.Terms.Count, _fit.Terms.Count, _fit.Terms.Stride);

    /// <summary>Corrects g in place. Null, leaving it, if that cannot be done within the tolerance.</summary>
    /// <param name="g">The approximation on a box.</param>
    /// <param name="f">The original there.</param>
    /// <param name="box">The box.</param>
    /// <param name="unit">The coarsest step.</param>
    /// <param name="tolerance">Of the moments.</param>
    /// <param name="firstExponent">The coarsest that is tried.</param>
    /// <param name="integers">Receives the coefficients, in steps of the exponent that is returned.</param>
    public (int Exponent, double MomentError)? Fit(
        Span<double> g,
        ReadOnlySpan<double> f,
        Box box,
        double unit,
        double tolerance,
        int firstExponent,
        Span<long> integers
    )
    {
        FieldRange range = Fields.Survey(g);
        bool isSigned = range.Least < 0;
        if (
            !TryFindBasis(g, range, box, f)
            || !_fit.TrySolve(g, isSigned)
            || !(ReadCoefficients() * RoundOff < Slack * tolerance / 2)
        )
        {
            return null;
        }

        for (int exponent = firstExponent; exponent < Exponents; exponent++)
        {
            double step = StepOf(unit, exponent);
            for (int i = 0; i < _fit.Terms.Count; i++)
            {
                integers[i] = (long)Math.Round(_exact[i] / step);
            }

            SetCoefficients(integers, step);
            double error = _fit.Measure(g, isSigned);
            if (error <= (1 - Slack) * tolerance)
            {
                _fit.Correction.Apply(g, 1);
                return (exponent, error);
            }
        }

        return null;
    }

    /// <summary>Replaces g by factor·f. False if it has no basis.</summary>
    public bool TryApply(Span<double> g, Box box, ReadOnlySpan<long> integers, double step, double factor)
    {
        if (!TryFindBasis(g, Fields.Survey(g), box))
        {
            return false;
        }

        SetCoefficients(integers, step);
        _fit.Correction.Apply(g, factor);
        return true;
    }

    public static double StepOf(double unit, int exponent) => unit * Math.Pow(2, -0.5 * exponent);

    private static int CountOf(int order) => Moments.Count(Math.Max(order, 2));

    /// <summary>The Cholesky factor L of the terms' mean products gives the basis, as L⁻¹·terms.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryFindBasis(
        ReadOnlySpan<double> g,
        FieldRange range,
        Box box,
        ReadOnlySpan<double> original = default
    )
    {
        if (range is not { IsFinite: true, Peak: > 0 })
        {
            return false;
        }

        _fit.Frame(g, box);
        if (!original.IsEmpty)
        {
            _fit.ReadInFrame(original);
        }

        ReadOnlySpan<double> sums = _fit.Gram(g);
        ReadOnlySpan<ushort> positions = _fit.Terms.Positions;
        Matrix lower = Lower;
        _lower.Span.Clear();
        for (int column = 0; column < lower.Columns; column++)
        {
            for (int row = column; row < lower.Rows; row++)
            {
                lower[row, column] = sums[positions[row + (column * lower.Stride)]] / sums[0];
            }

            _sizes[column] = Math.Sqrt(lower[column, column]);
        }

        return Lapack.Managed.Large.Cholesky(lower);
    }

    /// <summary>Takes the fit's polynomial into the basis. Returns about how much round-off in the basis grows in it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double ReadCoefficients()
    {
        Matrix lower = Lower;
        ReadOnlySpan<int> terms = _fit.Terms.Indices;
        ReadOnlySpan<double> p = _fit.Multipliers;
        double size = 0;
        double dependence = 0;
        for (int column = 0; column < terms.Length; column++)
        {
            _exact[column] = 0;
            for (int row = column; row < terms.Length; row++)
            {
                _exact[column] += lower[row, column] * p[terms[row]];
            }

            size += Math.Abs(p[terms[column]]) * _sizes[column];
            dependence = Math.Max(dependence, _sizes[column] / lower[column, column]);
        }

        return size * dependence * dependence;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetCoefficients(ReadOnlySpan<long> integers, double step)
    {
        Matrix lower = Lower;
        ReadOnlySpan<int> terms = _fit.Terms.Indices;
        Span<double> p = _fit.Multipliers;
        p.Clear();
        for (int column = terms.Length - 1; column >= 0; column--)
        {
            double rest = integers[column] * step;
            for (int row = column + 1; row < terms.Length; row++)
            {
                rest -= lower[row, column] * p[terms[row]];
            }

            p[terms[column]] = rest / lower[column, column];
        }

        _fit.SetPolynomial(p);
    }
}
