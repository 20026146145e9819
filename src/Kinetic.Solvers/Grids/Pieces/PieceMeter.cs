using Kinetic.Simd;
using Kinetic.Simd.Sweeps;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Grids.Pieces;

/// <summary>Sums the moments of one piece, from an f on the whole grid.</summary>
internal sealed class PieceMeter
{
    private readonly VelocityGrid _whole;
    private readonly VelocityGrid _grid;
    private readonly int _corner;
    private readonly double[] _values;
    private readonly GridSweep _sweep;
    private readonly GridKernels _kernels;
    private readonly Measurement _measured;
    private readonly double[] _units;
    private readonly double[] _scaled;

    public PieceMeter(VelocityPieces pieces, int piece, int order)
    {
        (int x, int y, int z) = pieces.Places[piece];
        _whole = pieces.Grid;
        _grid = pieces.GridOf(piece);
        int row = pieces[1].StartOf(y) + (_whole.Y.Count * pieces[2].StartOf(z));
        _corner = pieces[0].StartOf(x) + (_whole.X.Count * row);
        _values = new double[pieces.Count > 1 ? _grid.Count : 0];
        _kernels = new GridKernels(_grid.X.Scaled, _grid.Y.Scaled, _grid.Z.Scaled, 0, order);
        _measured = new Measurement(_grid, order);
        _sweep = _grid.NewSweep(_measured.Basis.X.Count);
        _units = Array.ConvertAll(MomentLayout.Of(order).Units(_grid), unit => unit * _grid.VolumeUnit);
        _scaled = new double[_units.Length];
    }

    public void Compute(ReadOnlySpan<double> f, Span<double> moments)
    {
        _kernels.Moments(Cut(f), moments);
        for (int i = 0; i < moments.Length; i++)
        {
            moments[i] *= _units[i];
        }
    }

    /// <inheritdoc cref="MomentCalculator.MomentError"/>
    public double Error(ReadOnlySpan<double> f, ReadOnlySpan<double> targets)
    {
        for (int i = 0; i < targets.Length; i++)
        {
            _scaled[i] = targets[i] / _units[i];
        }

        _measured.Of(_sweep, Cut(f), isSigned: true);
        return _measured.Error(_scaled);
    }

    private ReadOnlySpan<double> Cut(ReadOnlySpan<double> f)
    {
        if (_values.Length == 0)
        {
            return f;
        }

        int nx = _grid.X.Count;
        for (int z = 0; z < _grid.Z.Count; z++)
        {
            for (int y = 0; y < _grid.Y.Count; y++)
            {
                int from = _corner + (_whole.X.Count * (y + (_whole.Y.Count * z)));
                f.Slice(from, nx).CopyTo(_values.AsSpan(nx * (y + (_grid.Y.Count * z))));
            }
        }

        return _values;
    }
}
