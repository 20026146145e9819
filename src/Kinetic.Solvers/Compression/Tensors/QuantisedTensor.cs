using System.Runtime.CompilerServices;
using Kinetic.Solvers.Compression.Coding.Bits;
using Kinetic.Solvers.Compression.LowRank;

namespace Kinetic.Solvers.Compression.Tensors;

/// <summary>
/// A <see cref="TuckerTensor"/> of integers. The core has one step. Each column of a Tucker factor has 1 over the norm of
/// its slice of the core, so that a unit of either adds the same error.
/// </summary>
internal sealed class QuantisedTensor(TileWorkspace workspace)
{
    // A slice whose norm is below about √n steps would have a column of little but zeros.
    private const double LeastEnergy = 0.4;

    private readonly CoreModel _coreModel = new(new RowNeighbours(workspace.Values));
    private readonly CoreEstimate _estimate = new(new RowNeighbours(workspace.Values));
    private readonly IntegerModel _model = new();
    private readonly double[][] _norms = Array.ConvertAll(workspace.Lengths, n => new double[n]);
    private readonly long[] _integers = new long[workspace.Lengths.Max()];

    // For each mode, the rows and the columns of the wavelet that its factor holds. A search asks for it many times.
    private readonly (int Rows, int Columns)[] _wavelets = new (int, int)[TuckerTensor.Modes];

    public TuckerTensor Tensor { get; } = workspace.NewTensor();

    /// <summary>About the bytes that it takes, as <see cref="Quantise"/> left it.</summary>
    public int Length { get; private set; }

    /// <summary>Those of each mode's factor.</summary>
    public int[] FactorLengths { get; } = new int[TuckerTensor.Modes];

    /// <summary>Its bytes, and those that its error is worth. That ranks tensors of one step.</summary>
    public double Cost { get; private set; }

    public void Quantise(Decomposition exact, double step, bool isExact)
    {
        double error = Truncate(exact, step);
        RangeEncoder counter = RangeEncoder.Counting();
        (double estimated, double rounding) = isExact
            ? (0, _coreModel.Round(ref counter, Tensor))
            : _estimate.Round(Tensor);
        error += rounding;
        DropEmptySlices();
        _model.Reset();
        for (int mode = 0; mode < TuckerTensor.Modes; mode++)
        {
            int before = counter.Length;
            error += RoundFactor(exact.Tensor, mode);
            WriteFactor(ref counter, mode);
            FactorLengths[mode] = counter.Length - before;
        }

        FillWavelets();
        Length = counter.Length + (int)estimated;
        Cost = Length + (CoreModel.BitsPerError / 8 * error);
    }

    public void Write(ref RangeEncoder coder)
    {
        TryCodeModes(ref coder);
        _coreModel.Code(ref coder, Tensor);
        _model.Reset();
        for (int mode = 0; mode < TuckerTensor.Modes; mode++)
        {
            WriteFactor(ref coder, mode);
        }
    }

    /// <summary>Reads a tensor whose counts are set. False if the ranks do not fit them.</summary>
    public bool TryRead(ref RangeDecoder coder)
    {
        if (!TryCodeModes(ref coder))
        {
            return false;
        }

        Tensor.Core.Clear();
        _coreModel.Code(ref coder, Tensor);
        ReadFactors(ref coder);
        FillWavelets();
        return true;
    }

    /// <summary>Reads the Tucker factors of the core that has been read.</summary>
    public void ReadFactors(ref RangeDecoder coder)
    {
        _model.Reset();
        Array.Clear(_wavelets);
        Tensor.MeasureSlices(_norms);
        for (int mode = 0; mode < TuckerTensor.Modes; mode++)
        {
            Span<long> integers = _integers.AsSpan(0, Tensor.Counts[mode]);
            for (int column = 0, columns = MeasureColumns(mode); column < columns; column++)
            {
                _model.Read(ref coder, integers, new Shape(integers.Length));
                Span<double> values = Tensor.Factor(mode).Column(column);
                for (int i = 0; i < values.Length; i++)
                {
                    values[i] = integers[i] / _norms[mode][column];
                }
            }
        }
    }

    private bool TryCodeModes<T>(ref T coder)
        where T : struct, ICoder, allows ref struct
    {
        int wavelets = 0;
        for (int mode = 0; mode < TuckerTensor.Modes; mode++)
        {
            int count = Tensor.Counts[mode];
            wavelets |= coder.Below(Math.Min(count, 2), Tensor.IsWavelet(mode) ? 1 : 0) << mode;
            Tensor.Ranks[mode] = 1 + coder.Below(count, Tensor.Ranks[mode] - 1);
            if (Tensor.Ranks[mode] > count)
            {
                return false;
            }
        }

        Tensor.Wavelets = wavelets;
        return true;
    }

    /// <summary>Takes the slices that are worth their factors, in steps. Returns the squared error of that.</summary>
    private double Truncate(Decomposition exact, double step)
    {
        TuckerTensor whole = exact.Tensor;
        whole.Counts.CopyTo(Tensor.Counts, 0);
        Tensor.Wavelets = whole.Wavelets;
        for (int mode = 0; mode < TuckerTensor.Modes; mode++)
        {
            double least = LeastEnergy * step * step * (whole.IsWavelet(mode) ? 1 : whole.Counts[mode]);
            int rank = whole.Ranks[mode];
            while (rank > 1 && exact.Energies[mode][rank - 1] < least)
            {
                rank--;
            }

            Tensor.Ranks[mode] = rank;
        }

        Tensor.CopyCorner(whole.Core, whole.Ranks, 1 / step);

        // Where two modes drop the same value, it counts twice. A difference of totals would be lost in round-off.
        double dropped = 0;
        for (int mode = 0; mode < TuckerTensor.Modes; mode++)
        {
            for (int slice = Tensor.Ranks[mode]; slice < whole.Ranks[mode]; slice++)
            {
                dropped += exact.Energies[mode][slice];
            }
        }

        return dropped / (step * step);
    }

    /// <summary>Leaves the energies of the slices in the place of the norms.</summary>
    private void DropEmptySlices()
    {
        Span<int> ranks = stackalloc int[TuckerTensor.Modes];
        Span<int> kept = stackalloc int[TuckerTensor.Modes];
        Tensor.Ranks.CopyTo(ranks);
        Tensor.MeasureSlices(_norms);
        for (int mode = 0; mode < TuckerTensor.Modes; mode++)
        {
            kept[mode] = Math.Max(1, _norms[mode].AsSpan(0, ranks[mode]).LastIndexOfAnyExcept(0) + 1);
        }

        if (!kept.SequenceEqual(ranks))
        {
            Span<double> core = Tensor.Core;
            kept.CopyTo(Tensor.Ranks);
            Tensor.CopyCorner(core, ranks, 1);
        }
    }

    /// <summary>Turns the energies of a mode's slices into the norms of its stored columns, and returns their number.</summary>
    private int MeasureColumns(int mode)
    {
        if (!Tensor.IsTucker(mode))
        {
            return 0;
        }

        Span<double> norms = _norms[mode].AsSpan(0, Tensor.Ranks[mode]);
        foreach (ref double norm in norms)
        {
            norm = Math.Sqrt(Math.Max(1, norm));
        }

        return norms.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double RoundFactor(TuckerTensor exact, int mode)
    {
        double error = 0;
        for (int column = 0, columns = MeasureColumns(mode); column < columns; column++)
        {
            double norm = _norms[mode][column];
            ReadOnlySpan<double> source = exact.Factor(mode).Column(column);
            Span<double> target = Tensor.Factor(mode).Column(column);
            for (int i = 0; i < source.Length; i++)
            {
                double whole = Math.Round(source[i] * norm);
                error += (whole - (source[i] * norm)) * (whole - (source[i] * norm));
                target[i] = whole / norm;
            }
        }

        return error;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteFactor(ref RangeEncoder coder, int mode)
    {
        Span<long> integers = _integers.AsSpan(0, Tensor.Counts[mode]);
        for (int column = 0; Tensor.IsTucker(mode) && column < Tensor.Ranks[mode]; column++)
        {
            ReadOnlySpan<double> values = Tensor.Factor(mode).Column(column);
            for (int i = 0; i < values.Length; i++)
            {
                integers[i] = (long)Math.Round(values[i] * _norms[mode][column]);
            }

            _model.Write(ref coder, integers, new Shape(integers.Length));
        }
    }

    private void FillWavelets()
    {
        for (int mode = 0; mode < TuckerTensor.Modes; mode++)
        {
            (int rows, int columns) = (Tensor.Counts[mode], Tensor.Ranks[mode]);
            if (!Tensor.IsWavelet(mode))
            {
                _wavelets[mode] = default;
            }
            else if (_wavelets[mode].Rows != rows || _wavelets[mode].Columns < columns)
            {
                Wavelet.Fill(Tensor.Factor(mode));
                _wavelets[mode] = (rows, columns);
            }
        }
    }
}
