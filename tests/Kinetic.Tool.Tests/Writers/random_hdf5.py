"""Writes seeded HDF5 and netCDF files, each beside a .npy of what its own library reads from it. Missing data is 3."""

import random

import h5py
import netCDF4
import numpy as np

TYPES = ["f2", "f4", "f8", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8"]
choice = random.Random(12).choice
numbers = np.random.default_rng(12)


def values(shape, dtype):
    low = 0 if dtype.kind == "u" else -100
    return (numbers.uniform(low, 100, shape) * (numbers.random(shape) < choice([0.2, 1]))).astype(dtype)


def chunked(shape, dtype):
    filters = {"compression": choice([None, "gzip", "lzf"]), "shuffle": choice([False, True])}
    if dtype.itemsize > 2 and choice([False, False, True]):
        filters["scaleoffset"] = 0 if dtype.kind in "iu" else 3
    else:
        filters["fletcher32"] = choice([False, True])
    return {
        "chunks": tuple(choice([1, n, choice(range(1, n + 1))]) for n in shape),
        "maxshape": choice([None, tuple(choice([n, n, n + choice([1, 7]), None]) for n in shape)]),
        "fillvalue": choice([None, 3]),
        **choice([{}, filters, filters]),
    }


def write_dataset(name):
    shape = tuple(choice(range(1, 9)) for _ in range(choice([1, 2, 3, 4, 4, 5])))
    dtype = np.dtype(choice("<>") + choice(TYPES))
    how = choice([{}, *[chunked(shape, dtype)] * 5])
    order = choice([False, True])
    with h5py.File(name, "w", libver=choice(["earliest", "latest"]), track_order=order) as file:
        for i in range(choice([0, 0, 40])):
            file.create_group(f"group{i}")
        data = file.create_dataset("f", shape, dtype, **how)
        written = shape[0] if not how else choice([shape[0], shape[0], shape[0] // 2])
        data[:written] = values((written, *shape[1:]), dtype)
        if how and choice([False, False, True]):
            axis = choice(range(len(shape)))
            data.resize(max(1, shape[axis] - 2), axis=axis)


def write_many_chunks(name, libver, maxshape, length):
    with h5py.File(name, "w", libver=libver) as file:
        data = file.create_dataset("f", (length, 10, 10), "f4", chunks=(1, 1, 1), maxshape=maxshape)
        data[:30] = values((30, 10, 10), data.dtype)
        data[-25:] = values((25, 10, 10), data.dtype)


def write_low_level(name, configure):
    settings = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    configure(settings)
    with h5py.File(name, "w", libver="latest") as file:
        h5py.h5d.create(file.id, b"f", h5py.h5t.IEEE_F32BE, h5py.h5s.create_simple((3, 4, 5)), settings)
        file["f"][...] = values((3, 4, 5), np.dtype("f4"))


def allocate_early(settings):
    settings.set_chunk((2, 3, 2))
    settings.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)


def write_virtual(name):
    shape = (6, 5, 4, 7)
    layout = h5py.VirtualLayout(shape, "f8")
    step = choice([1, 2, 3])
    for part in range(step - choice([0, step > 1])):
        with h5py.File(f"{name}.{part}", "w") as file:
            file.create_dataset("g/v", data=values((2, 12, 5, 4, 9), np.dtype("f4")), chunks=choice([None, True]))
        source = h5py.VirtualSource(f"{name}.{part}", "g/v", shape=(2, 12, 5, 4, 9))
        layout[part::step] = source[1, : 12 // step : 2, :, :, 1:8]
    with h5py.File(name, "w", libver=choice(["earliest", "latest"])) as file:
        file.create_virtual_dataset("f", layout, fillvalue=3)


def write_reshaped(name):
    with h5py.File(name, "w") as file:
        file["flat"] = values((3, 2, 130), np.dtype("i2"))
        layout = h5py.VirtualLayout((3, 4, 5, 6), "f8")
        layout[:] = h5py.VirtualSource(file["flat"])[:, :, 4:124:2]
        file.create_virtual_dataset("f", layout)


def write_growing(name):
    layout = h5py.VirtualLayout((2, 3, 4, 5), "f8", maxshape=(None, 3, 4, 5))
    with h5py.File(name, "w", libver="latest") as file:
        for part in range(2):
            file.create_dataset(f"part{part}", (1, 3, 4, 5), "f8", maxshape=(None, 3, 4, 5))
            layout[part : h5py.h5s.UNLIMITED : 2] = h5py.VirtualSource(file[f"part{part}"])[: h5py.h5s.UNLIMITED]
        file.create_virtual_dataset("f", layout)
    with h5py.File(name, "r+") as file:
        for part in range(2):
            file[f"part{part}"].resize(4 - 2 * part, axis=0)
            file[f"part{part}"][:] = values(file[f"part{part}"].shape, np.dtype("f8"))


def write_netcdf(name):
    form = choice(["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA", "NETCDF4", "NETCDF4_CLASSIC"])
    shape = tuple(choice(range(2, 8)) for _ in range(4))
    with netCDF4.Dataset(name, "w", format=form) as file:
        for dimension, length in zip("txyz", (choice([None, shape[0]]), *shape[1:])):
            file.createDimension(dimension, length)
        if choice([False, True]):
            file.createVariable("t", "i2", ("t",))[:] = np.arange(shape[0])
        kind = choice(["i1", "i2", "i4", "f4", "f8"])
        fill = choice([None, -120]) if kind != "i1" else -120
        data = file.createVariable("f", kind, tuple("txyz"), fill_value=fill, zlib=choice([False, True]))
        data.setncatts({f"note{i}": "text" * i for i in range(choice([0, 30, 300]))})
        data.setncatts(choice([{}, {"scale_factor": 0.25}, {"scale_factor": 0.5, "add_offset": 2.0}]))
        data[:] = np.ma.masked_less(numbers.uniform(-9, 20, shape), -7)
    with netCDF4.Dataset(name) as file:
        data = file["f"]
        data.set_auto_scale(False)  # It would scale float32 in single precision.
        unpacked = data[:].astype("f8") * getattr(data, "scale_factor", 1) + getattr(data, "add_offset", 0)
        np.save(f"{name}.npy", unpacked.filled(3))


def main():
    names = (f"{number}.h5" for number in range(1000))
    jobs = [(write_dataset,)] * 400 + [(write_virtual,)] * 20 + [(write_reshaped,), (write_growing,)]
    jobs += [(write_many_chunks, "earliest", None, 60), (write_many_chunks, "latest", (70, 12, 10), 60)]
    jobs += [(write_many_chunks, "latest", (None, None, 10), 60), (write_many_chunks, "latest", (None, 10, 10), 1500)]
    jobs += [(write_low_level, allocate_early), (write_low_level, lambda s: s.set_layout(h5py.h5d.COMPACT))]
    jobs += [(write_low_level, lambda s: [s.set_external(b"a.raw", 8, 100), s.set_external(b"b.raw", 0, 140)])]
    for (write, *arguments), name in zip(jobs, names):
        write(name, *arguments)
        with h5py.File(name) as file:
            np.save(f"{name}.npy", file["f"][...].astype("f8"))
    for number in range(80):
        write_netcdf(f"{number}.nc")


main()
