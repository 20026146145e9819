"""Grids that are cut into pieces."""

import ctypes
import math
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._cells import Floats, each, gas_rows, moment_rows, order_of, packed, real, with_lengths
from ._grid import Grid, Stock, handle_of, lending, loans_from
from ._library import Handle, call


class Pieces:
    """A grid cut into boxes, each of which carries its own moments. It is immutable, and threads may share it.

    A cell's moments are those of each piece in turn, with the pieces counted x fastest.

    Args:
        grid: The whole grid.
        x: The increasing velocities at which vx is cut. An axis along which the gas moves needs one at 0.
        y: Those of vy.
        z: Those of vz.
        density: The flow's typical density. Gas under a millionth of it is not followed well, and a negative density or
            flux that is as faint counts as none.

    Attributes:
        grid: The whole grid.
        cuts: Those of vx, vy and vz.
        count: The number of pieces.
        density: As given.
    """

    # For pieces that were pickled by release 0.4.
    density = 1.0

    def __init__(
        self, grid: Grid, x: ArrayLike = (), y: ArrayLike = (), z: ArrayLike = (), *, density: float = 1
    ) -> None:
        self.density = density
        self.grid = grid
        self.cuts = tuple(tuple(map(float, real(cuts, "cuts").ravel())) for cuts in (x, y, z))
        self.count = math.prod(len(cuts) + 1 for cuts in self.cuts)
        self._idle: Stock = {}
        self.__dict__["_handle"] = self._new_handle()

    @classmethod
    def covering(
        cls,
        density: ArrayLike,
        velocity: ArrayLike,
        temperature: ArrayLike,
        dimensions: int = 1,
        order: int = 3,
        *,
        refinement: int = 0,
    ) -> "Pieces":
        """Picks the nodes and the cuts for a flow in so many dimensions of space, from the gases in it.

        Give the first states, the inflows and the walls, and the hottest gas that you expect. The velocity is
        ``[gases..., 3]``, and the three are broadcast against each other. A refinement from 1 to 7 cuts each slab
        along the flow into so many more, and the flow's change then shows its error. The pieces take the greatest
        density.
        """
        _, gases = gas_rows(density, velocity, temperature)
        handle = Handle("pieces_refined", gases, len(gases), dimensions, order, refinement)
        densest = ctypes.c_double()
        call("pieces_density", handle, ctypes.byref(densest))
        nodes, slabs = np.zeros((2, 3), np.intc)
        call("grid_counts", handle, nodes)
        call("pieces_counts", handle, slabs)
        cuts = [np.empty(count - 1) for count in slabs]
        for axis, along in enumerate(cuts):
            call("pieces_cuts", handle, axis, along, along.size)
        covered = Grid._of(handle, tuple(nodes.tolist()))
        return cls(Grid(covered.nodes, covered.weights), *cuts, density=densest.value)

    def sum(self, moments: ArrayLike) -> Floats:
        """Adds up the pieces' moments or fluxes: from ``[cells..., count × moments]`` to ``[cells..., moments]``."""
        given = packed(real(moments, "moments"))
        if given.shape[-1:] != (4 * self.count,):  # A carried quantity has four.
            order_of(given, self.count)
        whole = np.empty((*given.shape[:-1], given.shape[-1] // self.count))
        call("pieces_sum", self._handle, *with_lengths(given, whole), whole[..., 0].size)
        return whole

    def carry(self, moments: ArrayLike, amount: ArrayLike) -> Floats:
        """``[cells..., count × 4]``: the moments of a quantity of which every particle in a cell has some amount.

        From a flux of the gas, such as an inflow's, it gives the quantity's flux.
        """
        leading, given = moment_rows(moments, self.count)
        amounts = each(real(amount, "amount")[..., None], "amount", leading, (1,))
        carried = np.empty((*leading, 4 * self.count))
        call("pieces_carry", self._handle, *with_lengths(given, amounts, carried), len(given))
        return carried

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Pieces) and (self.grid, self.cuts) == (other.grid, other.cuts)

    def __hash__(self) -> int:
        return hash((self.grid, self.cuts))

    def __repr__(self) -> str:
        return f"<Pieces: {self.grid} cut at {self.cuts}>"

    def __getstate__(self) -> dict[str, Any]:
        return {"grid": self.grid, "cuts": self.cuts, "count": self.count, "density": self.density, "_idle": {}}

    @cached_property
    def _handle(self) -> Handle:
        # Made again at first use, since an error while a task is unpickled would hang a multiprocessing pool.
        return self._new_handle()

    def _new_handle(self) -> Handle:
        counts = np.array([len(cuts) for cuts in self.cuts], np.intc)
        cuts = packed(np.concatenate(self.cuts))
        return Handle(
            "pieces_with_density", Handle("pieces_create", handle_of(self.grid), counts, cuts, cuts.size), self.density
        )


def grid_of(grid: Grid | Pieces) -> Grid:
    """The whole grid."""
    return grid.grid if isinstance(grid, Pieces) else grid


def count_of(grid: Grid | Pieces) -> int:
    """The number of pieces, of which a whole grid has one."""
    return grid.count if isinstance(grid, Pieces) else 1


def carried_rows(carried: ArrayLike, grid: Grid | Pieces, leading: tuple[int, ...]) -> Floats:
    """A carried quantity's moments, as C takes them."""
    given, shape = packed(real(carried, "carried")), (*leading, 4 * count_of(grid))
    if given.shape != shape:
        raise ValueError(f"The carried quantity has the shape {given.shape}, but it must have {shape}.")
    return given


def owner_of(grid: Grid | Pieces) -> Handle:
    """The library's own grid or pieces."""
    return grid._handle if isinstance(grid, Pieces) else handle_of(grid)


def lent_by(grid: Grid | Pieces, create: str, *settings: float | bytes) -> AbstractContextManager[Callable[[], Handle]]:
    """:func:`lending`, for a grid or pieces."""
    if isinstance(grid, Pieces):
        return loans_from(grid._handle, grid._idle, create, *settings)
    return lending(grid, create, *settings)
