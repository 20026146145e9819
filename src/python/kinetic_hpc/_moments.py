"""Moments of distributions."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ._array import Array
from ._cells import Cells, Floats, naming
from ._grid import Grid
from ._library import Handle, call, result_of
from ._pieces import Pieces, count_of, grid_of, lent_by
from ._threads import Worker, share_out


def moment_index(a: int, b: int, c: int) -> int:
    """The place of the moment of vx^a vy^b vz^c in a vector of moments."""
    return result_of("moment_index", a, b, c)


def moments(f: ArrayLike, grid: Grid | Pieces, order: int = 4, *, threads: int | None = None) -> Floats:
    """Sums the moments of each cell up to a total order.

    Args:
        f: ``[cells..., ix, iy, iz]``, or a file's :class:`Array`, which is read a tile at a time.
        grid: The grid of the last dimensions, or its pieces.
        order: From 0 to 11.
        threads: By default one for each core.

    Returns:
        ``[cells..., moments]``.

    Raises:
        ValueError: A shape is wrong, or a value is not finite.
    """
    with lent_by(grid, "calculator_create", order) as lend:
        count = count_of(grid) * result_of("moment_count", order)
        if isinstance(f, Array):
            return _of_file(f, grid_of(grid), lend(), count)
        cells = Cells(f, grid_of(grid).shape)
        result = np.empty((cells.count, count))

        def new_worker() -> Worker:
            calculator = lend()

            def work(run: range) -> None:
                for cell in run:
                    with naming(cell, cells.shape):
                        call("calculator_moments", calculator, cells[cell], grid_of(grid).size, result[cell], count)

            return work

        share_out(cells.count, threads, new_worker)
    return result.reshape(*cells.shape, count)


def _of_file(array: Array, grid: Grid, calculator: Handle, count: int) -> Floats:
    leading = [length for letter, length in zip(array.axes, array.shape) if letter == "c"]
    nodes = [length for letter, length in sorted(zip(array.axes, array.shape)) if letter != "c"]
    if [n for n in nodes if n > 1] != [n for n in grid.shape if n > 1]:
        raise ValueError(f"The file has {tuple(nodes)} nodes, but the grid has {grid.shape}.")
    result = np.empty((math.prod(leading), count))
    for cell, f in array._read(np.arange(len(result), dtype=np.int64)):
        call("calculator_moments", calculator, f, f.size, result[cell], count)
    return result.reshape(*leading, count)
