using Kinetic.IO;

namespace Kinetic.Tests;

/// <summary>Names, coordinates and attributes, from an input through a compressed file to a plain one.</summary>
public class LabelTests : ToolTest
{
    private const string Source = """
        import netCDF4
        def describe(path):
            with netCDF4.Dataset(path) as file:
                attributes = lambda owner: {k: np.asarray(v).tolist() for k, v in owner.__dict__.items() if k != "_FillValue"}
                values = lambda name, v: None if name == "f" else (str(v.dtype), np.asarray(v[...]).tolist())
                return attributes(file), {n: (v.dimensions, attributes(v), values(n, v)) for n, v in file.variables.items()}

        """;

    [PythonFact]
    public void EverythingThatDescribesTheArrayComesBackAsItWas()
    {
        Python(
            Source
                + """
                def write(path, form):
                    with netCDF4.Dataset(path, "w", format=form) as file:
                        file.setncatts({"title": "Größe <b>", "history": "x" * 70000, "steps": np.int32([3, 4]), "empty": ""})
                        file.setncatts({f"note{i}": np.float32(i) for i in range(20)})
                        for name, length in [("time", None), ("x", 5), ("vy", 9), ("vx", 12), ("nv", 2)]: file.createDimension(name, length)
                        def put(name, dimensions, values, **attributes):
                            variable = file.createVariable(name, values.dtype if values.dtype.kind != "U" else str, dimensions)
                            variable[...] = values
                            variable.setncatts(attributes)
                        edges, vy = np.sinh(np.linspace(-2.3, 2.4, 13)), np.linspace(4, -4, 9, dtype="f4")
                        vx = (edges[1:] + edges[:-1]) / 2
                        put("time", ["time"], np.array([2**60 + 1, 2**60 + 3]), units="ns since 2020-01-01")
                        put("x", ["x"], np.float32([0.1, 0.2, 0.4, 0.8, 1.6]), units="m")
                        put("vx", ["vx"], vx, units="m/s", bounds="vx_bnds")
                        put("vx_bnds", ["vx", "nv"], np.c_[edges[:-1], edges[1:]])
                        put("vy", ["vy"], vy, units="m/s")
                        r = np.arange(10, dtype="i2").reshape(5, 2)
                        if form == "NETCDF4": put("r", ["x", "time"], r)
                        else: put("r", ["time", "x"], r.T)  # the classic format needs its records first
                        put("dt", [], np.array(0.25), units="s")
                        if form == "NETCDF4": put("zone", ["x"], np.array(["a", "", "ß", "dd", "e"]))
                        f = np.exp(-(vx - np.arange(10).reshape(2, 5, 1, 1) / 9) ** 2 - vy[:, None] ** 2 / 2)
                        put("f", ["time", "x", "vy", "vx"], f, units="s^2 m^-4", coordinates="r zone dt" if form == "NETCDF4" else "r dt")
                write("a.nc", "NETCDF4"), write("b.nc", "NETCDF3_64BIT_DATA")
                """
        );
        foreach (string name in (string[])["a", "b"])
        {
            Assert.DoesNotContain("Note", Succeed($"compress @{name}.nc -o @{name}.h5"));
            Succeed($"expand @{name}.h5 -o @{name}-back.nc");
            Naive.AssertAtMost(1e-12, Naive.L2(MomentsOf($"@{name}-back.nc"), MomentsOf($"@{name}.nc")));
        }

        Succeed("expand @a.h5 --cell 7 -o @one.h5");
        Succeed("compress @a.nc --stride 2 -o @thin.h5");
        Succeed("expand @thin.h5 -o @thin.nc");
        Assert.Equal(MomentsOf("@thin.h5"), MomentsOf("@thin.nc"));
        Python(
            Source
                + """
                for name in "ab":
                    was, now = describe(name + ".nc"), describe(name + "-back.nc")
                    assert was == now, [(n, v, now[1].get(n)) for n, v in was[1].items() if v != now[1].get(n)]
                one = describe("one.h5")[1]
                assert [one[name][2][1] for name in ("time", "zone", "r")] == [2**60 + 3, "ß", 5] and one["f"][0] == ("vy", "vx")
                thin = describe("thin.nc")[1]
                assert thin["vy"][2][1] == [4, 2, 0, -2, -4] and thin["vx"][1]["units"] == "m/s" and "vx_bnds" not in thin
                """
        );
    }

    [PythonFact]
    public void WhatIsNotKeptIsNamed()
    {
        Python(
            "with h5py.File('a.h5', 'w') as h: h['f'], h['density'], h.attrs['run'] = np.ones((3, 4, 5, 6)), np.ones(3), 7"
        );
        Assert.Contains("not kept: 'density'", Succeed("compress @a.h5 --extent -1:1 -o @c.h5"));
        Assert.Contains("no other coordinates", Succeed("compress @a.h5 --extent -1:1 --rank 2 -o @c.h5"));
    }

    [Fact]
    public void AWritersLabelsComeBack()
    {
        (string path, VelocityGrid grid, double[] positions, double time) = (At("c.h5"), Grid, [0.5, 1.5], 0.25);
        double[][] cells = WriteCells("f.npy", 2);
        SnapshotWriter writer = new(4, default);
        ArrayLayout layout = new([2, 13, 11, 12]);

        // Example: labels
        var labels = new ArrayLabels
        {
            Dimensions = ["x"],
            Coordinates = [new("x", positions), new("time", new[] { time })],
            Attributes = new Dictionary<string, object> { ["units"] = "s^3 m^-6" },
        };
        writer.Save(path, grid, layout, (cell, f) => cells[cell].CopyTo(f), labels);

        // End of example

        using CompressedFile file = CompressedFile.Open(path);
        Assert.Equal(["x", "vx", "vy", "vz"], file.Labels.Dimensions);
        Assert.Equal(positions, file.Labels.Find("x")!.Values);
        Assert.Equal(grid.Y.Nodes.ToArray(), file.Labels.Find("vy")!.Values);
        Assert.Equal(
            (0, 0.25),
            (file.Labels.Find("time")!.Dimensions.Count, file.Labels.Find("time")!.Values.GetValue(0))
        );
        Assert.Equal("s^3 m^-6", Assert.Single(file.Labels.Attributes).Value);
        Repository.AssertShown("docs/compressing.md", "labels");
    }

    [Theory]
    [InlineData("a b c d"), InlineData("vx vy vz v"), InlineData("energy vx vy vz"), InlineData("cell vz vy vx")]
    public void APlainFileGivesBackItsGridAndAxesWhateverTheirNames(string names)
    {
        VelocityGrid grid = new(VelocityAxes.Hermite(6, 1), Grid.Y, VelocityAxes.HalfRangeHermite(4, 2));
        ArrayLayout layout = new([2, 6, 11, 4]);
        using (
            ArrayWriter writer = ArrayWriter.ForNetCdf(
                At("f.nc"),
                grid,
                layout,
                new() { Dimensions = names.Split(' ') }
            )
        )
        {
            writer.WriteCell(1, Naive.Lumps(grid));
            writer.Commit();
        }

        Assert.Equal([.. new double[10], .. Naive.MomentsOf(grid, Naive.Lumps(grid), 2)], MomentsOf("@f.nc"), (a, b) =>
            Math.Abs(a - b) < 1e-12
        );
    }

    [Fact]
    public void LabelsThatDoNotFitAreRefusedBeforeAnyWork()
    {
        (ArrayLabels Labels, string Cause)[] faults =
        [
            (new() { Dimensions = ["x", "y"] }, "needs 4 names"),
            (new() { Dimensions = ["vx"] }, "the same name"),
            (new() { Dimensions = ["a/b"] }, "cannot name"),
            (new() { Dimensions = ["f"] }, "cannot name"),
            (new() { Coordinates = [new("cell", new double[3])] }, "has 3 values, but needs 2"),
            (new() { Coordinates = [new("x", new double[2])] }, "lies along 'x'"),
            (new() { Coordinates = [new("vx", new double[13])] }, "the grid's nodes"),
            (new() { Coordinates = [new("cell", new decimal[2])] }, "numbers or of strings"),
            (new() { Attributes = new Dictionary<string, object> { ["scale_factor"] = 2.0 } }, "reserved"),
            (
                new() { FileAttributes = new Dictionary<string, object> { ["when"] = DateTime.MinValue } },
                "must be a string"
            ),
        ];
        void Save(ArrayLabels labels) =>
            new SnapshotWriter(4, default).Save(
                At("c.h5"),
                Grid,
                new([2, 13, 11, 12]),
                (_, _) => Assert.Fail(),
                labels
            );
        Assert.All(faults, fault =>
            Assert.Contains(fault.Cause, Assert.Throws<ArgumentException>(() => Save(fault.Labels)).Message)
        );
        Assert.Empty(Directory.GetFiles(Folder));
    }

    [Theory, InlineData(1), InlineData(2), InlineData(3), InlineData(4)]
    public void ACompressedFileOfAnyVersionIsAnArrayToEverySubcommand(int version)
    {
        File.Copy(Repository.File($"tests/Kinetic.Tool.Tests/Fixtures/version-{version}.h5"), At("c.h5"));
        Succeed("expand @c.h5 -o @plain.nc");
        Assert.Equal(ReadCells(At("plain.nc")), ReadCells(At("c.h5")));
        Assert.Equal(ReadCells(At("plain.nc"), new() { Stride = 2 }), ReadCells(At("c.h5"), new() { Stride = 2 }));
        Assert.Equal(Run("moments @plain.nc --order 2").Output, Run("moments @c.h5 --order 2").Output);
        Succeed("compress @c.h5 --tolerance 1e-12 -o @again.nc");
        Assert.All(ReadCells(At("again.nc")).Zip(ReadCells(At("c.h5"))), cell =>
            Assert.True(cell.First.SequenceEqual(cell.Second) || Naive.L2(cell.First, cell.Second) <= 1e-12)
        );
        Succeed("plot @c.h5 --phase-space --original @plain.nc -o @c.png");
        AssertRefuses("moments @c.h5 --order 2 --axes yxz", "knows its own axes");
    }
}
