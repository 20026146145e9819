namespace Kinetic.Tests;

/// <summary>A block of neighbouring cells.</summary>
internal sealed record Snapshot(VelocityGrid Grid, int[] Shape, double[][] Cells)
{
    public double[] Values => [.. Cells.SelectMany(f => f)];

    /// <summary>Two beams whose drifts and widths change slowly in space.</summary>
    public static Snapshot Smooth(VelocityGrid grid, int[] shape, double phase = 0)
    {
        double[] Cell(int cell)
        {
            (int row, int column) = Math.DivRem(cell, shape[^1]);
            double u = Math.Sin(phase + (0.2 * column));
            double t = 2 + (0.5 * Math.Cos(phase + (0.15 * row)));
            return Naive.Sample(grid, (x, y, z) =>
                Math.Exp(-(Math.Pow(x - u, 2) + Math.Pow(y - (0.3 * x), 2) + (z * z)) / t)
                + (0.3 * Math.Exp(-(Math.Pow(x + 1.5, 2) + Math.Pow(y - u, 2) + Math.Pow(z - 1, 2)) / 1.5))
            );
        }

        return new Snapshot(grid, shape, [.. Enumerable.Range(0, shape.Aggregate((a, b) => a * b)).Select(Cell)]);
    }

    /// <summary>Up to three dimensions of cells on any small grid, some of them unlike their neighbours.</summary>
    public static Snapshot Draw(Random random)
    {
        VelocityAxis Axis(bool mayBeFlat)
        {
            VelocityAxis even = VelocityAxis.Uniform(random.Next(mayBeFlat ? 3 : 8, 19), -6, 5);
            double[] t = [.. even.Nodes.ToArray().Select(v => v / 2.5)];
            return random.Next(5) switch
            {
                0 or 1 when mayBeFlat => VelocityAxis.Point,
                2 => new([.. t.Select(Math.Sinh)], [.. t.Select(Math.Cosh)]),
                _ => even,
            };
        }

        int dimensions = random.Next(1, 4);
        int[] shape = [.. Enumerable.Range(0, dimensions).Select(_ => random.Next(1, 2 + (9 / dimensions)))];
        Snapshot smooth = Smooth(new VelocityGrid(Axis(false), Axis(true), Axis(true)), shape, 6 * random.NextDouble());
        int usual = random.Next(-6, 6);
        double oddShare = random.Next(3) * 0.2;
        double unit = Math.Pow(10, random.Next(-30, 30));

        double[] Vary(double[] f)
        {
            int kind = random.NextDouble() < oddShare ? random.Next(8) : usual;
            return Array.ConvertAll(f, value => unit
                * kind switch
                {
                    1 => value * (1 + (0.1 * random.NextDouble())),
                    2 => Math.Floor((300 * value) + random.NextDouble()),
                    3 => value + (1e-3 * (random.NextDouble() - 0.5)),
                    4 => value < 1e-3 ? 0 : (float)value,
                    5 => value - (0.5 * Math.Sqrt(value)),
                    6 => 1e12 * value,
                    7 => 0,
                    _ => value,
                });
        }

        return smooth with
        {
            Cells = Array.ConvertAll(smooth.Cells, Vary),
        };
    }
}
