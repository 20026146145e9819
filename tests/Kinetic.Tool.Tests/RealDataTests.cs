using Kinetic.Cli;
using Kinetic.IO;

namespace Kinetic.Tests;

/// <summary>Distributions from other people's solvers, read in place and in their own units.</summary>
public class RealDataTests : ToolTest
{
    private const string Shock = "boltzmann_shock_mach6p5_si.npy";
    private const string Beams = "vlasiator_twobeam_si.npy";
    private const string Narrow = "vlasiator_1d.npy";
    private const string Oblique = "nufi_oblique_t40.npy";
    private const string TwoStream = "nufi_twostream_t35.h5";

    [DataTheory, InlineData(Shock), InlineData(Beams), InlineData(Narrow)]
    public void MomentsCloseAtOrders4And6(string name)
    {
        (string options, VelocityGrid grid, double[] f) = Load(name);
        foreach (int order in (int[])[4, 6])
        {
            Succeed($"moments {options} --order {order} -o @m.csv", Repository.Data(name));
            Succeed($"close @m.csv --grid {grid} --extent {ExtentOf(name)} -o @f.npy");
            Naive.AssertAtMost(
                1e-10,
                Naive.MomentError(grid, ReadCells(At("f.npy"))[0], Naive.MomentsOf(grid, f, order))
            );
        }
    }

    [DataTheory, InlineData(1.5009322300085708, 0.9984111680180604)]
    public void DensityAndVelocityAreVlasiatorsOwn(double density, double vx)
    {
        (_, VelocityGrid grid, double[] f) = Load(Narrow);
        double[] moments = Moments.Of(grid, f, 2);
        Naive.AssertAtMost(1e-7, Naive.L2([moments[0], moments[1] / moments[0]], [density, vx]));
    }

    [DataTheory, InlineData(Shock), InlineData(Beams), InlineData(Narrow), InlineData(Oblique), InlineData(TwoStream)]
    public void EveryToleranceAndOrderRoundTrips(string name)
    {
        (string options, VelocityGrid grid, double[] f) = Load(name);
        double[] moments = Naive.MomentsOf(grid, f, 6);
        foreach (
            (string tolerance, int order) in from tolerance in (string[])["1e-1", "1e-2", "1e-3", "1e-6"]
            from order in (int[])[2, 4, 6]
            select (tolerance, order)
        )
        {
            Succeed($"compress {options} --order {order} --tolerance {tolerance} -o @c.h5", Repository.Data(name));
            Succeed("expand @c.h5 -o @f.npy");
            double[] expanded = ReadCells(At("f.npy"), new() { Axes = AxesOf(name) })[0];
            Naive.AssertAtMost(
                double.Parse(tolerance, System.Globalization.CultureInfo.InvariantCulture),
                Errors.RelativeL2(expanded, f)
            );
            Naive.AssertAtMost(
                1e-12,
                new MomentCalculator(grid, order).MomentError(expanded, moments.AsSpan(0, Moments.Count(order)))
            );
            Assert.True(
                expanded.Min() >= 0
                    || name == Shock
                    || expanded.SequenceEqual(f)
                    || (name == Beams && tolerance == "1e-6")
            );
        }
    }

    [DataTheory, InlineData(Oblique, 200), InlineData(TwoStream, 700)]
    public void TheDefaultFileIsSmallAndExactAtAnotherVectorWidth(string name, int ratio)
    {
        (string options, VelocityGrid grid, double[] f) = Load(name);
        Succeed($"compress {options} -o @c.h5", Repository.Data(name));
        Naive.AssertAtMost(8.0 * grid.Count / ratio, new FileInfo(At("c.h5")).Length);
        Assert.Equal(
            0,
            Outside.Run("dotnet", [ToolPath, .. Words("expand @c.h5 -o @f.npy")], null, ("DOTNET_EnableAVX2", "0")).Code
        );
        double[] expanded = ReadCells(At("f.npy"), new() { Axes = AxesOf(name) })[0];
        Naive.AssertAtMost(1e-12, Naive.MomentError(grid, expanded, Naive.MomentsOf(grid, f, 4)));
        Assert.True(expanded.Min() >= 0);
    }

    // No force acts along vz in this plasma, so its f is a plane times a Gaussian.
    [DataTheory, InlineData("t100", 4000)]
    public void APlasmaWithFilamentsIsSmall(string time, int ratio)
    {
        VelocityGrid grid = VelocityGrid.Cube(128, -10, 10);
        double[] plane = ReadCells(Repository.Data("beam_planes.npz"), new() { Dataset = time })[0];
        double[] f =
        [
            .. from vz in grid.Z.Nodes.ToArray()
            from value in plane
            select (double)(float)(value * Math.Exp(-vz * vz / 2)),
        ];
        CellEncoder encoder = new(grid, order: 4);
        byte[] bytes = new byte[encoder.MaxLength];
        int length = encoder.Encode(f, ErrorBound.L2(1e-2), bytes).Length;
        double[] back = new double[f.Length];
        Assert.True(new CellDecoder(grid).TryDecode(bytes.AsSpan(0, length), back));
        Naive.AssertAtMost(1e-2, Naive.L2(back, f));
        Naive.AssertAtMost(8.0 * f.Length / ratio, length + 600);
    }

    private static string AxesOf(string name) => name == TwoStream ? "zyx" : "xyz";

    private static string ExtentOf(string name) =>
        name switch
        {
            Shock => "-6199.483077281524:6199.483077281524",
            Beams => "-550000:790000,-630000:790000,-630000:470000",
            Narrow => "-1.45:2.45,-1.95:1.95,-1.95:1.95",
            _ => "-7.9375:7.9375",
        };

    private static (string Options, VelocityGrid Grid, double[] F) Load(string name)
    {
        ArrayOptions options = new() { Axes = AxesOf(name) };
        using ArrayFile file = ArrayFile.Open(Repository.Data(name), options);
        return (
            $"--extent {ExtentOf(name)} --axes {AxesOf(name)}",
            Values.Grid(file.StoredNodeCounts, ExtentOf(name)).Grid,
            ReadCells(Repository.Data(name), options)[0]
        );
    }
}
