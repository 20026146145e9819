using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Kinetic.Solvers.Compression.Coding.Bits;
using Kinetic.Solvers.Compression.LowRank;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Compression.Coding;

/// <summary>
/// A Tucker tensor of integers. The core has one step. Each column of a factor has 1 over the norm of its slice of the
/// core, so that a unit of either adds the same error.
/// </summary>
internal sealed class QuantisedTucker(VelocityGrid grid)
{
    // Rounding a little toward 0 saves more bits than its error costs.
    private const double Rounder = 0.42;

    private readonly TuckerTensor _tensor = new(grid, axis => TuckerTensor.MostRank(grid, axis), grid.NewField());
    private readonly double[][] _norms =
    [
        .. Enumerable.Range(0, 3).Select(axis => new double[TuckerTensor.MostRank(grid, axis)]),
    ];

    public Shape Ranks => Shape.Of(_tensor.Ranks);

    public int Count => _tensor.Count;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Quantise(TuckerTensor exact, double step)
    {
        _tensor.CopyFrom(exact);
        Fields.Scale(_tensor.Core, 1 / step, _tensor.Core);
        for (int axis = 0; axis < 3; axis++)
        {
            // A slice whose norm is below √n would have a column of little but zeros.
            int rank = _tensor.Ranks[axis];
            while (rank > 1 && _tensor.SliceEnergy(axis, rank - 1) < _tensor.Counts[axis])
            {
                rank--;
            }

            _tensor.Resize(axis, rank);
        }

        foreach (ref double value in _tensor.Core)
        {
            value = Math.Truncate(value + Math.CopySign(Rounder, value));
        }

        MeasureSlices();
        for (int axis = 0; axis < 3; axis++)
        {
            for (int column = 0; column < _tensor.Ranks[axis]; column++)
            {
                double norm = _norms[axis][column];
                foreach (ref double value in _tensor.Factor(axis).Column(column))
                {
                    value = Math.Round(value * norm) / norm;
                }
            }
        }
    }

    /// <summary>Writes the values on the box, in the levels' unit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Expand(in Levels levels, Span<double> values)
    {
        int size = _tensor.Counts[0] * _tensor.Counts[1];
        for (int z = 0; z < _tensor.Counts[2]; z++)
        {
            Span<double> plane = values.Slice(z * size, size);
            _tensor.ExpandPlane(z, plane);
            Fields.Scale(plane, levels.Step, plane);
            if (levels.Form == Form.RootTucker)
            {
                BoxFields.SquarePositive(plane);
            }
        }
    }

    /// <summary>Writes the integers, by way of a work array as long as the box.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(ref RangeEncoder coder, IntegerModel model, Span<long> work)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            coder.Below(_tensor.Counts[axis], _tensor.Ranks[axis] - 1);
        }

        model.Reset();
        model.Write(ref coder, ToIntegers(_tensor.Core, 1, work), Ranks);
        model.Reset();
        for (int axis = 0; axis < 3; axis++)
        {
            for (int column = 0; column < _tensor.Ranks[axis]; column++)
            {
                model.Write(
                    ref coder,
                    ToIntegers(_tensor.Factor(axis).Column(column), _norms[axis][column], work),
                    new Shape(_tensor.Counts[axis])
                );
            }
        }
    }

    /// <summary>False if the ranks do not fit the box.</summary>
    public bool TryRead(ref RangeDecoder coder, IntegerModel model, Shape box)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            _tensor.Counts[axis] = box[axis];
            _tensor.Ranks[axis] = 1 + coder.Below(box[axis], 0);
            if (_tensor.Ranks[axis] > Math.Min(box[axis], _norms[axis].Length))
            {
                return false;
            }
        }

        model.Reset();
        Read(ref coder, model, _tensor.Core, Ranks, 1);
        MeasureSlices();
        model.Reset();
        for (int axis = 0; axis < 3; axis++)
        {
            for (int column = 0; column < _tensor.Ranks[axis]; column++)
            {
                Read(ref coder, model, _tensor.Factor(axis).Column(column), new Shape(box[axis]), _norms[axis][column]);
            }
        }

        return true;
    }

    public static Span<long> ToIntegers(ReadOnlySpan<double> values, double norm, Span<long> work)
    {
        for (int i = 0; i < values.Length; i++)
        {
            work[i] = (long)Math.Round(values[i] * norm);
        }

        return work[..values.Length];
    }

    public static void Read(ref RangeDecoder coder, IntegerModel model, Span<double> values, Shape shape, double norm)
    {
        Span<long> integers = MemoryMarshal.Cast<double, long>(values);
        model.Read(ref coder, integers, shape);
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = integers[i] / norm;
        }
    }

    private void MeasureSlices()
    {
        for (int axis = 0; axis < 3; axis++)
        {
            for (int column = 0; column < _tensor.Ranks[axis]; column++)
            {
                _norms[axis][column] = Math.Sqrt(Math.Max(1, _tensor.SliceEnergy(axis, column)));
            }
        }
    }
}
