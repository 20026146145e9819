using System.Runtime.InteropServices;

namespace Kinetic.Native.Libraries;

/// <summary>The Fortran entry points of one loaded library, under LAPACK's own names.</summary>
/// <remarks>
/// Every integer is passed as the address of 64 bits. On a little-endian machine a library with 32-bit integers reads
/// the same value there, so one binding serves both kinds of build. Each trailing <c>nuint</c> is the hidden length of
/// a character argument.
/// </remarks>
internal sealed unsafe class LapackSymbols(nint handle)
{
    public delegate* unmanaged<byte*, long*, double*, long*, long*, nuint, void> Dpotrf { get; } =
        (delegate* unmanaged<byte*, long*, double*, long*, long*, nuint, void>)Required(handle, "dpotrf_");

    public delegate* unmanaged<
        byte*,
        long*,
        long*,
        double*,
        long*,
        double*,
        long*,
        long*,
        nuint,
        void> Dpotrs { get; } =
        (delegate* unmanaged<byte*, long*, long*, double*, long*, double*, long*, long*, nuint, void>)Required(
            handle,
            "dpotrs_"
        );

    public delegate* unmanaged<
        byte*,
        byte*,
        long*,
        long*,
        long*,
        double*,
        double*,
        long*,
        double*,
        long*,
        double*,
        double*,
        long*,
        nuint,
        nuint,
        void> Dgemm { get; } =
        (delegate* unmanaged<
            byte*,
            byte*,
            long*,
            long*,
            long*,
            double*,
            double*,
            long*,
            double*,
            long*,
            double*,
            double*,
            long*,
            nuint,
            nuint,
            void>)Required(handle, "dgemm_");

    /// <summary>Null where the library does not export it.</summary>
    public delegate* unmanaged<
        byte*,
        byte*,
        long*,
        long*,
        double*,
        double*,
        long*,
        double*,
        double*,
        long*,
        nuint,
        nuint,
        void> Dsyrk { get; } =
        (delegate* unmanaged<
            byte*,
            byte*,
            long*,
            long*,
            double*,
            double*,
            long*,
            double*,
            double*,
            long*,
            nuint,
            nuint,
            void>)Find(handle, "dsyrk_");

    public delegate* unmanaged<
        byte*,
        byte*,
        long*,
        double*,
        long*,
        double*,
        double*,
        long*,
        long*,
        long*,
        long*,
        nuint,
        nuint,
        void> Dsyevd { get; } =
        (delegate* unmanaged<
            byte*,
            byte*,
            long*,
            double*,
            long*,
            double*,
            double*,
            long*,
            long*,
            long*,
            long*,
            nuint,
            nuint,
            void>)Required(handle, "dsyevd_");

    public delegate* unmanaged<
        byte*,
        long*,
        long*,
        double*,
        long*,
        double*,
        double*,
        long*,
        double*,
        long*,
        double*,
        long*,
        long*,
        long*,
        nuint,
        void> Dgesdd { get; } =
        (delegate* unmanaged<
            byte*,
            long*,
            long*,
            double*,
            long*,
            double*,
            double*,
            long*,
            double*,
            long*,
            double*,
            long*,
            long*,
            long*,
            nuint,
            void>)Required(handle, "dgesdd_");

    public delegate* unmanaged<long*, long*, double*, long*, double*, double*, long*, long*, void> Dgeqrf { get; } =
        (delegate* unmanaged<long*, long*, double*, long*, double*, double*, long*, long*, void>)Required(
            handle,
            "dgeqrf_"
        );

    public delegate* unmanaged<
        long*,
        long*,
        long*,
        double*,
        long*,
        double*,
        double*,
        long*,
        long*,
        void> Dorgqr { get; } =
        (delegate* unmanaged<long*, long*, long*, double*, long*, double*, double*, long*, long*, void>)Required(
            handle,
            "dorgqr_"
        );

    /// <summary>The address of a symbol, or 0. Builds with 64-bit integers may add a suffix to every name.</summary>
    public nint Find(string name) => Find(handle, name);

    private static nint Find(nint library, string name) =>
        NativeLibrary.TryGetExport(library, name, out nint address)
        || NativeLibrary.TryGetExport(library, name + "64_", out address)
            ? address
            : 0;

    private static nint Required(nint library, string name) =>
        Find(library, name) is not 0 and nint address
            ? address
            : throw new EntryPointNotFoundException($"it has no {name}");
}
