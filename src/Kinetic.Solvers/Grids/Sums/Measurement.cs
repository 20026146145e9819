using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Sweeps;

namespace Kinetic.Solvers.Grids.Sums;

/// <summary>
/// A field's moments in the caller's own monomials, and from them its moment error. The basis holds |v|^k beside each
/// odd v^k, so for a non-negative f one sweep gives the moments, the next moments and the error's denominators.
/// </summary>
internal sealed class Measurement
{
    private readonly int[] _signed;
    private readonly int[] _absolute;
    private readonly double[] _achieved;
    private readonly double[] _magnitudes;

    public Measurement(VelocityGrid grid, int order)
    {
        List<int> degrees = [];
        for (int degree = 0; degree <= order + 1; degree++)
        {
            degrees.AddRange(degree % 2 == 1 && degree <= order ? [degree, degree] : [degree]);
        }

        AxisBasis Table(VelocityAxis axis) =>
            axis.NewTable([.. degrees], (k, v) =>
                Math.Pow(k == degrees.IndexOf(degrees[k]) ? v : Math.Abs(v), degrees[k])
            );

        Basis = new ProductBasis(Table(grid.X), Table(grid.Y), Table(grid.Z), order + 1);
        _signed = Array.ConvertAll(MomentLayout.Of(order + 1).Powers, p =>
            Basis.IndexOf(FunctionOf(p.A), FunctionOf(p.B), FunctionOf(p.C))
        );
        _absolute = Array.ConvertAll(MomentLayout.Of(order).Powers, p =>
            Basis.IndexOf(degrees.LastIndexOf(p.A), degrees.LastIndexOf(p.B), degrees.LastIndexOf(p.C))
        );
        _achieved = new double[_signed.Length];
        _magnitudes = new double[_absolute.Length];

        // A certificate fills only the rows that fluxes read, but products run over them all.
        Basis.ByX.Span.Clear();
    }

    /// <summary>A sweep against it is the measurement.</summary>
    public ProductBasis Basis { get; }

    /// <summary>Whether the error is an upper bound, and no measurement.</summary>
    public bool IsBound => Uncertainty.Relative > 0;

    public Uncertainty Uncertainty { get; private set; }

    /// <summary>The moments up to the next order, on the scaled axes.</summary>
    public ReadOnlySpan<double> Achieved => _achieved;

    /// <summary>The error's denominators, or lower bounds for them.</summary>
    public ReadOnlySpan<double> Magnitudes => _magnitudes;

    /// <summary>The column of v^power in the basis's tables.</summary>
    public static int FunctionOf(int power) => power + (power / 2);

    /// <summary>The stride of the basis's tables at an order.</summary>
    public static int StrideAt(int order) => AlignedBuffer.Pad(FunctionOf(order + 1) + 1);

    /// <summary>Measures a field, and returns this. One that may be negative takes a second sweep, for the error's denominators.</summary>
    public Measurement Of<TField>(TField field, bool isSigned)
        where TField : IField, allows ref struct
    {
        Uncertainty = default;
        field.SumAgainst(Basis, asMagnitudes: isSigned);
        Basis.Gather(_absolute, _magnitudes);
        if (isSigned)
        {
            field.SumAgainst(Basis, asMagnitudes: false);
        }

        Basis.Gather(_signed, _achieved);
        return this;
    }

    /// <summary>The same for values at the nodes.</summary>
    public Measurement Of(GridSweep sweep, ReadOnlySpan<double> values, bool isSigned) =>
        Of(new Nodal(sweep, values, isAbsolute: false), isSigned);

    /// <summary>The same for their absolute values.</summary>
    public Measurement OfMagnitudes(GridSweep sweep, ReadOnlySpan<double> values) =>
        Of(new Nodal(sweep, values, isAbsolute: true), isSigned: false);

    /// <summary>Takes in moments that were found elsewhere, with lower bounds for the error's denominators.</summary>
    public void Accept(ReadOnlySpan<double> achieved, ReadOnlySpan<double> magnitudes, in Uncertainty uncertainty)
    {
        achieved.CopyTo(_achieved);
        magnitudes.CopyTo(_magnitudes);
        Uncertainty = uncertainty;
    }

    /// <summary>The moment error against targets on the scaled axes. Anything not finite counts as +∞.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Error(ReadOnlySpan<double> target)
    {
        double worst = 0;
        for (int i = 0; i < _magnitudes.Length; i++)
        {
            double miss = Math.Abs(_achieved[i] - target[i]) + Uncertainty.Absolute;
            if (!(miss <= worst * _magnitudes[i]))
            {
                worst = miss / Math.Max(_magnitudes[i], 0);
                if (!double.IsFinite(worst))
                {
                    return double.PositiveInfinity;
                }
            }
        }

        return worst + Uncertainty.Relative;
    }

    private readonly ref struct Nodal(GridSweep sweep, ReadOnlySpan<double> values, bool isAbsolute) : IField
    {
        private readonly ReadOnlySpan<double> _values = values;

        public void SumAgainst(ProductBasis basis, bool asMagnitudes)
        {
            if (asMagnitudes || isAbsolute)
            {
                sweep.SumMagnitudes(_values, basis);
            }
            else
            {
                sweep.Sum(_values, basis);
            }
        }
    }
}

/// <summary>A function on the grid, which need not be stored.</summary>
internal interface IField
{
    void SumAgainst(ProductBasis basis, bool asMagnitudes);
}

/// <summary>How far some moments may be from the truth.</summary>
/// <param name="Absolute">On the scaled axes, for the nodes that were skipped.</param>
/// <param name="Relative">As a moment error, for round-off.</param>
internal readonly record struct Uncertainty(double Absolute, double Relative);
