using Kinetic.Native;
using Kinetic.Solvers.Compression.LowRank;
using Kinetic.Solvers.Grids.Checks;

namespace Kinetic.Solvers;

/// <summary>
/// The sequentially truncated HOSVD: the plain low-rank form, which keeps neither moments nor sign. It does not
/// allocate. Use one per thread.
/// </summary>
public sealed class Hosvd
{
    private readonly VelocityGrid _grid;
    private readonly SequentialHosvd _hosvd;

    /// <summary>Sets up for a grid.</summary>
    /// <param name="grid">The grid.</param>
    /// <param name="lapack">The back end, or null for <see cref="Lapack.Default"/>.</param>
    /// <exception cref="ArgumentException">The grid allows ranks above 1,024.</exception>
    public Hosvd(VelocityGrid grid, Lapack? lapack = null)
    {
        ArgumentNullException.ThrowIfNull(grid);
        Guard.Memory(grid, arrays: 2);
        _grid = grid;
        _hosvd = new SequentialHosvd(grid, lapack ?? Lapack.Default);
    }

    /// <summary>Writes f into a cell as <see cref="CellForm.Tucker"/>.</summary>
    /// <returns>
    /// The relative L2 error, as the energy that was cut. The true error is at most this, to round-off.
    /// </returns>
    /// <exception cref="ArgumentException">A value is not finite. The message gives its index.</exception>
    public double Decompose(ReadOnlySpan<double> f, Truncation truncation, CompressedCell cell)
    {
        Guard.Field(f, _grid);
        CompressedCell.RequireGrid(cell, _grid);
        cell.Form = CellForm.Tucker;
        double error = _hosvd.Decompose(f, truncation, cell.Tucker);
        if (double.IsNaN(error))
        {
            Guard.Finite(f, _grid);
            throw new ArithmeticException(
                "The LAPACK library's singular value decomposition did not converge. Try another, such as KINETIC_LAPACK=managed."
            );
        }

        return error;
    }
}
