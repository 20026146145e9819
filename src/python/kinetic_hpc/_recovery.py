"""Low-rank distributions from moments."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._cells import Floats, as_indexed, moment_rows, order_of
from ._declarations import RECOVERED, STOPS
from ._grid import Grid, lending
from ._library import Handle, call, whole
from ._threads import Worker, share_out


class Recovered(NamedTuple):
    """The outcome of :func:`recover`, for each cell.

    Attributes:
        f: ``[cells..., ix, iy, iz]``, which is never negative.
        status: "converged" just if the moments are met to 1e-10; "stalled" if the grid or the rank cannot hold them; or
            "invalid".
        moment_error: The largest miss of a moment, over the sum of the magnitudes of its terms.
        numbers: How many make f: the core, the factors and the polynomial.
    """

    f: Floats
    status: NDArray[np.str_]
    moment_error: Floats
    numbers: NDArray[np.intc]


def recover(
    moments: ArrayLike, grid: Grid, rank: int | Sequence[int], *, steps: int = 25, threads: int | None = None
) -> Recovered:
    """Finds a low-rank distribution that has these moments: a clipped Tucker tensor, times exp of a polynomial.

    Args:
        moments: ``[cells..., moments]``, of an order from 2 to 10.
        grid: The grid.
        rank: The most along every axis, or along each of vx, vy and vz.
        steps: The most rounds of cutting to the rank and restoring the moments.
        threads: By default one for each core.
    """
    leading, rows = moment_rows(moments)
    ranks = np.array([whole(each) for each in np.broadcast_to(rank, 3).tolist()], np.intc)
    if whole(steps) < 1:
        raise ValueError(f"steps is {steps}, but it must be at least 1.")
    results = np.empty(len(rows), RECOVERED)
    solvers: list[Handle] = []
    with lending(grid, "recovery_create", order_of(rows), steps) as lend:
        f = np.empty((len(rows), grid.size))

        def new_worker() -> Worker:
            solver = lend()
            solvers.append(solver)

            def work(run: range) -> None:
                for cell in run:
                    call("recovery_solve", solver, rows[cell], rows.shape[1], ranks, f[cell], grid.size, results[cell:])

            return work

        share_out(len(rows), threads, new_worker, solvers)
    results = results.reshape(leading)
    status = np.array(STOPS)[results["stop"]]
    return Recovered(as_indexed(f, leading, grid.shape), status, results["moment_error"], results["numbers"])
