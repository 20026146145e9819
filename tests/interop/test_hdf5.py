"""Compressed files in other people's programs: h5py, netCDF4, xarray, h5dump and ncdump."""

import os
import re
import subprocess
import sys
from pathlib import Path

import h5py
import kinetic_hpc as kh
import netCDF4
import numpy as np
import pytest
import xarray as xr

COORDINATES = {"x": np.linspace(0, 1, 7), "y": np.arange(5.0), "vx": np.sinh(np.linspace(-2.2, 2.2, 12))}
COORDINATES |= {"vy": np.linspace(4, -4, 9), "vz": np.sinh(np.linspace(-2.2, 2.2, 12))}


def snapshot(dimensions):
    """A drifting gas on stretched and descending axes."""
    x, y, vx, vy, vz = (xr.DataArray(values, {name: values}) for name, values in COORDINATES.items())
    f = np.exp(-((vx - x) ** 2) - (vy - y / 4) ** 2 - vz**2).transpose(*dimensions.split())
    f.attrs["units"], f.x.attrs["units"] = "s^3 m^-6", "m"
    return xr.Dataset({"f": f}, attrs={"title": "A drift"})


@pytest.fixture(params=[("y x vx vy vz", 1), ("vz x vy y vx", 1), ("x y vy vx vz", 2), ("vx vy y vz x", 4)], ids=str)
def compressed(request, kinetic):
    """Writes c.h5 in partial tiles, whole or by several ranks. Returns its original and what it expands to."""
    dimensions, ranks = request.param
    original = snapshot(dimensions)
    original.to_netcdf("in.nc")
    for rank in range(ranks):
        kinetic(f"compress in.nc --tile 3 --share {rank}/{ranks} -o c.h5")
    kinetic("expand c.h5 -o back.npy")
    return original, np.load("back.npy")


def test_python_programs_read_the_values_coordinates_and_attributes(compressed, kinetic, tmp_path, monkeypatch):
    original, f = compressed
    kinetic("expand c.h5 -o back.nc")
    monkeypatch.chdir("/")
    for path in (tmp_path / "c.h5", tmp_path / "back.nc"):
        with h5py.File(path) as file:
            assert np.array_equal(file["f"][...], f) and np.array_equal(file["f"][1:, 2, ::2], f[1:, 2, ::2])
            assert [scale[0].name[1:] for scale in file["f"].dims] == list(original.f.dims)
        with netCDF4.Dataset(path) as file:
            assert np.array_equal(file["f"][...], f)
        with xr.open_dataset(path) as file:
            xr.testing.assert_identical(file.f, original.f.copy(data=f))
            assert file.title == "A drift"
    assert np.array_equal(kh.open(tmp_path / "c.h5").array, f)


def test_h5dump_and_ncdump_read_them_with_the_plugin_path(compressed, run, prefix):
    _, f = compressed
    for folder in (prefix / "lib/hdf5/plugin", kh.PLUGIN_PATH):
        environment = {**os.environ, "HDF5_PLUGIN_PATH": str(folder)}
        run("h5dump", "-d", "f", "-b", "LE", "-o", "f.bin", "c.h5", env=environment)
        assert np.array_equal(np.fromfile("f.bin"), f.ravel())
        text = run("ncdump", "-p", "9,17", "c.h5", env=environment)
        assert 'f:units = "s^3 m^-6"' in text and "y = 0, 1, 2, 3, 4 ;" in text
        assert np.array_equal(np.array(re.search(r"\n f =(.*?);", text, re.S)[1].split(","), float), f.ravel())


@pytest.mark.parametrize("imports", ["kinetic_hpc, h5py, netCDF4", "netCDF4, h5py, kinetic_hpc"])
@pytest.mark.parametrize("python", ["debian", "conda"])
def test_importing_the_package_is_enough_in_either_order(kinetic, run, tmp_path, imports, python):
    snapshot("y x vx vy vz").to_netcdf("in.nc")
    kinetic("compress in.nc -o c.h5")
    (tmp_path / "site").mkdir()
    for folder in Path(kh.__file__).parents[1].glob("kinetic_hpc*"):
        (tmp_path / "site" / folder.name).symlink_to(folder)
    script = f"""import os, {imports}
f = kinetic_hpc.open("c.h5").array[...]
assert (h5py.File("c.h5")["f"][...] == f).all() and (netCDF4.Dataset("c.h5")["f"][...] == f).all()
assert "kinetic" not in os.environ.get("HDF5_PLUGIN_PATH", "")"""
    interpreter = sys.executable if python == "debian" else Path(os.environ["KINETIC_CONDA"], "bin/python")
    run(interpreter, "-c", script, env={**os.environ, "PYTHONPATH": "site"})


def test_a_write_through_the_filter_is_refused(kinetic):
    snapshot("y x vx vy vz").to_netcdf("in.nc")
    kinetic("compress in.nc --tile 3 -o c.h5")
    before = kh.open("c.h5").array[...]
    with h5py.File("c.h5", "r+") as file:
        identity, _, parameters, _ = file["f"].id.get_create_plist().get_filter(0)
        for cells in (np.s_[0, 0], np.s_[:3, :3]):
            with pytest.raises((OSError, ValueError)):
                file["f"][cells] = 1
        with pytest.raises((OSError, ValueError)):
            file.create_dataset("g", data=before, compression=identity, compression_opts=parameters)
        file.attrs["note"] = "Notes do no harm."
    assert np.array_equal(kh.open("c.h5").array, before)


def test_a_damaged_chunk_is_an_error_and_the_others_are_read(kinetic):
    snapshot("y x vx vy vz").to_netcdf("in.nc")
    kinetic("compress in.nc --tile 3 -o c.h5")
    whole = Path("c.h5").read_bytes()
    with h5py.File("c.h5") as file:
        chunk, rest = file["f"].id.get_chunk_info(0), file["f"][3:]
    for place in np.linspace(chunk.byte_offset, chunk.byte_offset + chunk.size - 1, 60, dtype=int):
        Path("d.h5").write_bytes(whole[:place] + bytes([whole[place] ^ 16]) + whole[place + 1 :])
        with h5py.File("d.h5") as file:
            assert np.array_equal(file["f"][3:], rest)
            with pytest.raises(OSError):
                file["f"][0, 0]
    assert (
        subprocess.run(
            ["h5dump", "d.h5"], capture_output=True, env={**os.environ, "HDF5_PLUGIN_PATH": kh.PLUGIN_PATH}
        ).returncode
        == 1
    )


def test_a_part_that_is_missing_or_of_another_run_reads_as_nan(kinetic):
    snapshot("y x vx vy vz").to_netcdf("in.nc")
    kinetic("compress in.nc --tile 3 --order 2 --share 1/2 -o c.h5")
    os.remove("c.h5")
    kinetic("compress in.nc --tile 3 --share 0/2 -o c.h5")
    with h5py.File("c.h5") as file:
        assert np.isfinite(file["f"][:3]).all() and np.isnan(file["f"][3:]).all()


def test_copies_by_other_programs_are_arrays_too(kinetic):
    snapshot("y x vx vy vz").to_netcdf("in.nc")
    kinetic("compress in.nc --tile 3 -o c.h5")
    with xr.open_dataset("c.h5") as file:
        file.to_netcdf("saved.nc")
    with h5py.File("c.h5") as file, h5py.File("copied.h5", "w") as copy:
        file.copy("f", copy, without_attrs=True)
    assert kinetic("moments saved.nc --order 2") == kinetic("moments c.h5 --order 2")
    kinetic("compress copied.h5 --extent -1:1 --tolerance 1e-12 -o again.h5")
    assert np.allclose(kh.open("again.h5").array, kh.open("c.h5").array, rtol=0, atol=1e-11)


def test_the_array_takes_numpys_indices(compressed):
    _, f = compressed
    array = kh.open("c.h5").array
    assert (array.shape, array.ndim, array.dtype, len(array)) == (f.shape, 5, f.dtype, len(f))
    random = np.random.default_rng(3)

    def part(n):
        slices = [slice(None), slice(n, None), slice(None, None, -2), slice(1, -1)]
        return [*slices, -2, np.int8(1), [0, -1, 0], random.integers(n, size=(2, 1)), np.arange(n) < 3][
            random.integers(9)
        ]

    indices = [
        (),
        3,
        ...,
        None,
        [],
        True,
        f > 0.5,
        f[:, :, 0, 0, 0] > 0,
        (1, ..., 2),
        (0, 1, 2, 3, 4),
        ([1], ..., [2], 0, 0, 0),
    ]
    for _ in range(150):
        parts = [part(n) for n in f.shape[: random.integers(1, 6)]]
        parts.insert(random.integers(len(parts) + 1), None)
        indices.append(tuple(parts))
    for index in indices:
        assert isinstance(array[index], type(f[index])) and np.array_equal(array[index], f[index]), index
    for index in (99, 0.5, (0,) * 6, [99]):
        with pytest.raises(IndexError):
            array[index]


def test_the_array_reads_only_the_tiles_that_it_needs(kinetic):
    snapshot("y x vx vy vz").to_netcdf("in.nc")
    kinetic("compress in.nc --tile 3 -o c.h5")
    f = kh.open("c.h5").array[...]
    with h5py.File("c.h5") as file:
        place = file["f"].id.get_chunk_info_by_coord((0, 3, 0, 0, 0)).byte_offset
    with open("c.h5", "r+b") as file:
        file.seek(place + 300)
        file.write(b"damage")
    array = kh.open("c.h5").array
    assert np.array_equal(array[[0, 4], [0, 4]], f[[0, 4], [0, 4]])
    with pytest.raises(ValueError, match="damaged"):
        array[0]


def test_save_takes_labels_and_returns_the_size_and_errors(tmp_path):
    given = snapshot("y x vx vy vz").f.sortby("vy").assign_coords(time=np.datetime64("2024-02-03T04:05:06.000000007"))
    nodes = [given[name].values for name in given.dims[2:]]
    grid = kh.Grid(nodes, [np.gradient(v) for v in nodes])
    path = tmp_path / "c.nc"
    saved = kh.save(path, given, grid, dims=given.dims, coords=given.coords, attrs=given.attrs, file_attrs={"run": 7})
    with xr.open_dataset(path) as file:
        xr.testing.assert_identical(file.f, given.copy(data=kh.open(path).array[...]))
        errors = np.sqrt(((file.f - given) ** 2).sum(given.dims[2:]) / (given**2).sum(given.dims[2:]))
        assert file.run == 7 and saved.error == pytest.approx(float(errors.max()), rel=1e-6)
    assert saved.size == path.stat().st_size and 0 < saved.moment_error <= 1e-12
    assert kh.save(path, given, grid, conserved=True).size < saved.size - 500
    for wrong in (
        {"dims": ["x"]},
        {"coords": {"x": [1, 2]}},
        {"attrs": {"scale_factor": 2}},
        {"conserved": True, "order": 2},
    ):
        with pytest.raises(ValueError):
            kh.save(path, given, grid, **wrong)


def test_a_file_past_the_size_limit_is_an_os_error(python):
    script = """
        import os, resource, signal
        signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
        grid = kh.Grid.uniform((20, 20, 20), (-1, 1))
        resource.setrlimit(resource.RLIMIT_FSIZE, (20000, 20000))
        try:
            kh.save("noise.h5", np.random.default_rng(1).random((20, 20, 20)), grid, 1e-12)
        except OSError as error:
            print(error, os.listdir())
        """
    assert re.search(r"noise.h5: cannot be written.* \['script.py'\]", python(script))
