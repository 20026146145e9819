using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Kinetic.Simd.Folding;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Sweeps;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Entropy;

/// <summary>
/// Reads a Newton sweep as the meter would, with no second pass over the grid. The moments are the sweep's own, moved
/// to the caller's monomials. The error's denominators are lower bounds, so the error that follows is an upper bound.
/// </summary>
internal sealed unsafe class Certificate
{
    private readonly int _order;
    private readonly MomentMeter _meter;
    private readonly StandardBasis _basis;
    private readonly PairSums _shifted;
    private readonly AlignedBuffer _sums;
    private readonly double[] _units;
    private readonly double[] _achieved;
    private readonly double[] _magnitudes;
    private readonly int[] _signed;
    private readonly int[] _evened;
    private readonly int[] _unitOfSigned;
    private readonly int[] _unitOfEvened;
    private readonly double[] _reaches;

    public Certificate(VelocityGrid grid, StandardBasis basis, MomentMeter meter)
    {
        _order = basis.Layout.Order;
        _meter = meter;
        _basis = basis;
        _shifted = new PairSums(grid.X.Count, _order + 2);
        _sums = new AlignedBuffer(AlignedBuffer.Pad(2 * (_order + 2)) * _shifted.Pairs);
        _units = new double[_shifted.Pairs];

        // |y|^b is at least y^(b + 1) over the greatest |y|, and the sweep has that even power.
        (int A, int B, int C)[] next = MomentLayout.Of(_order + 1).Powers;
        (int A, int B, int C)[] given = basis.Layout.Powers;
        int stride = meter.Basis.X.Stride;
        _unitOfSigned = Array.ConvertAll(next, p => _shifted.IndexOf(p.B, p.C));
        _unitOfEvened = Array.ConvertAll(given, p => _shifted.IndexOf(p.B + (p.B % 2), p.C + (p.C % 2)));
        _signed = [.. next.Select((p, i) => MomentMeter.FunctionOf(p.A) + (stride * _unitOfSigned[i]))];
        _evened = [.. given.Select((p, i) => MomentMeter.FunctionOf(p.A) + (p.A % 2) + (stride * _unitOfEvened[i]))];
        _reaches = Array.ConvertAll(given, p =>
            Math.Pow(Fastest(grid.Y), -(p.B % 2)) * Math.Pow(Fastest(grid.Z), -(p.C % 2))
        );
        _achieved = new double[next.Length];
        _magnitudes = new double[given.Length];
    }

    /// <summary>Gives the meter the moments of a swept field.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(PairSums field, in Doubt doubt)
    {
        _shifted.CopyFrom(field, _order + 2);
        Finish(_order + 2);
        ReadOnlySpan<double> sums = _sums.Span;
        for (int i = 0; i < _magnitudes.Length; i++)
        {
            _magnitudes[i] = sums[_evened[i]] * _units[_unitOfEvened[i]] * _reaches[i];
        }

        _meter.Accept(_achieved, _magnitudes, doubt);
    }

    /// <summary>After <see cref="Read"/>, gives it those of the same field times 1 + δp.</summary>
    /// <param name="field">The field.</param>
    /// <param name="change">δp, from <see cref="FoldedSweep.Load"/>.</param>
    /// <param name="mirrors">The sweep's.</param>
    /// <param name="most">A bound on |δp|, below 1.</param>
    /// <param name="doubt">What the sweep may have got wrong.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ReadCorrected(PairSums field, double* change, Mirrors mirrors, double most, in Doubt doubt)
    {
        _shifted.CopyFrom(field, _order + 1);
        _shifted.AddProduct(field, _order + 1, change, _order, mirrors);
        Finish(_order + 1);
        Fields.Scale(_magnitudes, 1 - most, _magnitudes);
        _meter.Accept(_achieved, _magnitudes, doubt);
    }

    /// <summary>
    /// Sums the field that was read last against a basis with the meter's functions of y and z, up to the order.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SumOverX(ProductBasis basis)
    {
        int stride = basis.X.Stride;
        _shifted.SumOverX(0, _shifted.IndexOf(_order, 1), basis.X, _sums.Pointer);
        for (int b = 0; b <= _order; b++)
        {
            for (int c = 0; b + c <= _order; c++)
            {
                int pair = _shifted.IndexOf(b, c);
                double* source = _sums.Pointer + (pair * stride);
                double* destination =
                    basis.Sums.Pointer + basis.IndexOf(0, MomentMeter.FunctionOf(b), MomentMeter.FunctionOf(c));
                for (int a = 0; a < stride; a += 8)
                {
                    (Vector512.Load(source + a) * _units[pair]).Store(destination + a);
                }
            }
        }
    }

    private static double Fastest(VelocityAxis axis) => Math.Max(-axis.ScaledNodes[0], axis.ScaledNodes[^1]);

    // v = scale·(ξ + centre/scale): the shift is made at each x, and the scale after the sum.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Finish(int degree)
    {
        ref readonly Frame frame = ref _basis.Frame;
        _shifted.Shift(degree, frame.Centre[1] / frame.Scale[1], frame.Centre[2] / frame.Scale[2]);
        _shifted.SumOverX(0, _shifted.IndexOf(degree, 1), _meter.Basis.X, _sums.Pointer);
        int pair = 0;
        double yUnit = 1;
        for (int b = 0; b <= _order + 2; b++)
        {
            double unit = yUnit;
            for (int c = 0; b + c <= _order + 2; c++)
            {
                _units[pair++] = unit;
                unit *= frame.Scale[2];
            }

            yUnit *= frame.Scale[1];
        }

        ReadOnlySpan<double> sums = _sums.Span;
        for (int i = 0; i < _achieved.Length; i++)
        {
            _achieved[i] = sums[_signed[i]] * _units[_unitOfSigned[i]];
        }
    }
}
