using Kinetic.Native.Backends;
using Kinetic.Native.Libraries;

namespace Kinetic.Benchmarks;

/// <summary>
/// The paper's stored moment matrix: entry (α, node) is the monomial α at that node. Products with it go to BLAS.
/// </summary>
internal sealed unsafe class DenseMoments
{
    private readonly Backend _backend;
    private readonly double[] _values;
    private readonly delegate* unmanaged<
        byte*,
        long*,
        long*,
        double*,
        double*,
        long*,
        double*,
        long*,
        double*,
        double*,
        long*,
        nuint,
        void> _dgemv;

    public DenseMoments(VelocityGrid grid, int order, Backend backend)
    {
        Rows = Moments.Count(order);
        Nodes = grid.Count;
        _backend = backend;
        _values = new double[Rows * Nodes];
        Weights = new double[Nodes];
        _dgemv = (delegate* unmanaged<
            byte*,
            long*,
            long*,
            double*,
            double*,
            long*,
            double*,
            long*,
            double*,
            double*,
            long*,
            nuint,
            void>)((backend as NativeBackend)?.Symbols.Find("dgemv_") ?? 0);
        (int A, int B, int C)[] powers = [.. Enumerable.Range(0, Rows).Select(Moments.PowersOf)];
        for (int node = 0; node < Nodes; node++)
        {
            int x = node % grid.X.Count;
            int y = node / grid.X.Count % grid.Y.Count;
            int z = node / grid.X.Count / grid.Y.Count;
            Weights[node] = grid.X.Weights[x] * grid.Y.Weights[y] * grid.Z.Weights[z];
            for (int i = 0; i < Rows; i++)
            {
                Matrix[i, node] =
                    Math.Pow(grid.X.Nodes[x], powers[i].A)
                    * Math.Pow(grid.Y.Nodes[y], powers[i].B)
                    * Math.Pow(grid.Z.Nodes[z], powers[i].C);
            }
        }
    }

    public int Rows { get; }

    public int Nodes { get; }

    public double[] Weights { get; }

    public Matrix Matrix => new(_values, Rows, Nodes);

    /// <summary>y = A·x, or Aᵀ·x.</summary>
    public void Multiply(bool transposed, ReadOnlySpan<double> x, Span<double> y)
    {
        if (_dgemv is null)
        {
            _backend.Multiply(
                Matrix,
                transposed,
                new Matrix(x, transposed ? Rows : Nodes, 1),
                false,
                new Matrix(y, transposed ? Nodes : Rows, 1)
            );
            return;
        }

        using LibraryThreads.Scope one = ((NativeBackend)_backend).Threads.UseOne();
        long m = Rows;
        long n = Nodes;
        long step = 1;
        double unit = 1;
        double zero = 0;
        byte operation = (byte)(transposed ? 'T' : 'N');
        fixed (
            double* a = _values,
                input = x,
                output = y
        )
        {
            _dgemv(&operation, &m, &n, &unit, a, &m, input, &step, &zero, output, &step, 1);
        }
    }
}
