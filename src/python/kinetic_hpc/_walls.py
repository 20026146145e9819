"""Walls, for whole arrays of faces."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._cells import Floats, each, in_runs, moment_rows, refuse, with_lengths
from ._declarations import LOAD, SIDES, STATUSES
from ._grid import Grid
from ._library import Handle, call, choice, result_of
from ._pieces import Pieces, carried_rows, count_of, owner_of

_INVALID = STATUSES.index("invalid")


class Loads(NamedTuple):
    """What a gas does to a unit of a wall's area, on each of some faces.

    Attributes:
        pressure: The force against the wall's normal.
        shear: ``[faces..., 3]``: the force on the wall in its own plane.
        heat_flux: The translational energy that enters the wall in a unit of time.
    """

    pressure: Floats
    shear: Floats
    heat_flux: Floats


class DiffuseWall:
    """A wall that sends back all the mass that reaches it, by default as its own Maxwellian.

    Args:
        grid: The grid, or its pieces.
        temperature: kT/m.
        velocity: The wall's own, which is in its plane.
        order: That of the moments.
        axis: For a wall across an axis: 0, 1 or 2. Its fluxes are along that axis.
        side: For such a wall, ``"lower"`` or ``"upper"``: the end of the axis where it is.
        normal: In place of those two, a unit vector that points into the gas. Its fluxes are along that vector.
        accommodation: Maxwell's coefficient: the share that leaves as that Maxwellian. The rest is mirrored, which
            needs a normal along an axis.
    """

    # For a wall that was pickled by release 0.4.
    _normal: Floats | None = None

    def __init__(
        self,
        grid: Grid | Pieces,
        temperature: float,
        velocity: ArrayLike = (0, 0, 0),
        *,
        order: int = 4,
        axis: int = 0,
        side: str | None = None,
        normal: ArrayLike | None = None,
        accommodation: float = 1,
    ) -> None:
        if (side is None) == (normal is None) or (normal is not None and axis != 0):
            raise TypeError("A wall needs either a side of an axis, or a normal.")
        self._accommodation = accommodation
        self._grid = grid
        self._normal = None if normal is None else each(normal, "normal", (), (3,))
        end = choice("lower" if side is None else side, SIDES, "side")
        self._settings = (order, axis, end, temperature, each(velocity, "velocity", (), (3,)))
        self.reflect(np.zeros(count_of(grid) * result_of("moment_count", order)))

    def __repr__(self) -> str:
        _, axis, side, temperature, velocity = self._settings
        place = f"{SIDES[side]} along axis {axis}" if self._normal is None else f"normal {self._normal[0]}"
        return f"<DiffuseWall, {place}: temperature {temperature}, velocity {velocity[0]}>"

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_handle"}

    def reflect(self, incident: ArrayLike) -> Floats:
        """The half-range fluxes ``[faces..., moments]`` that the wall sends back, from those that run toward it."""
        leading, given = moment_rows(incident, count_of(self._grid))
        emitted = np.empty_like(given)
        statuses = in_runs(
            len(given), lambda part: ("wall_reflect", self._handle, given[part], emitted[part], given[part].size)
        )
        refuse(statuses == _INVALID, leading, "its flux is not finite, or runs away from the wall")
        return emitted.reshape(*leading, given.shape[1])

    def reflect_carried(self, incident: ArrayLike, carried: ArrayLike, amount: float | None = None) -> Floats:
        """:meth:`reflect` for the flux ``[faces..., pieces × 4]`` of a quantity that the incident gas carries.

        The wall gives each unit of density an amount. By default that is its temperature, as for rotational energy.
        """
        leading, given = moment_rows(incident, count_of(self._grid))
        quantity = carried_rows(carried, self._grid, leading)
        emitted, statuses = np.empty_like(quantity), np.empty(len(given), np.intc)
        own = self._settings[3] if amount is None else amount
        call("wall_reflect_carried", self._handle, given, given.size, own, quantity, *with_lengths(emitted, statuses))
        refuse(statuses == _INVALID, leading, "its flux is not finite, or runs away from the wall")
        return emitted

    def loads(self, incident: ArrayLike) -> Loads:
        """The pressure, the shear and the heat flux, from the fluxes that run toward the wall."""
        leading, given = moment_rows(incident, count_of(self._grid))
        found = np.empty((*leading, len(LOAD.descr)))
        call("wall_loads", self._handle, given, self.reflect(given), given.size, found, len(given))
        return Loads(found[..., 0][()], found[..., 1:4], found[..., 4][()])

    @cached_property
    def _handle(self) -> Handle:
        if self._normal is None:
            return Handle("maxwell_wall_create", owner_of(self._grid), *self._settings, self._accommodation)
        order, _, _, temperature, velocity = self._settings
        settings = (order, self._normal, temperature, velocity, self._accommodation)
        return Handle("oblique_wall_create", owner_of(self._grid), *settings)
