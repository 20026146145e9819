using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Kinetic.Benchmarks;

/// <summary>The Python package beside the C# that it wraps, on all cores. It needs <c>build/wheel</c> to have run.</summary>
internal static class PythonCases
{
    private const string Package = "artifacts/bench/python";
    private const int Order = 4;

    private static readonly string? Interpreter = Directory.Exists(Package)
        ? Environment.GetEnvironmentVariable("PYTHON")
        : null;

    public static Contender[] Cold()
    {
        const int Cells = 400;
        if (Interpreter is null)
        {
            return [];
        }

        VelocityGrid grid = ClosureCases.Grid;
        double[] moments = [.. Enumerable.Repeat(ShockCells.Of(grid, Order), Cells).SelectMany(cell => cell)];
        ClosureResult[] results = new ClosureResult[Cells];
        double[] next = new double[Cells * 21];
        Action inCSharp = ClosureCases.Bind(new ClosureBatch(grid, Order), batch =>
            batch.Solve(moments, results, next)
        );
        return [new("", InPython("close", grid, moments, Cells), Cells), new("", inCSharp, Cells)];
    }

    public static Contender[] Flow()
    {
        const int Cells = 1000;
        const int Steps = 50;
        if (Interpreter is null)
        {
            return [];
        }

        CouetteCells couette = new();
        double[] moments = couette.Steps(Steps, Cells);
        FlowBatch batch = new(couette.Grid, Order, dimensions: 1);
        double[] states = new double[Cells * batch.StateLength];
        double[] positive = new double[Cells * batch.MomentCount];
        double[] negative = new double[positive.Length];
        FlowResult[] results = new FlowResult[Cells];

        void InCSharp()
        {
            for (int step = 0; step < Steps; step++)
            {
                batch.Solve(
                    moments.AsMemory(step * positive.Length, positive.Length),
                    states,
                    positive,
                    negative,
                    results
                );
            }
        }

        return
        [
            new("", InPython("flow", couette.Grid, moments, Cells), Steps * Cells),
            new("", InCSharp, Steps * Cells),
        ];
    }

    private static Action InPython(string kind, VelocityGrid grid, double[] moments, int cells)
    {
        string path = Path.Combine(Package, $"{kind}.bin");
        File.WriteAllBytes(path, MemoryMarshal.AsBytes(moments.AsSpan()));
        string[] arguments =
        [
            "bench/batches.py",
            kind,
            path,
            $"{cells}",
            $"{grid.X.Count}",
            $"{(int)grid.X.Nodes[0]}",
            $"{(int)grid.X.Nodes[^1]}",
        ];
        Process python = Process.Start(
            new ProcessStartInfo(Interpreter!, arguments)
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                Environment = { ["PYTHONPATH"] = Package },
            }
        )!;
        return () =>
        {
            python.StandardInput.WriteLine();
            if (python.StandardOutput.ReadLine() != $"{cells}")
            {
                throw new ArithmeticException("A timed batch in Python did not converge.");
            }
        };
    }
}
