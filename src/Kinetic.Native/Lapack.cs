using Kinetic.Native.Backends;
using Kinetic.Native.BuiltIn;
using Kinetic.Native.Libraries;
using Kinetic.Simd;

namespace Kinetic.Native;

/// <summary>
/// A linear-algebra back end to hand to a solver. Instances are immutable and may be shared between threads.
/// </summary>
public sealed class Lapack
{
    private static readonly Lazy<Lapack> Configured = new(() =>
        Environment.GetEnvironmentVariable("KINETIC_LAPACK")?.Trim() is { Length: > 0 } choice
            ? Load(choice)
            : Automatic()
    );

    private readonly Lazy<Backend> _backend;
    private readonly bool _isAutomatic;

    private Lapack(Lazy<Backend> backend, bool isAutomatic = false)
    {
        _backend = backend;
        _isAutomatic = isAutomatic;
    }

    /// <summary>
    /// The back end that <c>KINETIC_LAPACK</c> names, as for <see cref="Load"/>. Without it: MKL, else OpenBLAS, else
    /// the managed one, except that products and small factorisations stay with the managed kernels, which are faster
    /// there and take no lock.
    /// </summary>
    /// <exception cref="DllNotFoundException"><c>KINETIC_LAPACK</c> names a library that cannot be loaded.</exception>
    public static Lapack Default => Configured.Value;

    /// <summary>The built-in back end.</summary>
    public static Lapack Managed { get; } = new(new Lazy<Backend>(ManagedBackend.Create(VectorWidth.Lanes)));

    /// <summary>Which library this is.</summary>
    public LapackKind Kind => Large.Kind;

    /// <summary>The library's own account of its version and kernels, and the name that it was loaded by.</summary>
    public string Description =>
        _isAutomatic && Kind != LapackKind.Managed
            ? $"{Large.Description}; products and small factorisations are managed"
            : Large.Description;

    /// <summary>
    /// For the QR and SVD of unfoldings. The automatic choice looks for a library only when this is first used.
    /// </summary>
    internal Backend Large => _backend.Value;

    /// <summary>
    /// For thin products, Cholesky factors and eigenvalues, whose size is a moment count or an axis length.
    /// </summary>
    internal Backend Small => _isAutomatic ? Managed.Large : Large;

    /// <summary>Loads one back end, which then does all the linear algebra.</summary>
    /// <param name="choice"><c>managed</c>, <c>mkl</c>, <c>openblas</c>, or the path of a library.</param>
    /// <exception cref="DllNotFoundException">It cannot be loaded. The message names what was tried.</exception>
    public static Lapack Load(string choice)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(choice);
        if (choice.Equals("managed", StringComparison.OrdinalIgnoreCase))
        {
            return Managed;
        }

        List<string> failures = [];
        Backend backend = LibraryFinder.TryLoad(choice, failures)
            ?? throw new DllNotFoundException(
                $"Cannot load the LAPACK library '{choice}' (KINETIC_LAPACK takes managed, mkl, openblas or a path). Tried: {string.Join("; ", failures)}."
            );
        return new Lapack(new Lazy<Backend>(backend));
    }

    /// <inheritdoc/>
    public override string ToString() => Description;

    /// <summary>
    /// Whether MKL may be loaded unasked. On Linux its symbols would become the host's, so only the command allows it.
    /// </summary>
    internal static bool MayFindMkl { get; set; } = !OperatingSystem.IsLinux();

    internal static Lapack Automatic() =>
        new(
            new Lazy<Backend>(() => (MayFindMkl ? Find("mkl") : null) ?? Find("openblas") ?? Managed.Large),
            isAutomatic: true
        );

    private static NativeBackend? Find(string choice) =>
        LibraryFinder.TryLoad(choice, []) is { Threads.IsThreadSafe: true } found ? found : null;
}
