"""Collisions, for whole arrays of cells."""

from typing import Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._cells import UNPHYSICAL, Cells, Floats, as_indexed, each, in_runs, moment_rows, order_of, real, warn_of, words_of
from ._declarations import MODELS, STEPS
from ._grid import Grid
from ._library import choice
from ._pieces import Pieces, count_of, grid_of, lent_by
from ._threads import call_sized, thread_count

# Below this many values, waking other threads costs more than it saves.
_FEWEST_TO_SHARE = 20_000


@overload
def relax(
    moments: ArrayLike,
    grid: Grid | Pieces,
    time: ArrayLike,
    model: str = ...,
    prandtl: float = ...,
    *,
    step: str = ...,
    distribution: bool = ...,
    threads: int | None = ...,
    status: Literal[False] = ...,
) -> Floats:
    ...


@overload
def relax(
    moments: ArrayLike,
    grid: Grid | Pieces,
    time: ArrayLike,
    model: str = ...,
    prandtl: float = ...,
    *,
    step: str = ...,
    distribution: bool = ...,
    threads: int | None = ...,
    status: Literal[True],
) -> tuple[Floats, NDArray[np.str_]]:
    ...


def relax(
    moments: ArrayLike,
    grid: Grid | Pieces,
    time: ArrayLike,
    model: str = "bgk",
    prandtl: float = 2 / 3,
    *,
    step: str = "exact",
    distribution: bool = False,
    threads: int | None = None,
    status: bool = False,
) -> Floats | tuple[Floats, NDArray[np.str_]]:
    """The cells after collisions have acted on them. It is right for any time, and conserves in every cell.

    A cell that is not physical, or whose Maxwellian the grid cannot hold, is left as it is, with a RuntimeWarning.

    Args:
        moments: ``[cells..., moments]``. They are not changed.
        grid: The grid, or its pieces.
        time: dt·p/μ: one for all, or one for each cell.
        model: ``"bgk"``, ``"es-bgk"``, ``"shakhov"``, or ``"capped-shakhov"`` for a strong shock on pieces. Pieces
            cannot take ES-BGK.
        prandtl: The Prandtl number, which BGK ignores.
        step: ``"exact"``, or ``"implicit"`` for the stage of an IMEX scheme.
        distribution: Whether the cells are f at the nodes, ``[cells..., ix, iy, iz]``, in place of moments.
        threads: By default one for each core. Results do not depend on it.
        status: Whether to return each cell's status too, in place of any warning.

    Raises:
        ValueError: A shape is wrong, or the time for all is negative.
    """
    whole = grid_of(grid)
    if distribution:
        cells = Cells(moments, whole.shape)
        leading, order = cells.shape, 3
        values = np.empty((cells.count, whole.size))
        as_indexed(values, leading, whole.shape)[...] = cells.array
    else:
        leading, given = moment_rows(moments, count_of(grid))
        values, order = given.copy(), order_of(given, count_of(grid))
    times = times_of(time, leading)
    statuses = np.empty(len(values), np.intc)
    team = team_for(values, threads)
    with lent_by(grid, "collision_batch_create", order, choice(model, MODELS, "model"), prandtl, team) as lend:
        arguments = (values, values.size, distribution, times, times.size, choice(step, STEPS, "step"))
        call_sized(values.size, "collisions_relax", lend(), *arguments, statuses, statuses.size)
    result = as_indexed(values, leading, whole.shape) if distribution else values.reshape(*leading, values.shape[1])
    if status:
        return result, words_of(statuses.reshape(leading))
    warn_of(
        statuses,
        leading,
        invalid=f"{UNPHYSICAL}, so it is left as it is",
        blended="the grid cannot hold its target, so it has not relaxed as the model would",
    )
    return result


def collision_target(
    moments: ArrayLike, grid: Grid | Pieces, model: str = "bgk", prandtl: float = 2 / 3, *, distribution: bool = False
) -> Floats:
    """What collisions relax each cell toward at this instant. For a time step, use :func:`relax`.

    It has the cell's own density, momentum and energy. If the grid cannot hold a target, it is the nearest that it can,
    and that of a cell that is not physical is 0. Both give a RuntimeWarning.

    Args:
        moments: ``[cells..., moments]``.
        grid: The grid, or its pieces.
        model: As for :func:`relax`.
        prandtl: The Prandtl number, which BGK ignores.
        distribution: Whether to return ``[cells..., ix, iy, iz]`` in place of moments.
    """
    whole = grid_of(grid)
    leading, given = moment_rows(moments, count_of(grid))
    order = order_of(given, count_of(grid))
    with lent_by(grid, "collisions_create", order, choice(model, MODELS, "model"), prandtl) as lend:
        handle = lend()
        found = np.empty((len(given), whole.size if distribution else given.shape[1]))

        def arguments(part: slice) -> tuple[Any, ...]:
            if distribution:
                return "collisions_distributions", handle, given[part], given[part].size, found[part], found[part].size
            return "collisions_moments", handle, given[part], found[part], found[part].size

        statuses = in_runs(len(given), arguments)
    warn_of(
        statuses,
        leading,
        invalid=f"{UNPHYSICAL}, so its target is 0",
        blended="the grid cannot hold its target, so the nearest is given",
    )
    return as_indexed(found, leading, whole.shape) if distribution else found.reshape(*leading, given.shape[1])


def team_for(values: Floats, threads: int | None) -> int:
    return min(thread_count(threads), 1 + values.size // _FEWEST_TO_SHARE)


def times_of(time: ArrayLike, leading: tuple[int, ...]) -> Floats:
    given = real(time, "time")
    if given.ndim == 0 and not given >= 0:
        raise ValueError(f"The time is {given}, but it must be at least 0.")

    # A column, such as the densities m[:, :1] give, has one for each cell too.
    column = given if given.shape == (*leading, 1) else given[..., None]
    try:
        return each(column, "time", leading, (1,))
    except ValueError:
        raise ValueError(f"The time has the shape {given.shape}, but the cells have {leading}.") from None
