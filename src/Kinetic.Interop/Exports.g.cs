// Generated from kinetic.h by build/bindings.py.
using System.Runtime.InteropServices;
using Kinetic.Solvers;
using static Kinetic.Interop.Boundary;

namespace Kinetic.Interop;

internal enum Error { Ok = 0, Argument = 1, Damaged = 2, Memory = 3, Busy = 4, NotFound = 5, Io = 6, Unsupported = 7, Internal = 8, Cancelled = 9 }

internal enum LabelType { Doubles = 0, Integers = 1, Texts = 2 }

internal enum Bound { L2 = 0, Pointwise = 1 }

internal enum Choice { Fast = 256, NonNegative = 512, RelativeToMaxwellian = 1024 }

internal readonly partial record struct Options(double Lambda, double Threshold, double Tolerance, int MaxSteps);

internal readonly partial record struct Result(int Status, int Stage, int Iterations, double MomentError, double Lambda, double Threshold, double Blend, double Resolution, double Containment);

internal readonly partial record struct Recovered(int Stop, int Iterations, int Numbers, double MomentError);

internal readonly partial record struct Encoded(nuint Length, double Error, double MomentError, int IsLossless, int SignedCells);

internal readonly partial record struct Request(int Bound, double Tolerance, double FloorValue, double MomentTolerance);

internal readonly partial record struct FlowOptions(int Dimensions, int Order, int Entropy, int Threads, double Density, double Tolerance);

internal readonly partial record struct Gas(double Density, double VelocityX, double VelocityY, double VelocityZ, double Temperature);

internal readonly partial record struct Quantities(double Density, double VelocityX, double VelocityY, double VelocityZ, double Temperature, double Pressure, double StressXx, double StressXy, double StressXz, double StressYy, double StressYz, double StressZz, double HeatFluxX, double HeatFluxY, double HeatFluxZ);

internal readonly partial record struct Load(double Pressure, double ShearX, double ShearY, double ShearZ, double HeatFlux);

internal readonly partial record struct RotationModel(double CollisionNumber, double ParkerTemperature, double Schmidt, double Omega0, double Omega1);

internal readonly partial record struct Species(double Mass, double Diameter, double Omega, double ReferenceKelvin, double CollisionNumber, double ParkerTemperature);

internal readonly partial record struct Scales(double Temperature, double Viscosity, double MeanFreePath, double CollisionTime);

// Each calls its method of Api, stores what that returns, and turns an exception into a code.
internal static unsafe class Exports
{
    [UnmanagedCallersOnly(EntryPoint = "kinetic_vector_bits")]
    public static int VectorBits(int* @bits)
    {
        try { At(@bits, "bits") = Api.VectorBits(); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_free")]
    public static int Free(void* @handle)
    {
        try { Api.Free(new((nint)@handle, "handle")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_grid_uniform")]
    public static int GridUniform(int* @counts, double* @first, double* @last, void** @grid)
    {
        try { At((nint*)@grid, "grid") = 0; *@grid = (void*)Handle.Add(Api.GridUniform(SpanOf(@counts, 3, "counts"), SpanOf(@first, 3, "first"), SpanOf(@last, 3, "last"))); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_grid_create")]
    public static int GridCreate(int* @counts, double* @nodes, double* @weights, nuint @length, void** @grid)
    {
        try { At((nint*)@grid, "grid") = 0; *@grid = (void*)Handle.Add(Api.GridCreate(SpanOf(@counts, 3, "counts"), new(@nodes, @length, "nodes"), new(@weights, @length, "weights"))); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_grid_counts")]
    public static int GridCounts(void* @grid, int* @counts)
    {
        try { Api.GridCounts(new((nint)@grid, "grid"), SpanOf(@counts, 3, "counts")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_grid_axis")]
    public static int GridAxis(void* @grid, int @axis, double* @nodes, double* @weights, nuint @length)
    {
        try { Api.GridAxis(new((nint)@grid, "grid"), @axis, new(@nodes, @length, "nodes"), new(@weights, @length, "weights")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_moment_count")]
    public static int MomentCount(int @order, nuint* @count)
    {
        try { At(@count, "count") = Api.MomentCount(@order); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_moment_index")]
    public static int MomentIndex(int @a, int @b, int @c, nuint* @index)
    {
        try { At(@index, "index") = Api.MomentIndex(@a, @b, @c); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_calculator_create")]
    public static int CalculatorCreate(void* @grid, int @order, void** @calculator)
    {
        try { At((nint*)@calculator, "calculator") = 0; *@calculator = (void*)Handle.Add(Api.CalculatorCreate(new((nint)@grid, "grid"), @order)); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_calculator_moments")]
    public static int CalculatorMoments(void* @calculator, double* @f, nuint @f_length, double* @moments, nuint @moments_length)
    {
        try { Api.CalculatorMoments(new((nint)@calculator, "calculator"), new(@f, @f_length, "f"), new(@moments, @moments_length, "moments")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_state_length")]
    public static int StateLength(int @order, nuint* @length)
    {
        try { At(@length, "length") = Api.StateLength(@order); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_solver_create")]
    public static int SolverCreate(void* @grid, int @order, void** @solver)
    {
        try { At((nint*)@solver, "solver") = 0; *@solver = (void*)Handle.Add(Api.SolverCreate(new((nint)@grid, "grid"), @order)); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_solver_solve")]
    public static int SolverSolve(void* @solver, double* @moments, nuint @moments_length, Options* @options, double* @state, nuint @state_length, Result* @result)
    {
        try { At(@result, "result") = Api.SolverSolve(new((nint)@solver, "solver"), new(@moments, @moments_length, "moments"), @options is null ? default : At(@options, "options"), new(@state, @state_length, "state")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_solver_next_moments")]
    public static int SolverNextMoments(void* @solver, double* @next, nuint @length)
    {
        try { Api.SolverNextMoments(new((nint)@solver, "solver"), new(@next, @length, "next")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_solver_flux")]
    public static int SolverFlux(void* @solver, int @axis, double* @flux, nuint @length)
    {
        try { Api.SolverFlux(new((nint)@solver, "solver"), @axis, new(@flux, @length, "flux")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_solver_half_fluxes")]
    public static int SolverHalfFluxes(void* @solver, int @axis, double* @positive, double* @negative, nuint @length)
    {
        try { Api.SolverHalfFluxes(new((nint)@solver, "solver"), @axis, new(@positive, @length, "positive"), new(@negative, @length, "negative")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_solver_distribution")]
    public static int SolverDistribution(void* @solver, double* @f, nuint @length)
    {
        try { Api.SolverDistribution(new((nint)@solver, "solver"), new(@f, @length, "f")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_batch_create")]
    public static int BatchCreate(void* @grid, int @order, int @threads, void** @batch)
    {
        try { At((nint*)@batch, "batch") = 0; *@batch = (void*)Handle.Add(Api.BatchCreate(new((nint)@grid, "grid"), @order, @threads)); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_batch_solve")]
    public static int BatchSolve(void* @batch, double* @moments, nuint @moments_length, Options* @options, double* @states, nuint @states_length, Result* @results, nuint @cells, double* @next, nuint @next_length, double* @distributions, nuint @distributions_length)
    {
        try { Api.BatchSolve(new((nint)@batch, "batch"), new(@moments, @moments_length, "moments"), @options is null ? default : At(@options, "options"), new(@states, @states_length, "states"), new(@results, @cells, "results"), new(@next, @next_length, "next"), new(@distributions, @distributions_length, "distributions")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_encoder_create")]
    public static int EncoderCreate(void* @grid, int @order, void** @encoder)
    {
        try { At((nint*)@encoder, "encoder") = 0; *@encoder = (void*)Handle.Add(Api.EncoderCreate(new((nint)@grid, "grid"), @order)); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_encoder_max_length")]
    public static int EncoderMaxLength(void* @encoder, nuint* @length)
    {
        try { At(@length, "length") = Api.EncoderMaxLength(new((nint)@encoder, "encoder")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_encode")]
    public static int Encode(void* @encoder, double* @f, nuint @f_length, int @bound, double @tolerance, double @floor_value, byte* @bytes, nuint @room, Encoded* @encoded)
    {
        try { At(@encoded, "encoded") = Api.Encode(new((nint)@encoder, "encoder"), new(@f, @f_length, "f"), @bound, @tolerance, @floor_value, new(@bytes, @room, "bytes")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_decoder_create")]
    public static int DecoderCreate(void* @grid, void** @decoder)
    {
        try { At((nint*)@decoder, "decoder") = 0; *@decoder = (void*)Handle.Add(Api.DecoderCreate(new((nint)@grid, "grid"))); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_decode")]
    public static int Decode(void* @decoder, byte* @bytes, nuint @length, double* @f, nuint @f_length)
    {
        try { Api.Decode(new((nint)@decoder, "decoder"), new(@bytes, @length, "bytes"), new(@f, @f_length, "f")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_file_open")]
    public static int FileOpen(byte* @path, void** @file)
    {
        try { At((nint*)@file, "file") = 0; *@file = (void*)Handle.Add(Api.FileOpen(TextOf(@path, "path"))); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_file_grid")]
    public static int FileGrid(void* @file, void** @grid)
    {
        try { At((nint*)@grid, "grid") = 0; *@grid = (void*)Handle.Add(Api.FileGrid(new((nint)@file, "file"))); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_file_shape")]
    public static int FileShape(void* @file, int* @lengths, byte* @letters)
    {
        try { Api.FileShape(new((nint)@file, "file"), SpanOf(@lengths, 17, "lengths"), SpanOf(@letters, 17, "letters")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_file_id_count")]
    public static int FileIdCount(void* @file, nuint* @count)
    {
        try { At(@count, "count") = Api.FileIdCount(new((nint)@file, "file")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_file_ids")]
    public static int FileIds(void* @file, long* @ids, nuint @length)
    {
        try { Api.FileIds(new((nint)@file, "file"), new(@ids, @length, "ids")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_file_cell")]
    public static int FileCell(void* @file, nuint @cell, double* @f, nuint @length)
    {
        try { Api.FileCell(new((nint)@file, "file"), @cell, new(@f, @length, "f")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_cancel")]
    public static int Cancel(void* @handle)
    {
        try { Api.Cancel(new((nint)@handle, "handle")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_grid_covering")]
    public static int GridCovering(Gas* @gases, nuint @length, int @count, double @reach, void** @grid)
    {
        try { At((nint*)@grid, "grid") = 0; *@grid = (void*)Handle.Add(Api.GridCovering(new(@gases, @length, "gases"), @count, @reach)); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_flow_create")]
    public static int FlowCreate(void* @grid, int @order, int @dimensions, double @tolerance, void** @flow)
    {
        try { At((nint*)@flow, "flow") = 0; *@flow = (void*)Handle.Add(Api.FlowCreate(new((nint)@grid, "grid"), @order, @dimensions, @tolerance)); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_flow_state_length")]
    public static int FlowStateLength(void* @flow, nuint* @length)
    {
        try { At(@length, "length") = Api.FlowStateLength(new((nint)@flow, "flow")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_flow_solve")]
    public static int FlowSolve(void* @flow, double* @moments, nuint @moments_length, double* @state, nuint @state_length, double* @positive, double* @negative, nuint @flux_length, FlowResult* @result)
    {
        try { At(@result, "result") = Api.FlowSolve(new((nint)@flow, "flow"), new(@moments, @moments_length, "moments"), new(@state, @state_length, "state"), new(@positive, @flux_length, "positive"), new(@negative, @flux_length, "negative")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_flow_batch_create")]
    public static int FlowBatchCreate(void* @grid, int @order, int @dimensions, double @tolerance, int @threads, void** @batch)
    {
        try { At((nint*)@batch, "batch") = 0; *@batch = (void*)Handle.Add(Api.FlowBatchCreate(new((nint)@grid, "grid"), @order, @dimensions, @tolerance, @threads)); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_flow_batch_solve")]
    public static int FlowBatchSolve(void* @batch, double* @moments, nuint @moments_length, double* @states, nuint @states_length, double* @positive, double* @negative, nuint @flux_length, FlowResult* @results, nuint @cells)
    {
        try { Api.FlowBatchSolve(new((nint)@batch, "batch"), new(@moments, @moments_length, "moments"), new(@states, @states_length, "states"), new(@positive, @flux_length, "positive"), new(@negative, @flux_length, "negative"), new(@results, @cells, "results")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_maxwellian_create")]
    public static int MaxwellianCreate(void* @grid, int @order, void** @maxwellian)
    {
        try { At((nint*)@maxwellian, "maxwellian") = 0; *@maxwellian = (void*)Handle.Add(Api.MaxwellianCreate(new((nint)@grid, "grid"), @order)); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_maxwellian_moments")]
    public static int MaxwellianMoments(void* @maxwellian, Gas* @gases, double* @moments, nuint @length, ClosureStatus* @statuses, nuint @cells)
    {
        try { Api.MaxwellianMoments(new((nint)@maxwellian, "maxwellian"), new(@gases, @cells, "gases"), new(@moments, @length, "moments"), new(@statuses, @cells, "statuses")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_maxwellian_fluxes")]
    public static int MaxwellianFluxes(void* @maxwellian, Gas* @gases, int @axis, double* @positive, double* @negative, nuint @length, ClosureStatus* @statuses, nuint @cells)
    {
        try { Api.MaxwellianFluxes(new((nint)@maxwellian, "maxwellian"), new(@gases, @cells, "gases"), @axis, new(@positive, @length, "positive"), new(@negative, @length, "negative"), new(@statuses, @cells, "statuses")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_collisions_create")]
    public static int CollisionsCreate(void* @grid, int @order, int @model, double @prandtl, void** @collisions)
    {
        try { At((nint*)@collisions, "collisions") = 0; *@collisions = (void*)Handle.Add(Api.CollisionsCreate(new((nint)@grid, "grid"), @order, @model, @prandtl)); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_collisions_factor")]
    public static int CollisionsFactor(void* @collisions, double* @factor)
    {
        try { At(@factor, "factor") = Api.CollisionsFactor(new((nint)@collisions, "collisions")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_collisions_moments")]
    public static int CollisionsMoments(void* @collisions, double* @moments, double* @targets, nuint @length, ClosureStatus* @statuses, nuint @cells)
    {
        try { Api.CollisionsMoments(new((nint)@collisions, "collisions"), new(@moments, @length, "moments"), new(@targets, @length, "targets"), new(@statuses, @cells, "statuses")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_collisions_distributions")]
    public static int CollisionsDistributions(void* @collisions, double* @moments, nuint @moments_length, double* @f, nuint @f_length, ClosureStatus* @statuses, nuint @cells)
    {
        try { Api.CollisionsDistributions(new((nint)@collisions, "collisions"), new(@moments, @moments_length, "moments"), new(@f, @f_length, "f"), new(@statuses, @cells, "statuses")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_wall_create")]
    public static int WallCreate(void* @grid, int @order, int @axis, int @side, double @temperature, double* @velocity, void** @wall)
    {
        try { At((nint*)@wall, "wall") = 0; *@wall = (void*)Handle.Add(Api.WallCreate(new((nint)@grid, "grid"), @order, @axis, @side, @temperature, SpanOf(@velocity, 3, "velocity"))); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_wall_reflect")]
    public static int WallReflect(void* @wall, double* @incident, double* @emitted, nuint @length, ClosureStatus* @statuses, nuint @cells)
    {
        try { Api.WallReflect(new((nint)@wall, "wall"), new(@incident, @length, "incident"), new(@emitted, @length, "emitted"), new(@statuses, @cells, "statuses")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_transform")]
    public static int Transform(double* @moments, double* @moved, nuint @length, double* @matrices, nuint @matrices_length, double* @shifts, nuint @shifts_length, nuint @cells)
    {
        try { Api.Transform(new(@moments, @length, "moments"), new(@moved, @length, "moved"), new(@matrices, @matrices_length, "matrices"), new(@shifts, @shifts_length, "shifts"), @cells); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_quantities_of")]
    public static int QuantitiesOf(double* @moments, nuint @length, int @dimensions, Quantities* @quantities, nuint @cells)
    {
        try { Api.QuantitiesOf(new(@moments, @length, "moments"), @dimensions, new(@quantities, @cells, "quantities")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_encode_request")]
    public static int EncodeRequest(void* @encoder, double* @f, nuint @f_length, Request* @request, byte* @bytes, nuint @room, Encoded* @encoded)
    {
        try { At(@encoded, "encoded") = Api.EncodeRequest(new((nint)@encoder, "encoder"), new(@f, @f_length, "f"), @request is null ? default : At(@request, "request"), new(@bytes, @room, "bytes")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_tile_sides")]
    public static int TileSides(void* @grid, int* @lattice, int @side, int* @sides)
    {
        try { Api.TileSides(new((nint)@grid, "grid"), SpanOf(@lattice, 3, "lattice"), @side, SpanOf(@sides, 3, "sides")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_tile_encoder_create")]
    public static int TileEncoderCreate(void* @grid, int @order, int @max_cells, void** @encoder)
    {
        try { At((nint*)@encoder, "encoder") = 0; *@encoder = (void*)Handle.Add(Api.TileEncoderCreate(new((nint)@grid, "grid"), @order, @max_cells)); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_tile_encoder_max_length")]
    public static int TileEncoderMaxLength(void* @encoder, nuint* @length)
    {
        try { At(@length, "length") = Api.TileEncoderMaxLength(new((nint)@encoder, "encoder")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_tile_encode")]
    public static int TileEncode(void* @encoder, double* @f, nuint @f_length, int* @shape, Request* @request, byte* @bytes, nuint @room, Encoded* @encoded)
    {
        try { At(@encoded, "encoded") = Api.TileEncode(new((nint)@encoder, "encoder"), new(@f, @f_length, "f"), SpanOf(@shape, 3, "shape"), @request is null ? default : At(@request, "request"), new(@bytes, @room, "bytes")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_tile_decoder_create")]
    public static int TileDecoderCreate(void* @grid, int @max_cells, void** @decoder)
    {
        try { At((nint*)@decoder, "decoder") = 0; *@decoder = (void*)Handle.Add(Api.TileDecoderCreate(new((nint)@grid, "grid"), @max_cells)); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_tile_decode")]
    public static int TileDecode(void* @decoder, byte* @bytes, nuint @length, double* @f, nuint @f_length)
    {
        try { Api.TileDecode(new((nint)@decoder, "decoder"), new(@bytes, @length, "bytes"), new(@f, @f_length, "f")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_writer_create")]
    public static int WriterCreate(void* @grid, int @order, Request* @request, int @tile, int @threads, void** @writer)
    {
        try { At((nint*)@writer, "writer") = 0; *@writer = (void*)Handle.Add(Api.WriterCreate(new((nint)@grid, "grid"), @order, @request is null ? default : At(@request, "request"), @tile, @threads)); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_writer_save")]
    public static int WriterSave(void* @writer, byte* @path, double* @f, nuint @f_length, int* @lengths, byte* @letters)
    {
        try { Api.WriterSave(new((nint)@writer, "writer"), TextOf(@path, "path"), new(@f, @f_length, "f"), @lengths, TextOf(@letters, "letters")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_writer_dimensions")]
    public static int WriterDimensions(void* @writer, byte* @names)
    {
        try { Api.WriterDimensions(new((nint)@writer, "writer"), TextOf(@names, "names")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_writer_coordinate")]
    public static int WriterCoordinate(void* @writer, byte* @name, byte* @dimensions, int @type, void* @values, nuint @length)
    {
        try { Api.WriterCoordinate(new((nint)@writer, "writer"), TextOf(@name, "name"), @dimensions is null ? default : TextOf(@dimensions, "dimensions"), @type, @values, @length); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_writer_attribute")]
    public static int WriterAttribute(void* @writer, byte* @owner, byte* @name, int @type, void* @values, nuint @length)
    {
        try { Api.WriterAttribute(new((nint)@writer, "writer"), TextOf(@owner, "owner"), TextOf(@name, "name"), @type, @values, @length); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_writer_encode")]
    public static int WriterEncode(void* @writer, double* @f, nuint @f_length, int* @lengths, byte* @letters, nuint* @tiles)
    {
        try { At(@tiles, "tiles") = Api.WriterEncode(new((nint)@writer, "writer"), new(@f, @f_length, "f"), @lengths, TextOf(@letters, "letters")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_writer_tiles")]
    public static int WriterTiles(void* @writer, byte* @bytes, nuint @length, nuint* @sizes, nuint @tiles)
    {
        try { Api.WriterTiles(new((nint)@writer, "writer"), new(@bytes, @length, "bytes"), new(@sizes, @tiles, "sizes")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_writer_result")]
    public static int WriterResult(void* @writer, Encoded* @encoded)
    {
        try { At(@encoded, "encoded") = Api.WriterResult(new((nint)@writer, "writer")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_file_descending")]
    public static int FileDescending(void* @file, int* @descending)
    {
        try { Api.FileDescending(new((nint)@file, "file"), SpanOf(@descending, 3, "descending")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_file_tiles")]
    public static int FileTiles(void* @file, long* @cells, long* @tiles, nuint @length)
    {
        try { Api.FileTiles(new((nint)@file, "file"), new(@cells, @length, "cells"), new(@tiles, @length, "tiles")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_chunk_length")]
    public static int ChunkLength(uint* @parameters, nuint @count, nuint* @length)
    {
        try { At(@length, "length") = Api.ChunkLength(new(@parameters, @count, "parameters")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_chunk_decode")]
    public static int ChunkDecode(uint* @parameters, nuint @count, byte* @bytes, nuint @length, double* @f, nuint @f_length)
    {
        try { Api.ChunkDecode(new(@parameters, @count, "parameters"), new(@bytes, @length, "bytes"), new(@f, @f_length, "f")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_recovery_create")]
    public static int RecoveryCreate(void* @grid, int @order, int @max_steps, void** @recovery)
    {
        try { At((nint*)@recovery, "recovery") = 0; *@recovery = (void*)Handle.Add(Api.RecoveryCreate(new((nint)@grid, "grid"), @order, @max_steps)); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_recovery_solve")]
    public static int RecoverySolve(void* @recovery, double* @moments, nuint @moments_length, int* @ranks, double* @f, nuint @f_length, Recovered* @recovered)
    {
        try { At(@recovered, "recovered") = Api.RecoverySolve(new((nint)@recovery, "recovery"), new(@moments, @moments_length, "moments"), SpanOf(@ranks, 3, "ranks"), new(@f, @f_length, "f")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_collision_batch_create")]
    public static int CollisionBatchCreate(void* @grid, int @order, int @model, double @prandtl, int @threads, void** @batch)
    {
        try { At((nint*)@batch, "batch") = 0; *@batch = (void*)Handle.Add(Api.CollisionBatchCreate(new((nint)@grid, "grid"), @order, @model, @prandtl, @threads)); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_collisions_relax")]
    public static int CollisionsRelax(void* @collisions, double* @values, nuint @length, int @is_distribution, double* @times, nuint @times_length, int @step, ClosureStatus* @statuses, nuint @cells)
    {
        try { Api.CollisionsRelax(new((nint)@collisions, "collisions"), new(@values, @length, "values"), @is_distribution, new(@times, @times_length, "times"), @step, new(@statuses, @cells, "statuses")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_maxwell_wall_create")]
    public static int MaxwellWallCreate(void* @grid, int @order, int @axis, int @side, double @temperature, double* @velocity, double @accommodation, void** @wall)
    {
        try { At((nint*)@wall, "wall") = 0; *@wall = (void*)Handle.Add(Api.MaxwellWallCreate(new((nint)@grid, "grid"), @order, @axis, @side, @temperature, SpanOf(@velocity, 3, "velocity"), @accommodation)); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_pieces_create")]
    public static int PiecesCreate(void* @grid, int* @counts, double* @cuts, nuint @length, void** @pieces)
    {
        try { At((nint*)@pieces, "pieces") = 0; *@pieces = (void*)Handle.Add(Api.PiecesCreate(new((nint)@grid, "grid"), SpanOf(@counts, 3, "counts"), new(@cuts, @length, "cuts"))); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_pieces_covering")]
    public static int PiecesCovering(Gas* @gases, nuint @length, int @dimensions, int @order, void** @pieces)
    {
        try { At((nint*)@pieces, "pieces") = 0; *@pieces = (void*)Handle.Add(Api.PiecesCovering(new(@gases, @length, "gases"), @dimensions, @order)); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_pieces_counts")]
    public static int PiecesCounts(void* @pieces, int* @counts)
    {
        try { Api.PiecesCounts(new((nint)@pieces, "pieces"), SpanOf(@counts, 3, "counts")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_pieces_cuts")]
    public static int PiecesCuts(void* @pieces, int @axis, double* @cuts, nuint @length)
    {
        try { Api.PiecesCuts(new((nint)@pieces, "pieces"), @axis, new(@cuts, @length, "cuts")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_pieces_flow_create")]
    public static int PiecesFlowCreate(void* @pieces, int @order, int @dimensions, double @density, double @tolerance, void** @flow)
    {
        try { At((nint*)@flow, "flow") = 0; *@flow = (void*)Handle.Add(Api.PiecesFlowCreate(new((nint)@pieces, "pieces"), @order, @dimensions, @density, @tolerance)); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_pieces_flow_batch_create")]
    public static int PiecesFlowBatchCreate(void* @pieces, int @order, int @dimensions, double @density, double @tolerance, int @threads, void** @batch)
    {
        try { At((nint*)@batch, "batch") = 0; *@batch = (void*)Handle.Add(Api.PiecesFlowBatchCreate(new((nint)@pieces, "pieces"), @order, @dimensions, @density, @tolerance, @threads)); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_pieces_sum")]
    public static int PiecesSum(void* @pieces, double* @moments, nuint @length, double* @whole, nuint @whole_length, nuint @cells)
    {
        try { Api.PiecesSum(new((nint)@pieces, "pieces"), new(@moments, @length, "moments"), new(@whole, @whole_length, "whole"), @cells); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_pieces_transform")]
    public static int PiecesTransform(void* @pieces, double* @moments, double* @moved, nuint @length, double* @matrices, nuint @matrices_length, double* @shifts, nuint @shifts_length, nuint @cells)
    {
        try { Api.PiecesTransform(new((nint)@pieces, "pieces"), new(@moments, @length, "moments"), new(@moved, @length, "moved"), new(@matrices, @matrices_length, "matrices"), new(@shifts, @shifts_length, "shifts"), @cells); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_axis_hermite")]
    public static int AxisHermite(double @temperature, double @centre, double* @nodes, double* @weights, nuint @length)
    {
        try { Api.AxisHermite(@temperature, @centre, new(@nodes, @length, "nodes"), new(@weights, @length, "weights")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_axis_half_range_hermite")]
    public static int AxisHalfRangeHermite(double @temperature, double* @nodes, double* @weights, nuint @length)
    {
        try { Api.AxisHalfRangeHermite(@temperature, new(@nodes, @length, "nodes"), new(@weights, @length, "weights")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_axis_panels")]
    public static int AxisPanels(double* @edges, nuint @edges_length, double* @nodes, double* @weights, nuint @length)
    {
        try { Api.AxisPanels(new(@edges, @edges_length, "edges"), new(@nodes, @length, "nodes"), new(@weights, @length, "weights")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_axis_stretched")]
    public static int AxisStretched(double @first, double @last, double @width, double* @centres, nuint @centres_length, double* @nodes, double* @weights, nuint @length)
    {
        try { Api.AxisStretched(@first, @last, @width, new(@centres, @centres_length, "centres"), new(@nodes, @length, "nodes"), new(@weights, @length, "weights")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_pieces_refined")]
    public static int PiecesRefined(Gas* @gases, nuint @length, int @dimensions, int @order, int @refinement, void** @pieces)
    {
        try { At((nint*)@pieces, "pieces") = 0; *@pieces = (void*)Handle.Add(Api.PiecesRefined(new(@gases, @length, "gases"), @dimensions, @order, @refinement)); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_pieces_density")]
    public static int PiecesDensity(void* @pieces, double* @density)
    {
        try { At(@density, "density") = Api.PiecesDensity(new((nint)@pieces, "pieces")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_pieces_with_density")]
    public static int PiecesWithDensity(void* @pieces, double @density, void** @scaled)
    {
        try { At((nint*)@scaled, "scaled") = 0; *@scaled = (void*)Handle.Add(Api.PiecesWithDensity(new((nint)@pieces, "pieces"), @density)); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_flow_create_with")]
    public static int FlowCreateWith(void* @grid, FlowOptions* @options, void** @flow)
    {
        try { At((nint*)@flow, "flow") = 0; *@flow = (void*)Handle.Add(Api.FlowCreateWith(new((nint)@grid, "grid"), At(@options, "options"))); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_flow_batch_create_with")]
    public static int FlowBatchCreateWith(void* @grid, FlowOptions* @options, void** @batch)
    {
        try { At((nint*)@batch, "batch") = 0; *@batch = (void*)Handle.Add(Api.FlowBatchCreateWith(new((nint)@grid, "grid"), At(@options, "options"))); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_writer_descending")]
    public static int WriterDescending(void* @writer, int* @descending)
    {
        try { Api.WriterDescending(new((nint)@writer, "writer"), SpanOf(@descending, 3, "descending")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_letters_of")]
    public static int LettersOf(byte* @names, byte* @letters)
    {
        try { Api.LettersOf(TextOf(@names, "names"), SpanOf(@letters, 17, "letters")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_axis_through")]
    public static int AxisThrough(double* @given, double* @nodes, double* @weights, nuint @length)
    {
        try { Api.AxisThrough(new(@given, @length, "given"), new(@nodes, @length, "nodes"), new(@weights, @length, "weights")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_attribute_is_reserved")]
    public static int AttributeIsReserved(byte* @name, int @of_coordinate, int* @is_reserved)
    {
        try { At(@is_reserved, "is_reserved") = Api.AttributeIsReserved(TextOf(@name, "name"), @of_coordinate); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_flow_batch_solve_along")]
    public static int FlowBatchSolveAlong(void* @batch, double* @moments, nuint @moments_length, double* @states, nuint @states_length, int @faces, double* @normals, nuint @normals_length, double* @positive, double* @negative, nuint @flux_length, double* @carried, nuint @carried_length, double* @carried_positive, double* @carried_negative, nuint @carried_flux_length, FlowResult* @results, nuint @cells)
    {
        try { Api.FlowBatchSolveAlong(new((nint)@batch, "batch"), new(@moments, @moments_length, "moments"), new(@states, @states_length, "states"), @faces, new(@normals, @normals_length, "normals"), new(@positive, @flux_length, "positive"), new(@negative, @flux_length, "negative"), new(@carried, @carried_length, "carried"), new(@carried_positive, @carried_flux_length, "carried_positive"), new(@carried_negative, @carried_flux_length, "carried_negative"), new(@results, @cells, "results")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_flow_batch_accelerate")]
    public static int FlowBatchAccelerate(void* @batch, double* @moments, nuint @moments_length, double* @states, nuint @states_length, double* @changes, nuint @changes_length, double* @turns, nuint @turns_length, double* @carried, nuint @carried_length, FlowResult* @results, nuint @cells)
    {
        try { Api.FlowBatchAccelerate(new((nint)@batch, "batch"), new(@moments, @moments_length, "moments"), new(@states, @states_length, "states"), new(@changes, @changes_length, "changes"), new(@turns, @turns_length, "turns"), new(@carried, @carried_length, "carried"), new(@results, @cells, "results")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_flow_batch_distributions")]
    public static int FlowBatchDistributions(void* @batch, double* @moments, nuint @moments_length, double* @f, nuint @f_length, FlowResult* @results, nuint @cells)
    {
        try { Api.FlowBatchDistributions(new((nint)@batch, "batch"), new(@moments, @moments_length, "moments"), new(@f, @f_length, "f"), new(@results, @cells, "results")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_pieces_carry")]
    public static int PiecesCarry(void* @pieces, double* @moments, nuint @length, double* @amounts, nuint @amounts_length, double* @carried, nuint @carried_length, nuint @cells)
    {
        try { Api.PiecesCarry(new((nint)@pieces, "pieces"), new(@moments, @length, "moments"), new(@amounts, @amounts_length, "amounts"), new(@carried, @carried_length, "carried"), @cells); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_maxwellian_fluxes_along")]
    public static int MaxwellianFluxesAlong(void* @maxwellian, Gas* @gases, double* @normals, nuint @normals_length, double* @positive, double* @negative, nuint @length, ClosureStatus* @statuses, nuint @cells)
    {
        try { Api.MaxwellianFluxesAlong(new((nint)@maxwellian, "maxwellian"), new(@gases, @cells, "gases"), new(@normals, @normals_length, "normals"), new(@positive, @length, "positive"), new(@negative, @length, "negative"), new(@statuses, @cells, "statuses")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_oblique_wall_create")]
    public static int ObliqueWallCreate(void* @pieces, int @order, double* @normal, double @temperature, double* @velocity, double @accommodation, void** @wall)
    {
        try { At((nint*)@wall, "wall") = 0; *@wall = (void*)Handle.Add(Api.ObliqueWallCreate(new((nint)@pieces, "pieces"), @order, SpanOf(@normal, 3, "normal"), @temperature, SpanOf(@velocity, 3, "velocity"), @accommodation)); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_wall_reflect_carried")]
    public static int WallReflectCarried(void* @wall, double* @incident, nuint @incident_length, double @amount, double* @carried, double* @emitted, nuint @length, ClosureStatus* @statuses, nuint @cells)
    {
        try { Api.WallReflectCarried(new((nint)@wall, "wall"), new(@incident, @incident_length, "incident"), @amount, new(@carried, @length, "carried"), new(@emitted, @length, "emitted"), new(@statuses, @cells, "statuses")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_wall_loads")]
    public static int WallLoads(void* @wall, double* @incident, double* @emitted, nuint @length, Load* @loads, nuint @cells)
    {
        try { Api.WallLoads(new((nint)@wall, "wall"), new(@incident, @length, "incident"), new(@emitted, @length, "emitted"), new(@loads, @cells, "loads")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_species_named")]
    public static int SpeciesNamed(byte* @name, Species* @species)
    {
        try { At(@species, "species") = Api.SpeciesNamed(TextOf(@name, "name")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_species_scales")]
    public static int SpeciesScales(Species* @species, double* @densities, double* @kelvins, nuint @length, Scales* @scales, nuint @cells)
    {
        try { Api.SpeciesScales(At(@species, "species"), new(@densities, @length, "densities"), new(@kelvins, @length, "kelvins"), new(@scales, @cells, "scales")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_species_diffusion")]
    public static int SpeciesDiffusion(Species* @species, Species* @other, double @density, double @kelvin, double* @diffusion)
    {
        try { At(@diffusion, "diffusion") = Api.SpeciesDiffusion(At(@species, "species"), At(@other, "other"), @density, @kelvin); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_rotation_create")]
    public static int RotationCreate(void* @pieces, int @order, RotationModel* @model, int @threads, void** @rotation)
    {
        try { At((nint*)@rotation, "rotation") = 0; *@rotation = (void*)Handle.Add(Api.RotationCreate(new((nint)@pieces, "pieces"), @order, @model is null ? default : At(@model, "model"), @threads)); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_rotation_relax")]
    public static int RotationRelax(void* @rotation, double* @moments, nuint @moments_length, double* @energies, nuint @energies_length, double* @times, nuint @times_length, ClosureStatus* @statuses, nuint @cells)
    {
        try { Api.RotationRelax(new((nint)@rotation, "rotation"), new(@moments, @moments_length, "moments"), new(@energies, @energies_length, "energies"), new(@times, @times_length, "times"), new(@statuses, @cells, "statuses")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_mixture_create")]
    public static int MixtureCreate(Species* @species, nint* @pieces, nuint @count, int @order, int @threads, void** @mixture)
    {
        try { At((nint*)@mixture, "mixture") = 0; *@mixture = (void*)Handle.Add(Api.MixtureCreate(new(@species, @count, "species"), new(@pieces, @count, "pieces"), @order, @threads)); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_mixture_relax")]
    public static int MixtureRelax(void* @mixture, double* @moments, nuint @length, double* @seconds, nuint @seconds_length, ClosureStatus* @statuses, nuint @cells)
    {
        try { Api.MixtureRelax(new((nint)@mixture, "mixture"), new(@moments, @length, "moments"), new(@seconds, @seconds_length, "seconds"), new(@statuses, @cells, "statuses")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
    [UnmanagedCallersOnly(EntryPoint = "kinetic_mixture_transport")]
    public static int MixtureTransport(void* @mixture, double* @densities, double @kelvin, double* @viscosities, double* @conductivities, nuint @count)
    {
        try { Api.MixtureTransport(new((nint)@mixture, "mixture"), new(@densities, @count, "densities"), @kelvin, new(@viscosities, @count, "viscosities"), new(@conductivities, @count, "conductivities")); return 0; }
        catch (Exception failure) { return Report(failure); }
    }
}
