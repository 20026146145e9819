using Kinetic.IO;

namespace Kinetic.Tests;

/// <summary>Arrays as other libraries write them.</summary>
public class FormatTests : ToolTest
{
    private const string Sample = """
        import netCDF4, os
        a = np.random.default_rng(1).random((4, 5, 6, 7)); np.save("a.npy", a)
        def h5(name, libver=None, **arrays):
            with h5py.File(name, "w", libver=libver) as file: file.update(arrays)

        """;

    [PythonFact]
    public void NoRandomCombinationOfTypeChunksFiltersAndLimitsIsMisread()
    {
        Python(File.ReadAllText(Repository.File("tests/Kinetic.Tool.Tests/Writers/random_hdf5.py")));
        string[] truths = Directory.GetFiles(Folder, "*.npy");
        Assert.True(truths.Length > 500);
        Assert.All(truths, truth =>
        {
            foreach (int stride in (int[])[1, 2])
            {
                ArrayOptions options = new()
                {
                    Stride = stride,
                    Missing = 3,
                    Dataset = "f",
                };
                Assert.True(
                    ReadCells(truth, options)
                        .SelectMany(f => f)
                        .SequenceEqual(ReadCells(truth[..^4], options).SelectMany(f => f))
                );
            }
        });
    }

    [DataTheory, InlineData("p2f_ions.nc")]
    public void TheBinnedIonsHaveTheFilesOwnDensity(string name)
    {
        string summary = Succeed(
            "moments --axes xycc --order 2 -o @m.npy",
            Repository.Data(name),
            "--axes-file",
            Repository.Data("p2f_ions.axes.csv")
        );
        double[] density = ReadCells(Repository.Data(name), new() { Dataset = "density", Axes = "yx" })[0];
        Assert.Contains("900 cells of 32×16×1 nodes (netCDF, dataset f_rzvv", summary);
        Naive.AssertAtMost(
            1e-6,
            Naive.L2([.. MomentTable.Read(At("m.npy")).Values.ToArray().Where((_, i) => i % 10 == 0)], density)
        );
    }

    [PythonFact]
    public void AnArrayIsTakenOnlyIfItIsPlainlyTheDistribution()
    {
        Python(
            Sample
                + """
                h5("fields.h5", ions=a[..., None] * [1, 2], n=a[:, :, :, 0], vx=np.arange(9.0))
                h5("plane.h5", g=a[0, 0], x=np.arange(6.0), edges=np.arange(8.0))
                h5("line.h5", counts=np.arange(8), vx=np.arange(8.0))
                h5("counts.h5", counts=a.astype(int), n=a[0])
                h5("field.h5", f=a[0, 0], B=a[:, :, :3])
                np.savez("two.npz", e=a, i=a)
                """
        );
        Assert.Contains("dataset ions", Succeed("info @fields.h5"));
        Assert.Contains("dataset g", Succeed("info @plane.h5"));
        Assert.Contains("dataset counts", Run("moments @line.h5 --extent 0:1 --order 2").Error);
        AssertRefuses("info @counts.h5", "'counts' (4, 5, 6, 7), 'n' (5, 6, 7)");
        AssertRefuses("info @field.h5", "pick one");
        AssertRefuses("info @two.npz", "pick one");
        Assert.Equal(ReadCells(At("a.npy")), ReadCells(At("two.npz"), new() { Dataset = "i" }));
    }

    [UnixPythonFact]
    public void LinksLeadOnlyToRegularFilesAndUnknownFiltersAreNamed()
    {
        Python(
            Sample
                + """
                os.mkfifo("pipe")
                h5("pipe.h5", f=h5py.ExternalLink("pipe", "/f"))
                h5("loop.h5", f=h5py.SoftLink("/g"), g=h5py.ExternalLink("loop.h5", "/f"))
                h5("soft.h5", data=a, alias=h5py.SoftLink("/data"))
                for name, source in (("lost.h5", "nowhere.h5"), ("self.h5", ".")):
                    layout = h5py.VirtualLayout(a.shape, "f8"); layout[:] = h5py.VirtualSource(source, "f", shape=a.shape)
                    with h5py.File(name, "w") as file: file.create_virtual_dataset("f", layout)
                with h5py.File("szip.h5", "w") as file: file.create_dataset("f", data=a, compression="szip")
                """
        );
        AssertRefuses("info @pipe.h5", "not a regular file");
        AssertRefuses("info @loop.h5", "holds no array");
        AssertRefuses("moments @lost.h5 --extent 0:1 --order 2", "'nowhere.h5', which is missing");
        AssertRefuses("moments @self.h5 --extent 0:1 --order 2", "loop");
        AssertRefuses("info @szip.h5", "szip filter, which cannot be read");
        AssertRefuses("sample maxwell --grid 8 --extent -4:4 -o @pipe", "it is a pipe");
        Assert.Equal(ReadCells(At("a.npy")), ReadCells(At("soft.h5")));
    }

    [PythonFact]
    public void FortranRecordsAreReadInEitherByteOrderSplitOrAfterAHeader()
    {
        Python(
            Sample
                + """
                def write(name, marker, *records):
                    with open(name, "wb") as file:
                        for r in records: file.write(np.array(r.nbytes, marker).tobytes().join([b"", r.tobytes(), b""]))
                write("big.bin", ">i4", a.astype(">f8"))
                write("cells.bin", "<i8", *a)
                write("header.bin", "<i4", np.array(a.shape, "i4"), a)
                """
        );
        Assert.All(Directory.GetFiles(Folder, "*.bin"), path =>
            Assert.Equal(ReadCells(At("a.npy")), ReadCells(path, new() { RawShape = [4, 5, 6, 7] }))
        );
    }

    [PythonFact]
    public void CellsAlongAnyDimensionsComeBackInTheInputsShape()
    {
        Python(Sample);
        foreach (string axes in (string[])["xyzc", "ycxc", "cccx", "zccx"])
        {
            Succeed($"compress @a.npy --axes {axes} --extent -1:1 --order 2 --tolerance 1e-9 -o @c.h5");
            Succeed($"expand @c.h5 -o @{axes}.npy");
            Python($"assert np.allclose(np.load('{axes}.npy'), np.load('a.npy'), rtol=0, atol=1e-7)");
        }

        Assert.Equal(
            ReadCells(At("a.npy"))[1][2 + (5 * (3 + (6 * 4)))],
            ReadCells(At("a.npy"), new() { Axes = "ycxc" })[(2 * 7) + 4][3 + (6 * 1)]
        );
        AssertRefuses("info @a.npy --axes cx", "a letter for every dimension");
    }

    [Theory, InlineData(-1e31), InlineData(9.969209968386869e36), InlineData(double.NaN)]
    public void AFillValueIsRefusedWithItsIndexUnlessItIsReplaced(double fill)
    {
        double[] f = Naive.Lumps(Grid);
        f[14] = fill;
        WriteCells("f.npy", new ArrayLayout([13, 11, 12]), f);
        AssertRefuses($"compress @f.npy {Extent} -o @c.h5", "index [1, 1, 0]");
        f[14] = 0.5;
        Assert.Equal(f, ReadCells(At("f.npy"), new() { Missing = 0.5 })[0]);
    }

    [PythonFact]
    public void MutatedFilesGiveValuesOrAMessageInLittleMemory()
    {
        Python(
            Sample
                + """
                a = a[:2, :3].astype("f4"); os.remove("a.npy")
                for libver in ("earliest", "latest"):
                    for i, how in enumerate([{}, dict(compression="lzf"), dict(scaleoffset=2), dict(fletcher32=True, compression="gzip", maxshape=(None, 3, 6, 7))]):
                        with h5py.File(f"{libver}{i}.h5", "w", libver=libver) as file: file.create_dataset("g/f", data=a, **how)
                layout = h5py.VirtualLayout(a.shape, "f4"); layout[:] = h5py.VirtualSource("latest0.h5", "g/f", shape=a.shape)
                with h5py.File("virtual.h5", "w") as file: file.create_virtual_dataset("f", layout)
                np.savez("plain.npz", f=a); np.savez_compressed("small.npz", f=a)
                for form in ("NETCDF3_CLASSIC", "NETCDF3_64BIT_DATA", "NETCDF4"):
                    with netCDF4.Dataset(f"{form}.nc", "w", format=form) as file:
                        for name, length in zip("txyz", (None, 3, 6, 7)): file.createDimension(name, length)
                        f = file.createVariable("f", "f4", tuple("txyz")); f.setncatts({f"a{i}": 1.0 for i in range(9)}); f[:] = a
                """
        );
        File.WriteAllBytes(At("f.vlsv"), Vlsv.Write());
        Random random = new(5);
        Assert.All(Directory.GetFiles(Folder).Order(), path =>
        {
            byte[] clean = File.ReadAllBytes(path);
            double[][] right = ReadCells(path);
            bool isChecksummed =
                path.EndsWith("latest3.h5", StringComparison.Ordinal)
                || path.EndsWith(".npz", StringComparison.Ordinal);
            for (int trial = 0; trial < 400; trial++)
            {
                File.WriteAllBytes(At("mutant"), Mutation.Of(clean, random));
                long before = GC.GetAllocatedBytesForCurrentThread();
                double[][]? cells = Mutation.UnlessRefused(At("mutant"), () => ReadCells(At("mutant"), most: 4));
                Naive.AssertAtMost(1e8, GC.GetAllocatedBytesForCurrentThread() - before);
                if (isChecksummed && cells is not null)
                {
                    Assert.Equal(right, cells);
                }
            }
        });
    }
}
