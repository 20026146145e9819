using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Kinetic.Solvers.Compression.Coding;
using Kinetic.Solvers.Compression.Coding.Bits;

namespace Kinetic.Solvers.Compression.Tiles;

/// <summary>A <see cref="TileTensor"/> of integers, with the steps of a <see cref="QuantisedTucker"/>.</summary>
internal sealed class QuantisedTile(TileRoom room)
{
    // Rounding a little toward 0 saves more bits than its error costs.
    private const double Rounder = 0.43;

    // A slice whose norm is below about √n would have a column of little but zeros.
    private const double LeastEnergy = 0.4;

    private readonly double[][] _norms = Array.ConvertAll(room.Lengths, n => new double[n]);

    public TileTensor Tensor { get; } = new(room);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Quantise(TileTensor exact, double step)
    {
        exact.Counts.CopyTo(Tensor.Counts, 0);
        for (int mode = 0; mode < TileTensor.Modes; mode++)
        {
            exact.MeasureSlices(mode, _norms[mode]);
            int rank = exact.Ranks[mode];
            while (rank > 1 && _norms[mode][rank - 1] < LeastEnergy * step * step * exact.Counts[mode])
            {
                rank--;
            }

            Tensor.Ranks[mode] = rank;
        }

        Tensor.CopyCorner(exact);
        foreach (ref double value in Tensor.Core)
        {
            value = Math.Truncate((value / step) + Math.CopySign(Rounder, value));
        }

        MeasureSlices();
        for (int mode = 0; mode < TileTensor.Modes; mode++)
        {
            for (int column = 0; column < ColumnsOf(mode); column++)
            {
                double norm = _norms[mode][column];
                ReadOnlySpan<double> source = exact.Factor(mode).Column(column);
                Span<double> target = Tensor.Factor(mode).Column(column);
                for (int i = 0; i < source.Length; i++)
                {
                    target[i] = Math.Round(source[i] * norm) / norm;
                }
            }
        }
    }

    /// <summary>Writes the integers, by way of a work array as long as the tile.</summary>
    public void Write(ref RangeEncoder coder, IntegerModel model, Span<double> work)
    {
        for (int mode = 0; mode < TileTensor.Modes; mode++)
        {
            coder.Below(Tensor.Counts[mode], Tensor.Ranks[mode] - 1);
        }

        Span<long> integers = MemoryMarshal.Cast<double, long>(work);
        model.Reset();
        model.Write(ref coder, QuantisedTucker.ToIntegers(Tensor.Core, 1, integers), CoreShape());
        model.Reset();
        for (int mode = 0; mode < TileTensor.Modes; mode++)
        {
            for (int column = 0; column < ColumnsOf(mode); column++)
            {
                Span<double> values = Tensor.Factor(mode).Column(column);
                model.Write(
                    ref coder,
                    QuantisedTucker.ToIntegers(values, _norms[mode][column], integers),
                    new Shape(values.Length)
                );
            }
        }
    }

    /// <summary>Reads a tensor whose counts are set. False if the ranks do not fit them.</summary>
    public bool TryRead(ref RangeDecoder coder, IntegerModel model)
    {
        for (int mode = 0; mode < TileTensor.Modes; mode++)
        {
            Tensor.Ranks[mode] = 1 + coder.Below(Tensor.Counts[mode], 0);
            if (Tensor.Ranks[mode] > Tensor.Counts[mode])
            {
                return false;
            }
        }

        model.Reset();
        QuantisedTucker.Read(ref coder, model, Tensor.Core, CoreShape(), 1);
        MeasureSlices();
        model.Reset();
        for (int mode = 0; mode < TileTensor.Modes; mode++)
        {
            for (int column = 0; column < ColumnsOf(mode); column++)
            {
                Span<double> values = Tensor.Factor(mode).Column(column);
                QuantisedTucker.Read(ref coder, model, values, new Shape(values.Length), _norms[mode][column]);
            }
        }

        return true;
    }

    private int ColumnsOf(int mode) => Tensor.Counts[mode] > 1 ? Tensor.Ranks[mode] : 0;

    /// <summary>The first two ranks above 1, and the product of the rest.</summary>
    private Shape CoreShape()
    {
        Span<int> lengths = [1, 1, 1];
        int axis = 0;
        foreach (int rank in Tensor.Ranks)
        {
            lengths[axis] *= rank;
            axis += rank > 1 && axis < 2 ? 1 : 0;
        }

        return Shape.Of(lengths);
    }

    private void MeasureSlices()
    {
        for (int mode = 0; mode < TileTensor.Modes; mode++)
        {
            Span<double> norms = _norms[mode].AsSpan(0, Tensor.Ranks[mode]);
            Tensor.MeasureSlices(mode, norms);
            foreach (ref double norm in norms)
            {
                norm = Math.Sqrt(Math.Max(1, norm));
            }
        }
    }
}
