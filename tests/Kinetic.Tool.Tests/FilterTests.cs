namespace Kinetic.Tests;

/// <summary>HDF5's third-party filters.</summary>
public class FilterTests : ToolTest
{
    private const string Sample = """
        import hdf5plugin as plugin
        f = np.round(np.random.default_rng(1).random((2, 9, 10, 11)), 1)
        def h5(name, **how):
            with h5py.File(name, "w") as file: file.create_dataset("g/f", data=f, chunks=f.shape, **how).attrs["scale_factor"] = 2.0

        """;

    [PythonFact]
    public void MutatedChunksGiveValuesOrAMessageInLittleMemory()
    {
        Python(
            Sample
                + """
                filters = [plugin.Zstd(), plugin.LZ4(nbytes=4096), plugin.Bitshuffle(cname="lz4"), plugin.Bitshuffle(cname="zstd")]
                filters += [plugin.Blosc(cname=name, shuffle=i % 3) for i, name in enumerate(["blosclz", "lz4", "zlib", "zstd"])]
                for i, how in enumerate(filters):
                    h5(f"{i}.h5", **how)
                    with h5py.File(f"{i}.h5") as file: open(f"{i}.h5.start", "w").write(str(file["g/f"].id.get_chunk_info(0).byte_offset))
                """
        );
        Random random = new(19);
        Assert.All(Directory.GetFiles(Folder, "*.h5").Order(), path =>
        {
            byte[] clean = File.ReadAllBytes(path);
            int start = Json(File.ReadAllText($"{path}.start"))[0].GetInt32();
            int refused = 0;
            for (int trial = 0; trial < 400; trial++)
            {
                // A third each: the chunk's framing, its body, and the whole file.
                (int from, int reach) = (trial % 3) switch
                {
                    0 => (start, 32),
                    1 => (start, int.MaxValue),
                    _ => (0, int.MaxValue),
                };
                File.WriteAllBytes(
                    At("mutant"),
                    [.. clean[..from], .. Mutation.Of(clean[from..], random, reach: reach)]
                );
                long before = GC.GetAllocatedBytesForCurrentThread();
                refused += Mutation.UnlessRefused(At("mutant"), () => ReadCells(At("mutant"), most: 2)) is null ? 1 : 0;
                Naive.AssertAtMost(1e8, GC.GetAllocatedBytesForCurrentThread() - before);
            }

            Assert.InRange(refused, 100, 399);
        });
    }

    [UnixPythonFact]
    public void TheAdviceForAFilterThatWeLackWorks()
    {
        Python(Sample + "h5('plain.h5'); h5('szip.h5', compression='szip'); h5('bzip.h5', **plugin.BZip2())");
        foreach (string name in (string[])["szip.h5", "bzip.h5"])
        {
            string advice = Run($"info @{name}").Error.Split("convert it with: python")[1];
            (int code, string output) = Outside.Run("sh", ["-c", Outside.Python + advice], Folder);
            Assert.True(code == 0, output);
            Assert.Equal(ReadCells(At("plain.h5")), ReadCells(At("converted.h5")));
        }
    }
}
