"""The other parts of a flow solver, each for whole arrays of cells."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._cells import Floats, Statuses, each, gas_rows, in_runs, moment_rows, name_of, runs
from ._declarations import QUANTITIES, SIDES, STATUSES
from ._grid import Grid
from ._library import Handle, call, choice, result_of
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


class DiffuseWall:
    """A wall that sends back all the mass that reaches it, by default as its own Maxwellian.

    Args:
        grid: The grid, or its pieces.
        temperature: kT/m.
        velocity: The wall's own, which is in its plane.
        order: That of the moments.
        axis: The wall's normal: 0, 1 or 2.
        side: ``"lower"`` or ``"upper"``: the end of the axis where it is.
        accommodation: Maxwell's coefficient: the share that leaves as that Maxwellian. The rest is mirrored.
    """

    def __init__(
        self,
        grid: Grid | Pieces,
        temperature: float,
        velocity: ArrayLike = (0, 0, 0),
        *,
        order: int = 4,
        axis: int = 0,
        side: str,
        accommodation: float = 1,
    ) -> None:
        self._accommodation = accommodation
        self._grid = grid
        self._settings = (order, axis, choice(side, SIDES, "side"), temperature, each(velocity, "velocity", (), (3,)))
        self.reflect(np.zeros(count_of(grid) * result_of("moment_count", order)))

    def __repr__(self) -> str:
        order, axis, side, temperature, velocity = self._settings
        return f"<DiffuseWall, {SIDES[side]} along axis {axis}: temperature {temperature}, velocity {velocity[0]}>"

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_handle"}

    def reflect(self, incident: ArrayLike) -> Floats:
        """The half-range fluxes ``[faces..., moments]`` that the wall sends back, from those that run toward it."""
        leading, given = moment_rows(incident, count_of(self._grid))
        emitted = np.empty_like(given)
        statuses = in_runs(
            len(given), lambda part: ("wall_reflect", self._handle, given[part], emitted[part], given[part].size)
        )
        _refuse(statuses == _INVALID, leading, "its flux is not finite, or runs away from the wall")
        return emitted.reshape(*leading, given.shape[1])

    @cached_property
    def _handle(self) -> Handle:
        return Handle("maxwell_wall_create", owner_of(self._grid), *self._settings, self._accommodation)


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
    grid: Grid | Pieces, density: ArrayLike, velocity: ArrayLike, temperature: ArrayLike, order: int = 4, axis: int = 0
) -> tuple[Floats, Floats]:
    """The positive and the negative half-range fluxes along an axis, of the gases of :func:`maxwellian_moments`."""
    leading, gases = gas_rows(density, velocity, temperature)
    with lent_by(grid, "maxwellian_create", order) as lend:
        handle = lend()
        up, down = np.empty((2, len(gases), count_of(grid) * result_of("moment_count", order)))
        statuses = in_runs(
            len(gases),
            lambda part: ("maxwellian_fluxes", handle, gases[part], axis, up[part], down[part], up[part].size),
        )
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


def _refuse(is_bad: NDArray[np.bool_], leading: tuple[int, ...], cause: str) -> None:
    if is_bad.any():
        raise ValueError(f"{name_of(int(is_bad.argmax()), leading)}: {cause}.")


def _refuse_unheld(statuses: Statuses, leading: tuple[int, ...]) -> None:
    _refuse(
        statuses == _INVALID, leading, "its density is negative, its temperature not positive, or a value not finite"
    )
    _refuse(statuses == _BLENDED, leading, "the grid is too coarse or too narrow to hold its Maxwellian")
