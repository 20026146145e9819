using Kinetic.IO;

namespace Kinetic.Tests;

/// <summary>The default method, on cells that are coded alone.</summary>
public class CodedFileTests : ToolTest
{
    private const string Twobeam = "vlasiator_twobeam_si.npy --extent -550000:790000,-630000:790000,-630000:470000";
    private const string Oblique = "nufi_oblique_t40.npy --extent -7.9375:7.9375";
    private const string TwoStream = "nufi_twostream_t35.h5 --extent -7.9375:7.9375 --axes zyx";
    private const string Ring = "ring.npy --extent -12:12";
    private static readonly string Fixture = Repository.File("tests/Kinetic.Tool.Tests/Fixtures/version-2.h5");

    [DataTheory]
    [InlineData(Oblique, 1700), InlineData(TwoStream, 5000), InlineData(Twobeam, 1300), InlineData(Ring, 1050)]
    [InlineData("boltzmann_shock_mach6p5_si.npy --extent -6199.483077281524:6199.483077281524", 500)]
    [InlineData("p2f_ions.nc --axes xycc --axes-file p2f_ions.axes.csv", 40)]
    [InlineData("gkeyll_tcv.npy --axes-file gkeyll_tcv.axes.csv", 5.5)]
    public void RealDataMeetsItsSizeAndKeepsItsTails(string input, double ratio) =>
        Assert.All(RoundTrip(input, ratio, _ => ""), cell =>
        {
            (double[] f, double[] g) = cell;
            double level = f.Min() < -1e-8 * f.Max() ? double.MaxValue : 1e-5 * f.Max();
            Naive.AssertAtMost(1e-2, Naive.L2(g, f));
            Naive.AssertAtMost(
                0.01 * f.Count(value => value > level),
                f.Where((value, i) => value > level && g[i] <= 0).Count()
            );
        });

    [DataTheory, InlineData(Oblique, 94), InlineData(TwoStream, 83), InlineData(Twobeam, 231), InlineData(Ring, 135)]
    public void RealDataMeetsItsSizeWithABoundAtEveryNode(string input, double ratio)
    {
        (double[] f, double[] g) = Assert.Single(
            RoundTrip(input, ratio, peak => FormattableString.Invariant($"--pointwise 0.05 --floor {1e-6 * peak}"))
        );
        double floor = 1e-6 * f.Max();
        Naive.AssertAtMost(
            0.05,
            f.Zip(g, (was, now) => was > floor ? Math.Abs((now / was) - 1) : (Math.Abs(now) / floor) - 1).Max()
        );
    }

    [Fact]
    public void TheContainerTakesUnderSevenKilobytesBesideTheCoordinates()
    {
        Succeed("sample two-beam --grid 70 --extent -9:9 -o @f.npy");
        int bytes = Json(Succeed("compress @f.npy --extent -9:9 -o @c.h5 --json"))[0].GetProperty("bytes").GetInt32();
        Naive.AssertAtMost(7000, new FileInfo(At("c.h5")).Length - bytes - (3 * 70 * 8));
    }

    [
        Theory,
        InlineData("", 4),
        InlineData("--method tucker", 1),
        InlineData("--rank 3", 1),
        InlineData("--method sparse --keep 0.5", 1)
    ]
    public void OnlyTheDefaultMethodWritesVersion4(string options, int version)
    {
        WriteCells("f.npy");
        Succeed($"compress @f.npy {Extent} -o @c.h5 {options}");
        Assert.Contains($"version {version}", Succeed("info @c.h5"));
    }

    [Theory, InlineData("coded"), InlineData("sparse"), InlineData("tucker")]
    public void NoLossyFileOfCountsIsLargerThanTheLosslessOne(string method)
    {
        Random random = new(4);

        double Poisson(double mean) => Enumerable.Range(0, 400).Count(_ => random.NextDouble() < mean / 400);
        WriteCells(
            "f.npy",
            new ArrayLayout([24, 24, 24]),
            [.. Models.Maxwell(VelocityGrid.Cube(24, -4, 4)).Select(value => Poisson(200 * value))]
        );
        Succeed($"compress @f.npy --extent -4:4 --method {method} --tolerance 1e-2 -o @lossy.h5");
        Assert.Contains(
            "lossless",
            Succeed($"compress @f.npy --extent -4:4 --method {method} --tolerance 1e-12 -o @exact.h5")
        );
        Naive.AssertAtMost(new FileInfo(At("exact.h5")).Length + 8, new FileInfo(At("lossy.h5")).Length);
    }

    // The fixture has a cell in each form, beside what it expanded to when it was written. It is never regenerated.
    [Fact]
    public void AVersion2FileStillOpensWhole()
    {
        Succeed("expand -o @f.npy", Fixture);
        double[][] then = ReadCells(Path.ChangeExtension(Fixture, ".npy"));
        Assert.All(ReadCells(At("f.npy")).Zip(then, Naive.L2), error => Naive.AssertAtMost(1e-14, error));
        Assert.Equal(8, then.Length);
    }

    [PythonFact]
    public void TheNumPyReaderExpandsEveryForm()
    {
        VelocityGrid grid = VelocityGrid.Cube(22, -4, 4);
        WriteCells("f.npy", new ArrayLayout([2, 22, 22, 22]), Naive.Lumps(grid, 1), Naive.Lumps(grid, 2));
        File.WriteAllText(
            At("axes.csv"),
            string.Concat(Enumerable.Range(0, 22).Select(i => $"x,{i * i}\n").Prepend("axis,node\n"))
        );
        Succeed("compress @f.npy --extent -4.1:4 --order 7 --tolerance 1e-5 --tile 1 -o @a.h5");
        Succeed("compress @f.npy --extent -4:4 --pointwise 0.05 --floor 1e-7 -o @b.h5");
        WriteCells("line.npy", new ArrayLayout([22]), Naive.Lumps(new VelocityGrid(grid.X)));
        Succeed("compress @line.npy --axes-file @axes.csv -o @c.h5");
        File.Copy(Fixture, At("d.h5"));
        Array.ForEach(["a", "b", "c", "d"], name => Succeed($"expand @{name}.h5 -o @{name}.npy"));
        File.Copy(Repository.File("samples/read_compressed.py"), At("read_compressed.py"));
        Python(
            """
            import read_compressed as reader
            forms = set()
            approximation = reader.approximation
            reader.approximation = lambda code, form, *rest: forms.add(form) or approximation(code, form, *rest)
            bodies, read_body = [], reader.read_body
            reader.read_body = lambda *arguments: bodies.append(1) or read_body(*arguments)
            for name in "abcd":
                cells = np.load(name + ".npy")
                for i, cell in enumerate(cells if cells.ndim > 1 else [cells[:, None, None]]):
                    assert np.abs(reader.expand(name + ".h5", i) / 4 - cell / 4).max() <= 1e-14 * np.abs(cell).max(), (name, i)
            assert forms == set(range(1, 8)) and bodies, (forms, bodies)
            """
        );
    }

    private (double[] F, double[] G)[] RoundTrip(string input, double ratio, Func<double, string> optionsFor)
    {
        string[] words =
        [
            .. Words(input).Select(word => File.Exists(Repository.Data(word)) ? Repository.Data(word) : word),
        ];
        ArrayOptions options = new() { Axes = words.SkipWhile(word => word != "--axes").ElementAtOrDefault(1) };
        double[][] cells = ReadCells(words[0], options);
        Succeed($"compress -o @c.h5 {optionsFor(cells[0].Max())}", words);
        Succeed("expand @c.h5 -o @g.npy");
        using CompressedFile file = CompressedFile.Open(At("c.h5"));
        (double[] F, double[] G)[] pairs = [.. cells.Zip(ReadCells(At("g.npy"), options))];
        Naive.AssertAtMost(8.0 * cells.Length * file.Grid.Count / ratio, TileBytes("c.h5") + 600);
        Assert.All(pairs, cell =>
            Naive.AssertAtMost(1e-12, Naive.MomentError(file.Grid, cell.G, Naive.MomentsOf(file.Grid, cell.F, 4)))
        );
        return pairs;
    }

    [Theory]
    [InlineData("--fast")]
    [InlineData("--relative-to maxwellian --floor 1e-9")]
    [InlineData("--non-negative --fast")]
    public void AChoiceGivesTheSameFileAtAnyThreadCount(string choice)
    {
        double[][] cells = WriteCells("in.npy", 4, 3);
        Succeed($"compress @in.npy {Extent} {choice} --tile 2 --threads 1 -o @one.h5");
        Succeed($"compress @in.npy {Extent} {choice} --tile 2 --threads 3 -o @three.h5");
        Assert.Equal(File.ReadAllBytes(At("one.h5")), File.ReadAllBytes(At("three.h5")));
        Assert.All(ReadCells(At("one.h5")).Zip(cells), pair =>
            Naive.AssertAtMost(1e-2, Naive.L2(pair.First, pair.Second))
        );
    }

    [Fact]
    public void CellsThatStaySignedAreCounted()
    {
        double[][] cells =
        [
            Naive.Lumps(Grid, 1),
            Naive.Lumps(Grid, 2),
            [.. Naive.Lumps(Grid, 3).Select(value => -value)],
        ];
        cells[1][Array.IndexOf(cells[1], cells[1].Max())] *= -0.1;
        WriteCells("in.npy", new ArrayLayout([3, 13, 11, 12]), cells);
        Assert.Contains("2 of 3 cells keep negative values", Succeed($"compress @in.npy {Extent} -o @c.h5"));
        Assert.Contains("2 of 3 cells have negative values", Succeed("info @c.h5"));

        (int code, string output, _) = Run($"compress @in.npy {Extent} --non-negative --json -o @c.h5");
        Assert.Equal(1, code);
        Assert.Equal(
            ["converged", "inexact", "signed"],
            Json(output).Select(cell => cell.GetProperty("status").GetString())
        );
        Assert.Contains("1 of 3 cells have negative values", Succeed("info @c.h5"));
        AssertRefuses($"compress @in.npy {Extent} --relative-to peak -o @c.h5", "The only choice is maxwellian");
    }
}
