"""The other parts of a flow solver, each for whole arrays of cells."""

import math
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._cells import Floats, as_indexed, name_of, order_of, packed, real
from ._grid import Grid, handle_of, lending
from ._library import MODELS, QUANTITIES, SIDES, STATUSES, Handle, call, choice, result_of

Statuses = NDArray[np.intc]

# Few enough that Ctrl-C is soon obeyed.
_CELLS_AT_ONCE = 256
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
    """A wall that sends back all the mass that reaches it, as its own Maxwellian.

    Args:
        grid: The grid.
        temperature: kT/m.
        velocity: The wall's own, which is in its plane.
        order: That of the moments.
        axis: The wall's normal: 0, 1 or 2.
        side: ``"lower"`` or ``"upper"``: the end of the axis where it is.
    """

    def __init__(
        self,
        grid: Grid,
        temperature: float,
        velocity: ArrayLike = (0, 0, 0),
        *,
        order: int = 4,
        axis: int = 0,
        side: str,
    ) -> None:
        self._grid = grid
        self._settings = (order, axis, choice(side, SIDES, "side"), temperature, _each(velocity, "velocity", (), (3,)))
        self.reflect(np.zeros(result_of("moment_count", order)))

    def __repr__(self) -> str:
        order, axis, side, temperature, velocity = self._settings
        return f"<DiffuseWall, {SIDES[side]} along axis {axis}: temperature {temperature}, velocity {velocity[0]}>"

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_handle"}

    def reflect(self, incident: ArrayLike) -> Floats:
        """The half-range fluxes ``[faces..., moments]`` that the wall sends back, from those that run toward it."""
        leading, given = _rows(incident)
        emitted = np.empty_like(given)
        statuses = _in_runs(
            len(given), lambda part: ("wall_reflect", self._handle, given[part], emitted[part], given[part].size)
        )
        _refuse(statuses == _INVALID, leading, "its flux is not finite, or runs away from the wall")
        return emitted.reshape(*leading, given.shape[1])

    @cached_property
    def _handle(self) -> Handle:
        return Handle("wall_create", handle_of(self._grid), *self._settings)


def maxwellian_moments(
    grid: Grid, density: ArrayLike, velocity: ArrayLike, temperature: ArrayLike, order: int = 4
) -> Floats:
    """The moments ``[cells..., moments]`` of Maxwellians that have exactly this gas on the grid.

    The velocity is ``[cells..., 3]``. The three are broadcast against each other.

    Raises:
        ValueError: A gas is not physical, or the grid cannot hold it.
    """
    leading, gases = _gases(density, velocity, temperature)
    with lending(grid, "maxwellian_create", order) as lend:
        handle = lend()
        found = np.empty((len(gases), result_of("moment_count", order)))
        statuses = _in_runs(
            len(gases), lambda part: ("maxwellian_moments", handle, gases[part], found[part], found[part].size)
        )
    _refuse_unheld(statuses, leading)
    return found.reshape(*leading, found.shape[1])


def maxwellian_fluxes(
    grid: Grid, density: ArrayLike, velocity: ArrayLike, temperature: ArrayLike, order: int = 4, axis: int = 0
) -> tuple[Floats, Floats]:
    """The positive and the negative half-range fluxes along an axis, of the gases of :func:`maxwellian_moments`."""
    leading, gases = _gases(density, velocity, temperature)
    with lending(grid, "maxwellian_create", order) as lend:
        handle = lend()
        up, down = np.empty((2, len(gases), result_of("moment_count", order)))
        statuses = _in_runs(
            len(gases),
            lambda part: ("maxwellian_fluxes", handle, gases[part], axis, up[part], down[part], up[part].size),
        )
    _refuse_unheld(statuses, leading)
    return up.reshape(*leading, up.shape[1]), down.reshape(*leading, up.shape[1])


def collision_target(
    moments: ArrayLike, grid: Grid, model: str = "bgk", prandtl: float = 2 / 3, *, distribution: bool = False
) -> Floats:
    """What collisions relax each cell toward. It has the cell's own density, momentum and energy.

    The collision frequency is pressure over viscosity, times the Prandtl number for ES-BGK. If the grid cannot hold a
    target, it is the nearest that it can, with a RuntimeWarning.

    Args:
        moments: ``[cells..., moments]``.
        grid: The grid.
        model: ``"bgk"``, ``"es-bgk"`` or ``"shakhov"``.
        prandtl: The Prandtl number, which BGK ignores.
        distribution: Whether to return ``[cells..., ix, iy, iz]`` in place of moments.

    Raises:
        ValueError: A cell is not physical.
    """
    leading, given = _rows(moments)
    with lending(grid, "collisions_create", order_of(given), choice(model, MODELS, "model"), prandtl) as lend:
        handle = lend()
        found = np.empty((len(given), grid.size if distribution else given.shape[1]))

        def arguments(part: slice) -> tuple[Any, ...]:
            if distribution:
                return "collisions_distributions", handle, given[part], given[part].size, found[part], found[part].size
            return "collisions_moments", handle, given[part], found[part], found[part].size

        statuses = _in_runs(len(given), arguments)
    _refuse(statuses == _INVALID, leading, "its density or temperature is negative, or a moment is not finite")
    if _BLENDED in statuses:
        cell = name_of(int(np.argmax(statuses == _BLENDED)), leading)
        warnings.warn(
            f"{cell}: the grid cannot hold its target, so the nearest is given.", RuntimeWarning, stacklevel=2
        )
    return as_indexed(found, leading, grid.shape) if distribution else found.reshape(*leading, given.shape[1])


def transform(moments: ArrayLike, matrix: ArrayLike, shift: ArrayLike = (0, 0, 0)) -> Floats:
    """The moments after v → matrix·v + shift. There may be one 3 × 3 matrix and one shift, or one for each cell."""
    leading, given = _rows(moments)
    matrices = _each(matrix, "matrix", leading, (3, 3))
    shifts = _each(shift, "shift", leading, (3,))
    moved = np.empty_like(given)
    for part in _runs(len(given)):
        maps = (matrices[part], matrices[part].size, shifts[part], shifts[part].size)
        call("transform", given[part], moved[part], given[part].size, *maps, len(given[part]))
    return moved.reshape(*leading, given.shape[1])


def quantities(moments: ArrayLike, dimensions: int = 3) -> Quantities:
    """The physical quantities of ``[cells..., moments]``, for a gas with so many dimensions of velocity."""
    leading, given = _rows(moments)
    found = np.empty((*leading, len(QUANTITIES.descr)))
    call("quantities_of", given, given.size, dimensions, found, len(given))
    stress = found[..., [[6, 7, 8], [7, 9, 10], [8, 10, 11]]]
    return Quantities(found[..., 0][()], found[..., 1:4], found[..., 4][()], found[..., 5][()], stress, found[..., 12:])


def _rows(moments: ArrayLike) -> tuple[tuple[int, ...], Floats]:
    given = packed(real(moments, "moments"))
    order_of(given)
    return given.shape[:-1], given.reshape(-1, given.shape[-1])


def _each(values: ArrayLike, name: str, leading: tuple[int, ...], shape: tuple[int, ...]) -> Floats:
    given = real(values, name)
    if given.shape[-len(shape) :] != shape:
        raise ValueError(f"The {name} has the shape {given.shape}, but it must end in {shape}.")
    return packed(np.broadcast_to(given, (*leading, *shape)).reshape(math.prod(leading), math.prod(shape)))


def _gases(density: ArrayLike, velocity: ArrayLike, temperature: ArrayLike) -> tuple[tuple[int, ...], Floats]:
    leading = np.broadcast_shapes(np.shape(density), np.shape(velocity)[:-1], np.shape(temperature))
    densities = _each(real(density, "density")[..., None], "density", leading, (1,))
    temperatures = _each(real(temperature, "temperature")[..., None], "temperature", leading, (1,))
    return leading, packed(np.hstack([densities, _each(velocity, "velocity", leading, (3,)), temperatures]))


def _runs(count: int) -> Iterator[slice]:
    return (slice(first, first + _CELLS_AT_ONCE) for first in range(0, count, _CELLS_AT_ONCE))


def _in_runs(count: int, arguments: Callable[[slice], tuple[Any, ...]]) -> Statuses:
    """Makes a call whose last parameters are the statuses and their number."""
    statuses = np.empty(count, np.intc)
    for part in _runs(count):
        call(*arguments(part), statuses[part], statuses[part].size)
    return statuses


def _refuse(is_bad: NDArray[np.bool_], leading: tuple[int, ...], cause: str) -> None:
    if is_bad.any():
        raise ValueError(f"{name_of(int(is_bad.argmax()), leading)}: {cause}.")


def _refuse_unheld(statuses: Statuses, leading: tuple[int, ...]) -> None:
    _refuse(
        statuses == _INVALID, leading, "its density is negative, its temperature not positive, or a value not finite"
    )
    _refuse(statuses == _BLENDED, leading, "the grid is too coarse or too narrow to hold its Maxwellian")
