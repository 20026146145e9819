using Kinetic.IO;

namespace Kinetic.Tests;

public class CompressTests : ToolTest
{
    private static readonly string Fixture = Repository.File("tests/Kinetic.Tool.Tests/Fixtures/version-1.h5");

    [Theory]
    [
        InlineData("", 1e-2),
        InlineData("--order 6 --tolerance 1e-3", 1e-3),
        InlineData("--tolerance 1e-12", 1e-12),
        InlineData("--method tucker --rank 4,3,3", 0.2)
    ]
    [InlineData("--method pure-tucker --tolerance 0.1", 0.1), InlineData("--method sparse --lambda 1e-5", 0.01)]
    [InlineData("--method sparse --keep 0.4", 0.1), InlineData("--method sparse --tolerance 0.03", 0.03)]
    public void ASnapshotComesBackWithItsShapeItsMomentsAndItsTolerance(string options, double tolerance)
    {
        double[][] cells = WriteCells("f.npy", 2, 2);
        double[] reported =
        [
            .. Json(Succeed($"compress @f.npy {Extent} -o @c.h5 --json {options}"))
                .Select(report => report.GetProperty("error").GetDouble()),
        ];
        Assert.Contains("(2, 2, 13, 11, 12)", Succeed("expand @c.h5 -o @all.npy"));
        Assert.Contains("(13, 11, 12)", Succeed("expand @c.h5 --cell 2 -o @one.npy"));
        double[][] expanded = ReadCells(At("all.npy"));
        Assert.Equal(expanded[2], Assert.Single(ReadCells(At("one.npy"))));
        for (int i = 0; i < cells.Length; i++)
        {
            Naive.AssertAtMost(1e-12, Naive.MomentError(Grid, expanded[i], Naive.MomentsOf(Grid, cells[i], 4)));
            Naive.AssertAtMost(tolerance, reported[i]);
            Naive.AssertNear(Naive.L2(expanded[i], cells[i]), reported[i], 1e-6, 1e-15);
        }
    }

    [Theory, InlineData("lrmr --rank 3 --steps 4"), InlineData("hosvd --rank 3")]
    public void MethodsThatMissTheMomentsSayByHowMuch(string method)
    {
        double[] f = WriteCells("f.npy")[0];
        double reported = Json(Succeed($"compress @f.npy {Extent} -o @c.h5 --json --method {method}"))[0]
            .GetProperty("momentError")
            .GetDouble();
        Succeed("expand @c.h5 -o @g.npy");
        Naive.AssertNear(
            Naive.MomentError(Grid, ReadCells(At("g.npy"))[0], Naive.MomentsOf(Grid, f, 4)),
            reported,
            1e-9
        );
    }

    [Fact]
    public void TheFileDoesNotDependOnTheThreadCount()
    {
        WriteCells("f.npy", 9);
        Succeed($"compress @f.npy {Extent} -o @one.h5 --threads 1");
        Succeed($"compress @f.npy {Extent} -o @four.h5 --threads 4");
        Assert.Equal(File.ReadAllBytes(At("one.h5")), File.ReadAllBytes(At("four.h5")));
    }

    [Theory]
    [InlineData("compress @f.npy --extent -4:4 -o @f.npy", "would replace an input")]
    [InlineData("compress @f.npy --extent -4:4 -o @c.h5 --tolerance 0", "tolerance")]
    [InlineData("compress @f.npy --extent -4:4 -o @c.h5 --rank 2 --tolerance 0.1", "not both")]
    [InlineData("compress @f.npy --extent -4:4 -o @c.h5 --method sparse", "exactly one of")]
    [InlineData("compress @f.npy --extent -4:4 -o @c.h5 --method sparse --keep 7", "share of nodes")]
    [InlineData("compress @f.npy --extent -4:4 -o @c.h5 --keep 0.1", "--keep does not apply")]
    [InlineData("compress @f.npy --extent -4:4 -o @c.h5 --axes xxy", "order of x, y and z")]
    [InlineData("compress @f.npy --extent -4:4 -o @c.h5 --pointwise 0.1 --relative-to maxwellian", "to --pointwise")]
    [InlineData("compress @f.npy --extent -4:4 -o @c.h5 --pointwise 0.1 --tolerance 0.1", "--tolerance does not apply")]
    [InlineData("compress @f.npy --extent -4:4 -o @c.h5 --pointwise 0.1 --method tucker", "--pointwise does not apply")]
    [InlineData("expand @c.h5 -o @./c.h5", "would replace an input")]
    [InlineData("expand @c.h5 --cell 1 -o @g.npy", "no cell 1")]
    [InlineData("expand @f.npy -o @g.npy", "not a compressed file")]
    public void BadUsageIsRefusedAndNothingIsLost(string line, string cause)
    {
        WriteCells("f.npy");
        Succeed($"compress @f.npy {Extent} -o @c.h5");
        AssertRefuses(line, cause);
    }

    // The fixture has a cell in each form, beside what it expanded to when it was written. It is never regenerated.
    [Fact]
    public void AVersion1FileStillOpensWhole()
    {
        Succeed("expand -o @f.npy", Fixture);
        Assert.All(
            ReadCells(At("f.npy"))
                .Zip(ReadCells(Path.ChangeExtension(Fixture, ".npy")), (now, then) => Naive.L2(now, then)),
            error => Naive.AssertAtMost(1e-14, error)
        );
        Assert.Contains(
            "2 nodes, 1 exponential-tucker, 1 linear-tucker, 1 tucker, 1 clipped-tucker",
            Succeed("info", Fixture)
        );
    }

    [PythonFact]
    public void TheDocumentedLinesOfH5pyExpandEveryForm()
    {
        WriteCells("f.npy", 3);
        Succeed($"compress @f.npy {Extent} -o @c.h5 --order 5 --method tucker");
        Succeed("expand @c.h5 -o @c.npy");
        File.Copy(Fixture, At("v1.h5"));
        File.Copy(Path.ChangeExtension(Fixture, ".npy"), At("v1.npy"));
        Python(
            Repository.CodeBlock("docs/file-format.md", "python")
                + """
                for name in ("c", "v1"):
                    for i, cell in enumerate(np.load(name + ".npy")):
                        assert np.abs(expand(name + ".h5", i) - cell).max() <= 1e-13 * np.abs(cell).max()
                """
        );
    }

    [PythonFact]
    public void AUsersOwnNotesDoNoHarmAndANewerVersionIsNamed()
    {
        File.WriteAllBytes(At("c.h5"), File.ReadAllBytes(Fixture));
        Python(
            "with h5py.File('c.h5', 'r+') as h: h.attrs['note'], h['time'], h['v'] = 'x' * 300, [1.5], h5py.SoftLink('/vx')"
        );
        Assert.Contains("checksums verified", Succeed("info @c.h5"));
        Python("with h5py.File('c.h5', 'r+') as h: h['vx'][0] = -3.25");
        AssertRefuses("expand @c.h5 -o @f.npy", "checksum");
        Python("with h5py.File('c.h5', 'r+') as h: h.attrs['kinetic_format'] = 5");
        AssertRefuses("info @c.h5", "format version 5");
    }

    [Theory, InlineData(1), InlineData(2), InlineData(3), InlineData(4)]
    public void AMutatedFileIsRefusedOrGivesTheSameValues(int version)
    {
        string fixture = Repository.File($"tests/Kinetic.Tool.Tests/Fixtures/version-{version}.h5");

        double[] Expand(string path)
        {
            using CompressedFile file = CompressedFile.Open(path);
            CompressedCell cell = new(file.Grid);
            double[] f = new double[file.Grid.Count * file.Layout.CellCount];
            for (int i = 0; i < file.Layout.CellCount; i++)
            {
                file.ReadCell(i, cell);
                cell.Expand(f.AsSpan(i * file.Grid.Count, file.Grid.Count));
            }

            return
            [
                .. f,
                .. file.Grid.X.Nodes,
                .. file.Grid.Y.Weights,
                .. file.Layout.Shape.Select(length => (double)length),
            ];
        }

        byte[] clean = File.ReadAllBytes(fixture);
        double[] expected = Expand(fixture);
        Random random = new(3);
        int refused = 0;
        for (int trial = 0; trial < 3000; trial++)
        {
            File.WriteAllBytes(At("c.h5"), Mutation.Of(clean, random));
            long before = GC.GetAllocatedBytesForCurrentThread();
            double[]? values = Mutation.UnlessRefused(At("c.h5"), () => Expand(At("c.h5")));
            Naive.AssertAtMost(1e8, GC.GetAllocatedBytesForCurrentThread() - before);
            Assert.True(values is null || values.SequenceEqual(expected));
            refused += values is null ? 1 : 0;
        }

        Assert.InRange(refused, 2000, 3000);
        File.WriteAllBytes(At("c.h5"), clean[..^1]);
        AssertRefuses("expand @c.h5 -o @f.npy", "damaged");
    }

    [Fact]
    public void AWriterThatIsNotCommittedLeavesNothing()
    {
        using (CompressedFileWriter writer = new(At("c.h5"), Grid, new ArrayLayout([2, 13, 11, 12]), "by hand"))
        {
            writer.WriteCell(1, new CompressedCell(Grid));
            Assert.Throws<InvalidOperationException>(writer.Commit);
        }

        Assert.Empty(Directory.GetFiles(Folder));
    }
}
