namespace Kinetic.Tests;

/// <summary>Ordinary files that are easy to misread. Each holds a Maxwellian of density 1 that drifts at 1 along x.</summary>
public class KnownFileTests : ToolTest
{
    [ScriptFact]
    public void EachGivesItsMomentsOrItsTrueCause()
    {
        Assert.Equal(0, Outside.Run(Outside.Python!, [Repository.Data("../inputs/make_cases.py"), Folder]).Code);
        (string Input, int Cells, double Density)[] readable =
        [
            ("unit-si.h5", 1, 1e20),
            ("unsigned.nc", 1, 1),
            ("valid-range.nc --missing 0", 1, 1),
            ("named-zyx.nc", 1, 1),
            ("descending.nc", 1, 1),
            ("virtual-growing.h5", 2, 1),
            ("virtual-hdf2.h5", 2, 1),
            ("subrecords.dat --shape 16,16,16", 1, 1),
            ("bare-dimension.nc", 1, 1),
            ("same-name.nc --dataset f", 1, 1),
            ("zstd.h5", 1, 1),
            ("lz4.h5", 1, 1),
            ("blosc.h5", 1, 1),
            ("bitshuffle.h5", 1, 1),
        ];
        Assert.All(readable, each =>
        {
            double[] moments = MomentsOf($"@{each.Input} --extent -6:6");
            double[] right =
            [
                .. Enumerable.Repeat<double[]>([each.Density, each.Density, 0, 0], each.Cells).SelectMany(cell => cell),
            ];
            Naive.AssertAtMost(2e-5, Naive.L2([.. moments.Chunk(10).SelectMany(cell => cell[..4])], right));
        });

        AssertRefuses("moments @complex-beside.h5 --extent -6:6 --order 2", "'f' is complex");
        AssertRefuses("moments @unwritten.h5 --extent -6:6 --order 2 -o @m.npy", "never written");
        AssertRefuses("moments @valid-range.nc --extent -6:6 --order 2", "index [3, 3, 3]");
        AssertRefuses("info @octree.vlsv", "OCTREE");
        AssertRefuses("info @velgrid.vlsv", "vlsvextract");
        AssertRefuses("close @order-1.csv --grid 41,1,1 --extent -8:8", "M200 is missing");

        // The same blocks in a mesh of 2,000 times the nodes.
        Naive.AssertAtMost(1e-12, Naive.L2(MomentsOf("@mesh-400.vlsv"), MomentsOf("@mesh-32.vlsv")));
    }

    [PythonFact]
    public void AUserDefinedLinkDoesNotHideTheArrayBesideIt()
    {
        // An external link is class 64 of the user-defined ones. The oldest layout has no checksum to mend.
        Python(
            """
            np.save("f.npy", np.random.default_rng(1).random((4, 5, 6)))
            with h5py.File("f.h5", "w", libver="earliest") as file:
                file.update(f=np.load("f.npy"), other=h5py.ExternalLink("elsewhere.h5", "/g"))
            stored = open("f.h5", "rb").read()
            assert stored.count(b"\x40\x05other") == 1
            open("f.h5", "wb").write(stored.replace(b"\x40\x05other", b"\x99\x05other"))
            """
        );
        Assert.Equal(ReadCells(At("f.npy")), ReadCells(At("f.h5")));
    }
}
