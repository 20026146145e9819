using System.Text;
using Kinetic.IO;

namespace Kinetic.Tests;

public class ArrayTests : ToolTest
{
    // Its value at [i, j, ix, iy, iz] spells that index, and is exact in float32.
    private const string Counting =
        "a = np.fromfunction(lambda i, j, x, y, z: 1e4*i + 1e3*j + 100*x + 10*y + z, (2, 3, 5, 4, 7))\n";

    [PythonFact]
    public void WhatNumPyAndH5pyWriteIsReadAlike()
    {
        Python(
            Counting
                + """
                n = 0
                for version in (1, 2, 3):
                    for order in "CF":
                        for dtype in ("<f8", ">f8", "<f4", ">f4"):
                            with open(f"{(n := n + 1)}.npy", "wb") as file:
                                np.lib.format.write_array(file, np.array(a, dtype, order=order), (version, 0))
                for dtype in ("<f8", ">f8", "<f4", ">f4"):
                    for libver in ("earliest", "latest"):
                        for how in ({}, dict(chunks=(2, 2, 3, 3, 4), compression="gzip", shuffle=True, fletcher32=True)):
                            with h5py.File(f"{(n := n + 1)}.h5", "w", libver=libver, userblock_size=512 * (n % 3 == 0)) as file:
                                file.create_dataset("run/step/f", data=a.astype(dtype), **how)
                                file["vx"], file["time"] = np.arange(5.0), 1.5
                """
        );
        Assert.Equal(40, Directory.GetFiles(Folder).Length);
        Assert.All(Directory.GetFiles(Folder), path =>
        {
            Assert.Equal(Expected(stride: 1), ReadCells(path));
            Assert.Equal(Expected(stride: 2), ReadCells(path, new() { Stride = 2 }));
        });
    }

    [PythonFact]
    public void OtherAxisOrdersRawFilesAndNamedDatasetsAreRead()
    {
        Python(
            Counting
                + """
                np.save("zyx.npy", a.transpose(0, 1, 4, 3, 2).copy())
                np.save("yzx.npy", np.asfortranarray(a.transpose(0, 1, 3, 4, 2)))
                np.save("one.npy", np.asfortranarray(a[0, 0]))
                a.astype(">f4").tofile("raw.bin")
                with h5py.File("two.h5", "w") as file:
                    file["ions"], file["e/f"], file["count"] = a * 0, a.transpose(0, 1, 4, 3, 2), a.astype(int)
                """
        );
        Assert.Equal(Expected(1), ReadCells(At("zyx.npy"), new() { Axes = "zyx" }));
        Assert.Equal(Expected(3), ReadCells(At("yzx.npy"), new() { Axes = "yzx", Stride = 3 }));
        Assert.Equal(Expected(1)[..1], ReadCells(At("one.npy")));
        Assert.Equal(Expected(1), ReadCells(At("raw.bin"), new() { RawShape = [2, 3, 5, 4, 7], RawType = ">f4" }));
        Assert.Equal(Expected(1), ReadCells(At("two.h5"), new() { Dataset = "/e/f", Axes = "zyx" }));
        AssertRefuses("info @two.h5", "pick one with --dataset");
        AssertRefuses("info @two.h5 --dataset e/g", "no dataset 'e/g'");
        Assert.Equal(Expected(1), ReadCells(At("two.h5"), new() { Dataset = "count" }));
        AssertRefuses("info @raw.bin --shape 2,3,5,4,7", "truncated");
    }

    [PythonFact]
    public void NumPyReadsWhatIsWrittenWithItsShapeAndAxisOrder()
    {
        WriteCells("out.npy", new ArrayLayout([2, 3, 7, 4, 5], "zyx"), Expected(1));
        Python(
            Counting
                + "b = np.load('out.npy'); assert b.dtype == float and np.array_equal(b, a.transpose(0, 1, 4, 3, 2))"
        );
    }

    [Fact]
    public void ACellOfSeveralSlabsSurvivesWithAStride()
    {
        WriteCells(
            "big.npy",
            new ArrayLayout([11, 1001, 1001]),
            [.. Enumerable.Range(0, 11 * 1001 * 1001).Select(node => (double)node)]
        );
        IEnumerable<double> expected =
            from z in Enumerable.Range(0, 334)
            from y in Enumerable.Range(0, 334)
            from x in Enumerable.Range(0, 4)
            select 3.0 * (x + (11 * (y + (1001 * z))));
        Assert.True(expected.SequenceEqual(ReadCells(At("big.npy"), new() { Stride = 3 })[0]));
    }

    [Fact]
    public void AStrideKeepsTheFilesExtentAndAboutItsMoments()
    {
        Succeed("sample two-beam --grid 64 --extent -9:9 -o @f.npy");
        Succeed("moments @f.npy --extent -9:9 --stride 2 --order 2 -o @m.csv");
        Naive.AssertAtMost(
            1e-8,
            Naive.L2(MomentTable.Read(At("m.csv")).Values.ToArray(), [1, 0, 0, 0, 5, 0, 0, 1, 0, 1])
        );
    }

    [Theory]
    [InlineData("'<f8'", "(400, 400, 400)", "truncated")]
    [InlineData("'<f8'", "(100000, 100000, 100000)", "too large")]
    [InlineData("'<f8'", "(99999999999, 1, 1, 1)", "too large")]
    [InlineData("'<f8'", "(0, 2, 2)", "empty")]
    [InlineData("'<f8'", "()", "dimensions")]
    [InlineData("'<c16'", "(2, 2)", "float32 or float64")]
    [InlineData("[('a', '<f8')]", "(8,)", "plain array")]
    public void AHeaderThatClaimsTooMuchOrTheWrongThingIsRefused(string type, string shape, string cause)
    {
        byte[] header = Encoding.ASCII.GetBytes($"{{'descr': {type}, 'fortran_order': False, 'shape': {shape}, }}\n");
        File.WriteAllBytes(At("f.npy"), [0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0, .. header, .. new byte[64]]);
        AssertRefuses("compress @f.npy --extent -1:1 -o @o.h5", cause);
    }

    [Fact]
    public void NaNIsRefusedWithItsIndex()
    {
        double[][] cells = Expected(1);
        cells[4][3 + (5 * (2 + (4 * 6)))] = double.NaN;
        WriteCells("f.npy", new ArrayLayout([2, 3, 5, 4, 7]), cells);
        AssertRefuses("compress @f.npy --extent -1:1 -o @o.h5", "[1, 1, 3, 2, 6] is NaN");
    }

    [Fact]
    public void AMutatedHeaderIsRefusedOrChangesNothing()
    {
        WriteCells("f.npy", new ArrayLayout([2, 3, 5, 4, 7]), Expected(1));
        byte[] clean = File.ReadAllBytes(At("f.npy"));
        Random random = new(2);
        int refused = 0;
        for (int trial = 0; trial < 2000; trial++)
        {
            byte[] bytes = Mutation.Of(clean, random, reach: 128);
            File.WriteAllBytes(At("f.npy"), bytes);
            double[][]? cells = Mutation.UnlessRefused(At("f.npy"), () => ReadCells(At("f.npy")));

            // A header that now says big-endian is a sound file of other values.
            Assert.True(
                cells is null
                    || bytes.AsSpan().IndexOf("'>f8'"u8) > 0
                    || cells.SelectMany(cell => cell).SequenceEqual(Expected(1).SelectMany(cell => cell))
            );
            refused += cells is null ? 1 : 0;
        }

        Assert.InRange(refused, 500, 1999);
    }

    private static double[][] Expected(int stride)
    {
        IEnumerable<int> Every(int count) => Enumerable.Range(0, count).Where(i => i % stride == 0);
        return
        [
            .. Enumerable
                .Range(0, 6)
                .Select(cell =>
                    (double[])
                        [
                            .. from z in Every(7)
                            from y in Every(4)
                            from x in Every(5)
                            select (1e4 * (cell / 3)) + (1e3 * (cell % 3)) + (100 * x) + (10 * y) + z,
                        ]
                ),
        ];
    }
}
