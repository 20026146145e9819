using Kinetic.Simd.Kernels;

namespace Kinetic.Simd.Pieces;

/// <summary>Hands out zeroed, aligned registers, which stay in place for as long as it is reachable.</summary>
internal sealed unsafe class Arena
{
    private readonly List<AlignedBuffer> _buffers = [];

    public T* Take<T>(long count)
        where T : unmanaged
    {
        _buffers.Add(new AlignedBuffer((count * sizeof(T) / sizeof(double)) + 1));
        return (T*)_buffers[^1].Pointer;
    }
}
