using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Kinetic.Simd;

/// <summary>The register width that the kernels use in this process.</summary>
/// <remarks>
/// It is the widest that the runtime accelerates. The environment variable <c>KINETIC_SIMD</c>
/// (<c>512</c>, <c>256</c>, <c>128</c> or <c>scalar</c>) forces one. Without AVX-512, <c>512</c> runs slowly in
/// software, for testing.
/// </remarks>
public static class VectorWidth
{
    private static readonly string? Request = Environment.GetEnvironmentVariable("KINETIC_SIMD")?.Trim();

    /// <summary>Doubles per register, or 0 if the request cannot be met. Kernels then run scalar.</summary>
    internal static readonly int Lanes = Choose(Request);

    /// <summary>512, 256 or 128, or 64 on the scalar path.</summary>
    /// <exception cref="NotSupportedException"><c>KINETIC_SIMD</c> names a width that this machine lacks.</exception>
    public static int Bits
    {
        get
        {
            ThrowIfUnavailable();
            return 64 * Lanes;
        }
    }

    internal static void ThrowIfUnavailable()
    {
        if (Lanes == 0)
        {
            throw new NotSupportedException(
                $"KINETIC_SIMD is '{Request}', which this machine cannot run. Use 512, 256, 128 or scalar; its own width is {64 * Choose(null)}."
            );
        }
    }

    internal static int Choose(string? request) =>
        request switch
        {
            null or "" => Vector512.IsHardwareAccelerated && Avx512F.IsSupported ? 8
            : Vector256.IsHardwareAccelerated ? 4
            : Vector128.IsHardwareAccelerated ? 2
            : 1,
            "512" => 8,
            "256" when Vector256.IsHardwareAccelerated => 4,
            "128" when Vector128.IsHardwareAccelerated => 2,
            "scalar" or "64" => 1,
            _ => 0,
        };
}
