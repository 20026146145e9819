using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Kinetic.Benchmarks;

/// <summary>
/// The C library and the Python package beside the C# that they wrap. They need <c>build/wheel</c> to have run.
/// </summary>
internal static unsafe class InteropCases
{
    private const string Library = "artifacts/native/lib/libkinetic.so";
    private const string Package = "artifacts/bench/python";
    private const int Order = 4;

    public static Contender[] WarmThroughC()
    {
        if (!File.Exists(Library))
        {
            return [];
        }

        CouetteCells couette = new();
        VelocityGrid grid = couette.Grid;
        nint library = NativeLibrary.Load(Path.GetFullPath(Library));
        var newGrid = (delegate* unmanaged<int*, double*, double*, nint*, int>)
            NativeLibrary.GetExport(library, "kinetic_grid_uniform");
        var newSolver = (delegate* unmanaged<nint, int, nint*, int>)
            NativeLibrary.GetExport(library, "kinetic_solver_create");
        var solve = (delegate* unmanaged<nint, double*, nint, void*, double*, nint, int*, int>)
            NativeLibrary.GetExport(library, "kinetic_solver_solve");

        int* counts = stackalloc int[] { grid.X.Count, grid.Y.Count, grid.Z.Count };
        double* first = stackalloc double[] { grid.X.Nodes[0], grid.Y.Nodes[0], grid.Z.Nodes[0] };
        double* last = stackalloc double[] { grid.X.Nodes[^1], grid.Y.Nodes[^1], grid.Z.Nodes[^1] };
        nint* handles = stackalloc nint[2];
        newGrid(counts, first, last, handles);
        newSolver(handles[0], Order, handles + 1);
        nint solver = handles[1];

        bool Solve(double[] moments, Span<double> state)
        {
            // The status comes first in a result.
            int* result = stackalloc int[16];
            fixed (
                double* given = moments,
                    past = state
            )
            {
                return solve(solver, given, moments.Length, null, past, state.Length, result) == 0 && *result == 0;
            }
        }

        return [couette.Replay(Solve), couette.Replay()];
    }

    public static Contender[] BatchThroughPython()
    {
        const int Cells = 400;
        if (!Directory.Exists(Package) || Environment.GetEnvironmentVariable("PYTHON") is not string interpreter)
        {
            return [];
        }

        VelocityGrid grid = ClosureCases.Grid;
        double[] moments = [.. Enumerable.Repeat(ShockCells.Of(grid, Order), Cells).SelectMany(cell => cell)];
        string path = Path.Combine(Package, "moments.bin");
        File.WriteAllBytes(path, MemoryMarshal.AsBytes(moments.AsSpan()));
        Process python = Process.Start(
            new ProcessStartInfo(
                interpreter,
                ["bench/close_batch.py", path, $"{grid.X.Count}", $"{(int)grid.X.Nodes[0]}", $"{(int)grid.X.Nodes[^1]}"]
            )
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                Environment = { ["PYTHONPATH"] = Package },
            }
        )!;

        void InPython()
        {
            python.StandardInput.WriteLine();
            if (python.StandardOutput.ReadLine() != $"{Cells}")
            {
                throw new ArithmeticException("A timed batch in Python did not converge.");
            }
        }

        ClosureResult[] results = new ClosureResult[Cells];
        double[] next = new double[Cells * 21];
        return
        [
            new("", InPython, Cells),
            new(
                "",
                ClosureCases.Bind(new ClosureBatch(grid, Order), batch => batch.Solve(moments, results, next)),
                Cells
            ),
        ];
    }
}
