using System.Runtime.InteropServices;
using Kinetic.Native.Backends;

namespace Kinetic.Native.Libraries;

/// <summary>MKL, OpenBLAS or another LAPACK, called through function pointers.</summary>
internal sealed unsafe class NativeBackend : Backend
{
    private const byte Lower = (byte)'L';
    private const byte Plain = (byte)'N';
    private const byte Transposed = (byte)'T';

    public NativeBackend(nint handle, string name)
    {
        Symbols = new LapackSymbols(handle);
        Threads = new LibraryThreads(Symbols);
        if (Symbols.Find("MKL_Get_Version_String") is not 0 and nint mklVersion)
        {
            byte* text = stackalloc byte[256];
            ((delegate* unmanaged<byte*, int, void>)mklVersion)(text, 255);
            Kind = LapackKind.Mkl;
            Description = $"MKL: {Marshal.PtrToStringUTF8((nint)text)?.Trim()} ({name})";
        }
        else if (Symbols.Find("openblas_get_config") is not 0 and nint configuration)
        {
            Kind = LapackKind.OpenBlas;
            Description = $"{Marshal.PtrToStringUTF8(((delegate* unmanaged<nint>)configuration)())?.Trim()} ({name})";
        }
        else
        {
            Kind = LapackKind.Other;
            Description = $"LAPACK ({name})";
        }
    }

    public override LapackKind Kind { get; }

    public override string Description { get; }

    public LapackSymbols Symbols { get; }

    public LibraryThreads Threads { get; }

    public override int WorkspaceLength(int rows, int columns)
    {
        using LibraryThreads.Scope one = Threads.UseOne();
        long m = rows;
        long n = columns;
        long query = -1;
        long info = 0;
        long integers = 0;
        byte overwrite = (byte)'O';
        byte vectors = (byte)'V';
        byte lower = Lower;
        double unused;
        double svd = 0;
        double eigen = 0;
        double qr = 0;
        double q = 0;
        Symbols.Dgesdd(
            &overwrite,
            &m,
            &n,
            &unused,
            &m,
            &unused,
            &unused,
            &m,
            &unused,
            &n,
            &svd,
            &query,
            &integers,
            &info,
            1
        );
        Symbols.Dsyevd(&vectors, &lower, &n, &unused, &n, &unused, &eigen, &query, &integers, &query, &info, 1, 1);
        Symbols.Dgeqrf(&m, &n, &unused, &m, &unused, &qr, &query, &info);
        Symbols.Dorgqr(&m, &n, &n, &unused, &m, &unused, &q, &query, &info);
        return checked(
            (int)Math.Max(Math.Max(Math.Max(svd, LeastSvdWork(m, n)), eigen), Math.Max(qr, q)) + IntegerWork(columns)
        );
    }

    protected override bool CholeskyCore(Matrix a)
    {
        using LibraryThreads.Scope one = Threads.UseOne();
        long n = a.Rows;
        long stride = a.Stride;
        long info = 0;
        byte lower = Lower;
        fixed (double* values = a)
        {
            Symbols.Dpotrf(&lower, &n, values, &stride, &info, 1);
        }

        return info == 0;
    }

    protected override void CholeskySolveCore(Matrix factor, Span<double> b)
    {
        using LibraryThreads.Scope one = Threads.UseOne();
        long n = factor.Rows;
        long stride = factor.Stride;
        long count = 1;
        long info = 0;
        byte lower = Lower;
        fixed (
            double* values = factor,
                x = b
        )
        {
            Symbols.Dpotrs(&lower, &n, &count, values, &stride, x, &n, &info, 1);
        }
    }

    protected override void MultiplyCore(Matrix a, bool transposeA, Matrix b, bool transposeB, Matrix c) =>
        Gemm(a, transposeA, b, transposeB, c, beta: 0);

    protected override void AddGramCore(Matrix a, Matrix gram)
    {
        if (Symbols.Dsyrk is null)
        {
            Gemm(a, false, a, true, gram, beta: 1);
            return;
        }

        using LibraryThreads.Scope one = Threads.UseOne();
        long n = a.Rows;
        long k = a.Columns;
        long aStride = a.Stride;
        long gramStride = gram.Stride;
        byte lower = Lower;
        byte plain = Plain;
        double unit = 1;
        fixed (
            double* values = a,
                result = gram
        )
        {
            Symbols.Dsyrk(&lower, &plain, &n, &k, &unit, values, &aStride, &unit, result, &gramStride, 1, 1);
        }
    }

    protected override bool SymmetricEigenCore(Matrix a, Span<double> values, Span<double> work)
    {
        long n = a.Rows;
        long stride = a.Stride;
        long integers = IntegerWork(a.Rows);
        long reals = work.Length - integers;
        long info = 0;
        Require(reals >= 1 + (6 * n) + (2 * n * n));
        using LibraryThreads.Scope one = Threads.UseOne();
        byte vectors = (byte)'V';
        byte lower = Lower;
        fixed (
            double* matrix = a,
                eigenvalues = values,
                scratch = work
        )
        {
            Symbols.Dsyevd(
                &vectors,
                &lower,
                &n,
                matrix,
                &stride,
                eigenvalues,
                scratch + integers,
                &reals,
                (long*)scratch,
                &integers,
                &info,
                1,
                1
            );
        }

        return info == 0;
    }

    protected override bool SvdCore(Matrix a, Span<double> values, Matrix v, Span<double> work)
    {
        long m = a.Rows;
        long n = a.Columns;
        long aStride = a.Stride;
        long vStride = v.Stride;
        long integers = IntegerWork(a.Columns);
        long reals = work.Length - integers;
        long info = 0;
        Require(reals >= LeastSvdWork(m, n));
        using LibraryThreads.Scope one = Threads.UseOne();
        byte overwrite = (byte)'O';
        double unused;
        fixed (
            double* matrix = a,
                singular = values,
                right = v,
                scratch = work
        )
        {
            Symbols.Dgesdd(
                &overwrite,
                &m,
                &n,
                matrix,
                &aStride,
                singular,
                &unused,
                &m,
                right,
                &vStride,
                scratch + integers,
                &reals,
                (long*)scratch,
                &info,
                1
            );
        }

        // LAPACK returns Vᵀ.
        for (int j = 0; j < n; j++)
        {
            for (int i = 0; i < j; i++)
            {
                (v[i, j], v[j, i]) = (v[j, i], v[i, j]);
            }
        }

        return info == 0;
    }

    protected override void QrCore(Matrix a, Span<double> scales, Span<double> work)
    {
        Require(work.Length >= a.Columns);
        using LibraryThreads.Scope one = Threads.UseOne();
        long m = a.Rows;
        long n = a.Columns;
        long stride = a.Stride;
        long reals = work.Length;
        long info = 0;
        fixed (
            double* values = a,
                taus = scales,
                scratch = work
        )
        {
            Symbols.Dgeqrf(&m, &n, values, &stride, taus, scratch, &reals, &info);
        }
    }

    protected override void FormQCore(Matrix a, ReadOnlySpan<double> scales, Span<double> work)
    {
        Require(work.Length >= a.Columns);
        using LibraryThreads.Scope one = Threads.UseOne();
        long m = a.Rows;
        long n = a.Columns;
        long stride = a.Stride;
        long reals = work.Length;
        long info = 0;
        fixed (
            double* values = a,
                taus = scales,
                scratch = work
        )
        {
            Symbols.Dorgqr(&m, &n, &n, values, &stride, taus, scratch, &reals, &info);
        }
    }

    // The integer workspace is the front of the real one: 8n for dgesdd, 5n + 3 for dsyevd.
    private static int IntegerWork(int n) => 8 * (n + 1);

    private static long LeastSvdWork(long m, long n) => (3 * n) + Math.Max(m, (5 * n * n) + (4 * n));

    private void Gemm(Matrix a, bool transposeA, Matrix b, bool transposeB, Matrix c, double beta)
    {
        using LibraryThreads.Scope one = Threads.UseOne();
        long m = c.Rows;
        long n = c.Columns;
        long k = transposeA ? a.Rows : a.Columns;
        long aStride = a.Stride;
        long bStride = b.Stride;
        long cStride = c.Stride;
        byte opA = transposeA ? Transposed : Plain;
        byte opB = transposeB ? Transposed : Plain;
        double alpha = 1;
        fixed (
            double* left = a,
                right = b,
                result = c
        )
        {
            Symbols.Dgemm(
                &opA,
                &opB,
                &m,
                &n,
                &k,
                &alpha,
                left,
                &aStride,
                right,
                &bStride,
                &beta,
                result,
                &cStride,
                1,
                1
            );
        }
    }
}
