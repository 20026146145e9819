using System.Runtime.InteropServices;
using Kinetic.IO;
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

/// <summary>kinetic_flow_options.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct FlowOptions(
    int Dimensions,
    int Order,
    int Entropy,
    int Threads,
    double Density,
    double Tolerance
)
{
    public Solvers.FlowOptions Read() =>
        new()
        {
            Dimensions = Dimensions,
            Order = Order == 0 ? null : Order,
            Entropy = (EntropyAxes)Entropy,
            Threads = Threads,
            Density = Density == 0 ? null : Density,
            Tolerance = Tolerance == 0 ? null : Math.Max(Tolerance, 0),
        };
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
internal readonly record struct Encoded(nuint Length, double Error, double MomentError, int IsLossless, int SignedCells)
{
    public static Encoded Of(SnapshotResult snapshot) =>
        new(
            (nuint)snapshot.Length,
            snapshot.Error,
            snapshot.MomentError,
            snapshot.Error == 0 ? 1 : 0,
            snapshot.SignedCells
        );

    /// <summary>The worst of some cells.</summary>
    public static Encoded Of(int length, ReadOnlySpan<EncodingResult> cells)
    {
        int isLossless = 1;
        foreach (EncodingResult cell in cells)
        {
            isLossless = cell.IsLossless ? isLossless : 0;
        }

        (double error, double momentError) = EncodingResult.WorstOf(cells);
        return new((nuint)length, error, momentError, isLossless, EncodingResult.CountSigned(cells));
    }
}

internal readonly record struct Recovered(int Stop, int Iterations, int Numbers, double MomentError);

internal enum LabelType
{
    Doubles = 0,
    Integers = 1,
    Texts = 2,
}

internal enum Bound
{
    L2 = 0,
    Pointwise = 1,
}

[Flags]
internal enum Choice
{
    Fast = 256,
    NonNegative = 512,
    RelativeToMaxwellian = 1024,
}

/// <summary>kinetic_request.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Request(int Bound, double Tolerance, double FloorValue, double MomentTolerance)
{
    public static unsafe ErrorBound Read(Request* given)
    {
        Request own = given is null ? default : *given;
        return (own.Tolerance == 0 ? own with { Tolerance = default(ErrorBound).Tolerance } : own).ToBound();
    }

    public ErrorBound ToBound()
    {
        Choice choices = (Choice)Bound & (Choice.Fast | Choice.NonNegative | Choice.RelativeToMaxwellian);
        ErrorBound bound = (Bound)(Bound - (int)choices) switch
        {
            Interop.Bound.L2 => ErrorBound.L2(Tolerance).WithFloor(FloorValue),
            Interop.Bound.Pointwise => ErrorBound.Pointwise(Tolerance, FloorValue),
            _ => throw new ArgumentException(
                $"The bound is {Bound}, but it must be a kinetic_bound plus any kinetic_choice."
            ),
        };
        bound = (choices & Choice.Fast) != 0 ? bound.Fast() : bound;
        bound = (choices & Choice.NonNegative) != 0 ? bound.NonNegative() : bound;
        bound = (choices & Choice.RelativeToMaxwellian) != 0 ? bound.RelativeToMaxwellian() : bound;
        return MomentTolerance == 0 ? bound : bound.WithMomentTolerance(MomentTolerance);
    }
}

/// <summary>kinetic_gas.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Gas(
    double Density,
    double VelocityX,
    double VelocityY,
    double VelocityZ,
    double Temperature
)
{
    /// <summary>The status, if there is no Maxwellian to find.</summary>
    public ClosureStatus? Trivial =>
        Density == 0 ? ClosureStatus.Empty
        : Density > 0 && Temperature > 0 && double.IsFinite(Density + VelocityX + VelocityY + VelocityZ + Temperature)
            ? null
        : ClosureStatus.Invalid;

    public static GasState[] StatesOf(ReadOnlySpan<Gas> gases) =>
        Array.ConvertAll(gases.ToArray(), gas => gas.ToState(3));

    public GasState ToState(int dimensions) =>
        new(Density, new Vector3D(VelocityX, VelocityY, VelocityZ), Temperature) { Dimensions = dimensions };
}

/// <summary>kinetic_quantities.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Quantities(
    double Density,
    double VelocityX,
    double VelocityY,
    double VelocityZ,
    double Temperature,
    double Pressure,
    double StressXX,
    double StressXY,
    double StressXZ,
    double StressYY,
    double StressYZ,
    double StressZZ,
    double HeatFluxX,
    double HeatFluxY,
    double HeatFluxZ
)
{
    public static Quantities Of(in GasState gas) =>
        new(
            gas.Density,
            gas.Velocity.X,
            gas.Velocity.Y,
            gas.Velocity.Z,
            gas.Temperature,
            gas.Pressure,
            gas.Stress.XX,
            gas.Stress.XY,
            gas.Stress.XZ,
            gas.Stress.YY,
            gas.Stress.YZ,
            gas.Stress.ZZ,
            gas.HeatFlux.X,
            gas.HeatFlux.Y,
            gas.HeatFlux.Z
        );
}
