using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Kinetic.Solvers.Compression.Coding;
using Kinetic.Solvers.Compression.Coding.Bits;
using Kinetic.Solvers.Compression.LowRank;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Compression.Legacy;

/// <summary>Reads the Tucker tensor of a lone cell of format versions 2 and 3.</summary>
internal sealed class TuckerRecord(VelocityGrid grid)
{
    private readonly TuckerTensor _tensor = new(grid, axis => TuckerTensor.MostRank(grid, axis), grid.NewField());
    private readonly IntegerModel _model = new();

    public RecordSummary Summary => new((_tensor.Ranks[0], _tensor.Ranks[1], _tensor.Ranks[2]), _tensor.Count);

    /// <summary>Reads a block of integers, and divides them by a norm.</summary>
    public static void Read(ref RangeDecoder coder, IntegerModel model, Span<double> values, Shape shape, double norm)
    {
        Span<long> integers = MemoryMarshal.Cast<double, long>(values);
        model.Read(ref coder, integers, shape);
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = integers[i] / norm;
        }
    }

    /// <summary>Writes the values on a box, in the levels' unit. False if the ranks do not fit it.</summary>
    public bool TryRead(ref RangeDecoder coder, in Levels levels, Shape box, Span<double> values)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            _tensor.Counts[axis] = box[axis];
            _tensor.Ranks[axis] = 1 + coder.Below(box[axis], 0);
            if (_tensor.Ranks[axis] > Math.Min(box[axis], TuckerTensor.MostRank(grid, axis)))
            {
                return false;
            }
        }

        _model.Reset();
        Read(ref coder, _model, _tensor.Core, Shape.Of(_tensor.Ranks), 1);
        _model.Reset();
        for (int axis = 0; axis < 3; axis++)
        {
            for (int column = 0; column < _tensor.Ranks[axis]; column++)
            {
                double norm = Math.Sqrt(Math.Max(1, _tensor.SliceEnergy(axis, column)));
                Read(ref coder, _model, _tensor.Factor(axis).Column(column), new Shape(box[axis]), norm);
            }
        }

        Expand(levels, values);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Expand(in Levels levels, Span<double> values)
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
}
