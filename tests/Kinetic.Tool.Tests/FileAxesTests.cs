using System.Text.Json;
using Kinetic.IO;

namespace Kinetic.Tests;

/// <summary>Files that say what their axes are.</summary>
public class FileAxesTests : ToolTest
{
    private const string Sample = """
        import netCDF4
        v = np.linspace(-6, 6, 16)
        f = np.exp(-((v[:, None] - 1) ** 2 + v**2) / 2) / (2 * np.pi)
        def nc(path, values, **axes):
            with netCDF4.Dataset(path, "w") as file:
                for name, nodes in axes.items():
                    file.createDimension(name, 16)
                    if nodes is not None: file.createVariable(name, "f8", (name,))[:] = nodes
                file.createVariable("f", "f8", tuple(axes))[:] = values

        """;

    [PythonFact]
    public void SeededFilesGiveNumPysMomentsAndExpandAsTheyWereStored()
    {
        Python(File.ReadAllText(Repository.File("tests/Kinetic.Tool.Tests/Writers/random_named.py")));
        Dictionary<string, double[]> cases = JsonSerializer.Deserialize<Dictionary<string, double[]>>(
            File.ReadAllText(At("cases.json"))
        )!;
        Assert.Equal(180, cases.Count);
        Assert.All(cases, each => Naive.AssertAtMost(1e-12, Naive.L2(MomentsOf($"@{each.Key}"), each.Value)));

        foreach (string name in cases.Keys.Take(45))
        {
            Succeed($"compress @{name} --order 2 --tolerance 1e-6 -o @c.h5");
            Succeed($"expand @c.h5 -o @{name}.back.npy");
        }

        Python(
            """
            import glob
            for path in glob.glob("*.back.npy"):
                f, back = np.load(path.replace(".back", "")), np.load(path)
                assert back.shape == f.shape and np.linalg.norm(back - f) <= 1e-6 * np.linalg.norm(f), path
            """
        );
    }

    [PythonFact]
    public void AFlagThatRepeatsTheFileChangesNothingAndOneThatContradictsItWinsWithAWarning()
    {
        Python(Sample + "nc('f.nc', f[::-1].T, vy=v, vx=v[::-1])");
        Assert.Contains("vx is 'vx' 6:-6, vy is 'vy' -6:6, stored as yx", Succeed("moments @f.nc --order 2 -o @m.npy"));
        Assert.Equal(1, MomentsOf("@f.nc")[1], 1e-6);
        Assert.Equal(MomentsOf("@f.nc"), MomentsOf("@f.nc --extent -6:6"));
        Assert.Equal(MomentsOf("@f.nc"), MomentsOf("@f.nc --extent 6:-6"));

        Assert.Contains(
            "vx -3:3 where the file has 6:-6",
            Run("moments @f.nc --extent -3:3 --order 2 -o @m.npy").Error
        );
        Assert.Equal(0.25, MomentTable.Read(At("m.npy")).Values.ToArray()[0], 1e-6);

        Assert.Contains(
            "makes the dimensions xy, but the file names them ('vy', 'vx')",
            Run("moments @f.nc --axes xy --order 2 -o @m.npy").Error
        );
        Assert.Equal(1, MomentTable.Read(At("m.npy")).Values.ToArray()[2], 1e-6);
    }

    [PythonFact]
    public void ADescendingExtentReadsAPlainArrayBackwards()
    {
        Python(Sample + "np.save('up.npy', f); np.save('down.npy', f[::-1])");
        Assert.Equal(MomentsOf("@up.npy --extent -6:6"), MomentsOf("@down.npy --extent 6:-6,-6:6"));
    }

    [PythonFact]
    public void AnAmbiguousFileNamesTheOptionThatSettlesIt()
    {
        Python(
            Sample
                + """
                nc("twice.nc", f, vx=v, ux=v)
                nc("nameless.nc", f, a=v, b=v)
                nc("bare.nc", f, vx=v, vy=None)
                nc("jumbled.nc", f, vx=np.roll(v, 3), vy=v)
                """
        );
        AssertRefuses("moments @twice.nc --order 2", "--axes");
        AssertRefuses("moments @nameless.nc --order 2", "--axes");
        AssertRefuses(
            "moments @bare.nc --order 2",
            "no coordinates for 'vy'. Give the first and last node with --extent"
        );
        AssertRefuses("moments @jumbled.nc --order 2", "'vx' make no axis");
        Assert.Equal(1, MomentsOf("@nameless.nc --axes xy")[1], 1e-6);
    }
}
