"""Writes seeded files that describe their own axes, and cases.json with the moments that NumPy gives for each."""

import json
import random

import h5py
import hdf5plugin
import netCDF4
import numpy as np

SPELLINGS = [("vx", "vy", "vz"), ("VX", "VY", "VZ"), ("v_x", "v_y", "v_z"), ("ux", "uy", "uz"), ("v1", "v2", "v3")]
POWERS = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1), (2, 0, 0), (1, 1, 0), (1, 0, 1), (0, 2, 0), (0, 1, 1), (0, 0, 2)]
FILTERS = [
    {},
    {"compression": "gzip", "shuffle": True},
    hdf5plugin.Zstd(),
    hdf5plugin.LZ4(),
    hdf5plugin.LZ4(nbytes=512),
    *[hdf5plugin.Bitshuffle(cname=name) for name in ("none", "lz4", "zstd")],
    *[
        hdf5plugin.Blosc(cname=name, shuffle=shuffle)
        for name in ("blosclz", "lz4", "lz4hc", "zlib", "zstd")
        for shuffle in (0, 1, 2)
    ],
]
picks = random.Random(19)
choice = picks.choice
numbers = np.random.default_rng(19)


def draw_axes(may_stretch):
    """The nodes of each dimension by name, in stored order; and the names of vx, vy and vz."""
    names = choice([*SPELLINGS, ("vpar", "vperp")])[: choice([1, 2, 3, 3])]
    axes = {name: np.arange(choice([1, 2, 3]), dtype="f8") for name in choice([[], ["x"], ["time", "x"]])}
    for name in names:
        line = np.linspace(-1, 1, choice(range(5, 12)))
        line = np.sinh(2 * line) if may_stretch and choice([False, True]) else line
        axes[name] = (picks.uniform(2, 5) * line + picks.uniform(-1, 1))[:: choice([1, -1])]
    return dict(picks.sample(list(axes.items()), len(axes))), names


def draw_values(axes):
    shape = [len(nodes) for nodes in axes.values()]
    return np.round(numbers.random(shape), choice([1, 9])) + 0.5


def moments(f, axes, names):
    f = np.moveaxis(f, [list(axes).index(name) for name in names], range(-len(names), 0))
    columns = []
    for powers in POWERS:
        total = f * (not any(powers[len(names) :]))
        for name, power in reversed(list(zip(names, powers))):
            total = total @ (np.abs(np.gradient(axes[name])) * axes[name] ** power)
        columns.append(np.ravel(total))
    return np.transpose(columns).ravel().tolist()


def write_netcdf(path):
    axes, names = draw_axes(may_stretch=True)
    form = choice(["NETCDF3_CLASSIC", "NETCDF3_64BIT_DATA", "NETCDF4", "NETCDF4"])
    with netCDF4.Dataset(path, "w", format=form) as file:
        for name in sorted(axes):
            file.createDimension(name, len(axes[name]))
            file.createVariable(name, "f8", (name,))[:] = axes[name]
        kind = choice(["f4", "f8", "i2"])
        f = file.createVariable("f", kind, tuple(axes), compression=choice([None, "zlib"]))
        if kind == "i2":
            f.setncatts(
                choice([{"scale_factor": 1e-4, "add_offset": 1.0}, {"scale_factor": 3e-5, "_Unsigned": "true"}])
            )
            f.set_auto_maskandscale(False)
            f[:] = ((draw_values(axes) - getattr(f, "add_offset", 0)) / f.scale_factor).astype("i4").astype("i2")
        else:
            f[:] = draw_values(axes)
    with netCDF4.Dataset(path) as file:
        return np.asarray(file["f"][:], "f8"), axes, names


def create(group, name, axes):
    values = draw_values(axes).astype(choice(["<f4", "<f8", ">f8"]))
    chunks = tuple(choice([n, n, (n + 1) // 2]) for n in values.shape)
    how = choice(FILTERS)
    if isinstance(how, hdf5plugin.Blosc):
        # Its writer fails on a chunk that it cannot shrink.
        values, chunks = np.round(values) + 0.5, values.shape
        how = how if values.size >= 100 else {}
    return group.create_dataset(name, data=values, chunks=chunks, **how)


def write_scales(path):
    axes, names = draw_axes(may_stretch=True)
    with h5py.File(path, "w", libver=choice(["earliest", "latest"])) as file:
        f = create(file, choice(["f", "ions/f"]), axes)
        for dimension, (name, nodes) in zip(f.dims, axes.items()):
            scale = file.create_dataset(choice(["", "grid/"]) + name, data=nodes)
            scale.make_scale(choice(["", name]))
            dimension.attach_scale(scale)
        return f[...].astype("f8"), axes, names


def write_openpmd(path):
    axes, names = draw_axes(may_stretch=False)
    order = choice("CF")
    listed = list(axes)[:: 1 if order == "C" else -1]
    unit = choice([1.0, 4.0])
    position = choice([0.0, 0.5])
    spacing = np.array([np.diff(axes[name])[0] if len(axes[name]) > 1 else 1 for name in listed])
    with h5py.File(path, "w") as file:
        file.attrs["openPMD"] = np.bytes_("1.1.0")
        f = create(file, "data/100/meshes/phase_space", axes)
        f.attrs["axisLabels"] = np.array(listed, "S")
        f.attrs["dataOrder"] = np.bytes_(order)
        f.attrs["gridSpacing"] = spacing / unit
        f.attrs["gridGlobalOffset"] = ([axes[name][0] for name in listed] - position * spacing) / unit
        f.attrs["position"] = [position] * len(listed)
        f.attrs["gridUnitSI"] = unit
        f.attrs["unitSI"] = choice([1.0, 1e20])
        return f[...].astype("f8") * f.attrs["unitSI"], axes, names


def main():
    cases = {}
    for number, write in enumerate([write_netcdf, write_scales, write_openpmd] * 60):
        path = f"{number}.{'nc' if write is write_netcdf else 'h5'}"
        f, axes, names = write(path)
        np.save(f"{path}.npy", f)
        cases[path] = moments(f, axes, names)
    with open("cases.json", "w") as file:
        json.dump(cases, file)


main()
