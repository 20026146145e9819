using System.Runtime.CompilerServices;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Sweeps;

namespace Kinetic.Simd.Folding;

/// <summary>
/// The Newton sweep: sums 2^p·exp(offset) against the monomials up to twice the order plus one, without storing it.
/// It folds y about the polynomial's centre, skips what is negligible, and visits half of an axis in which the field is
/// even.
/// </summary>
internal sealed unsafe class FoldedSweep
{
    private readonly int _nx;
    private readonly int _width;
    private readonly int _used;
    private readonly int _ny;
    private readonly int _order;
    private readonly int _directions;
    private readonly double[] _paddedNodes;
    private readonly FoldedAxis _y;
    private readonly FoldedAxis _z;
    private readonly Differences _differences;
    private readonly GridPolynomial _polynomial;
    private readonly AlignedBuffer _zPowers; // [c, z], with no weights
    private readonly AlignedBuffer _termsByPair; // [x, b, c]: the polynomial with x put in
    private readonly AlignedBuffer _termsByPlane; // [x, b, z]: and with z put in
    private readonly AlignedBuffer _sumsByPlane; // [x, b, z]: the field summed over y
    private readonly AlignedBuffer _halfByPlane; // [x, b, z]: and over the half-range of y
    private readonly AlignedBuffer _half; // [x, slot]: one plane's values there
    private readonly AlignedBuffer _factors;
    private readonly AlignedBuffer _live;
    private readonly delegate* <ref PlaneKernel, void> _plain;
    private readonly delegate* <ref PlaneKernel, void> _shifted;
    private readonly delegate* <ref PlaneKernel, void> _even;

    /// <param name="x">The fastest axis.</param>
    /// <param name="y">The middle axis. Its nodes increase.</param>
    /// <param name="z">The slowest axis. Its nodes increase.</param>
    /// <param name="order">The degree of the polynomials, from 2 to 10.</param>
    /// <param name="directions">As for the <see cref="FoldedSums"/> that it will fill.</param>
    public FoldedSweep(GridAxis x, GridAxis y, GridAxis z, int order, int directions)
    {
        int terms = order + 1;
        _nx = x.Nodes.Length;
        _ny = y.Nodes.Length;
        _order = order;
        _directions = directions;
        _y = new FoldedAxis(y, Degree);
        _z = new FoldedAxis(z, Degree);
        _differences = new Differences(order);
        _width = AlignedBuffer.Pad(_nx);
        _used = (_nx + VectorWidth.Lanes - 1) & -VectorWidth.Lanes;

        // The padding repeats the last node, so that it is negligible when that is.
        _paddedNodes = [.. Enumerable.Range(0, _width).Select(i => x.Nodes.Span[Math.Min(i, _nx - 1)])];
        _polynomial = new GridPolynomial(_width, 1, 1, order);
        _zPowers = new AlignedBuffer(terms * z.Nodes.Length);
        _termsByPair = new AlignedBuffer((long)_width * terms * terms);
        _termsByPlane = new AlignedBuffer((long)_width * terms * z.Nodes.Length, cleared: false);
        _sumsByPlane = new AlignedBuffer((long)_width * 2 * terms * z.Nodes.Length, cleared: false);
        _halfByPlane = new AlignedBuffer(_sumsByPlane.Length, cleared: false);
        _half = new AlignedBuffer((long)_width * _ny, cleared: false);
        _factors = new AlignedBuffer((long)_width * terms);
        _live = new AlignedBuffer(3 * 8 * _ny);
        _plain = PlaneKernel.For<PlaneKernel.Plain>(order);
        _shifted = PlaneKernel.For<PlaneKernel.Shifted>(order);
        _even = PlaneKernel.For<PlaneKernel.Even>(order);
    }

    /// <summary>The axes that are symmetric about 0.</summary>
    public Mirrors PossibleMirrors => (_y.CanMirror ? Mirrors.Y : 0) | (_z.CanMirror ? Mirrors.Z : 0);

    public Mirrors Mirrors { get; private set; }

    private int Degree => (2 * _order) + 1;

    /// <summary>Makes each coordinate (node − centre)/scale. Along a mirror the centre is 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetFrame(ReadOnlySpan<double> centre, ReadOnlySpan<double> scale, Mirrors mirrors)
    {
        Mirrors = mirrors;
        _polynomial.SetAxis(0, _paddedNodes, centre[0], scale[0]);
        if ((mirrors & Mirrors.Y) != 0)
        {
            _y.Mirror(scale[1]);
        }
        else
        {
            _y.Fold(centre[1], scale[1]);
        }

        if ((mirrors & Mirrors.Z) != 0)
        {
            _z.Mirror(scale[2]);
        }
        else
        {
            _z.Unfold(centre[2], scale[2]);
        }

        if (_directions > 1)
        {
            _y.SelectHalf(centre[1], share: 0.5);
        }

        if (_directions > 2)
        {
            _z.SelectHalf(centre[2], share: 1);
        }

        _differences.Set(_y);
        double* powers = _zPowers.Pointer;
        for (int plane = 0; plane < _z.Count; plane++)
        {
            double eta = _z.At(plane)->Eta;
            double power = 1;
            for (int c = 0; c <= _order; c++)
            {
                *powers++ = power;
                power *= eta;
            }
        }
    }

    /// <inheritdoc cref="Differences.Growth"/>
    public double Growth(double eta) => _differences.Growth(eta);

    /// <summary>
    /// Puts x into the polynomial factor·coefficients, whose positions are from <see cref="GridPolynomial.IndexOf"/>.
    /// </summary>
    /// <returns>[x, b, c]: a polynomial in y and z for each x, valid until the next call.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public AlignedBuffer Substitute(int[] positions, ReadOnlySpan<double> coefficients, double factor)
    {
        int terms = _order + 1;
        int width = _width;
        _polynomial.Scatter(positions, coefficients, factor);
        new MatrixProduct(
            width,
            terms * terms,
            terms,
            _polynomial.Powers(0).Pointer,
            width,
            _polynomial.Coefficients.Pointer,
            1,
            terms,
            _termsByPair.Pointer,
            width
        ).Run(VectorWidth.Lanes);
        return _termsByPair;
    }

    /// <summary>Sweeps a polynomial.</summary>
    /// <param name="polynomial">From <see cref="Substitute"/>.</param>
    /// <param name="offset">
    /// Empty, or a value for each node in a buffer with a cache line to spare. It rules out mirrors.
    /// </param>
    /// <param name="floor">Each value may be off by 2 to this power, which is at least −1022.</param>
    /// <param name="sums">Receives the sums.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SumExp2(AlignedBuffer polynomial, ReadOnlySpan<double> offset, double floor, FoldedSums sums)
    {
        int terms = _order + 1;
        int plane = _width * terms;
        new MatrixProduct(
            plane,
            _z.Count,
            terms,
            polynomial.Pointer,
            plane,
            _zPowers.Pointer,
            1,
            terms,
            _termsByPlane.Pointer,
            plane
        ).Run(VectorWidth.Lanes);

        delegate* <ref PlaneKernel, void> run =
            !offset.IsEmpty ? _shifted
            : (Mirrors & Mirrors.Y) != 0 ? _even
            : _plain;
        fixed (double* offsets = offset)
        {
            PlaneKernel kernel = new()
            {
                Terms = _termsByPlane.Pointer,
                Sums = _sumsByPlane.Pointer,
                Width = _width,
                Count = _nx,
                Offset = offsets,
                OffsetStep = _nx,
                Shells = (double*)_y.Shells,
                Singles = (double*)_y.At(_y.Pairs),
                End = (double*)_y.At(_y.Count),
                ShellStep = _y.Stride,
                Floor = floor,
                Factors = offset.IsEmpty && _differences.AreUsable ? _factors.Pointer : null,
                HasCentre = _y.HasCentre,
                Live = _live.Pointer,
                Half = sums.HalfY is null ? null : _half.Pointer,
            };
            for (int z = 0; z < _z.Count; z++)
            {
                if (kernel.Factors is not null)
                {
                    _differences.Start(kernel.Terms, kernel.Width, _used, floor, kernel.Factors);
                }

                if (kernel.Half is null)
                {
                    run(ref kernel);
                }
                else
                {
                    _half.Span[..(_y.HalfCount * _width)].Clear();
                    run(ref kernel);
                    SumHalfOverY(_halfByPlane.Pointer + ((nint)z * 2 * plane));
                }

                kernel.Terms += plane;
                kernel.Sums += 2 * plane;
                kernel.Offset += _nx * _ny;
            }
        }

        int bStep = (Mirrors & Mirrors.Y) != 0 ? 2 : 1;
        int cStep = (Mirrors & Mirrors.Z) != 0 ? 2 : 1;
        Planes all = new(_sumsByPlane.Pointer, _z.Count, &_z.Shells->Powers, _z.Stride);
        SumOverZ(all, bStep, cStep, sums.Whole);
        if (sums.HalfY is not null)
        {
            SumOverZ(all with { Sums = _halfByPlane.Pointer }, 1, cStep, sums.HalfY);
        }

        if (sums.HalfZ is not null)
        {
            double* first = all.Sums + ((nint)_z.HalfStart * 2 * plane);
            SumOverZ(new Planes(first, _z.HalfCount, _z.HalfPowers, Degree + 1), bStep, 1, sums.HalfZ);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SumHalfOverY(double* sums) =>
        new MatrixProduct(
            _used,
            Degree,
            _y.HalfCount,
            _half.Pointer,
            _width,
            _y.HalfPowers,
            Degree + 1,
            1,
            sums,
            _width
        ).Run(VectorWidth.Lanes);

    // A step of 2 leaves out the odd powers, whose sums a mirror makes 0.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumOverZ(in Planes planes, int bStep, int cStep, PairSums sums)
    {
        if (bStep + cStep > 2)
        {
            new Span<double>(sums.At(0, 0), sums.Pairs * _width).Clear();
        }

        for (int b = 0; b <= sums.Degree; b += bStep)
        {
            new MatrixProduct(
                _used,
                ((sums.Degree - b) / cStep) + 1,
                planes.Count,
                planes.Sums + (b * _width),
                _width * (Degree + 1),
                planes.Powers,
                planes.Step,
                cStep,
                sums.At(b, 0),
                cStep * _width
            ).Run(VectorWidth.Lanes);
        }
    }

    /// <summary>Neighbouring planes' sums over y, and the weighted powers of z of each, a step apart.</summary>
    private struct Planes(double* sums, int count, double* powers, nint step)
    {
        public double* Sums = sums;
        public int Count = count;
        public double* Powers = powers;
        public nint Step = step;
    }
}
