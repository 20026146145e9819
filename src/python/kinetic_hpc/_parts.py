"""The other parts of a flow solver, each for whole arrays of cells."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._cells import Floats, Statuses, each, gas_rows, in_runs, moment_rows, real, refuse, runs
from ._declarations import QUANTITIES, STATUSES
from ._grid import Grid
from ._library import call, result_of
from ._pieces import Pieces, count_of, lent_by, owner_of

_INVALID = STATUSES.index("invalid")
_BLENDED = STATUSES.index("blended")


@dataclass(frozen=True, eq=False)
class Quantities:
    """The gas in some cells. Each array starts with the cells' dimensions.

    Attributes:
        density: The moment of order 0.
        velocity: ``[cells..., 3]``.
        temperature: kT/m.
        pressure: Density times temperature.
        stress: ``[cells..., 3, 3]``: the pressure tensor less the pressure.
        heat_flux: ``[cells..., 3]``, which is 0 at order 2.
    """

    density: Floats
    velocity: Floats
    temperature: Floats
    pressure: Floats
    stress: Floats
    heat_flux: Floats


def maxwellian_moments(
    grid: Grid | Pieces, density: ArrayLike, velocity: ArrayLike, temperature: ArrayLike, order: int = 4
) -> Floats:
    """The moments ``[cells..., moments]`` of Maxwellians that have exactly this gas on the grid.

    The velocity is ``[cells..., 3]``. The three are broadcast against each other.

    Raises:
        ValueError: A gas is not physical, or the grid cannot hold it.
    """
    leading, gases = gas_rows(density, velocity, temperature)
    with lent_by(grid, "maxwellian_create", order) as lend:
        handle = lend()
        found = np.empty((len(gases), count_of(grid) * result_of("moment_count", order)))
        statuses = in_runs(
            len(gases), lambda part: ("maxwellian_moments", handle, gases[part], found[part], found[part].size)
        )
    _refuse_unheld(statuses, leading)
    return found.reshape(*leading, found.shape[1])


def maxwellian_fluxes(
    grid: Grid | Pieces,
    density: ArrayLike,
    velocity: ArrayLike,
    temperature: ArrayLike,
    order: int = 4,
    axis: int = 0,
    *,
    normal: ArrayLike | None = None,
) -> tuple[Floats, Floats]:
    """The positive and the negative half-range fluxes of the gases of :func:`maxwellian_moments`.

    They are along an axis, or along a unit normal ``[cells..., 3]`` that is broadcast against the gases.
    """
    if normal is not None and axis != 0:
        raise ValueError("Give an axis or a normal, not both.")
    spread = np.ones(() if normal is None else np.shape(normal)[:-1])
    leading, gases = gas_rows(spread * real(density, "density"), velocity, temperature)
    normals = None if normal is None else each(normal, "normal", leading, (3,))
    with lent_by(grid, "maxwellian_create", order) as lend:
        handle = lend()
        up, down = np.empty((2, len(gases), count_of(grid) * result_of("moment_count", order)))

        def arguments(part: slice) -> tuple[Any, ...]:
            halves = up[part], down[part], up[part].size
            if normals is None:
                return "maxwellian_fluxes", handle, gases[part], axis, *halves
            return "maxwellian_fluxes_along", handle, gases[part], normals[part], normals[part].size, *halves

        statuses = in_runs(len(gases), arguments)
    _refuse_unheld(statuses, leading)
    return up.reshape(*leading, up.shape[1]), down.reshape(*leading, up.shape[1])


def transform(
    moments: ArrayLike, matrix: ArrayLike, shift: ArrayLike = (0, 0, 0), *, pieces: Pieces | None = None
) -> Floats:
    """The moments after v → matrix·v + shift. There may be one 3 × 3 matrix and one shift, or one for each cell.

    For the moments of pieces, it must take every piece to a piece: it may map the axes that are not cut in any way, and
    mirror one that is cut symmetrically.
    """
    leading, given = moment_rows(moments, pieces.count if pieces else 1)
    matrices = each(matrix, "matrix", leading, (3, 3))
    shifts = each(shift, "shift", leading, (3,))
    moved = np.empty_like(given)
    for part in runs(len(given)):
        maps = (matrices[part], matrices[part].size, shifts[part], shifts[part].size)
        arguments = (given[part], moved[part], given[part].size, *maps, len(given[part]))
        if pieces:
            call("pieces_transform", owner_of(pieces), *arguments)
        else:
            call("transform", *arguments)
    return moved.reshape(*leading, given.shape[1])


def quantities(moments: ArrayLike, dimensions: int | None = None, *, pieces: Pieces | None = None) -> Quantities:
    """The physical quantities of ``[cells..., moments]``. For the moments of pieces, give those.

    The first so many axes of velocity share the heat. By default those do along which the gas has any spread.
    """
    leading, given = moment_rows(pieces.sum(moments) if pieces else moments)
    found = np.empty((*leading, len(QUANTITIES.descr)))
    call("quantities_of", given, given.size, dimensions or 0, found, len(given))
    stress = found[..., [[6, 7, 8], [7, 9, 10], [8, 10, 11]]]
    return Quantities(found[..., 0][()], found[..., 1:4], found[..., 4][()], found[..., 5][()], stress, found[..., 12:])


def _refuse_unheld(statuses: Statuses, leading: tuple[int, ...]) -> None:
    refuse(
        statuses == _INVALID, leading, "its density is negative, its temperature not positive, or a value not finite"
    )
    refuse(statuses == _BLENDED, leading, "the grid is too coarse or too narrow to hold its Maxwellian")
