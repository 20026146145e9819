"""Arrays of cells, and the threads that share them out."""

import operator
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from queue import SimpleQueue
from threading import Event
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Worker = Callable[[range], None]

# Few enough that Ctrl-C is soon obeyed, and that no thread is left with much at the end.
_MOST_CELLS_AT_ONCE = 64


def real(values: ArrayLike, name: str) -> NDArray[Any]:
    """An array of real numbers, with no copy if it is one already."""
    if isinstance(values, np.ma.MaskedArray) and np.any(values.mask):
        raise ValueError(f"{name} has masked values. Say what to put there with its filled() method.")
    array = np.asarray(values)
    if array.dtype.kind not in "fiub":
        raise TypeError(f"{name} must be real numbers, but its type is {array.dtype}.")
    return array


def packed(values: NDArray[Any]) -> Floats:
    """The values as C takes them: aligned doubles, with the last dimension fastest."""
    return np.require(values, np.float64, ["C", "A"])


class Cells:
    """The cells of an array whose last dimensions are a grid's."""

    def __init__(self, f: ArrayLike, nodes: tuple[int, ...]) -> None:
        self._array = real(f, "f")
        first = self._array.ndim - len(nodes)
        if first < 0 or self._array.shape[first:] != nodes:
            raise ValueError(
                f"f has the shape {self._array.shape}, but its last dimensions must be the grid's {nodes}."
            )
        self.shape = self._array.shape[:first]
        self.count = int(np.prod(self.shape))

    def __getitem__(self, cell: int) -> Floats:
        """One cell, x-fastest."""
        return packed(self._array[np.unravel_index(cell, self.shape)].T)


def as_indexed(cells: Floats, leading: tuple[int, ...], nodes: tuple[int, ...]) -> Floats:
    """A view ``[cells..., ix, iy, iz]`` of cells that are each x-fastest."""
    axes = range(len(leading) + len(nodes))
    return cells.reshape(*leading, *reversed(nodes)).transpose(*axes[: len(leading)], *reversed(axes[len(leading) :]))


def share_out(count: int, threads: int | None, new_worker: Callable[[], Worker]) -> None:
    """Makes a worker for each thread, and gives them runs of cells until all are done or one fails."""
    asked = len(os.sched_getaffinity(0)) if threads is None else operator.index(threads)
    if asked < 1:
        raise ValueError(f"threads is {asked}, but it must be at least 1.")
    workers = [new_worker() for _ in range(max(1, min(asked, count)))]
    runs: SimpleQueue[range] = SimpleQueue()
    done = 0
    while done < count:
        length = max(1, min(_MOST_CELLS_AT_ONCE, (count - done) // (2 * len(workers))))
        runs.put(range(done, done + length))
        done += length
    for _ in workers:
        runs.put(range(0))
    stop = Event()

    def work(worker: Worker) -> None:
        try:
            while not stop.is_set() and (run := runs.get()):
                worker(run)
        except BaseException:
            stop.set()
            raise

    with ThreadPoolExecutor(len(workers)) as pool:
        others = [pool.submit(work, worker) for worker in workers[1:]]
        work(workers[0])
    for other in others:
        other.result()
