"""Velocity grids."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._cells import Floats, packed, real
from ._library import Handle, call, whole

Stock = dict[tuple[Any, ...], list[Handle]]


class Grid:
    """The product of one, two or three velocity axes. It is immutable, and threads may share it.

    Attributes:
        shape: The last dimensions of an array on this grid.
        nodes: The velocities along vx, vy and vz. An unused axis has one node, at 0.
        weights: Their quadrature weights.
    """

    def __init__(self, nodes: Sequence[ArrayLike], weights: Sequence[ArrayLike]) -> None:
        """Makes a grid from each axis's increasing nodes and their positive weights."""
        axes = [(real(v, "nodes"), real(w, "weights")) for v, w in zip(nodes, weights, strict=True)]
        if not 1 <= len(axes) <= 3 or any(v.ndim != 1 or v.shape != w.shape for v, w in axes):
            raise ValueError("A grid needs a list of nodes, and as many weights, for each of one to three axes.")
        shape = tuple(len(v) for v, _ in axes)
        axes += [(np.zeros(1), np.ones(1))] * (3 - len(axes))
        counts = np.array([len(v) for v, _ in axes], np.intc)
        all_nodes, all_weights = (packed(np.concatenate(lists)) for lists in zip(*axes))
        self._adopt(Handle("grid_create", counts, all_nodes, all_weights, all_nodes.size), shape)

    @classmethod
    def uniform(cls, counts: int | Sequence[int], extent: ArrayLike) -> "Grid":
        """Makes evenly spaced nodes, each with the spacing as its weight.

        Args:
            counts: The nodes along each axis, such as ``(40, 40, 40)``. One number makes a cube.
            extent: The first and last node, such as ``(-10, 10)``, or such a pair for each axis.
        """
        shape = tuple(whole(count) for count in (np.full(3, counts) if np.ndim(counts) == 0 else np.array(counts)))
        ranges = real(extent, "extent")
        if not 1 <= len(shape) <= 3 or ranges.shape not in [(2,), (len(shape), 2)]:
            raise ValueError("A grid needs one to three counts, and one first and last node, or a pair for each axis.")
        ends = np.zeros((2, 3))
        for axis, count in enumerate(shape):
            ends[:, axis] = ranges[axis] if ranges.ndim == 2 else ranges if count > 1 else 0
        padded = np.array([*shape, 1, 1][:3], np.intc)
        return cls._of(Handle("grid_uniform", padded, ends[0], ends[1]), shape)

    @classmethod
    def from_axes(cls, *axes: tuple[ArrayLike, ArrayLike]) -> "Grid":
        """Makes a grid from the nodes and weights of one to three axes, such as those of :mod:`kinetic_hpc.axes`."""
        return cls([nodes for nodes, _ in axes], [weights for _, weights in axes])

    @property
    def size(self) -> int:
        """The number of nodes."""
        return math.prod(self.shape)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Grid) and self._values() == other._values()

    def __hash__(self) -> int:
        return hash(self._values())

    def _values(self) -> tuple[object, ...]:
        return self.shape, *(values.tobytes() for values in (*self.nodes, *self.weights))

    def __repr__(self) -> str:
        return f"<Grid {self.shape} over {', '.join(f'{v[0]:g}:{v[-1]:g}' for v in self.nodes)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self.nodes, self.weights, self.shape)

    @cached_property
    def _handle(self) -> Handle:
        # Made at first use, since an error while a task is unpickled would hang a multiprocessing pool.
        return Grid(self.nodes, self.weights)._handle

    @classmethod
    def _of(cls, handle: Handle, shape: tuple[int, ...]) -> "Grid":
        grid = cls.__new__(cls)
        grid._adopt(handle, shape)
        return grid

    def _adopt(self, handle: Handle, shape: tuple[int, ...]) -> None:
        counts = np.zeros(3, np.intc)
        call("grid_counts", handle, counts)
        self.shape = shape
        self.nodes: tuple[Floats, ...] = tuple(np.empty(count) for count in counts)
        self.weights: tuple[Floats, ...] = tuple(np.empty(count) for count in counts)
        for axis, (nodes, weights) in enumerate(zip(self.nodes, self.weights)):
            call("grid_axis", handle, axis, nodes, weights, nodes.size)
            nodes.flags.writeable = weights.flags.writeable = False
        self.__dict__["_handle"] = handle
        self._idle: Stock = {}


def handle_of(grid: Grid) -> Handle:
    """The library's own grid."""
    if not isinstance(grid, Grid):
        raise TypeError(f"The grid must be a Grid, not {type(grid).__name__}.")
    return grid._handle


@contextmanager
def lending(grid: Grid, create: str, *settings: float | bytes) -> Iterator[Callable[[], Handle]]:
    """Lends solvers of one kind until the block ends. The grid keeps them, since one costs as much as many solves."""
    with loans_from(handle_of(grid), grid._idle, create, *settings) as lend:
        yield lend


@contextmanager
def loans_from(owner: Handle, stock: Stock, create: str, *settings: float | bytes) -> Iterator[Callable[[], Handle]]:
    """:func:`lending`, from the stock of a grid or of pieces."""
    idle = stock.setdefault((create, *settings, *map(type, settings)), [])
    with ExitStack() as loans:

        def lend() -> Handle:
            try:
                handle = idle.pop()
            except IndexError:
                handle = Handle(create, owner, *settings)
            loans.callback(idle.append, handle)
            return handle

        yield lend


def _unpickle(nodes: Sequence[Floats], weights: Sequence[Floats], shape: tuple[int, ...]) -> Grid:
    grid = Grid.__new__(Grid)
    grid.nodes, grid.weights, grid.shape = tuple(nodes), tuple(weights), shape
    grid._idle = {}
    for values in (*nodes, *weights):
        values.flags.writeable = False
    return grid
