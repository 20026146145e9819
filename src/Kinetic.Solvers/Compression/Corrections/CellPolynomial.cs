using Kinetic.Native.Backends;
using Kinetic.Solvers.Compression.LowRank;
using Kinetic.Solvers.Entropy;
using Kinetic.Solvers.Grids.Sums;

namespace Kinetic.Solvers.Compression.Corrections;

/// <summary>
/// The p of a compressed cell, in ξ = (v − centre)/scale. It is itself a Tucker tensor, whose factors are powers.
/// </summary>
internal sealed class CellPolynomial(VelocityGrid grid)
{
    private const int Terms = TuckerTensor.MostTerms;

    private readonly TuckerTensor _tensor = new(grid, _ => Terms, new(Terms * Terms * Terms));
    private readonly double[] _coefficients = new double[Moments.Count(Terms - 1)];
    private readonly double[] _frame = new double[6];

    public int Order { get; private set; }

    /// <summary>Laid out as moments are.</summary>
    public ReadOnlySpan<double> Coefficients => _coefficients.AsSpan(0, Moments.Count(Order));

    /// <summary>The three centres, then the three scales, in the grid's own units.</summary>
    public ReadOnlySpan<double> Frame => _frame;

    public void Set(int order, in Frame frame, ReadOnlySpan<double> coefficients)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            _frame[axis] = frame.Centre[axis] * grid[axis].SpeedUnit;
            _frame[3 + axis] = frame.Scale[axis] * grid[axis].SpeedUnit;
        }

        Set(order, _frame, coefficients);
    }

    public void Set(int order, ReadOnlySpan<double> frame, ReadOnlySpan<double> coefficients)
    {
        Order = order;
        frame.CopyTo(_frame);
        coefficients.CopyTo(_coefficients);
        int terms = order + 1;
        for (int axis = 0; axis < 3; axis++)
        {
            _tensor.Ranks[axis] = terms;
            Matrix powers = _tensor.Factor(axis);
            for (int i = 0; i < powers.Rows; i++)
            {
                double xi = (grid[axis].Nodes[i] - frame[axis]) * (1 / frame[3 + axis]);
                double power = 1;
                for (int k = 0; k < terms; k++, power *= xi)
                {
                    powers[i, k] = power;
                }
            }
        }

        _tensor.Core.Clear();
        for (int i = 0; i < coefficients.Length; i++)
        {
            (int a, int b, int c) = MomentLayout.Of(order).Powers[i];
            _tensor.Core[a + (terms * (b + (terms * c)))] = coefficients[i];
        }
    }

    public void ExpandPlane(int z, Span<double> plane) => _tensor.ExpandPlane(z, plane);
}
