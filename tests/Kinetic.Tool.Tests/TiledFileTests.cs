using Kinetic.IO;

namespace Kinetic.Tests;

/// <summary>Whole snapshots, and format version 3.</summary>
public class TiledFileTests : ToolTest
{
    private const string Compress = $"compress @f.npy {Extent} -o @c.h5";
    private static readonly string Fixture = Repository.File("tests/Kinetic.Tool.Tests/Fixtures/version-3.h5");

    [Theory]
    [InlineData(new[] { 9 }, "", "tiles of 9")]
    [InlineData(new[] { 5, 7 }, "--tile 3", "tiles of 3×3")]
    [InlineData(new[] { 3, 1, 4, 3 }, "--tile 2", "tiles of 2×2×2")]
    [InlineData(new[] { 2, 2, 2, 3 }, "", "tiles of 4×2×3")]
    public void EachCellKeepsItsPromisesInLessRoomThanAlone(int[] shape, string options, string tiles)
    {
        double[][] cells = WriteSnapshot(shape).Cells;
        Succeed($"{Compress} {options}");
        Succeed($"compress @f.npy {Extent} --tile 1 -o @alone.h5");
        Assert.Contains($"moments to 1e-12, {tiles}", Succeed("info @c.h5"));
        Assert.Contains("version 2", Succeed("info @alone.h5"));
        Naive.AssertAtMost(0.9 * new FileInfo(At("alone.h5")).Length, new FileInfo(At("c.h5")).Length);

        Succeed("expand @c.h5 -o @g.npy");
        Assert.All(cells.Zip(ReadCells(At("g.npy"))), cell =>
        {
            Naive.AssertAtMost(1e-2, Naive.L2(cell.Second, cell.First));
            Naive.AssertAtMost(1e-12, Naive.MomentError(Grid, cell.Second, Naive.MomentsOf(Grid, cell.First, 4)));
        });
        Succeed("expand @c.h5 --cell 8 -o @one.npy");
        Assert.Equal(ReadCells(At("g.npy"))[8], Assert.Single(ReadCells(At("one.npy"))));
    }

    [Fact]
    public void AMomentToleranceShrinksTheFileAndIsRecorded()
    {
        WriteSnapshot(4, 4);
        Succeed(Compress);
        Succeed($"compress @f.npy {Extent} --moment-tolerance 1e-6 -o @loose.h5");
        Assert.Contains("moments to 1e-6", Succeed("info @loose.h5"));
        Naive.AssertAtMost(0.8 * new FileInfo(At("c.h5")).Length, new FileInfo(At("loose.h5")).Length);
        AssertRefuses($"{Compress} --moment-tolerance 1e-15", "moment tolerance");
        AssertRefuses($"{Compress} --tile 0", "tile");
        AssertRefuses($"{Compress} --tile 4 --method tucker", "--tile");
    }

    [Fact]
    public void TheWriterGivesTheCommandsFileAtAnyNumberOfThreads()
    {
        double[][] cells = WriteSnapshot(5, 4).Cells;
        Succeed($"{Compress} --tile 2 --threads 3");
        VelocityGrid grid = Grid;
        string path = At("own.h5");

        // Example: snapshot
        var writer = new SnapshotWriter(order: 4, ErrorBound.L2(1e-2)) { Tile = 2, Threads = 1 };
        writer.Write(path, grid, new ArrayLayout([5, 4, 13, 11, 12]), (cell, f) => cells[cell].CopyTo(f));

        // End of example

        Assert.Equal(File.ReadAllBytes(At("c.h5")), File.ReadAllBytes(path));
        Repository.AssertShown("docs/compressing.md", "snapshot");
    }

    [PythonFact]
    public void ADamagedTileLosesOnlyItsOwnCellsWhichAreNamed()
    {
        WriteSnapshot(4, 4);
        Succeed($"{Compress} --tile 2");
        Succeed("expand @c.h5 -o @g.npy");
        Python("with h5py.File('c.h5', 'r+') as h: h['records'][9] ^= 4");
        AssertRefuses("expand @c.h5 -o @lost.npy", "cells 0–1, 4–5");
        foreach (int cell in (int[])[2, 7, 8, 15])
        {
            Succeed($"expand @c.h5 --cell {cell} -o @one.npy");
            Assert.Equal(ReadCells(At("g.npy"))[cell], ReadCells(At("one.npy"))[0]);
        }
    }

    // The fixture has whole, ragged, signed and mixed tiles, beside what it expanded to when it was written. It is
    // never regenerated.
    [Fact]
    public void AVersion3FileStillOpensWhole()
    {
        Succeed("expand -o @f.npy", Fixture);
        double[][] then = ReadCells(Path.ChangeExtension(Fixture, ".npy"));
        Assert.All(ReadCells(At("f.npy")).Zip(then, Naive.L2), error => Naive.AssertAtMost(1e-13, error));
        Assert.Equal(30, then.Length);
    }

    [PythonFact]
    public void TheNumPyReaderExpandsTiles()
    {
        WriteSnapshot(2, 3, 3);
        Succeed($"compress @f.npy {Extent} --tile 2 --order 6 --moment-tolerance 1e-5 -o @a.h5");
        File.Copy(Fixture, At("b.h5"));
        Array.ForEach(["a", "b"], name => Succeed($"expand @{name}.h5 -o @{name}.npy"));
        File.Copy(Repository.File("samples/read_compressed.py"), At("read_compressed.py"));
        Python(
            """
            import read_compressed as reader
            members = []
            decode_member = reader.decode_member
            reader.decode_member = lambda *arguments: members.append(1) or decode_member(*arguments)
            for name in "ab":
                cells = np.load(name + ".npy")
                for i, cell in enumerate(cells.reshape(-1, *cells.shape[-3:])):
                    assert np.abs(reader.expand(name + ".h5", i) - cell).max() <= 1e-13 * np.abs(cell).max(), (name, i)
            assert 30 < len(members) < 48, len(members)
            """
        );
    }

    private Snapshot WriteSnapshot(params int[] shape)
    {
        Snapshot snapshot = Snapshot.Smooth(Grid, shape);
        WriteCells("f.npy", new ArrayLayout([.. shape.Select(length => (long)length), 13, 11, 12]), snapshot.Cells);
        return snapshot;
    }
}
