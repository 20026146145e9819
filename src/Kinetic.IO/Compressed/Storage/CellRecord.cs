using System.Buffers;
using System.IO.Compression;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Kinetic.Solvers;
using Kinetic.Solvers.Compression.LowRank;

namespace Kinetic.IO.Compressed.Storage;

/// <summary>
/// One cell as one zlib stream: five int32, a bit mask in the node form, and float64 numbers. The numbers go byte plane
/// by byte plane, so that the bits which rounding has zeroed lie together. See docs/file-format.md.
/// </summary>
internal static class CellRecord
{
    private const int Pieces = 5;
    private const int Chunk = 1 << 16;
    private const int FrameLength = 6;

    public static void Write(CompressedCell cell, Stream destination)
    {
        using ZLibStream stream = new(destination, CompressionLevel.Optimal, leaveOpen: true);
        (int x, int y, int z) = cell.Form == CellForm.Nodes ? (cell.Nodes.Length, 0, 0) : cell.Ranks;
        stream.Write(
            MemoryMarshal.AsBytes<int>([(int)cell.Form, cell.HasPolynomial ? cell.Polynomial.Order : 0, x, y, z])
        );
        byte[] buffer = ArrayPool<byte>.Shared.Rent(Math.Max(Chunk, MaskLength(cell)));
        if (cell.Form == CellForm.Nodes)
        {
            stream.Write(ToMask(cell.Nodes, buffer.AsSpan(0, MaskLength(cell))));
        }

        double[] polynomial = cell.HasPolynomial ? [.. cell.Polynomial.Frame, .. cell.Polynomial.Coefficients] : [];
        Shuffle(cell, polynomial, stream, buffer, isWriting: true);
        ArrayPool<byte>.Shared.Return(buffer);
    }

    /// <summary>
    /// Reads a record whose checksum has been verified. False if it still makes no cell on this grid.
    /// </summary>
    public static bool TryRead(Stream source, CompressedCell cell)
    {
        using ZLibStream stream = new(source, CompressionMode.Decompress, leaveOpen: true);
        byte[] buffer = ArrayPool<byte>.Shared.Rent(Math.Max(Chunk, MaskLength(cell)));
        try
        {
            Span<int> head = stackalloc int[5];
            stream.ReadExactly(MemoryMarshal.AsBytes(head));
            if (!TryShape(head, cell, stream, buffer))
            {
                return false;
            }

            double[] polynomial = new double[cell.HasPolynomial ? FrameLength + Moments.Count(head[1]) : 0];
            Shuffle(cell, polynomial, stream, buffer, isWriting: false);
            if (cell.HasPolynomial)
            {
                cell.Polynomial.Set(head[1], polynomial.AsSpan(0, FrameLength), polynomial.AsSpan(FrameLength));
            }

            return stream.ReadByte() < 0;
        }
        catch (Exception failure) when (failure is EndOfStreamException or InvalidDataException)
        {
            return false;
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }

    public static long LengthOf(CompressedCell cell)
    {
        using MemoryStream record = new();
        Write(cell, record);
        return record.Length;
    }

    private static int MaskLength(CompressedCell cell) => (cell.Grid.Count + 7) / 8;

    private static bool TryShape(ReadOnlySpan<int> head, CompressedCell cell, Stream stream, byte[] buffer)
    {
        if (head[0] == (int)CellForm.Nodes && (uint)head[2] <= cell.Grid.Count)
        {
            cell.ReserveNodes(head[2], out Span<int> nodes, out _);
            stream.ReadExactly(buffer, 0, MaskLength(cell));
            return FromMask(buffer, cell.Grid.Count, nodes);
        }

        bool fits =
            head[0] is >= (int)CellForm.Tucker and <= (int)CellForm.LinearTucker
            && (uint)head[1] < TuckerTensor.MostTerms;
        for (int axis = 0; axis < 3; axis++)
        {
            fits &= head[2 + axis] >= 1 && head[2 + axis] <= TuckerTensor.MostRank(cell.Grid, axis);
        }

        if (fits)
        {
            cell.Form = (CellForm)head[0];
            head[2..].CopyTo(cell.Tucker.Ranks);
        }

        return fits;
    }

    private static Span<double> Piece(CompressedCell cell, int piece, double[] polynomial) =>
        piece switch
        {
            _ when cell.Form == CellForm.Nodes => piece == 0 ? cell.Tucker.CoreSpace[..cell.Nodes.Length] : default,
            0 => cell.Tucker.Core,
            < Pieces - 1 => cell.Tucker.Factor(piece - 1).Values,
            _ => polynomial,
        };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Shuffle(CompressedCell cell, double[] polynomial, Stream stream, byte[] buffer, bool isWriting)
    {
        for (int plane = 0; plane < sizeof(double); plane++)
        {
            for (int piece = 0; piece < Pieces; piece++)
            {
                for (
                    Span<double> rest = Piece(cell, piece, polynomial);
                    !rest.IsEmpty;
                    rest = rest[Math.Min(Chunk, rest.Length)..]
                )
                {
                    Span<byte> line = buffer.AsSpan(0, Math.Min(Chunk, rest.Length));
                    Span<byte> bytes = MemoryMarshal.AsBytes(rest);
                    stream.ReadExactly(isWriting ? default : line);
                    for (int i = 0; i < line.Length; i++)
                    {
                        if (isWriting)
                        {
                            line[i] = bytes[(8 * i) + plane];
                        }
                        else
                        {
                            bytes[(8 * i) + plane] = line[i];
                        }
                    }

                    if (isWriting)
                    {
                        stream.Write(line);
                    }
                }
            }

            // The planes have unlike statistics, so each gets a code of its own.
            if (isWriting && cell.DegreesOfFreedom > 512)
            {
                stream.Flush();
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Span<byte> ToMask(ReadOnlySpan<int> nodes, Span<byte> mask)
    {
        mask.Clear();
        foreach (int node in nodes)
        {
            mask[node >> 3] |= (byte)(0x80 >> (node & 7));
        }

        return mask;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool FromMask(byte[] mask, int length, Span<int> nodes)
    {
        int count = 0;
        for (int node = 0; node < length; node++)
        {
            if ((mask[node >> 3] & (0x80 >> (node & 7))) != 0 && count++ < nodes.Length)
            {
                nodes[count - 1] = node;
            }
        }

        return count == nodes.Length;
    }
}
