using Kinetic.Native;
using Kinetic.Native.Backends;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Compression.Coding.Bits;
using Kinetic.Solvers.Compression.LowRank;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Compression.Tensors;

/// <summary>
/// A tile before it is rounded: the steps of <see cref="SequentialHosvd"/> over its six modes, of which any can then be
/// taken into the wavelet's basis.
/// </summary>
internal sealed class Decomposition(TileWorkspace workspace, Lapack lapack)
{
    // What the search for a factor may leave out unseen, as a share of what its cut may.
    private const double Unseen = 0.02;

    private readonly FibreSpace _space = new(workspace.Lengths, workspace.Values, lapack);
    private readonly Projector _projector = new(workspace.Lengths.Max(n => (long)n * AlignedBuffer.Pad(n)), lapack);
    private readonly TuckerTensor _tucker = workspace.NewTensor();
    private readonly TuckerTensor _mixed = workspace.NewTensor();

    /// <summary>In the bases that were chosen last.</summary>
    public TuckerTensor Tensor => _mixed.Wavelets == 0 ? _tucker : _mixed;

    /// <summary>For each mode, the sum of squares of each slice of the core.</summary>
    public double[][] Energies { get; } = Array.ConvertAll(workspace.Lengths, n => new double[n]);

    /// <summary>Decomposes the values in the workspace's work array, which it uses up. False if a factorisation fails.</summary>
    /// <param name="box">The lengths of the velocity modes.</param>
    /// <param name="cells">Those of the space modes.</param>
    /// <param name="error">The relative error that may be cut off.</param>
    public bool TryFind(Shape box, Shape cells, double error)
    {
        _tucker.SetCounts(box, cells);
        _mixed.SetCounts(box, cells);
        Span<double> values = workspace.Work.Span[..(box.Count * cells.Count)];
        Span<double> other = workspace.Other.Span;
        for (int mode = 0; mode < TuckerTensor.Modes; mode++)
        {
            int count = _tucker.Counts[mode];
            _tucker.Ranks[mode] = 1;
            if (count == 1)
            {
                continue;
            }

            Matrix fibres = new(values, count, values.Length / count);
            double total = _space.Weigh(fibres);
            double scale = Fields.Normaliser(Math.Sqrt(total));
            double allowance = error * error * total * scale * scale / TuckerTensor.Modes;
            if (!_space.Find(fibres, scale, Unseen * allowance, precise: error < SequentialHosvd.GramLimit))
            {
                return false;
            }

            _tucker.Ranks[mode] = RankWithin(allowance);
            _space.CopyTo(_tucker.Factor(mode));
            Span<double> projected = other[..(fibres.Columns * _tucker.Ranks[mode])];
            _projector.Project(fibres, _tucker.Factor(mode), 1, projected);
            other = values;
            values = projected;
        }

        values.CopyTo(_tucker.Core);
        Use(wavelets: 0);
        return true;
    }

    /// <summary>Takes some modes into the wavelet's basis, and leaves the others their Tucker factors.</summary>
    public void Use(int wavelets)
    {
        _mixed.Wavelets = wavelets;
        if (wavelets != 0)
        {
            Mix();
        }

        Tensor.MeasureSlices(Energies);
    }

    private void Mix()
    {
        _tucker.Ranks.CopyTo(_mixed.Ranks, 0);
        for (int mode = 0; mode < TuckerTensor.Modes; mode++)
        {
            _tucker.Factor(mode).Values.CopyTo(_mixed.Factor(mode).Values);
            if (_mixed.IsWavelet(mode))
            {
                Wavelet.Analyse(_mixed.Factor(mode));
            }
        }

        Span<double> core = _mixed.Expand(_tucker.Core, _mixed.Wavelets, workspace.Work.Span, workspace.Other.Span);
        for (int mode = 0; mode < TuckerTensor.Modes; mode++)
        {
            _mixed.Ranks[mode] = _mixed.IsWavelet(mode) ? _mixed.Counts[mode] : _mixed.Ranks[mode];
        }

        core.CopyTo(_mixed.Core);
    }

    private int RankWithin(double allowance)
    {
        int rank = _space.Count;
        while (rank > 1 && _space.Energies[rank - 1] <= allowance)
        {
            allowance -= Math.Max(_space.Energies[--rank], 0);
        }

        return rank;
    }
}
