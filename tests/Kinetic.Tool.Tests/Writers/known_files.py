"""Writes ordinary files that are easy to misread. Each has a Maxwellian of density 1 that drifts at (1, -0.5, 0)."""

import struct
from contextlib import contextmanager

import h5py
import hdf5plugin
import netCDF4
import numpy as np

AXES = ("vx", "vy", "vz")
V = np.linspace(-6, 6, 16)


def bell(v, centre):
    return np.exp(-0.5 * (v - centre) ** 2) / np.sqrt(2 * np.pi)


GAS = np.einsum("i,j,k", bell(V, 1), bell(V, -0.5), bell(V, 0))


@contextmanager
def netcdf(path, dimensions=AXES, nodes=V, form="NETCDF4"):
    with netCDF4.Dataset(path, "w", format=form) as file:
        for name in dimensions:
            file.createDimension(name, V.size)
            if nodes is not None:
                put(file, name, nodes, [name])
        yield file


def put(group, name, values, dimensions=AXES, fill=None, **attributes):
    variable = group.createVariable(name, values.dtype, dimensions, fill_value=fill)
    variable.set_auto_maskandscale(False)
    variable.setncatts(attributes)
    variable[: len(values)] = values


def write_marks():
    """One value of each is missing, at [3, 3, 3]."""
    marks = {
        "cdf": (-1e31, {"fill": np.nan, "FILLVAL": np.float32(-1e31)}),
        "default": (netCDF4.default_fillvals["f4"], {"fill": np.nan}),
        "missing": (-999, {"fill": np.nan, "missing_value": np.float32(-999)}),
        "text": (-999, {"missing_value": "-999"}),
        "range": (-999, {"valid_range": np.float32([0, 1])}),
        "text-range": (-999, {"valid_range": "0., 1.f"}),
        "components": (-999, {"VALIDMIN": np.zeros(16, "f4"), "VALIDMAX": np.ones(16, "f4")}),
    }
    for name, (mark, attributes) in marks.items():
        holed = GAS.astype("f4")
        holed[3, 3, 3] = mark
        with netcdf(f"mark-{name}.nc") as file:
            put(file, "f", holed, **attributes)


def write_packed():
    counts = np.round(GAS / 1e-6).astype("u2")
    with netcdf("unsigned.nc") as file:
        put(file, "f", counts.view("i2"), fill=-1, _Unsigned="true", scale_factor=1e-6)
    with netcdf("text-scale.nc") as file:
        put(file, "f", counts, scale_factor="1e-6")
    with netcdf("unwritten.nc", form="NETCDF3_CLASSIC") as file:
        file.createDimension("cell", 2)
        put(file, "f", counts.view("i2")[None], ("cell", *AXES), _Unsigned="true", scale_factor=1e-6)
    for name, attributes in {"word": {"scale_factor": "see notes"}, "uneven": {"VALIDMAX": 1 + V**2}}.items():
        with netcdf(f"attribute-{name}.nc") as file:
            put(file, "f", GAS, **attributes)


def write_names():
    with netcdf("zyx.nc") as file:
        put(file, "f", GAS.T, AXES[::-1])
    with netcdf("descending.nc", nodes=V[::-1]) as file:
        put(file, "f", np.flip(GAS))
    for name, dimensions in {"vpa": ("z", "mu", "vpa"), "vr": ("vzeta", "vr", "vz")}.items():
        with netcdf(f"{name}.nc", dimensions) as file:
            put(file, "f", GAS, dimensions)
    with netcdf("auxiliary.nc", "ijk", None) as file:
        for name, dimension in zip(AXES, "kji"):
            put(file, name, V, [dimension])
        put(file, "f", GAS.T, list("ijk"), coordinates="vz vy vx")
    counted = [f"n{name}" for name in AXES]
    for form in ("NETCDF4", "NETCDF3_CLASSIC"):
        with netcdf(f"counted-{form[6]}.nc", counted, None, form) as file:
            for name, dimension in zip(AXES, counted):
                put(file, name, V, [dimension])
            put(file, "f", GAS, counted)
    with netcdf("bare.nc", ["nv"], None) as file:
        put(file, "f", bell(V, 1), ["nv"])
    with netcdf("same-name.nc", "abf", None) as file:
        put(file, "f", GAS, list("abf"))


def write_groups():
    for name, outer in {"shadowed": 40 * V, "only": None}.items():
        with netcdf(f"group-{name}.nc", nodes=outer) as file:
            ions = file.createGroup("ions")
            for axis in AXES:
                put(ions, axis, V, [axis])
            put(ions, "f", GAS)

    # With f = 1, the density is the width of all the bins: 10.
    edges = np.array([-6.0, -3, -1, 0, 0.5, 4])
    for name, reference in {"absolute": "/ends", "relative": "../ends", "ancestor": "ends", "lost": "gone"}.items():
        with netCDF4.Dataset(f"bounds-{name}.nc", "w") as file:
            ions = file.createGroup("ions")
            for group, dimension, length in [(file, "two", 2), (file, "vx", 5), (ions, "vx", 5)]:
                group.createDimension(dimension, length)
            put(file, "ends", np.stack([edges[:-1], edges[1:]], 1), ["vx", "two"])
            put(ions, "vx", edges[:-1] + np.diff(edges) / 2, ["vx"], bounds=reference)
            put(ions, "f", np.ones(5), ["vx"])


def write_hdf5():
    with h5py.File("two-scales.h5", "w") as file:
        f = file.create_dataset("f", data=GAS)
        for place, axis in enumerate(AXES):
            f.dims[place].label = axis
            for path, values in {f"index{place}": np.arange(V.size), axis: V}.items():
                file.create_dataset(path, data=values).make_scale(path)
                f.dims[place].attach_scale(file[path])
    with h5py.File("long-double.h5", "w") as file:
        mesh = file.create_dataset("data/0/meshes/f", data=GAS / 1e20)
        mesh.attrs.update(axisLabels=np.bytes_(AXES), gridSpacing=np.longdouble([0.8] * 3), gridGlobalOffset=[-6.0] * 3)
        mesh.attrs["unitSI"] = np.longdouble(1e20)
    with h5py.File("complex.h5", "w") as file:
        file.update(f=GAS + 0j, jacobian=np.ones_like(GAS))
    with h5py.File("unwritten.h5", "w") as file:
        file.create_dataset("f", (2, *GAS.shape), "f8", chunks=(1, *GAS.shape), fillvalue=-999)[0] = GAS
    for name in ("Zstd", "LZ4", "Blosc", "Bitshuffle"):
        with h5py.File(f"{name.lower()}.h5", "w") as file:
            file.create_dataset("f", data=GAS, **getattr(hdf5plugin, name)())


def write_virtual():
    shape, limits = (2, *GAS.shape), (None, *GAS.shape)
    with h5py.File("source.h5", "w") as file:
        file.create_dataset("g", data=[GAS, GAS], maxshape=limits)
    twice = h5py.VirtualLayout(shape, "f8")
    for cell in range(2):
        twice[cell] = h5py.VirtualSource("source.h5", "g", shape)[cell]
    with h5py.File("virtual-twice.h5", "w", libver="latest") as file:
        file.create_virtual_dataset("f", twice)

    # This one is made empty, and has as many cells as its source has now.
    space = h5py.h5s.create_simple((0, *GAS.shape), (h5py.h5s.UNLIMITED, *GAS.shape))
    cells = space.copy()
    cells.select_hyperslab((0,) * 4, (h5py.h5s.UNLIMITED, 1, 1, 1), block=(1, *GAS.shape))
    mapping = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    mapping.set_virtual(cells, b"source.h5", b"g", cells)
    with h5py.File("virtual-growing.h5", "w", libver="latest") as file:
        h5py.h5d.create(file.id, b"f", h5py.h5t.IEEE_F64LE, space, mapping)


def write_subrecords():
    """A negative marker says that a Fortran record goes on, or has come from before."""
    first, second = GAS.tobytes()[:12344], GAS.tobytes()[12344:]
    parts = [(-len(first), first, len(first)), (len(second), second, -len(second))]
    with open("subrecords.dat", "wb") as file:
        file.writelines(struct.pack(f"<i{len(body)}si", head, body, tail) for head, body, tail in parts)


for write in (write_marks, write_packed, write_names, write_groups, write_hdf5, write_virtual, write_subrecords):
    write()
