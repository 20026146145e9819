using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;

namespace Kinetic.Simd.Sweeps;

/// <summary>
/// Evaluates polynomials on an x-fastest tensor grid, and sums fields against product bases, one axis at a time.
/// A node costs one multiply-add per function of y, however many products there are, and no moment matrix exists.
/// The Newton sweep does both with an exp between, on a band of rows that never leaves the first-level cache.
/// </summary>
/// <remarks>Callers check lengths: every span is empty or has one value per node.</remarks>
[SkipLocalsInit]
internal sealed unsafe class GridSweep
{
    private const int BandNodes = 2048;
    private const int FewestBandRows = 16;

    // A field of this size is not in the second-level cache.
    private const int StreamedNodes = 1 << 17;

    private readonly int _nx;
    private readonly int _ny;
    private readonly int _nz;
    private readonly int _bandRows;
    private readonly int _lanes;
    private readonly AlignedBuffer _band;
    private readonly AlignedBuffer _termsByPair; // [x, b, c]: the polynomial with x put in
    private readonly AlignedBuffer _termsByPlane; // [x, b, z]: and with z put in
    private readonly AlignedBuffer _sumsByPlane; // [x, b, z]: the field summed over y
    private readonly AlignedBuffer _sumsByPair; // [x, (b, c)]: and over z

    /// <param name="nx">Nodes along x.</param>
    /// <param name="ny">Nodes along y.</param>
    /// <param name="nz">Nodes along z.</param>
    /// <param name="functions">The most functions per axis in any polynomial or basis to come.</param>
    /// <param name="lanes">Doubles per register.</param>
    public GridSweep(int nx, int ny, int nz, int functions, int lanes)
    {
        _nx = nx;
        _ny = ny;
        _nz = nz;
        _lanes = lanes;
        int bands = ((nx * ny) + BandNodes - 1) / BandNodes;
        _bandRows = Math.Min(ny, Math.Max(FewestBandRows, (ny + bands - 1) / bands));
        _band = new AlignedBuffer((long)nx * _bandRows);
        _termsByPair = new AlignedBuffer((long)nx * functions * functions, cleared: false);
        _termsByPlane = new AlignedBuffer((long)nx * nz * functions, cleared: false);
        _sumsByPlane = new AlignedBuffer((long)nx * nz * functions, cleared: false);
        _sumsByPair = new AlignedBuffer((long)nx * functions * functions, cleared: false);
    }

    private enum Function
    {
        None,
        Exp2,
        Magnitude,
    }

    /// <summary>The basis of the last pass that summed, which <see cref="SumOverX"/> builds on.</summary>
    public ProductBasis? LastSummed { get; private set; }

    /// <summary>values = p.</summary>
    public void Evaluate(GridPolynomial p, Span<double> values) => Run(p, Function.None, default, values, null);

    /// <summary>values = 2^p · exp(offset). The offset may be empty.</summary>
    public void Exp2(GridPolynomial p, ReadOnlySpan<double> offset, Span<double> values) =>
        Run(p, Function.Exp2, offset, values, null);

    /// <summary>The Newton sweep: sums 2^p · exp(offset) against a basis without storing it.</summary>
    public void SumExp2(GridPolynomial p, ReadOnlySpan<double> offset, ProductBasis basis) =>
        Run(p, Function.Exp2, offset, default, basis);

    /// <summary>Sums a field against a basis.</summary>
    public void Sum(ReadOnlySpan<double> values, ProductBasis basis) =>
        Run(null, Function.None, values, default, basis);

    /// <summary>Sums a field's absolute values against a basis.</summary>
    public void SumMagnitudes(ReadOnlySpan<double> values, ProductBasis basis) =>
        Run(null, Function.Magnitude, values, default, basis);

    /// <summary>
    /// The last stage of a sum. Called again with a basis that differs only along x, it sums the same field
    /// against that one with no pass over the grid.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SumOverX(ProductBasis basis)
    {
        fixed (
            double* byPair = _sumsByPair,
                x = basis.X.Values,
                sums = basis.Sums
        )
        {
            int stride = basis.X.Stride;
            new MatrixProduct(stride, basis.Pairs, _nx, x, stride, byPair, 1, _nx, sums, stride).Run(_lanes);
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
            SubstituteXAndZ(p);
        }

        int nx = _nx;
        int ny = _ny;
        int terms = p?.Terms ?? 0;
        int functions = basis?.Y.Count ?? 0;
        int yStride = basis?.Y.Stride ?? 0;
        fixed (
            double* source = input,
                destination = output,
                scratch = _band,
                termsByPlane = _termsByPlane,
                sumsByPlane = _sumsByPlane
        )
        fixed (
            double* yPowers = p is null ? default : p.Powers(1).Span,
                yFunctions = basis is null ? default : basis.Y.Values.Span
        )
        {
            MatrixProduct evaluate = new(nx, 0, terms, null, nx, null, ny, 1, null, nx);
            MatrixProduct sum = new(nx, functions, 0, null, nx, null, yStride, 1, null, nx);
            for (nint z = 0, node = 0; z < _nz; z++)
            {
                evaluate.A = termsByPlane + (z * nx * terms);
                sum.C = sumsByPlane + (z * nx * functions);
                for (int y = 0, rows; y < ny; y += rows, node += rows * nx)
                {
                    rows = Math.Min(_bandRows, ny - y);
                    double* band =
                        p is null ? source + node
                        : destination is null ? scratch
                        : destination + node;
                    if (p is not null)
                    {
                        evaluate.Columns = rows;
                        evaluate.B = yPowers + y;
                        evaluate.C = band;
                        evaluate.Run(_lanes);
                    }

                    if (function == Function.Magnitude)
                    {
                        Elementwise.Map<Magnitude>(band, null, scratch, rows * nx, _lanes);
                        band = scratch;
                    }
                    else if (function == Function.Exp2 && source is null)
                    {
                        Elementwise.Map<FlushedExp2>(band, null, band, rows * nx, _lanes);
                    }
                    else if (function == Function.Exp2)
                    {
                        Elementwise.Map<OffsetExp2>(band, source + node, band, rows * nx, _lanes);
                    }

                    if (basis is not null)
                    {
                        sum.Depth = rows;
                        sum.A = band;
                        sum.Upcoming = input.Length >= StreamedNodes ? source + node + (rows * nx) : null;
                        sum.B = yFunctions + (y * yStride);
                        sum.Sign = y == 0 ? 0 : 1;
                        sum.Run(_lanes);
                    }
                }
            }
        }

        if (basis is not null)
        {
            LastSummed = basis;
            SumOverZ(basis);
            SumOverX(basis);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SubstituteXAndZ(GridPolynomial p)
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
            new MatrixProduct(_nx, terms * terms, terms, x, _nx, coefficients, 1, terms, byPair, _nx).Run(_lanes);
            new MatrixProduct(plane, _nz, terms, byPair, plane, z, _nz, 1, byPlane, plane).Run(_lanes);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumOverZ(ProductBasis basis)
    {
        int functions = basis.Y.Count;
        fixed (
            double* byPlane = _sumsByPlane,
                z = basis.Z.Values,
                byPair = _sumsByPair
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
