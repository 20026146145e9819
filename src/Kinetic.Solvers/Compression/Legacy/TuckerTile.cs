using Kinetic.Native;
using Kinetic.Native.Backends;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Compression.Coding;
using Kinetic.Solvers.Compression.Coding.Bits;
using Kinetic.Solvers.Compression.LowRank;
using Kinetic.Solvers.Compression.Tensors;
using Kinetic.Solvers.Compression.Tiles;

namespace Kinetic.Solvers.Compression.Legacy;

/// <summary>Reads what the members of a tile of format version 3 share, into today's body and corrections.</summary>
internal sealed class TuckerTile(TileWorkspace workspace, TileBody body, TileCorrections corrections)
{
    /// <summary>The limit on each length of its shape.</summary>
    public const int MostCells = 512;

    private readonly IntegerModel _model = new();
    private AlignedBuffer _values;

    /// <summary>Reads a tile whose members are set. False if it fits neither the grid nor the room.</summary>
    public bool TryRead(ref RangeDecoder coder)
    {
        if (body.Box.Code(ref coder, workspace.Grid) is not Box box)
        {
            return false;
        }

        body.Box = box;
        body.IsSigned = coder.Below(2, 0) == 1;
        int order = coder.Below(Correction.MostOrder + 1, 0);
        body.Step = Levels.CodeStep(ref coder, 0);
        corrections.Step = Levels.CodeStep(ref coder, 0);
        body.ScalePlaces = coder.Below(64, 0);
        if (order is < 2 or > Correction.MostOrder || !workspace.Holds(box.Shape, body.Members.Count))
        {
            return false;
        }

        corrections.Order = order;
        _model.ReadAfresh(ref coder, body.Octaves, body.Members);
        return corrections.TryReadIntegers(ref coder) && TryReadTensor(ref coder);
    }

    /// <summary>Writes a member before its correction, in units of its scale.</summary>
    public void Expand(int member, Span<double> g)
    {
        _values.Span.Slice(member * g.Length, g.Length).CopyTo(g);
        body.FromSteps(g);
    }

    private bool TryReadTensor(ref RangeDecoder coder)
    {
        TuckerTensor tensor = body.Tensor;
        tensor.SetCounts(body.Box.Shape, body.Members);
        tensor.Wavelets = 0;

        // The core is a block of the first two ranks above 1, and the product of the rest.
        Span<int> lengths = [1, 1, 1];
        for (int mode = 0, axis = 0; mode < TuckerTensor.Modes; mode++)
        {
            int rank = tensor.Ranks[mode] = 1 + coder.Below(tensor.Counts[mode], 0);
            if (rank > tensor.Counts[mode])
            {
                return false;
            }

            lengths[axis] *= rank;
            axis += rank > 1 && axis < 2 ? 1 : 0;
        }

        _model.Reset();
        TuckerRecord.Read(ref coder, _model, tensor.Core, Shape.Of(lengths), 1);
        body.Quantised.ReadFactors(ref coder);
        MultiplyOut(tensor);
        return true;
    }

    // The products come in the order of the release that wrote the tile, so its values are the same to the last bit.
    // Each expands the slowest mode and makes it the fastest, so all six restore the order.
    private void MultiplyOut(TuckerTensor tensor)
    {
        (_values, AlignedBuffer other) = (workspace.Work, workspace.Other);
        int length = tensor.Core.Length;
        tensor.Core.CopyTo(_values.Span);
        for (int mode = TuckerTensor.Modes - 1; mode >= 0; mode--)
        {
            if (tensor.Counts[mode] > 1)
            {
                int rest = length / tensor.Ranks[mode];
                Matrix product = new(other.Span, tensor.Counts[mode], rest);
                Lapack.Managed.Large.Multiply(
                    tensor.Factor(mode),
                    false,
                    new Matrix(_values.Span, rest, tensor.Ranks[mode]),
                    true,
                    product
                );
                length = tensor.Counts[mode] * rest;
                (_values, other) = (other, _values);
            }
        }
    }
}
