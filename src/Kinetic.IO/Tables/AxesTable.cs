using Kinetic.IO.Files;
using Kinetic.IO.Tables.Text;
using Kinetic.Solvers;

namespace Kinetic.IO;

/// <summary>A non-uniform grid from a CSV file with the columns <c>axis,node</c> and perhaps <c>weight</c>.</summary>
public static class AxesTable
{
    /// <summary>
    /// Reads a grid. An axis is <c>x</c>, <c>y</c> or <c>z</c>, its nodes increase, and one with no rows has a single
    /// node at 0.
    /// </summary>
    /// <remarks>Without weights, each node takes the mean of the gaps beside it, as on a uniform axis.</remarks>
    /// <exception cref="InvalidDataException">
    /// The file cannot be read, or its nodes make no axis. The message names the cause.
    /// </exception>
    public static VelocityGrid Read(string path)
    {
        using TextTable table = new(path, required: 2, ["axis", "node", "weight"]);
        List<double>[] nodes =
        [
            [],
            [],
            [],
        ];
        List<double>[] weights =
        [
            [],
            [],
            [],
        ];
        while (table.Read())
        {
            int axis = table.Text(0).TrimStart("vV") is [char letter]
                ? "xyz".IndexOf(char.ToLowerInvariant(letter), StringComparison.Ordinal)
                : -1;
            if (axis < 0 || nodes[axis].Count == VelocityAxis.MaxCount)
            {
                throw axis < 0
                    ? table.Fault($"the axis {Refusal.Quote(table.Text(0))} must be x, y or z.")
                    : table.Fault($"an axis has more than the limit of {VelocityAxis.MaxCount} nodes.");
            }

            nodes[axis].Add(table.Number(1));
            weights[axis].Add(table.Has(2) ? table.Number(2) : 0);
        }

        return nodes.Any(axis => axis.Count > 0)
            ? new VelocityGrid(Axis(0), Axis(1), Axis(2))
            : throw Refusal.Of(path, $"there are no nodes below the header.");

        VelocityAxis Axis(int axis)
        {
            try
            {
                return nodes[axis].Count == 0
                    ? VelocityAxis.Point
                    : new VelocityAxis([.. nodes[axis]], table.Has(2) ? [.. weights[axis]] : Gaps(nodes[axis]));
            }
            catch (ArgumentException fault)
            {
                throw Refusal.Of(path, $"axis {"xyz"[axis]}: {fault.Message}", fault);
            }
        }
    }

    /// <summary>An axis with no weights of its own. It is uniform if the nodes are, but for the rounding of their type.</summary>
    internal static VelocityAxis Through(double[] nodes)
    {
        VelocityAxis given = new(nodes, Gaps([.. nodes]));
        VelocityAxis uniform = VelocityAxis.Uniform(nodes.Length, nodes[0], nodes[^1]);
        bool isSingle = Array.TrueForAll(nodes, node => node == (float)node);
        return uniform.HasNodesNear(given, isSingle ? 2e-7 : 1e-14) ? uniform : given;
    }

    private static double[] Gaps(List<double> v) =>
        v.Count == 1
            ? [1]
            :
            [
                .. Enumerable
                    .Range(0, v.Count)
                    .Select(i =>
                        Math.Abs(v[Math.Min(i + 1, v.Count - 1)] - v[Math.Max(i - 1, 0)])
                        / (i == 0 || i == v.Count - 1 ? 1 : 2)
                    ),
            ];
}
