using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Kinetic.Simd.Hankel;

/// <summary>
/// The checksum of a stored table, which every solve takes. It is the NH hash of Black et al., as in XXH3's inner loop,
/// whose library form takes half as long again on a few kilobytes.
/// </summary>
/// <remarks>
/// The plain sum catches any change of one value. In the products each place has a key of its own, so changes of several
/// cancel about once in 2³². Sums alone, such as Fletcher's, miss pairs of flipped signs.
/// </remarks>
internal static class Checksum
{
    // 2⁶⁴ over the golden ratio, whose multiples are spread evenly.
    private const ulong Golden = 0x9E3779B97F4A7C15;

    /// <summary>That of at least four values. It is the same at every vector width.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ulong Of(ReadOnlySpan<double> values)
    {
        ReadOnlySpan<ulong> words = MemoryMarshal.Cast<double, ulong>(values);
        Vector256<ulong> key = Vector256.Create(
            Golden,
            unchecked(2 * Golden),
            unchecked(3 * Golden),
            unchecked(4 * Golden)
        );
        Vector256<ulong> step = Vector256.Create(unchecked(4 * Golden));

        // The last register covers what whole ones leave over. Its sum is kept apart, since it may repeat some values.
        Vector256<ulong> last = Vector256.Create(words[^4..]);
        Vector256<ulong> sum = default;
        Vector256<ulong> products = default;
        foreach (Vector256<ulong> register in MemoryMarshal.Cast<ulong, Vector256<ulong>>(words))
        {
            sum += register;
            products += ProductOfHalves(register ^ key);
            key += step;
        }

        ulong hash = 0;
        for (int lane = 0; lane < Vector256<ulong>.Count; lane++)
        {
            hash = Mix(hash ^ Mix(Mix(Mix(sum[lane]) ^ products[lane]) ^ last[lane]));
        }

        return hash;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<ulong> ProductOfHalves(Vector256<ulong> words) =>
        Avx2.IsSupported
            ? Avx2.Multiply(words.AsUInt32(), (words >> 32).AsUInt32())
            : (words & Vector256.Create<ulong>(uint.MaxValue)) * (words >> 32);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong value) => (value ^ (value >> 32)) * Golden;
}
