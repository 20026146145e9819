"""The closure of a flow."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._cells import Floats, order_of, packed, real, state_rows
from ._declarations import ENTROPIES, FLOW_OPTIONS, FLOW_RESULT, STATUSES
from ._grid import Grid
from ._library import Handle, choice, result_of, whole
from ._pieces import Pieces, count_of, grid_of, owner_of
from ._threads import call_sized, thread_count

_STATUSES = np.array(STATUSES)


@dataclass(frozen=True, eq=False, repr=False)
class Fluxes:
    """The half-range fluxes of some cells. Each array starts with the cells' dimensions.

    Attributes:
        status: As for :class:`Closed`. The fluxes are finite with every status.
        positive: ``[cells..., dimensions, moments]``: what the nodes that move up each axis carry.
        negative: What those that move down carry.
        swept: Whether the solve passed over the grid.
        distance: From the exact closure. The tolerance bounds it.
    """

    status: NDArray[np.str_]
    positive: Floats
    negative: Floats
    swept: NDArray[np.bool_]
    distance: Floats

    def __repr__(self) -> str:
        tally = ", ".join(f"{count} {word}" for word, count in zip(*np.unique(self.status, return_counts=True)))
        return f"<Fluxes {self.positive.shape}: {tally}>"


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

    def solve(self, moments: ArrayLike, state: Floats) -> Fluxes:
        """Closes ``[cells..., moments]``, and updates their state in place. Bad data in a cell gives it a status."""
        given = packed(real(moments, "moments"))
        leading = self._leading(given)
        states = state_rows(state, (*leading, self._state_length), any_length=isinstance(self.grid, Pieces))
        positive, negative = np.empty((2, *leading, self.dimensions, given.shape[-1]))
        results = np.empty(leading, FLOW_RESULT)
        arrays = (given, given.size, states, states.size, positive, negative, positive.size, results, results.size)
        call_sized(given.size * grid_of(self.grid).size, "flow_batch_solve", self._batch, *arrays)
        return Fluxes(
            _STATUSES.take(results["status"]), positive, negative, results["swept"] != 0, results["distance"][()]
        )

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
