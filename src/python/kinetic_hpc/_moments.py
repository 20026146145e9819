"""Moments of distributions."""

import numpy as np
from numpy.typing import ArrayLike

from ._cells import Cells, Floats, naming
from ._grid import Grid
from ._library import call, result_of
from ._pieces import Pieces, count_of, grid_of, lent_by
from ._threads import Worker, share_out


def moment_index(a: int, b: int, c: int) -> int:
    """The place of the moment of vx^a vy^b vz^c in a vector of moments."""
    return result_of("moment_index", a, b, c)


def moments(f: ArrayLike, grid: Grid | Pieces, order: int = 4, *, threads: int | None = None) -> Floats:
    """Sums the moments of each cell up to a total order.

    Args:
        f: ``[cells..., ix, iy, iz]``.
        grid: The grid of the last dimensions, or its pieces.
        order: From 0 to 11.
        threads: By default one for each core.

    Returns:
        ``[cells..., moments]``.

    Raises:
        ValueError: A shape is wrong, or a value is not finite.
    """
    with lent_by(grid, "calculator_create", order) as lend:
        cells = Cells(f, grid_of(grid).shape)
        count = count_of(grid) * result_of("moment_count", order)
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
