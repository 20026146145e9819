using System.Reflection;
using Kinetic.Native;
using Xunit.Sdk;

namespace Kinetic.Tests;

/// <summary>
/// A row of a theory that names a back end, and skips visibly if it cannot be loaded. KINETIC_MKL may give MKL's path.
/// </summary>
[AttributeUsage(AttributeTargets.Method, AllowMultiple = true)]
internal sealed class OnAttribute : DataAttribute
{
    public OnAttribute(string backend)
    {
        Backend = backend;
        try
        {
            Load(backend);
        }
        catch (DllNotFoundException)
        {
            Skip = $"Needs the native library {backend}.";
        }
    }

    public string Backend { get; }

    public static Lapack Load(string backend) =>
        Lapack.Load(backend == "mkl" ? Environment.GetEnvironmentVariable("KINETIC_MKL") ?? backend : backend);

    public override IEnumerable<object[]> GetData(MethodInfo testMethod) =>
        [
            [Backend],
        ];
}
