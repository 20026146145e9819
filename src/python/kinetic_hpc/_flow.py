"""The closure of a flow."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._cells import (
    UNPHYSICAL,
    Floats,
    as_indexed,
    each,
    order_of,
    packed,
    real,
    state_rows,
    warn_of,
    with_lengths,
    words_of,
)
from ._declarations import ENTROPIES, FLOW_OPTIONS, FLOW_RESULT
from ._grid import Grid
from ._library import Handle, choice, result_of, whole
from ._pieces import Pieces, carried_rows, count_of, grid_of, owner_of
from ._threads import call_sized, thread_count

_NONE = np.empty(0)

# A force may take thousands of sub-steps, and f takes several sweeps of the whole grid.
_SLOWER = 100


@dataclass(frozen=True, eq=False, repr=False)
class Fluxes:
    """The half-range fluxes of some cells. Each array starts with the cells' dimensions.

    Attributes:
        status: As for :class:`Closed`. The fluxes are finite with every status.
        positive: ``[cells..., directions, moments]``: what the nodes that move up each axis or normal carry.
        negative: What the others carry.
        swept: Whether the solve passed over the grid.
        distance: From the exact closure. The tolerance bounds it.
        carried_positive: ``[cells..., directions, pieces × 4]``, if the gas carries a quantity.
        carried_negative: Likewise.
    """

    status: NDArray[np.str_]
    positive: Floats
    negative: Floats
    swept: NDArray[np.bool_]
    distance: Floats
    carried_positive: Floats | None = None
    carried_negative: Floats | None = None

    def __repr__(self) -> str:
        tally = ", ".join(f"{count} {word}" for word, count in zip(*np.unique(self.status, return_counts=True)))
        return f"<Fluxes {self.positive.shape}: {tally}>"


@dataclass(frozen=True, eq=False)
class Moved:
    """Some cells after a force.

    Attributes:
        status: ``"pressed"`` where gas has reached an end of the grid. An ``"invalid"`` cell is as it was.
        moments: ``[cells..., moments]``.
        carried: ``[cells..., pieces × 4]``, if the gas carries a quantity.
    """

    status: NDArray[np.str_]
    moments: Floats
    carried: Floats | None


class FlowClosure:
    """Gives the upwind fluxes of every cell of a flow, at every time step. It runs one call at a time.

    Args:
        grid: A grid, or its pieces. Each axis of each has one node, or more than the order.
        order: From 2 to 10. By default 3 for pieces, and 4 for a whole grid.
        dimensions: Of space, from 1 to 3.
        tolerance: How far each cell's f may be from the exact closure, from 0 to 1. By default 1e-3 for pieces, and
            1e-4 for a whole grid.
        density: For pieces, the flow's typical density. By default their own.
        entropy: For pieces, the axes that are closed by maximum entropy: ``"flow"``, or ``"all"``, which is far slower
            in one and two dimensions. By default ``"all"`` only for a tolerance below 1e-3.
        threads: By default one for each core. Results do not depend on it.
    """

    # For a closure that was pickled by release 0.4.
    entropy: str | None = None

    def __init__(
        self,
        grid: Grid | Pieces,
        order: int | None = None,
        dimensions: int = 1,
        tolerance: float | None = None,
        *,
        density: float | None = None,
        entropy: str | None = None,
        threads: int | None = None,
    ) -> None:
        is_cut = isinstance(grid, Pieces)
        if not is_cut and (density, entropy) != (None, None):
            raise TypeError("A density and a choice of entropy are for pieces, and a whole grid takes none.")
        self.grid = grid
        self.order = (3 if is_cut else 4) if order is None else order
        self.dimensions = dimensions
        self.tolerance = (1e-3 if is_cut else 1e-4) if tolerance is None else tolerance
        self.density = density
        self.entropy = entropy
        self._threads = threads
        self._state_length = result_of("flow_state_length", self._batch)

    def __repr__(self) -> str:
        return f"FlowClosure({self.grid}, order={self.order}, dimensions={self.dimensions}, tolerance={self.tolerance})"

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_batch"}

    def new_state(self, moments: ArrayLike) -> Floats:
        """A blank state for each cell of some moments. Keep it from step to step."""
        return np.zeros((*self._leading(real(moments, "moments")), self._state_length))

    def solve(
        self, moments: ArrayLike, state: Floats, *, normals: ArrayLike | None = None, carried: ArrayLike | None = None
    ) -> Fluxes:
        """Closes ``[cells..., moments]``, and updates their state in place. Bad data in a cell gives it a status.

        Args:
            moments: They are not changed.
            state: From :meth:`new_state`.
            normals: For pieces, ``[cells..., faces, 3]`` or ``[faces, 3]``, of unit length. By default the flow's axes.
            carried: For pieces, ``[cells..., pieces × 4]``: the moments to order 1 of a quantity that the gas carries.
        """
        given, leading, states = self._cells(moments, state)
        faces = 0 if normals is None else (1, *np.shape(normals))[-2]
        if normals is not None and (np.ndim(normals) < 2 or faces == 0):
            raise ValueError(f"The normals have the shape {np.shape(normals)}, but it must end in (faces, 3).")
        along = _NONE if normals is None else each(normals, "array of normals", leading, (faces, 3))
        quantity = self._carried(carried, leading)
        directions = (2, *leading, faces or self.dimensions)
        positive, negative = np.empty((*directions, given.shape[-1]))
        up, down = np.empty((*directions, quantity.shape[-1]))
        results = np.empty(leading, FLOW_RESULT)
        arguments = [
            *with_lengths(given, states),
            faces,
            along,
            along.size,
            positive,
            *with_lengths(negative, quantity),
            up,
        ]
        self._call("solve_along", given.size, *arguments, *with_lengths(down, results))
        fluxes = () if carried is None else (up, down)
        swept = results["swept"] != 0
        return Fluxes(words_of(results["status"]), positive, negative, swept, results["distance"][()], *fluxes)

    def accelerate(
        self, moments: ArrayLike, state: Floats, change: ArrayLike = (0, 0, 0), *, turn: ArrayLike = (0, 0, 0)
    ) -> Floats:
        """The moments that :meth:`apply_force` gives. A RuntimeWarning names a cell that is pressed or invalid."""
        moved, _, results = self._move(moments, state, change, turn, None)
        pressed = "its gas is pressed against an end of the grid, so widen that"
        invalid = "its moments or its motion are not possible on this grid, so it is left as it is"
        warn_of(results["status"].ravel(), results.shape, pressed=pressed, invalid=invalid)
        return moved

    def apply_force(
        self,
        moments: ArrayLike,
        state: Floats,
        change: ArrayLike = (0, 0, 0),
        *,
        turn: ArrayLike = (0, 0, 0),
        carried: ArrayLike | None = None,
    ) -> Moved:
        """Moves cells on pieces in velocity: each particle follows dv/ds = change + turn × v from s = 0 to 1.

        Args:
            moments: They are not changed, and need no solve before this.
            state: From :meth:`new_state`.
            change: ``[cells..., 3]``, or one for all: the acceleration times dt.
            turn: Likewise the axis of a rotation, with its angle as its length. For a magnetic field it is −q·B·dt/m.
            carried: As for :meth:`solve`.
        """
        moved, quantity, results = self._move(moments, state, change, turn, carried)
        return Moved(words_of(results["status"]), moved, None if carried is None else quantity)

    def distribution(self, moments: ArrayLike, state: Floats | None = None) -> Floats:
        """f of cells on pieces, as ``[cells..., ix, iy, iz]``. It is not negative, and has each cell's moments.

        It depends on the moments alone. A state may be passed as to the other methods, and stays as it is. A
        RuntimeWarning names a cell whose moments no f has.
        """
        given = packed(real(moments, "moments"))
        leading, grid = self._leading(given), grid_of(self.grid)
        f, results = np.empty((*leading, grid.size)), np.empty(leading, FLOW_RESULT)
        self._call("distributions", _SLOWER * given.size, *with_lengths(given, f, results))
        blended = "no f has the moments of all its pieces, so the nearest is given"
        warn_of(results["status"].ravel(), leading, invalid=f"{UNPHYSICAL}, so its f is 0", blended=blended)
        return as_indexed(f, leading, grid.shape)

    def _move(
        self, moments: ArrayLike, state: Floats, change: ArrayLike, turn: ArrayLike, carried: ArrayLike | None
    ) -> tuple[Floats, Floats, NDArray[Any]]:
        given, leading, states = self._cells(moments, state)
        moved, quantity, results = given.copy(), self._carried(carried, leading).copy(), np.empty(leading, FLOW_RESULT)
        motion = each(change, "change", leading, (3,)), each(turn, "turn", leading, (3,))
        self._call("accelerate", _SLOWER * given.size, *with_lengths(moved, states, *motion, quantity, results))
        return moved, quantity, results

    def _call(self, name: str, work: int, *arguments: Any) -> None:
        call_sized(work * grid_of(self.grid).size, f"flow_batch_{name}", self._batch, *arguments)

    def _cells(self, moments: ArrayLike, state: Floats) -> tuple[Floats, tuple[int, ...], Floats]:
        given = packed(real(moments, "moments"))
        leading = self._leading(given)
        return given, leading, state_rows(state, (*leading, self._state_length), isinstance(self.grid, Pieces))

    def _carried(self, carried: ArrayLike | None, leading: tuple[int, ...]) -> Floats:
        return _NONE if carried is None else carried_rows(carried, self.grid, leading)

    @cached_property
    def _batch(self) -> Handle:
        # C reads 0 as the default, and a negative tolerance as 0.
        if 0 in (self.order, self.density) or self.tolerance < 0:
            raise ValueError("The order and the density must be positive, and the tolerance must not be negative.")
        entropy = choice(self.entropy or ("all" if self.tolerance < 1e-3 else "flow"), ENTROPIES, "entropy")
        counts = map(whole, (self.dimensions, self.order, entropy, thread_count(self._threads)))
        options = np.array((*counts, self.density or 0, self.tolerance or -1), FLOW_OPTIONS)
        return Handle("flow_batch_create_with", owner_of(self.grid), options)

    def _leading(self, moments: NDArray[Any]) -> tuple[int, ...]:
        order = order_of(moments, count_of(self.grid))
        if order != self.order:
            raise ValueError(f"The moments are of order {order}, but the closure is of order {self.order}.")
        return moments.shape[:-1]
