using Kinetic.IO;

namespace Kinetic.Tests;

/// <summary>Whole snapshots, in tiles.</summary>
public class TiledFileTests : ToolTest
{
    private const string Compress = $"compress @f.npy {Extent} -o @c.h5";

    [Theory]
    [InlineData(new[] { 9 }, "", "tiles of 9")]
    [InlineData(new[] { 5, 7 }, "--tile 3", "tiles of 3×3")]
    [InlineData(new[] { 3, 1, 4, 3 }, "--tile 2", "tiles of 2×2×2")]
    [InlineData(new[] { 2, 2, 2, 3 }, "", "tiles of 1×2×2×3")]
    public void EachCellKeepsItsPromisesInLessRoomThanAlone(int[] shape, string options, string tiles)
    {
        double[][] cells = WriteSnapshot(shape).Cells;
        Succeed($"{Compress} {options}");
        Succeed($"compress @f.npy {Extent} --tile 1 -o @alone.h5");
        Assert.Contains($"moments to 1e-12, {tiles}", Succeed("info @c.h5"));
        Naive.AssertAtMost(0.9 * TileBytes("alone.h5"), TileBytes("c.h5"));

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
        Naive.AssertAtMost(0.8 * TileBytes("c.h5"), TileBytes("loose.h5"));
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
        var layout = new ArrayLayout([5, 4, 13, 11, 12]);
        SnapshotResult saved = writer.Save(path, grid, layout, (cell, f) => cells[cell].CopyTo(f));

        // End of example

        Assert.Equal(File.ReadAllBytes(At("c.h5")), File.ReadAllBytes(path));
        Assert.Equal(new FileInfo(path).Length, saved.Length);
        Assert.InRange(saved.Error, 5e-3, 1e-2);
        Repository.AssertShown("docs/compressing.md", "snapshot");

        using ArrayFile input = ArrayFile.Open(At("f.npy"));
        Assert.Equal(saved, writer.Compress(path, input, grid));
        Assert.Equal(File.ReadAllBytes(At("c.h5")), File.ReadAllBytes(path));
    }

    [Fact]
    public void ConservedKeepsDensityMomentumAndEnergyInFewerBytes()
    {
        double[][] cells = WriteSnapshot(4, 4).Cells;
        Succeed(Compress);
        Succeed($"compress @f.npy {Extent} --conserved -o @few.h5");
        Assert.Contains("conserved moments", Succeed("info @few.h5"));
        Naive.AssertAtMost(0.6 * TileBytes("c.h5"), TileBytes("few.h5"));
        double[] Conserved(double[] f) => Naive.MomentsOf(Grid, f, 2) is var m ? [.. m[..4], m[4] + m[7] + m[9]] : [];
        Assert.All(cells.Zip(ReadCells(At("few.h5"))), cell =>
        {
            Naive.AssertAtMost(1e-2, Naive.L2(cell.Second, cell.First));
            Naive.AssertAtMost(2e-12, Naive.L2(Conserved(cell.Second), Conserved(cell.First)));
        });
        AssertRefuses($"{Compress} --conserved --order 4", "--order");
    }

    [Fact]
    public void ADamagedTileLosesOnlyItsOwnCellsWhichAreNamed()
    {
        WriteSnapshot(4, 4);
        Succeed($"{Compress} --tile 2");
        Succeed("expand @c.h5 -o @g.npy");
        byte[] bytes = File.ReadAllBytes(At("c.h5"));
        bytes[^((int)TileBytes("c.h5") - 9)] ^= 4;
        File.WriteAllBytes(At("c.h5"), bytes);
        AssertRefuses("expand @c.h5 -o @lost.npy", "cells 0–1, 4–5");
        bytes[^9] ^= 4;
        File.WriteAllBytes(At("c.h5"), bytes);
        Assert.Matches("cells 0–1, 4–5 .*\\n.*cells 10–11, 14–15 .*\\n.*2 of its 4 tiles", Run("info @c.h5").Error);
        foreach (int cell in (int[])[2, 7, 8, 13])
        {
            Succeed($"expand @c.h5 --cell {cell} -o @one.npy");
            Assert.Equal(ReadCells(At("g.npy"))[cell], ReadCells(At("one.npy"))[0]);
        }
    }

    // A fixture has whole, ragged, signed and mixed tiles, beside what it expanded to when it was written. It is
    // never regenerated.
    [Theory, InlineData(3), InlineData(4)]
    public void AReleasedFileStillOpensWhole(int version)
    {
        Succeed("expand -o @f.npy", FixtureOf(version));
        double[][] then = ReadCells(Path.ChangeExtension(FixtureOf(version), ".npy"));
        Assert.All(ReadCells(At("f.npy")).Zip(then, Naive.L2), error => Naive.AssertAtMost(1e-13, error));
        Assert.Equal(30, then.Length);
    }

    [PythonFact]
    public void TheNumPyReaderExpandsTiles()
    {
        WriteSnapshot(2, 3, 3);
        Succeed($"compress @f.npy {Extent} --tile 2 --order 6 --moment-tolerance 1e-5 -o @a.h5");
        Succeed($"compress @f.npy {Extent} --conserved -o @b.h5");
        File.Copy(FixtureOf(3), At("c.h5"));
        File.Copy(FixtureOf(4), At("d.h5"));
        Array.ForEach(["a", "b", "c", "d"], name => Succeed($"expand @{name}.h5 -o @{name}.npy"));
        File.Copy(Repository.File("samples/read_compressed.py"), At("read_compressed.py"));
        Python(
            """
            import read_compressed as reader
            used = set()
            def watch(name, function): setattr(reader, name, lambda *a, **k: used.add(name) or function(*a, **k))
            for name in ("tucker", "read_body", "patch_nodes", "synthesise", "approximation"): watch(name, getattr(reader, name))
            for name in "abcd":
                cells = np.load(name + ".npy")
                cells = cells[..., ::-1, :] if name == "d" else cells  # Its vy descends.
                for i, cell in enumerate(cells.reshape(-1, *cells.shape[-3:])):
                    assert np.abs(reader.expand(name + ".h5", i) - cell).max() <= 1e-13 * np.abs(cell).max(), (name, i)
            assert len(used) == 5, used
            """
        );
    }

    private static string FixtureOf(int version) =>
        Repository.File($"tests/Kinetic.Tool.Tests/Fixtures/version-{version}.h5");

    private Snapshot WriteSnapshot(params int[] shape)
    {
        Snapshot snapshot = Snapshot.Smooth(Grid, shape);
        WriteCells("f.npy", new ArrayLayout([.. shape.Select(length => (long)length), 13, 11, 12]), snapshot.Cells);
        return snapshot;
    }
}
