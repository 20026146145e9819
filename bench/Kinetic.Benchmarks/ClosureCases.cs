using System.Numerics.Tensors;
using Kinetic.Native;
using Kinetic.Native.Libraries;
using Kinetic.Simd;
using Kinetic.Simd.Kernels;
using Kinetic.Solvers.Closure.Stages;
using Kinetic.Solvers.Entropy;

namespace Kinetic.Benchmarks;

/// <summary>The closure and its kernels, each beside its baselines.</summary>
internal static class ClosureCases
{
    public static VelocityGrid Grid { get; } = VelocityGrid.Cube(40, -10, 10);

    public static Contender[] Cold(int order, bool isDrifting)
    {
        double[][] cells = ShockCells.Family(Grid, order, isDrifting);
        return
        [
            ColdSolves(cells, order, Lapack.Default),
            .. Machine.OnEachLibrary(
                library =>
                    Bind(new DenseClosure(Grid, order, library.Large), dense =>
                        Array.ForEach(cells, cell => dense.Solve(cell))
                    ),
                cells.Length
            ),
        ];
    }

    public static Contender[] ColdInPasses(int order) =>
        [ColdSolves(ShockCells.Family(Grid, order), order, Lapack.Default), ExpPass(Grid.Count)];

    public static Contender[] Sparse(int order)
    {
        double[][] cells = ShockCells.Family(Grid, order);
        return [ColdSolves(cells, order, Lapack.Default, lambda: 1e-4), ColdSolves(cells, order, Lapack.Default)];
    }

    public static Contender[] ManagedCold()
    {
        double[][] cells = ShockCells.Family(Grid, 6);
        return
        [
            ColdSolves(cells, 6, Lapack.Managed),
            .. Machine.OnEachLibrary(library => ColdSolves(cells, 6, library).Run, cells.Length),
        ];
    }

    public static Contender[] Warm()
    {
        CouetteCells couette = new();
        double[][] spread = couette.Spread;
        return
        [
            couette.Replay(),
            .. Machine.OnEachLibrary(
                library => Bind(new DenseClosure(couette.Grid, 4, library.Large), SolveSpread),
                spread.Length
            ),
        ];

        void SolveSpread(DenseClosure dense)
        {
            foreach (double[] cell in spread)
            {
                dense.Solve(cell);
            }
        }
    }

    public static Contender[] Batch()
    {
        const int Cells = 200;
        double[] moments =
        [
            .. Enumerable.Repeat(Moments.Of(Grid, Models.MottSmith(Grid), 4), Cells).SelectMany(cell => cell),
        ];
        ClosureResult[] results = new ClosureResult[Cells];
        double[] next = new double[Cells * 21];

        Contender On(int threads) =>
            new("", Bind(new ClosureBatch(Grid, 4, threads), batch => batch.Solve(moments, results, next)), Cells);
        return [On(2), On(1)];
    }

    public static Contender[] Step() => [new("", NewtonStep(Grid, 6)), ExpPass(Grid.Count)];

    public static Contender ExpPass(int nodes) => Exp(nodes, (x, y) => TensorPrimitives.Exp<double>(x, y), units: 1);

    /// <summary>
    /// The polynomial, the exp and the moment sums, then the Hessian's gather, its factorisation and the solve.
    /// </summary>
    public static Action NewtonStep(VelocityGrid grid, int order)
    {
        SparseEntropicQuadrature quadrature = new(grid, order, Lapack.Default);
        ScaledCell cell = new(grid, order);
        cell.Read(ShockCells.Of(grid, order), 1e-10);
        quadrature.Solve(cell, default, default, default, default);
        EntropyProblem problem = quadrature.Problem;
        NormalEquations equations = new(problem.Count, Lapack.Default);
        double[] step = new double[problem.Count];
        double[] moments = new double[problem.Count];
        return () =>
        {
            SweptMoments table = problem.Sweep(quadrature.Solution.Multipliers, quadrature.Solution.Table);
            problem.Basis.MomentsIn(table, moments);
            ShortVector.Combine(problem.StandardTarget, -1, moments, step);
            equations.TryFactorise(table.Moments, problem.Unknowns, out CholeskyFactor factor);
            factor.Solve(step);
        };
    }

    public static Contender[] ExpAgainstFramework() =>
        [Exp((x, y) => VectorMath.Exp(x, y)), Exp((x, y) => TensorPrimitives.Exp<double>(x, y))];

    public static unsafe Contender[] ExpAgainstMkl() =>
        [
            Exp((x, y) => VectorMath.Exp(x, y)),
            .. from library in Machine.Libraries
            let backend = (NativeBackend)library.Large
            let vdExp = backend.Symbols.Find("vdExp")
            where vdExp != 0
            select Exp((x, y) => CallMkl(backend, vdExp, x, y)),
        ];

    public static Contender[] LargeMoments()
    {
        VelocityGrid grid = VelocityGrid.Cube(256, -10, 10);
        double[] f = Models.MottSmith(grid);
        double[] moments = new double[Moments.Count(6)];
        return
        [
            new("", Bind(new MomentCalculator(grid, 6), calculator => calculator.Compute(f, moments))),
            new("", () => moments[0] = TensorPrimitives.Sum<double>(f)),
        ];
    }

    /// <summary>Keeps a set-up out of the timed call.</summary>
    public static Action Bind<T>(T subject, Action<T> run) => () => run(subject);

    private static Contender ColdSolves(double[][] cells, int order, Lapack lapack, double lambda = 0)
    {
        ClosureSolver solver = new(Grid, order, lapack);
        return new(
            "",
            () => Array.ForEach(cells, cell => Require(solver.Solve(cell, new() { Lambda = lambda }))),
            cells.Length
        );
    }

    private static Contender Exp(Action<double[], double[]> exp) => Exp(2048, exp, units: 2048, repeats: 64);

    private static Contender Exp(int length, Action<double[], double[]> exp, int units, int repeats = 1)
    {
        Random random = new(1);
        double[] x = [.. Enumerable.Range(0, length).Select(_ => -40 * random.NextDouble())];
        double[] y = new double[length];

        void Repeat()
        {
            for (int i = 0; i < repeats; i++)
            {
                exp(x, y);
            }
        }

        return new Contender("", Repeat, units * repeats).AtBestAlignment();
    }

    private static unsafe void CallMkl(NativeBackend backend, nint vdExp, double[] x, double[] y)
    {
        using LibraryThreads.Scope one = backend.Threads.UseOne();
        fixed (
            double* input = x,
                output = y
        )
        {
            ((delegate* unmanaged<long, double*, double*, void>)vdExp)(x.Length, input, output);
        }
    }

    private static void Require(ClosureResult result)
    {
        if (result.Status is not (ClosureStatus.Converged or ClosureStatus.LambdaLowered))
        {
            throw new ArithmeticException($"A timed solve ended as {result.Status}.");
        }
    }
}
