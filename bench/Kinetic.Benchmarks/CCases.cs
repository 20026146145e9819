using System.Runtime.InteropServices;

namespace Kinetic.Benchmarks;

/// <summary>The C library beside the C# that it wraps. It needs <c>build/wheel</c> to have run.</summary>
internal static unsafe class CCases
{
    private const string Library = "artifacts/native/lib/libkinetic.so";
    private const int Order = 4;

    public static Contender[] Warm()
    {
        if (!File.Exists(Library))
        {
            return [];
        }

        CouetteCells couette = new();
        var create = (delegate* unmanaged<nint, int, nint*, int>)Export("solver_create");
        var solve = (delegate* unmanaged<nint, double*, nint, void*, double*, nint, int*, int>)Export("solver_solve");
        nint created;
        create(NewGrid(couette.Grid), Order, &created);
        nint solver = created;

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

    public static Contender[] Flow()
    {
        if (!File.Exists(Library))
        {
            return [];
        }

        CouetteCells couette = new();
        FlowClosure closure = new(couette.Grid, Order, dimensions: 1);
        double[] positive = new double[closure.MomentCount];
        double[] negative = new double[closure.MomentCount];
        var create = (delegate* unmanaged<nint, int, int, double, nint*, int>)Export("flow_create");
        var solve = (delegate* unmanaged<nint, double*, nint, double*, nint, double*, double*, nint, int*, int>)Export(
            "flow_solve"
        );
        nint created;
        create(NewGrid(couette.Grid), Order, 1, closure.Tolerance, &created);
        nint flow = created;

        bool InC(double[] moments, Span<double> state)
        {
            int* result = stackalloc int[4];
            fixed (
                double* given = moments,
                    past = state,
                    up = positive,
                    down = negative
            )
            {
                return solve(flow, given, moments.Length, past, state.Length, up, down, positive.Length, result) == 0
                    && *result == 0;
            }
        }

        bool InCSharp(double[] moments, Span<double> state) =>
            closure.Solve(moments, state, positive, negative).Status == ClosureStatus.Converged;

        return [couette.Replay(InC, closure.StateLength), couette.Replay(InCSharp, closure.StateLength)];
    }

    private static nint Export(string name) =>
        NativeLibrary.GetExport(NativeLibrary.Load(Path.GetFullPath(Library)), $"kinetic_{name}");

    private static nint NewGrid(VelocityGrid grid)
    {
        int* counts = stackalloc int[] { grid.X.Count, grid.Y.Count, grid.Z.Count };
        double* first = stackalloc double[] { grid.X.Nodes[0], grid.Y.Nodes[0], grid.Z.Nodes[0] };
        double* last = stackalloc double[] { grid.X.Nodes[^1], grid.Y.Nodes[^1], grid.Z.Nodes[^1] };
        nint handle;
        ((delegate* unmanaged<int*, double*, double*, nint*, int>)Export("grid_uniform"))(counts, first, last, &handle);
        return handle;
    }
}
