"""Sizes and speeds of kinetic_hpc beside zfp, SZ3 and SPERR, on one thread and at equal error.

Usage: build/bench peers [TOLERANCE] FILE.npy:AXES:EXTENT..., as in snapshot.npy:ccxyz:8 for nodes from -8 to 8.
Each peer gets the whole snapshot as one array, in the shape that suits it best, and the loosest setting that holds its
worst cell to the tolerance.
"""

import io
import itertools
import math
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import h5py
import hdf5plugin
import kinetic_hpc as kh
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

ROUNDS = 5
BISECTIONS = 7

# Each takes an absolute error, and at most so many dimensions. SPERR must be told that the last is the fastest.
PEERS: dict[str, tuple[Callable[[float], Any], int]] = {
    "zfp": (lambda error: hdf5plugin.Zfp(accuracy=error), 4),
    "SZ3": (lambda error: hdf5plugin.SZ3(absolute=error), 4),
    "SPERR": (lambda error: hdf5plugin.Sperr(absolute=error, swap=True), 3),
}


class Contender(NamedTuple):
    name: str
    size: int
    write: Callable[[], object]
    read: Callable[[], object]


def seconds_of(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def worst_error(f: Array, back: Array, nodes: int) -> float:
    cells, differences = f.reshape(-1, nodes), (back.reshape(f.shape) - f).reshape(-1, nodes)
    return float(np.max(np.linalg.norm(differences, axis=1) / np.maximum(np.linalg.norm(cells, axis=1), 1e-300)))


def write(f: Array, setting: Any) -> tuple[io.BytesIO, int]:
    """A file in memory, and the bytes of its one chunk."""
    memory = io.BytesIO()
    with h5py.File(memory, "w") as file:
        dataset = file.create_dataset("f", data=f, chunks=f.shape, **setting)
        file.flush()
        return memory, dataset.id.get_storage_size()


def read(memory: io.BytesIO) -> Array:
    with h5py.File(memory) as file:
        return np.asarray(file["f"][...])


def merged(shape: tuple[int, ...], most: int) -> Iterator[list[int]]:
    """Every way to merge neighbouring dimensions that leaves no more than the most, and at least three if there are."""
    for count in range(min(3, len(shape)), min(most, len(shape)) + 1):
        for cuts in itertools.combinations(range(1, len(shape)), count - 1):
            yield [math.prod(shape[first:end]) for first, end in itertools.pairwise([0, *cuts, len(shape)])]


def matched(name: str, f: Array, nodes: int, tolerance: float, size_to_beat: float) -> Contender | None:
    """The peer at the loosest setting that keeps the tolerance, or None if it is no smaller than the size to beat."""
    setting = PEERS[name][0]
    low, high = math.log(1e-4 * tolerance), math.log(10 * tolerance)
    for _ in range(BISECTIONS):
        middle = (low + high) / 2
        memory, size = write(f, setting(math.exp(middle)))
        if worst_error(f, read(memory), nodes) <= tolerance:
            low = middle
        elif size < size_to_beat:
            high = middle
        else:
            return None  # A tighter setting is larger still.
    loosest = setting(math.exp(low))
    memory, size = write(f, loosest)
    return Contender(name, size, lambda: write(f, loosest), lambda: read(memory)) if size < size_to_beat else None


def peer(name: str, f: Array, nodes: int, tolerance: float) -> Contender:
    scaled = f / np.abs(f).max()
    found: list[Contender] = []
    for shape in merged(f.shape, PEERS[name][1]):
        if smaller := matched(name, scaled.reshape(shape), nodes, tolerance, found[-1].size if found else math.inf):
            found.append(smaller)
    return found[-1]


def ours(f: Array, grid: kh.Grid, tolerance: float, fast: bool) -> Contender:
    def compress() -> bytes:
        return kh.compress(f, grid, tolerance, fast=fast, threads=1)

    data = compress()
    return Contender("Ours, fast" if fast else "Ours", len(data), compress, lambda: kh.expand(data, grid, threads=1))


def main(arguments: list[str]) -> None:
    tolerance = 1e-2 if ":" in arguments[0] else float(arguments.pop(0))
    print("| Snapshot | Compressor | kB | Writes, MB/s | Reads, MB/s |\n|---|---|---|---|---|")
    for path, axes, extent in (argument.rsplit(":", 2) for argument in arguments):
        f = np.load(path).astype(float)
        grid = kh.Grid.uniform(f.shape[axes.count("c") :], (-float(extent), float(extent)))
        field = [ours(f, grid, tolerance, fast) for fast in (False, True)]
        field += [peer(name, f, grid.size, tolerance) for name in PEERS]

        # They take turns, so that a busy machine slows all alike, and each counts its best time.
        rounds = [[(seconds_of(each.write), seconds_of(each.read)) for each in field] for _ in range(ROUNDS)]
        for each, best in zip(field, np.min(rounds, axis=0)):
            speeds = " | ".join(f"{1e-6 * f.nbytes / seconds:.0f}" for seconds in best)
            print(f"| {path.split('/')[-1]} | {each.name} | {each.size / 1000:.1f} | {speeds} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
