"""Our files after other programs have changed them, and xarray's arrays on their way into ours."""

import os
import shutil
import tracemalloc
import warnings

import dask
import dask.array as da
import h5py
import kinetic_hpc as kh
import netCDF4
import numpy as np
import pytest
import xarray as xr

NODES = np.linspace(-5, 5, 12)
GRID = kh.Grid.uniform((12, 12, 12), (-5, 5))


def gas(cells=4):
    """It drifts along vx."""
    x, y, z = np.ix_(NODES, NODES, NODES)
    values = [np.exp(-((x - 0.2 * i) ** 2 + y**2 + z**2) / 2) for i in range(cells)]
    coords = {"x": np.arange(float(cells)), "vx": NODES, "vy": NODES, "vz": NODES}
    return xr.DataArray(values, coords, ("x", "vx", "vy", "vz"), "f", {"units": "s^3 m^-6"})


def agree(path, name="f"):
    ours = kh.open(path).array[...]
    with h5py.File(path) as file:
        assert np.array_equal(file[name][...], ours)
    with netCDF4.Dataset(path) as file:
        assert file[name].dimensions == gas().dims and np.array_equal(file[name][...], ours)
    return ours


@pytest.fixture
def saved(kinetic):
    kh.save("c.nc", gas())
    return agree("c.nc")


@pytest.mark.parametrize("engine", ["netcdf4", "h5netcdf"])
def test_a_variable_on_a_new_dimension_is_appended(saved, kinetic, engine):
    kinetic("expand c.nc -o plain.nc")
    for path in ("c.nc", "plain.nc"):
        xr.Dataset({"u": (("x", "k"), np.ones((4, 3)))}, {"k": [1, 2, 3]}).to_netcdf(path, "a", engine=engine)
        with netCDF4.Dataset(path) as file:
            assert file["f"].dimensions == gas().dims and np.array_equal(file["f"][...], saved)
    assert np.array_equal(agree("c.nc"), saved)


@pytest.mark.parametrize("copy", ["h5repack", "h5repack -f NONE", "h5repack -f GZIP=4", "nccopy -d4", "nccopy -F none"])
def test_a_copy_reads_the_same(saved, kinetic, run, copy):
    run(*copy.split(), "c.nc", "copy.nc", env={**os.environ, "HDF5_PLUGIN_PATH": kh.PLUGIN_PATH})
    assert np.array_equal(agree("copy.nc"), saved)
    kinetic("expand copy.nc -o back.npy")
    assert np.array_equal(np.load("back.npy"), saved)


def test_harmless_edits_are_read(saved):
    with netCDF4.Dataset("c.nc", "a") as file:
        file.history = "edited"
        file["x"][:] = [4, 5, 6, 7]
        file.renameVariable("f", "ions")
    assert np.array_equal(agree("c.nc", "ions"), saved)


@pytest.mark.parametrize("edit", ["scale_factor", "add_offset", "vx"])
def test_an_edit_that_changes_the_values_is_refused_by_name(saved, edit):
    with netCDF4.Dataset("c.nc", "a") as file:
        if edit == "vx":
            file["vx"][:] = 1000 * NODES
        else:
            file["f"].setncattr(edit, 1e6)
    with pytest.raises(ValueError, match=edit):
        kh.open("c.nc").array[...]


def test_parts_are_where_hdf5_finds_them(kinetic, tmp_path):
    gas(6).to_netcdf("in.nc")
    for rank in range(2):
        kinetic(f"compress in.nc --tile 2 --share {rank}/2 -o c.nc")
    f = agree("c.nc")
    os.rename("c.nc", "final.nc")
    assert np.array_equal(agree("final.nc"), f)
    for part in tmp_path.glob("c.part*"):
        shutil.move(part, "final" + part.name[1:])
    with pytest.raises((ValueError, FileNotFoundError), match="c.part-0000"):
        kh.open("final.nc").array[...]


@pytest.mark.parametrize("dims", ["x vx vy vz", "x vz vy vx", "vy x vz vx"])
@pytest.mark.parametrize("grid", [None, GRID])
def test_a_data_array_arrives_whole_and_with_its_momentum(kinetic, dims, grid):
    f = gas().isel(vy=slice(None, None, -1)).transpose(*dims.split())
    f = f.assign_coords(time=np.datetime64("2024-02-03T04:05:06", "ns"), label=("x", list("abcd")))
    f.vx.attrs["units"] = "m/s"
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        kh.save("c.nc", f, grid, 1e-3)
    back = xr.load_dataset("c.nc").f
    xr.testing.assert_identical(back, f.copy(data=back.values))
    assert abs(back - f).max() < 1e-3
    for cells in (kh.open("c.nc")[:], kh.open("c.nc").array, f):
        assert np.allclose(kh.quantities(kh.moments(cells, GRID)).velocity[3], [0.6, 0, 0], atol=1e-4)


def test_weights_come_back_from_our_own_file(kinetic):
    grid = kh.Grid.from_axes(kh.axes.hermite(8, 1), kh.axes.hermite(9, 1))
    kh.save("c.nc", np.exp(-np.add.outer(grid.nodes[0] ** 2, grid.nodes[1] ** 2) / 2), grid)
    file = xr.load_dataset("c.nc")
    with pytest.raises(ValueError, match="weights of 'vx'"):
        kh.save("again.nc", file.f.reset_coords(drop=True))
    kh.save("again.nc", file.set_coords(["vx_weights", "vy_weights"]).f)
    assert kh.open("again.nc").grid == grid


def test_what_cannot_be_kept_is_named(kinetic):
    f = gas().rename("ions").assign_attrs(rotation=np.eye(3), nested={"a": 1}, ancillary_variables="sigma")
    with pytest.warns(UserWarning) as caught:
        kh.save("c.nc", f)
    assert all(word in str(caught[0].message) for word in ("ions", "rotation", "nested", "ancillary_variables"))
    assert set(xr.load_dataset("c.nc").f.attrs) == {"units", "rotation"}
    with pytest.raises(ValueError, match="needs a grid"):
        kh.save("c.nc", gas().values)


@pytest.mark.parametrize("date", ["2024-02-03T04:05:06", "1600-01-01", "2500-06-07T08:09:10.5"])
def test_dates_are_kept_in_units_that_netcdf_reads(kinetic, date):
    kh.save("c.nc", gas().values, GRID, coords={"time": np.datetime64(date)})
    with netCDF4.Dataset("c.nc") as file:
        read = netCDF4.num2date(file["time"][...], file["time"].units, file["time"].calendar)
    assert np.datetime64(read.isoformat()) == np.datetime64(date)


def test_labels_of_other_programs_arrive_or_are_noted(kinetic):
    given = gas().rename(x="species").assign_coords(species=["e", "p", "He", "O"]).to_dataset()
    given.to_netcdf("classic.nc", format="NETCDF3_64BIT")
    kinetic("compress classic.nc -o c.nc")
    assert list(xr.load_dataset("c.nc").species.values) == ["e", "p", "He", "O"]

    with h5py.File("in.h5", "w") as file:
        f = file.create_dataset("f", data=gas())
        f.attrs.update(unit=np.bytes_("µm".encode("latin-1")), rotation=np.eye(3), NAME="electrons")
        f.attrs["ancillary_variables"] = "sigma"
    said = kinetic("compress in.h5 --extent -5:5 -o c.nc")
    kept = xr.load_dataset("c.nc", engine="h5netcdf").f.attrs
    assert kept["unit"] == "µm" and "ancillary_variables" not in kept
    assert "rotation" in said and "ancillary_variables" in said

    with netCDF4.Dataset("groups.nc", "w") as file:
        grids, output = file.createGroup("Grids"), file.createGroup("Output")
        for name, values in gas().coords.items():
            file.createDimension(name, len(values))
            grids.createVariable(name, "f8", [name])[:] = values
        output.createVariable("f", "f8", gas().dims)[:] = gas()
        output.createVariable("epoch", "i8", ["x"], fill_value=-(2**63))[:3] = 757382400000000001 + np.arange(3)
        output["f"].coordinates = "epoch"
    kinetic("compress groups.nc -o c.nc")
    with netCDF4.Dataset("c.nc") as file:
        assert file["x"][:].tolist() == [0, 1, 2, 3]
        assert file["epoch"][:].tolist() == [757382400000000001, 757382400000000002, 757382400000000003, None]


def test_dask_tells_a_rewritten_file_from_the_old(saved):
    before = da.from_array(kh.open("c.nc").array)
    assert before.name == da.from_array(kh.open("c.nc").array).name
    kh.save("c.nc", 5 * gas())
    old, new = dask.compute(before.max(), da.from_array(kh.open("c.nc").array).max())
    assert new == pytest.approx(5 * old, rel=0.02)


def test_worker_processes_read_with_the_manuals_line(saved, python):
    script = """
        import os, xarray as xr
        if __name__ == "__main__":
            os.environ["HDF5_PLUGIN_PATH"] = kh.PLUGIN_PATH
            print(xr.open_dataset("c.nc", chunks={}).f.sum().compute(scheduler="processes", num_workers=1).item())
        """
    assert float(python(script)) == pytest.approx(saved.sum())


def test_the_moments_of_a_file_take_flat_memory(kinetic):
    f = np.broadcast_to(gas().values[1], (600, 12, 12, 12))
    kh.save("c.nc", f, GRID, fast=True)
    array = kh.open("c.nc").array
    tracemalloc.start()
    moments = kh.moments(array, GRID, 2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * f.size / 20 and np.allclose(moments, kh.moments(f[0], GRID, 2))


def test_signs_and_floors():
    f = gas().values[2]
    f[0, 0, 0] = -2e-8
    assert kh.expand(kh.compress(f, GRID), GRID).min() >= 0
    assert np.all(kh.expand(kh.compress(f, GRID, floor=1e-6, fast=True), GRID)[f <= 1e-6] <= 1e-6)
    f[5, 5, 5] = -0.1
    assert (
        kh.expand(kh.compress(f, GRID), GRID).min()
        < 0
        <= kh.expand(kh.compress(f, GRID, non_negative=True), GRID).min()
    )
    with pytest.warns(RuntimeWarning, match="1 cells keep negative"):
        kh.compress(-gas().values[2], GRID, non_negative=True)
    with pytest.raises(ValueError, match="relative_to"):
        kh.compress(f, GRID, relative_to="peak")


def test_a_restart_of_landau_damping_keeps_its_wave():
    cells, k, dt = 32, 0.5, 0.05
    v = np.linspace(-7, 7, 256)
    grid = kh.Grid.uniform([v.size], (-7, 7))
    waves, shifts = k * np.fft.fftfreq(cells, 1 / cells), 2 * np.pi * np.fft.fftfreq(v.size, v[1] - v[0])

    def run(f, steps):
        """Vlasov and Poisson by Fourier shifts. Returns f, and the field's amplitude at each step."""
        fields = []
        for _ in range(steps):
            f = np.fft.ifft(np.fft.fft(f, axis=0) * np.exp(-1j * dt * np.outer(waves, v)), axis=0).real
            charge = np.fft.fft(f.sum(1) * (v[1] - v[0]))
            field = np.fft.ifft(np.divide(charge, 1j * waves, where=waves != 0, out=np.zeros(cells, complex))).real
            f = np.fft.ifft(np.fft.fft(f) * np.exp(-1j * dt * np.outer(field, shifts))).real
            fields.append(field)
        return f, np.array(fields)

    density = 1 + 0.01 * np.cos(2 * np.pi * np.arange(cells) / cells)
    f, _ = run(np.outer(density, np.exp(-(v**2) / 2) / np.sqrt(2 * np.pi)), 200)
    exact = run(f, 200)[1]

    def error(**options):
        restarted = run(kh.expand(kh.compress(f, grid, **options), grid), 200)[1]
        return np.linalg.norm(restarted - exact) / np.linalg.norm(exact)

    assert error(relative_to="maxwellian") < 0.01 < error()
