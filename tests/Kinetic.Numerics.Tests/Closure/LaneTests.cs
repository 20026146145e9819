using Flows;

namespace Kinetic.Tests;

/// <summary>The closure of pieces at its defaults. CI runs these on every vector width.</summary>
public class LaneTests
{
    private static readonly GasState[] Gases = [new(1, new(1.2, -0.4, 0.3), 1), new(0.6, new(-0.5, 0.6, -0.7), 1.7)];

    [
        Theory,
        InlineData(1, 2),
        InlineData(1, 3),
        InlineData(1, 4),
        InlineData(1, 6),
        InlineData(2, 3),
        InlineData(2, 4),
        InlineData(3, 2),
        InlineData(3, 3),
        InlineData(3, 4)
    ]
    public void FluxesAreThoseOfANaiveClosure(int dimensions, int order)
    {
        VelocityPieces pieces = VelocityPieces.Covering(Gases, dimensions, order);
        FlowClosure flow = new(pieces, new FlowOptions { Dimensions = dimensions, Order = order });
        int count = Moments.Count(order);
        double[] moments = Mixture(pieces, order, 0.4);
        (FlowResult result, double[] positive, double[] negative) = Solve(flow, moments, new double[flow.StateLength]);
        Assert.Equal(ClosureStatus.Converged, result.Status);
        for (int piece = 0; piece < pieces.Count; piece++)
        {
            NaivePiece naive = new(
                pieces.GridOf(piece),
                dimensions,
                order,
                moments[(piece * count)..((piece + 1) * count)]
            );
            for (int axis = 0; axis < dimensions; axis++)
            {
                int start = (axis * flow.MomentCount) + (piece * count);
                double[] right = [.. naive.Sum(v => Math.Max(v[axis], 0)), .. naive.Sum(v => Math.Min(v[axis], 0))];
                double slack = (dimensions == 3 && order < 4 ? 5e-4 : 1e-4) * right.Max(Math.Abs);
                Assert.All(
                    right.Zip([.. positive[start..(start + count)], .. negative[start..(start + count)]]),
                    pair => Naive.AssertNear(pair.First, pair.Second, 0, slack)
                );
            }
        }
    }

    // The stream's pieces differ in their nodes, and every seventh cell is infeasible, empty or not finite.
    [Theory, InlineData(1), InlineData(2), InlineData(3)]
    public void ACellDependsOnNeitherItsLaneNorItsNeighboursNorTheThreads(int dimensions)
    {
        VelocityPieces pieces = VelocityPieces.Covering([.. Gases, new(1, new(4), 1)], dimensions);
        FlowOptions options = new() { Dimensions = dimensions };
        FlowClosure flow = new(pieces, options);
        double[][] cells = [.. Enumerable.Range(0, 35).Select(cell => Mixture(pieces, 3, cell / 35.0))];
        cells[6][10] *= 50;
        Array.Clear(cells[13]);
        cells[20][3] = double.NaN;
        double[][] states = Solver.Arrays(cells.Length, flow.StateLength);
        (FlowResult Result, double[] Positive, double[] Negative)[] alone =
        [
            .. cells.Zip(states, (cell, state) => Solve(flow, cell, state)),
        ];
        FlowBatch[] batches = [new(pieces, options with { Threads = 1 }), new(pieces, options with { Threads = 3 })];
        for (int count = 1; count <= cells.Length; count++)
        {
            double[] state = new double[count * flow.StateLength];
            double[] positive = new double[count * dimensions * flow.MomentCount];
            double[] negative = new double[positive.Length];
            FlowResult[] results = new FlowResult[count];
            batches[count % 2]
                .Solve(cells[^count..].SelectMany(cell => cell).ToArray(), state, positive, negative, results);
            Assert.Equal(alone[^count..].Select(one => one.Result), results);
            Assert.True(positive.SequenceEqual(alone[^count..].SelectMany(one => one.Positive)));
            Assert.True(negative.SequenceEqual(alone[^count..].SelectMany(one => one.Negative)));
            Assert.True(state.SequenceEqual(states[^count..].SelectMany(one => one)));
        }

        Assert.Equal(
            [ClosureStatus.Blended, ClosureStatus.Empty, ClosureStatus.Invalid],
            [alone[6].Result.Status, alone[13].Result.Status, alone[20].Result.Status]
        );
    }

    [Theory, InlineData(1, 3), InlineData(2, 4), InlineData(3, 3)]
    public void AForeignOrDamagedStateCostsOnlyTime(int dimensions, int order)
    {
        VelocityPieces pieces = VelocityPieces.Covering(Gases, dimensions, order);
        FlowClosure flow = new(pieces, new FlowOptions { Dimensions = dimensions, Order = order });
        double[] moments = Mixture(pieces, order, 0.5);
        double[] sound = new double[flow.StateLength];
        double[] right = Solve(flow, moments, sound).Positive;
        Random random = new(dimensions);
        for (int trial = 0; trial < 60; trial++)
        {
            double[] state = [.. sound];
            if (trial % 3 == 0)
            {
                Solve(flow, Mixture(pieces, order, random.Next(2)), state);
            }

            for (int hits = trial % 3 * trial; hits > 0; hits--)
            {
                ref double value = ref state[random.Next(state.Length)];
                value =
                    hits % 9 == 0
                        ? double.NaN
                        : BitConverter.Int64BitsToDouble(
                            BitConverter.DoubleToInt64Bits(value) ^ (1L << random.Next(64))
                        );
            }

            (FlowResult result, double[] positive, _) = Solve(flow, moments, state);
            Assert.Equal(ClosureStatus.Converged, result.Status);
            Assert.All(right.Zip(positive), pair => Naive.AssertNear(pair.First, pair.Second, 0, 5e-4 * right.Max()));
            Assert.All(state, value => Assert.True(double.IsFinite(value)));
        }
    }

    // A restart file of release 0.4 holds states of these lengths for each piece.
    [
        Theory,
        InlineData(1, 3, 282),
        InlineData(2, 3, 322),
        InlineData(3, 3, 335),
        InlineData(1, 4, 705),
        InlineData(2, 4, 794)
    ]
    public void AStateOfTheLastReleasesLengthIsAccepted(int dimensions, int order, int length)
    {
        VelocityPieces pieces = VelocityPieces.Covering(Gases, dimensions, order);
        double[] moments = Mixture(pieces, order, 0.5);
        foreach (double tolerance in (double[])[1e-3, 1e-6, 0])
        {
            FlowClosure flow = new(pieces, order, dimensions, density: 1, tolerance);
            double[] state = [.. Enumerable.Range(0, pieces.Count * length).Select(i => Math.Sin(i))];
            Assert.Equal(ClosureStatus.Converged, Solve(flow, moments, state).Result.Status);
            FlowResult[] results = new FlowResult[1];
            double[][] fluxes = Solver.Arrays(2, dimensions * flow.MomentCount);
            new FlowBatch(pieces, order, dimensions, density: 1, tolerance).Solve(
                moments,
                state,
                fluxes[0],
                fluxes[1],
                results
            );
            Assert.Equal(ClosureStatus.Converged, results[0].Status);
            Assert.Throws<ArgumentException>(() => Solve(flow, moments, state[1..]));
        }

        Naive.AssertAtMost(
            0.15 * pieces.Count * length,
            new FlowClosure(pieces, order, dimensions, density: 1).StateLength
        );
    }

    [
        Theory,
        InlineData(1, -1e-8, ClosureStatus.Empty),
        InlineData(1e25, -1e-8, ClosureStatus.Empty),
        InlineData(1, -1e-4, ClosureStatus.Invalid)
    ]
    public void EveryPartJudgesANegativeGasAlike(double density, double share, ClosureStatus status)
    {
        GasState gas = new(density, default, 1);
        VelocityPieces pieces = VelocityPieces.Covering([gas], dimensions: 1);
        FlowClosure flow = new(pieces, new FlowOptions { Dimensions = 1 });
        double[][] arrays = Solver.Arrays(3, flow.MomentCount);
        new Maxwellian(pieces).MomentsOf(gas, arrays[0]);
        new Maxwellian(pieces).HalfRangeFluxesOf(gas, Axis.X, arrays[1], arrays[2]);
        double[] moments = Array.ConvertAll(arrays[0], moment => share * moment);
        (FlowResult result, double[] positive, double[] negative) = Solve(flow, moments, new double[flow.StateLength]);
        Assert.Equal(status, result.Status);
        Assert.All(positive.Concat(negative), flux => Assert.Equal(0, flux));
        Assert.Equal(status, new CollisionTarget(pieces, 3).Relax(moments, 1));
        Assert.Equal(
            status,
            new DiffuseWall(pieces, 3, Axis.X, WallSide.Lower, 1).Reflect(
                Array.ConvertAll(arrays[2], flux => share * flux),
                arrays[1]
            )
        );
    }

    [Fact]
    public void ImpossibleMomentsAcrossTheFlowAreReported()
    {
        VelocityPieces pieces = VelocityPieces.Covering(Gases, dimensions: 1);
        FlowClosure flow = new(pieces, new FlowOptions { Dimensions = 1 });
        double[] moments = Mixture(pieces, 3, 0.5);
        moments[Moments.IndexOf(0, 2, 0)] *= -1;
        Assert.Equal(ClosureStatus.Blended, Solve(flow, moments, new double[flow.StateLength]).Result.Status);
    }

    [Theory, InlineData(2), InlineData(3), InlineData(4)]
    public void AColdGasStaysAtRestOnPiecesThatCoverAHotOne(int order)
    {
        VelocityPieces pieces = VelocityPieces.Covering([Catalogue.Still, new(1, default, 1000)], 1, order);
        Flow flow = new("rest", pieces, 1, 10)
        {
            Start = _ => Catalogue.Still,
            Outside = Catalogue.Between(Boundary.Wall(1), Boundary.Wall(1)),
            EndTime = 3,
        };
        Assert.All(Run.Of(new MomentSolver(flow, order)).Gases, gas => Naive.AssertNear(1, gas.Temperature, 1e-3));
    }

    [Theory, InlineData(6), InlineData(8), InlineData(10)]
    public void AWakeEmptiesWithNoFailure(double speed)
    {
        GasState stream = new(1, new(speed), 1);
        Flow flow = new("wake", VelocityPieces.Covering([stream, Catalogue.Still], 1), 1, 20)
        {
            Start = _ => stream,
            Outside = Catalogue.Between(Boundary.Wall(1), Boundary.Vacuum),
            CollisionRate = (density, _) => density,
            EndTime = 2,
        };
        MomentSolver solver = new(flow);
        Assert.All(Run.Of(solver).Gases, gas => Assert.InRange(gas.Density, -1e-7, 1e-5));
        Assert.Equal(0, solver.Failures);
    }

    [Theory, InlineData("shock"), InlineData("block"), InlineData("jet"), InlineData("beams"), Trait("Size", "Full")]
    public void FrontsFailNoCellAtSecondOrder(string name)
    {
        Flow flow =
            name == "shock"
                ? Shocks.Standing(mach: 30)
                : Catalogue.All.Single(flow => flow.Name == name) with
                {
                    Side = 12,
                };
        MomentSolver solver = new(flow with { Scheme = Scheme.Split });
        Assert.Equal((0, 0), (Run.Of(solver).AllocatedBytes, solver.Failures));
    }

    [
        Theory,
        Trait("Size", "Full"),
        InlineData("cavity", null, 1e-14),
        InlineData("cube", null, 1e-8),
        InlineData("cube", 1e-4, 1e-14)
    ]
    public void ASteadyFlowSettlesAsFarAsTheManualSays(string name, double? tolerance, double change)
    {
        Flow flow = Catalogue.All.Single(flow => flow.Name == name) with { Side = 4 };
        MomentSolver solver = new(flow, tolerance: tolerance);
        double[] Densities() => [.. Enumerable.Range(0, solver.Mesh.Count).Select(cell => solver.MomentsOf(cell)[0])];
        for (int step = 0; step < 1500; step++)
        {
            solver.Step();
        }

        double[] before = Densities();
        solver.Step();
        Naive.AssertAtMost(change, before.Zip(Densities(), (a, b) => Math.Abs(a - b)).Max());
    }

    [Fact, Trait("Size", "Full")]
    public void RefinedPiecesComeNearerToDvm()
    {
        static double ErrorOf(Flow flow) =>
            Run.Of(new MomentSolver(flow)).DistanceFrom(Run.Of(new DiscreteVelocitySolver(flow))).Temperature;
        Flow block = Catalogue.Block(5) with { Side = 12 };
        Assert.Equal(4 * block.Pieces.Count, block.Refined(1).Pieces.Count);
        Naive.AssertAtMost(ErrorOf(block) / 2, ErrorOf(block.Refined(1)));
    }

    [Theory, InlineData("couette"), InlineData("cavity")]
    public void TheReducedDvmIsTheFullOne(string name)
    {
        Flow flow = Catalogue.All.Single(flow => flow.Name == name) with { Side = 8, EndTime = 0.5, SharedSteps = 80 };
        VelocityAxis along = VelocityAxes.HalfRangeHermite(24, 0.8);
        VelocityAxis across = VelocityAxis.Uniform(21, -7, 7);
        Flow reduced = flow.On(new(along, flow.Dimensions > 1 ? along : null));
        Run full = Run.Of(
            new DiscreteVelocitySolver(flow.On(new(along, flow.Dimensions > 1 ? along : across, across)))
        );
        Distance distance = Run.Of(new DiscreteVelocitySolver(reduced, new ReducedModel(reduced, name == "couette")))
            .DistanceFrom(full);
        Naive.AssertAtMost(1e-4, Math.Max(distance.Temperature, distance.Density));
    }

    [Fact]
    public void ABatchRefusesHalvesThatOverlapAndAllocatesNothing()
    {
        VelocityPieces pieces = VelocityPieces.Covering(Gases, dimensions: 1);
        FlowBatch batch = new(pieces, new FlowOptions { Dimensions = 1 });
        int count = batch.MomentCount;
        double[] moments = [.. Enumerable.Range(0, 3).SelectMany(cell => Mixture(pieces, 3, cell / 3.0))];
        double[] states = new double[3 * batch.StateLength];
        double[] both = new double[6 * count];
        FlowResult[] results = new FlowResult[3];
        void SolveInto(int offset, int pitch) =>
            batch.Solve(
                new(moments, 3, count),
                new(states, 3, batch.StateLength),
                new(both, 0, 3, count, pitch),
                new(both, offset, 3, count, pitch),
                results.AsSpan()
            );

        Assert.Contains("overlap", Assert.Throws<ArgumentException>(() => SolveInto(count, pitch: 0)).Message);
        Naive.AssertAllocatesNothing(() => SolveInto(count, pitch: count));
    }

    internal static double[] Mixture(VelocityPieces pieces, int order, double share)
    {
        double[][] moments = Solver.Arrays(2, pieces.Count * Moments.Count(order));
        new Maxwellian(pieces).MomentsOf(Gases[0], moments[0]);
        new Maxwellian(pieces).MomentsOf(Gases[1], moments[1]);
        return [.. moments[0].Zip(moments[1], (a, b) => double.Lerp(a, b, share))];
    }

    private static (FlowResult Result, double[] Positive, double[] Negative) Solve(
        FlowClosure flow,
        double[] moments,
        double[] state
    )
    {
        double[][] fluxes = Solver.Arrays(2, flow.Dimensions * flow.MomentCount);
        return (flow.Solve(moments, state, fluxes[0], fluxes[1]), fluxes[0], fluxes[1]);
    }
}
