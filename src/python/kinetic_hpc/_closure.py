"""The maximum-entropy closure."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._cells import Floats, as_indexed, order_of, packed, real, state_rows, with_lengths, words_of
from ._declarations import OPTIONS, RESULT, STAGES
from ._grid import Grid, lending
from ._library import result_of, whole
from ._threads import call_sized, thread_count


@dataclass(frozen=True, eq=False)
class Closed:
    """The closures of some cells. Each array starts with the cells' dimensions, so for one cell most are scalars.

    Attributes:
        status: ``"converged"`` if the moments and lambda were met as given. Otherwise ``"empty"``, ``"invalid"``,
            ``"blended"``, ``"lambda-lowered"``, ``"threshold-lowered"``, ``"inexact"`` or ``"step-limit"``.
        next_moments: The moments of the next order.
        f: The distributions, if they were asked for.
        stage: The furthest needed: ``"none"``, ``"warm-start"``, ``"newton"``, ``"rescue"``, ``"equilibrium"``.
        iterations: The steps in all stages.
        moment_error: The largest miss of a moment, over the sum of the magnitudes of its terms.
        lambda_: As used.
        threshold: As used.
        blend: The share of equilibrium in the moments that f has.
        resolution: Thermal speed over node spacing. Below 0.7, the grid is too coarse.
        containment: Thermal speeds from the mean to the grid's end. Below 3.5, the tails are cut off.
    """

    status: NDArray[np.str_]
    next_moments: Floats
    f: Floats | None
    stage: NDArray[np.str_]
    iterations: NDArray[np.int32]
    moment_error: Floats
    lambda_: Floats
    threshold: Floats
    blend: Floats
    resolution: Floats
    containment: Floats


def new_state(moments: ArrayLike) -> Floats:
    """A blank warm-start state for each cell of some moments, to pass to :func:`close` at every time step."""
    given = real(moments, "moments")
    return np.zeros((*given.shape[:-1], result_of("state_length", order_of(given))))


def close(
    moments: ArrayLike,
    grid: Grid,
    *,
    lambda_: float = 0,
    threshold: float | None = None,
    tolerance: float = 1e-10,
    max_steps: int = 500,
    state: Floats | None = None,
    distribution: bool = False,
    threads: int | None = None,
) -> Closed:
    """Finds each cell's maximum-entropy distribution and its next moments. Bad data in a cell gives it a status.

    Args:
        moments: ``[cells..., moments]``, of an order from 2 to 10.
        grid: Each axis has one node, or more than the order.
        lambda_: The sparsity penalty, in the units of f. It removes faint, fast populations.
        threshold: Nodes below this times the Maxwellian are dropped. By default 1e-7 if ``lambda_`` > 0, else none.
        tolerance: The moment error to reach, from 1e-13 to 1e-4.
        max_steps: The most steps for one cell.
        state: From :func:`new_state`. It is updated in place, and makes the next call faster.
        distribution: Whether to return f too.
        threads: By default one for each core. Results do not depend on it.

    Raises:
        ValueError: A shape is wrong, or an option is out of range.
    """
    given = packed(real(moments, "moments"))
    order = order_of(given)
    leading = given.shape[:-1]
    rows = given.reshape(-1, given.shape[-1])
    options = _options(lambda_, threshold, tolerance, max_steps)
    state_shape = (*leading, result_of("state_length", order))
    states = np.empty((len(rows), 0)) if state is None else state_rows(state, state_shape)
    results = np.empty(len(rows), RESULT)
    following = np.empty((len(rows), result_of("moment_count", order + 1) - rows.shape[1]))
    with lending(grid, "batch_create", order, min(thread_count(threads), max(1, len(rows)))) as lend:
        f = np.empty((len(rows), grid.size if distribution else 0))
        outputs = with_lengths(states, results, following, f)
        call_sized(rows.size * grid.size, "batch_solve", lend(), rows, rows.size, options, *outputs)

    def field(name: str) -> Any:
        return results[name].reshape(leading).copy()[()]

    return Closed(
        words_of(field("status")),
        following.reshape(*leading, following.shape[1]),
        as_indexed(f, leading, grid.shape) if distribution else None,
        np.take(STAGES, field("stage")),
        *map(field, ["iterations", "moment_error", "lambda", "threshold", "blend", "resolution", "containment"]),
    )


def _options(lambda_: float, threshold: float | None, tolerance: float, max_steps: int) -> NDArray[Any]:
    # C reads 0 as the default, and a negative threshold as none.
    if tolerance == 0 or max_steps == 0 or (threshold or 0) < 0:
        raise ValueError("The tolerance and max_steps must be positive, and the threshold must not be negative.")
    return np.array((lambda_, 0 if threshold is None else threshold or -1, tolerance, whole(max_steps)), OPTIONS)
