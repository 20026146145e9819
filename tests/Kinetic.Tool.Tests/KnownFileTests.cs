namespace Kinetic.Tests;

/// <summary>Ordinary files that are easy to misread. Writers/known_files.py makes them.</summary>
public class KnownFileTests : ToolTest
{
    private const string Cube = "--extent -6:6";
    private static readonly string[] Marks = ["cdf", "default", "missing", "text", "range", "text-range", "components"];

    [PythonFact]
    public void EachGivesItsGas()
    {
        WriteFiles();
        string[] inputs =
        [
            .. Marks.Select(mark => $"mark-{mark}.nc --missing 0"),
            .. ((string[])["zstd", "lz4", "blosc", "bitshuffle", "virtual-growing", "virtual-twice"]).Select(name =>
                $"{name}.h5 {Cube}"
            ),
            "unsigned.nc",
            "text-scale.nc",
            "zyx.nc",
            "descending.nc",
            "auxiliary.nc",
            $"auxiliary.nc {Cube}",
            "counted-3.nc",
            "counted-4.nc",
            "group-shadowed.nc",
            "group-only.nc",
            "two-scales.h5",
            "long-double.h5",
            "attribute-word.nc --ignore-attribute scale_factor",
            "attribute-uneven.nc --ignore-attribute VALIDMAX",
            $"same-name.nc --dataset f {Cube}",
            $"subrecords.dat --shape 16,16,16 {Cube}",
        ];
        Assert.All(inputs, input =>
            Assert.All(Read(input).Chunk(10), cell => Naive.AssertAtMost(1e-4, Naive.L2(cell[..4], [1, 1, -0.5, 0])))
        );
        Assert.Equal(
            1,
            Run("moments @vr.nc --axes xyz --order 2 --wide")
                .Output.Split('\n')
                .Count(line => line.StartsWith("0,0.9999", StringComparison.Ordinal))
        );
        Assert.Equal(20, Read($"virtual-growing.h5 {Cube}").Length);
        Assert.Equal(1, Read($"bare.nc {Cube}")[1], 1e-6);
        Assert.Equal(16 * 10, Read("vpa.nc").Length);
        Assert.All((string[])["absolute", "relative", "ancestor"], name =>
            Assert.Equal(10, Read($"bounds-{name}.nc --dataset ions/f")[0], 1e-12)
        );
    }

    [PythonFact]
    public void EachThatIsUnclearIsRefusedForItsTrueCause()
    {
        WriteFiles();
        (string Input, string Cause)[] refused =
        [
            .. Marks.Select(mark => ($"mark-{mark}.nc", "index [3, 3, 3]")),
            ($"complex.h5 {Cube}", "'f' is complex"),
            ($"unwritten.h5 {Cube}", "never written"),
            ("unwritten.nc", "index [1, 0, 0, 0]"),
            ("vr.nc", "--axes"),
            ("attribute-word.nc", "--ignore-attribute scale_factor"),
            ("attribute-uneven.nc", "--ignore-attribute VALIDMAX"),
            ("bounds-lost.nc --dataset ions/f", "--ignore-attribute bounds"),
        ];
        Assert.All(refused, each => AssertRefuses($"moments @{each.Input} --order 2 -o @m.npy", each.Cause));
    }

    [Fact]
    public void OtherFilesAreRefusedForTheirTrueCause()
    {
        File.WriteAllText(At("first.csv"), "cell,M000,M100\n0,2,1\n");
        AssertRefuses("close @first.csv --grid 41,1,1 --extent -8:8", "M200 is missing");
        File.WriteAllBytes(At("octree.vlsv"), Vlsv.Write(valueAttributes: "compression=\"OCTREE\""));
        AssertRefuses("info @octree.vlsv", "OCTREE");
        byte[] footer =
        [
            .. "<VLSV><MESH name=\"VelGrid\" arraysize=\"1\" vectorsize=\"1\" datasize=\"8\" datatype=\"uint\">0</MESH></VLSV>"u8,
        ];
        File.WriteAllBytes(At("extract.vlsv"), [.. new byte[8], .. BitConverter.GetBytes(16L), .. footer]);
        AssertRefuses("info @extract.vlsv", "vlsvextract");
    }

    [Fact]
    public void TheSameBlocksInAMuchLargerMeshHaveTheSameMoments()
    {
        File.WriteAllBytes(At("low.vlsv"), Vlsv.Write());
        File.WriteAllBytes(At("high.vlsv"), Vlsv.Write(height: 4000));
        Naive.AssertAtMost(1e-12, Naive.L2(MomentsOf("@high.vlsv"), MomentsOf("@low.vlsv")));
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

    private void WriteFiles() =>
        Python(File.ReadAllText(Repository.File("tests/Kinetic.Tool.Tests/Writers/known_files.py")));

    private double[] Read(string input) => MomentsOf($"@{input}");
}
