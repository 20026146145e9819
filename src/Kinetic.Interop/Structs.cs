using System.Runtime.InteropServices;
using Kinetic.Solvers;

namespace Kinetic.Interop;

/// <summary>kinetic_options.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Options(double Lambda, double Threshold, double Tolerance, int MaxSteps)
{
    public static unsafe ClosureOptions Read(Options* given)
    {
        Options own = given is null ? default : *given;
        ClosureOptions options = new() { Lambda = own.Lambda };
        options = own.Threshold == 0 ? options : options with { Threshold = Math.Max(own.Threshold, 0) };
        options = own.Tolerance == 0 ? options : options with { Tolerance = own.Tolerance };
        return own.MaxSteps == 0 ? options : options with { MaxSteps = own.MaxSteps };
    }
}

/// <summary>kinetic_result.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Result(
    int Status,
    int Stage,
    int Iterations,
    double MomentError,
    double Lambda,
    double Threshold,
    double Blend,
    double Resolution,
    double Containment
)
{
    public static Result Of(in ClosureResult result) =>
        new(
            (int)result.Status,
            (int)result.Stage,
            result.Iterations,
            result.MomentError,
            result.Lambda,
            result.Threshold,
            result.Blend,
            result.Resolution,
            result.Containment
        );
}

/// <summary>kinetic_encoded.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Encoded(nuint Length, double Error, double MomentError, int IsLossless);
