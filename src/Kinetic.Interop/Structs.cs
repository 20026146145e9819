using Kinetic.IO;
using Kinetic.Solvers;

namespace Kinetic.Interop;

// What the structs of kinetic.h mean to the library. Their members are generated.

internal readonly partial record struct Options
{
    public ClosureOptions Read()
    {
        ClosureOptions options = new() { Lambda = Lambda };
        options = Threshold == 0 ? options : options with { Threshold = Math.Max(Threshold, 0) };
        options = Tolerance == 0 ? options : options with { Tolerance = Tolerance };
        return MaxSteps == 0 ? options : options with { MaxSteps = MaxSteps };
    }
}

internal readonly partial record struct FlowOptions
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

internal readonly partial record struct Result
{
    public static Result Of(in ClosureResult r) =>
        new(
            (int)r.Status,
            (int)r.Stage,
            r.Iterations,
            r.MomentError,
            r.Lambda,
            r.Threshold,
            r.Blend,
            r.Resolution,
            r.Containment
        );
}

internal readonly partial record struct Encoded
{
    public static Encoded Of(SnapshotResult file) =>
        new((nuint)file.Length, file.Error, file.MomentError, file.Error == 0 ? 1 : 0, file.SignedCells);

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

internal readonly partial record struct Request
{
    public ErrorBound Read() =>
        (Tolerance == 0 ? this with { Tolerance = default(ErrorBound).Tolerance } : this).ToBound();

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

internal readonly partial record struct Gas
{
    /// <summary>The status, if there is no Maxwellian to find.</summary>
    public ClosureStatus? Trivial =>
        Density == 0 ? ClosureStatus.Empty
        : Density > 0 && Temperature > 0 && double.IsFinite(Density + VelocityX + VelocityY + VelocityZ + Temperature)
            ? null
        : ClosureStatus.Invalid;

    public static GasState[] StatesOf(Values<Gas> gases) =>
        Array.ConvertAll(gases.Span.ToArray(), gas => gas.ToState(3));

    public GasState ToState(int dimensions) =>
        new(Density, new Vector3D(VelocityX, VelocityY, VelocityZ), Temperature) { Dimensions = dimensions };
}

internal readonly partial record struct Quantities
{
    public static Quantities Of(in GasState gas)
    {
        (Vector3D u, SymmetricTensor s, Vector3D q) = (gas.Velocity, gas.Stress, gas.HeatFlux);
        return new(
            gas.Density,
            u.X,
            u.Y,
            u.Z,
            gas.Temperature,
            gas.Pressure,
            s.XX,
            s.XY,
            s.XZ,
            s.YY,
            s.YZ,
            s.ZZ,
            q.X,
            q.Y,
            q.Z
        );
    }
}

internal readonly partial record struct RotationModel
{
    public Solvers.RotationModel Read()
    {
        Solvers.RotationModel usual = new();
        return new()
        {
            CollisionNumber = CollisionNumber == 0 ? usual.CollisionNumber : CollisionNumber,
            ParkerTemperature = ParkerTemperature,
            Schmidt = Schmidt == 0 ? usual.Schmidt : Schmidt,
            Omega0 = Omega0 == 0 ? usual.Omega0 : Omega0,
            Omega1 = Omega1 == 0 ? usual.Omega1 : Omega1,
        };
    }
}

internal readonly partial record struct Species
{
    public static Species Of(Solvers.Species gas) =>
        new(
            gas.Mass,
            gas.Diameter,
            gas.Omega,
            gas.ReferenceKelvin,
            gas.Rotation?.CollisionNumber ?? 0,
            gas.Rotation?.ParkerTemperature ?? 0
        );

    public Solvers.Species Read()
    {
        Solvers.Species gas = new()
        {
            Name = $"of mass {Mass:g4} kg",
            Mass = Mass,
            Diameter = Diameter,
            Omega = Omega,
            Rotation =
                CollisionNumber == 0 ? null : new RotationModel(CollisionNumber, ParkerTemperature, 0, 0, 0).Read(),
        };
        return ReferenceKelvin == 0 ? gas : gas with { ReferenceKelvin = ReferenceKelvin };
    }
}
