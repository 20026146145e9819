using System.Runtime.CompilerServices;
using Kinetic.Native;
using Kinetic.Native.Backends;
using Kinetic.Simd.Kernels;
using Kinetic.Simd.Sweeps;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Closure.Outputs;

/// <summary>
/// The eigenvalues of the flux's Jacobian. With m the monomials, they are those of ⟨v·m·mᵀ⟩ against ⟨m·mᵀ⟩ = L·Lᵀ.
/// That problem is symmetric, so they are real, and they lie between the slowest and the fastest node.
/// </summary>
internal sealed class WaveSpeeds
{
    private readonly EntropyProblem _problem;
    private readonly Backend _backend;
    private readonly ProductBasis _table;
    private readonly (int A, int B, int C)[] _powers;
    private readonly AlignedBuffer _factor;
    private readonly double[] _flux;
    private readonly double[] _work;

    public WaveSpeeds(EntropyProblem problem, Lapack lapack)
    {
        _problem = problem;
        _backend = lapack.Small;
        _table = problem.Grid.NewBasis(problem.Basis.TableDegree + 1);
        _powers = problem.AllUnknowns.Powers;
        _factor = new AlignedBuffer(AlignedBuffer.Pad(Count) * Count);
        _flux = new double[Count * Count];
        _work = new double[_backend.WorkspaceLength(Count, Count)];
    }

    public int Count => _powers.Length;

    /// <summary>Writes the speeds, in increasing order. False if f lives on too few nodes to have them all.</summary>
    public bool TryFill(Solution solution, int axis, Span<double> speeds)
    {
        _problem.Basis.Tabulate(_table);
        _problem.Sum(solution, _table);
        Matrix factor = new(_factor.Span, Count, Count, AlignedBuffer.Pad(Count));
        Matrix flux = new(_flux, Count, Count);
        _factor.Span.Clear();
        Gather(factor, raised: -1);
        Gather(flux, axis);
        if (!_backend.Cholesky(factor))
        {
            return false;
        }

        DivideAndTranspose(factor, flux);
        DivideAndTranspose(factor, flux);
        if (!Fields.Survey(_flux).IsFinite || !_backend.SymmetricEigen(flux, speeds, _work))
        {
            return false;
        }

        speeds.Reverse();
        Frame frame = _problem.Basis.Frame;
        VelocityAxis line = _problem.Grid[axis];
        foreach (ref double speed in speeds)
        {
            speed = Math.Clamp(
                (frame.Centre[axis] + (frame.Scale[axis] * speed)) * line.SpeedUnit,
                line.Nodes[0],
                line.Nodes[^1]
            );
        }

        return true;
    }

    // A becomes (L⁻¹·A)ᵀ.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void DivideAndTranspose(Matrix factor, Matrix a)
    {
        for (int j = 0; j < a.Columns; j++)
        {
            Span<double> column = a.Column(j);
            for (int i = 0; i < column.Length; i++)
            {
                column[i] /= factor[i, i];
                ShortVector.AddScaled(-column[i], factor.Column(i)[(i + 1)..], column[(i + 1)..]);
            }
        }

        for (int j = 0; j < a.Columns; j++)
        {
            for (int i = 0; i < j; i++)
            {
                (a[i, j], a[j, i]) = (a[j, i], a[i, j]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(Matrix matrix, int raised)
    {
        for (int j = 0; j < Count; j++)
        {
            int a = _powers[j].A + (raised == 0 ? 1 : 0);
            int b = _powers[j].B + (raised == 1 ? 1 : 0);
            int c = _powers[j].C + (raised == 2 ? 1 : 0);
            for (int i = 0; i < Count; i++)
            {
                matrix[i, j] = _table.Sums.Span[_table.IndexOf(a + _powers[i].A, b + _powers[i].B, c + _powers[i].C)];
            }
        }
    }
}
