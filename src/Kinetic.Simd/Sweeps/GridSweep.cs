using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Kinetic.Simd.Kernels;

namespace Kinetic.Simd.Sweeps;

/// <summary>
/// Evaluates polynomials on an x-fastest tensor grid, and sums fields against product bases, one axis at a time.
/// A node costs one multiply-add per function of y, however many products there are, and no moment matrix exists.
/// <see cref="SumExp2"/> does both with an exp between, on a band of rows that never leaves the first-level cache.
/// </summary>
/// <remarks>Callers check lengths: every span is empty or has one value per node.</remarks>
[SkipLocalsInit]
internal sealed unsafe class GridSweep
{
    private const int BandNodes = 2048;
    private const int FewestBandRows = 16;

    // A field of this size is not in the second-level cache.
    private const int StreamedNodes = 1 << 17;

    private int _nx;
    private int _ny;
    private int _nz;
    private readonly List<Band> _bands;
    private readonly int _lanes;
    private readonly AlignedBuffer _band;
    private readonly AlignedBuffer _termsByPair; // [x, b, c]: the polynomial with x put in
    private readonly AlignedBuffer _termsByPlane; // [x, b, z]: and with z put in
    private readonly AlignedBuffer _sumsByPlane; // [x, b, z]: the field summed over y

    /// <param name="nx">Nodes along x.</param>
    /// <param name="ny">Nodes along y.</param>
    /// <param name="nz">Nodes along z.</param>
    /// <param name="functions">The most functions per axis in any polynomial or basis to come.</param>
    /// <param name="lanes">Doubles per register.</param>
    public GridSweep(int nx, int ny, int nz, int functions, int lanes)
    {
        _lanes = lanes;
        _bands = new List<Band>(nz * ((ny + FewestBandRows - 1) / FewestBandRows));
        _band = new AlignedBuffer(Math.Min((long)nx * ny, Math.Max(FewestBandRows * nx, BandNodes + nx)));
        Resize(nx, ny, nz);
        _termsByPair = new AlignedBuffer((long)nx * functions * functions, cleared: false);
        _termsByPlane = new AlignedBuffer((long)nx * nz * functions, cleared: false);
        _sumsByPlane = new AlignedBuffer((long)nx * nz * functions, cleared: false);
    }

    private enum Function
    {
        None,
        Exp2,
        Magnitude,
    }

    /// <summary>The whole grid, in order, for passes that put their own step between evaluating and summing.</summary>
    public ReadOnlySpan<Band> Bands => CollectionsMarshal.AsSpan(_bands);

    /// <summary>Whether a sum must leave <see cref="ProductBasis.ByX"/> too. On one plane it has no need of that itself.</summary>
    public bool KeepsByX { get; set; } = true;

    /// <summary>Room for the values of one band.</summary>
    public double* Scratch => _band.Pointer;

    /// <summary>Sweeps a grid that is no longer on any axis than the first, with no allocation.</summary>
    public void Resize(int nx, int ny, int nz)
    {
        _nx = nx;
        _ny = ny;
        _nz = nz;
        int bands = ((nx * ny) + BandNodes - 1) / BandNodes;
        int rows = Math.Max(FewestBandRows, (ny + bands - 1) / bands);
        _bands.Clear();
        for (int z = 0; z < nz; z++)
        {
            for (int y = 0; y < ny; y += rows)
            {
                int taken = Math.Min(rows, ny - y);
                _bands.Add(new Band(z, y, taken, nx * (y + (ny * z)), nx * taken));
            }
        }
    }

    /// <summary>values = p.</summary>
    public void Evaluate(GridPolynomial p, Span<double> values) => Run(p, Function.None, default, values, null);

    /// <summary>values = 2^p · exp(offset). The offset may be empty.</summary>
    public void Exp2(GridPolynomial p, ReadOnlySpan<double> offset, Span<double> values) =>
        Run(p, Function.Exp2, offset, values, null);

    /// <summary>values += values·p.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddProduct(GridPolynomial p, Span<double> values)
    {
        BeginEvaluating(p);
        fixed (double* field = values)
        {
            foreach (ref readonly Band band in Bands)
            {
                Evaluate(p, band, Scratch);
                Elementwise.Map<Growth>(field + band.Node, Scratch, field + band.Node, band.Count, _lanes);
            }
        }
    }

    /// <summary>Sums 2^p · exp(offset) against a basis without storing it.</summary>
    public void SumExp2(GridPolynomial p, ReadOnlySpan<double> offset, ProductBasis basis) =>
        Run(p, Function.Exp2, offset, default, basis);

    /// <summary>Sums a field against a basis.</summary>
    public void Sum(ReadOnlySpan<double> values, ProductBasis basis) =>
        Run(null, Function.None, values, default, basis);

    /// <summary>Sums a field's absolute values against a basis.</summary>
    public void SumMagnitudes(ReadOnlySpan<double> values, ProductBasis basis) =>
        Run(null, Function.Magnitude, values, default, basis);

    /// <summary>p on one band, after <see cref="BeginEvaluating"/>. The caller may change the values, which last until the next band.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> EvaluateBand(GridPolynomial p, in Band band)
    {
        Evaluate(p, band, Scratch);
        return new Span<double>(Scratch, band.Count);
    }

    /// <summary>Adds the values that were left for a band to a sum, which <see cref="EndSumming"/> completes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SumBand(in Band band, ProductBasis basis) => Sum(Scratch, band, basis);

    /// <summary>Writes p on one band, after <see cref="BeginEvaluating"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Evaluate(GridPolynomial p, in Band band, double* values)
    {
        double* terms = _termsByPlane.Pointer + ((nint)band.Z * _nx * p.Terms);
        double* powers = p.Powers(1).Pointer + band.Y;
        new MatrixProduct(_nx, band.Rows, p.Terms, terms, _nx, powers, _ny, 1, values, _nx).Run(_lanes);
    }

    /// <summary>
    /// Adds one band's values to a sum, which <see cref="EndSumming"/> completes. Bands come in order.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Sum(double* values, in Band band, ProductBasis basis, double* upcoming = null)
    {
        AxisBasis y = basis.Y;
        double* functions = y.Values.Pointer + (band.Y * y.Stride);
        double* sums = _sumsByPlane.Pointer + ((nint)band.Z * _nx * y.Count);
        MatrixProduct product = new(_nx, y.Count, band.Rows, values, _nx, functions, y.Stride, 1, sums, _nx)
        {
            Sign = band.Y == 0 ? 0 : 1,
            Upcoming = upcoming,
        };
        product.Run(_lanes);
    }

    public void EndSumming(ProductBasis basis)
    {
        if (_nz > 1 || KeepsByX)
        {
            SumOverZ(basis);
        }

        if (_nz == 1)
        {
            basis.SumOnePlane(_sumsByPlane.Pointer, _nx, _lanes);
        }
        else
        {
            basis.SumOverX(basis, _nx, _lanes);
        }
    }

    /// <summary>Puts x and z into a polynomial, which leaves one in y for each column of nodes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void BeginEvaluating(GridPolynomial p)
    {
        int terms = p.Terms;
        int plane = _nx * terms;
        fixed (
            double* coefficients = p.Coefficients,
                x = p.Powers(0),
                z = p.Powers(2),
                byPair = _termsByPair,
                byPlane = _termsByPlane
        )
        {
            if (_nz == 1)
            {
                // With one plane, it is cheaper to put z in first.
                new MatrixProduct(terms * terms, 1, terms, coefficients, terms * terms, z, 1, 0, byPair, 0).Run(_lanes);
                new MatrixProduct(_nx, terms, terms, x, _nx, byPair, 1, terms, byPlane, _nx).Run(_lanes);
                return;
            }

            new MatrixProduct(_nx, terms * terms, terms, x, _nx, coefficients, 1, terms, byPair, _nx).Run(_lanes);
            new MatrixProduct(plane, _nz, terms, byPair, plane, z, _nz, 1, byPlane, plane).Run(_lanes);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run(
        GridPolynomial? p,
        Function function,
        ReadOnlySpan<double> input,
        Span<double> output,
        ProductBasis? basis
    )
    {
        if (p is not null)
        {
            BeginEvaluating(p);
        }

        fixed (
            double* source = input,
                destination = output
        )
        {
            foreach (ref readonly Band band in Bands)
            {
                double* values = source + band.Node;
                if (p is not null)
                {
                    values = destination is null ? Scratch : destination + band.Node;
                    Evaluate(p, band, values);
                }

                if (function == Function.Magnitude)
                {
                    Elementwise.Map<Magnitude>(values, null, Scratch, band.Count, _lanes);
                    values = Scratch;
                }
                else if (function == Function.Exp2 && source is null)
                {
                    Elementwise.Map<FlushedExp2>(values, null, values, band.Count, _lanes);
                }
                else if (function == Function.Exp2)
                {
                    Elementwise.Map<OffsetExp2>(values, source + band.Node, values, band.Count, _lanes);
                }

                if (basis is not null)
                {
                    Sum(values, band, basis, input.Length >= StreamedNodes ? source + band.Node + band.Count : null);
                }
            }
        }

        if (basis is not null)
        {
            EndSumming(basis);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumOverZ(ProductBasis basis)
    {
        int functions = basis.Y.Count;
        fixed (
            double* byPlane = _sumsByPlane,
                z = basis.Z.Values,
                byPair = basis.ByX
        )
        {
            for (int b = 0; b < functions; b++)
            {
                int first = basis.FirstPair(b);
                int count = basis.FirstPair(b + 1) - first;
                new MatrixProduct(
                    _nx,
                    count,
                    _nz,
                    byPlane + (b * _nx),
                    _nx * functions,
                    z,
                    basis.Z.Stride,
                    1,
                    byPair + (first * _nx),
                    _nx
                ).Run(_lanes);
            }
        }
    }
}
