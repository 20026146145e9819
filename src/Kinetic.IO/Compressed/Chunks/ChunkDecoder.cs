using System.Runtime.CompilerServices;
using Kinetic.Solvers;
using Kinetic.Solvers.Compression.Coding.Bits;

namespace Kinetic.IO.Compressed.Chunks;

/// <summary>The HDF5 filter: turns the bytes of a chunk into its values, in the order of its array.</summary>
internal sealed class ChunkDecoder
{
    // HDF5 keeps no state for a filter, and asks for chunk after chunk of one array.
    private static ChunkDecoder? _spare;

    private readonly uint[] _parameters;
    private readonly byte[] _prefix;
    private readonly ChunkForm _form;
    private readonly TileDecoder _tiles;
    private readonly double[] _cell;

    // For each mode, the distance between neighbours in the chunk; and where a cell's first node goes.
    private readonly int[] _steps = new int[6];
    private readonly int _origin;

    private ChunkDecoder(ReadOnlySpan<uint> parameters, ReadOnlySpan<byte> chunk)
    {
        _parameters = [.. parameters];
        _form = ChunkForm.Read(parameters);
        _prefix = chunk.Length > _form.PrefixLength ? [.. chunk[.._form.PrefixLength]] : throw Damaged();
        _tiles = new TileDecoder(_form.GridOf(_prefix) ?? throw Damaged(), _form.Sides.Count);
        _cell = new double[_form.Nodes.Count];
        int step = 1;
        foreach (int mode in _form.Modes)
        {
            bool isDescending = ((_form.Descending >> mode) & 1) != 0;
            _steps[mode] = isDescending ? -step : step;
            _origin += isDescending ? step * (_form.LengthAlong(mode) - 1) : 0;
            step *= _form.LengthAlong(mode);
        }
    }

    /// <summary>Returns the number of values. Those beyond the array's edge are 0.</summary>
    /// <exception cref="InvalidDataException">The parameters or the chunk are damaged.</exception>
    public static int Decode(ReadOnlySpan<uint> parameters, ReadOnlySpan<byte> chunk, Span<double> values)
    {
        ChunkDecoder? decoder = Interlocked.Exchange(ref _spare, null);
        if (decoder is null || !parameters.SequenceEqual(decoder._parameters) || !chunk.StartsWith(decoder._prefix))
        {
            decoder = new ChunkDecoder(parameters, chunk);
        }

        decoder.Decode(chunk[decoder._prefix.Length..], values[..decoder._form.Length]);
        _spare = decoder;
        return decoder._form.Length;
    }

    private static InvalidDataException Damaged() => new("A chunk is damaged: its checksum or its record is wrong.");

    private void Decode(ReadOnlySpan<byte> record, Span<double> values)
    {
        Shape sides = _form.Sides;
        if (_tiles.Open(record) is not Shape cells || cells.X > sides.X || cells.Y > sides.Y || cells.Z > sides.Z)
        {
            throw Damaged();
        }

        if (cells != sides)
        {
            values.Clear();
        }

        for (int cell = 0; cell < cells.Count; cell++)
        {
            if (!_tiles.TryReadCell(record, cell, _cell, out _))
            {
                throw Damaged();
            }

            int place =
                (cell % cells.X * _steps[3])
                + (cell / cells.X % cells.Y * _steps[4])
                + (cell / cells.Step(2) * _steps[5]);
            Scatter(_origin + place, values);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scatter(int first, Span<double> values)
    {
        (int nx, int ny, int nz) = _form.Nodes;
        int step = _steps[0];
        for (int row = 0; row < ny * nz; row++)
        {
            int start = first + (row % ny * _steps[1]) + (row / ny * _steps[2]);
            ReadOnlySpan<double> line = _cell.AsSpan(row * nx, nx);
            for (int x = 0; x < line.Length; x++)
            {
                values[start + (x * step)] = line[x];
            }
        }
    }
}
