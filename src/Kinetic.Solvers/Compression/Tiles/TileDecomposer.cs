using Kinetic.Native;
using Kinetic.Native.Backends;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Compression.LowRank;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Compression.Tiles;

/// <summary>The steps of <see cref="SequentialHosvd"/>, over the six modes of a tile.</summary>
internal sealed class TileDecomposer(TileRoom room, Lapack lapack)
{
    private readonly FibreSpace _space = new(room.Lengths, room.Values, lapack);
    private readonly Projector _projector = new(room.Lengths.Max(n => (long)n * AlignedBuffer.Pad(n)), lapack);

    /// <summary>False if a factorisation fails.</summary>
    /// <param name="values">Of moderate size. They are overwritten.</param>
    /// <param name="other">A work array as long.</param>
    /// <param name="error">The relative error that may be cut off.</param>
    /// <param name="tensor">Has the counts, and receives the rest.</param>
    public bool TryDecompose(Span<double> values, Span<double> other, double error, TileTensor tensor)
    {
        int length = values.Length;
        for (int mode = 0; mode < TileTensor.Modes; mode++)
        {
            int count = tensor.Counts[mode];
            tensor.Ranks[mode] = 1;
            if (count == 1)
            {
                continue;
            }

            Matrix fibres = new(values[..length], count, length / count);
            double total = _space.Weigh(fibres);
            double scale = Fields.Normaliser(Math.Sqrt(total));
            double allowance = error * error * total * scale * scale / TileTensor.Modes;
            if (!_space.Find(fibres, scale, 0.02 * allowance, precise: error < SequentialHosvd.GramLimit))
            {
                return false;
            }

            tensor.Ranks[mode] = RankWithin(allowance);
            _space.CopyTo(tensor.Factor(mode));
            length = fibres.Columns * tensor.Ranks[mode];
            _projector.Project(fibres, tensor.Factor(mode), 1, other[..length]);

            Span<double> spare = values;
            values = other;
            other = spare;
        }

        values[..length].CopyTo(tensor.Core);
        return true;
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
