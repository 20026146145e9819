namespace Kinetic.Native;

/// <summary>Who does the dense linear algebra.</summary>
public enum LapackKind
{
    /// <summary>The built-in back end, which needs only .NET.</summary>
    Managed,

    /// <summary>Intel oneMKL.</summary>
    Mkl,

    /// <summary>OpenBLAS.</summary>
    OpenBlas,

    /// <summary>Another library with LAPACK's Fortran symbols, loaded by path.</summary>
    Other,
}
