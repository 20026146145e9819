"""NumPy's indexing, on an array whose cells are read only when they are needed."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._cells import Floats

Indices = NDArray[np.int64]
CellReader = Callable[[Indices], Iterator[tuple[int, Floats]]]


class Array:
    """A compressed file as the array that it expands to, in that array's shape and order of axes.

    Any index that NumPy takes gives the same result here, and reads only the tiles that it needs.

    Attributes:
        shape: The dimensions.
        axes: A letter for each: x, y or z for a velocity, and c for one that counts cells.
    """

    dtype = np.dtype(np.float64)

    def __init__(self, shape: tuple[int, ...], axes: str, descending: str, read: CellReader, identity: str) -> None:
        self.shape = shape
        self.axes = axes
        self._descending = descending
        self._read = read
        self._identity = identity

    @property
    def ndim(self) -> int:
        """The number of dimensions."""
        return len(self.shape)

    @property
    def size(self) -> int:
        """The number of values."""
        return math.prod(self.shape)

    def __len__(self) -> int:
        return self.shape[0]

    def __repr__(self) -> str:
        return f"<Array of shape {self.shape}, axes {self.axes}>"

    def __dask_tokenize__(self) -> str:
        return self._identity

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        if copy is False:
            raise ValueError("A compressed array cannot be had without a copy.")
        return np.asarray(self[...], dtype)

    def __getitem__(self, index: Any) -> Any:
        # NumPy checks the index on an array that takes no memory.
        np.broadcast_to(np.int8(0), self.shape)[index]
        picks, within, each = _narrowed(index if isinstance(index, tuple) else (index,), self.shape)
        cells = [place for place, letter in enumerate(self.axes) if letter == "c"]
        speeds = [place for place, letter in enumerate(self.axes) if letter != "c"]
        block = np.empty([pick.size for pick in picks])
        by_cell = block.transpose(*cells, *speeds)

        is_needed = np.zeros(by_cell.shape[: len(cells)], bool)
        is_needed[tuple(each[place] for place in cells)] = block.size > 0
        wanted = np.argwhere(is_needed)
        numbers = np.zeros(len(wanted), np.int64)
        for column, place in enumerate(cells):
            numbers = numbers * self.shape[place] + picks[place][wanted[:, column]]

        nodes = self._nodes(picks, speeds)
        for row, f in self._read(numbers):
            by_cell[tuple(wanted[row])] = f[nodes]
        return block[within]

    def _nodes(self, picks: list[Indices], speeds: list[int]) -> Indices:
        """Where the picked values are in a cell that is x-fastest, with its nodes rising."""
        nodes = np.zeros((), np.int64)
        for place in speeds:
            letter = self.axes[place]
            step = math.prod(self.shape[other] for other in speeds if self.axes[other] < letter)
            along = self.shape[place] - 1 - picks[place] if letter in self._descending else picks[place]
            nodes = np.add.outer(nodes, step * along)
        return nodes


def _narrowed(index: tuple[Any, ...], shape: tuple[int, ...]) -> tuple[list[Indices], tuple[Any, ...], list[Any]]:
    """The indices that are used along each dimension, the index into just those, and its part for each dimension."""
    parts: list[Any] = []
    for part in index:
        is_mask = (
            part is not None and part is not Ellipsis and not isinstance(part, slice) and np.asarray(part).dtype == bool
        )
        parts += [part] if not is_mask else np.nonzero(part) if np.ndim(part) else [bool(part)]
    spare = len(shape) - sum(part is not None and part is not Ellipsis and not isinstance(part, bool) for part in parts)

    picks: list[Indices] = []
    within: list[Any] = []
    each: list[Any] = []

    def take(part: Any) -> Any:
        length = shape[len(picks)]
        if isinstance(part, slice):
            picks.append(np.arange(*part.indices(length)))
            each.append(slice(None))
        else:
            used, places = np.unique(np.asarray(part, np.int64) % length, return_inverse=True)
            picks.append(used)
            each.append(places.reshape(np.shape(part)) if np.ndim(part) else 0)
        return each[-1]

    for part in parts:
        if part is Ellipsis:
            for _ in range(spare):
                take(slice(None))
        within.append(part if part is None or part is Ellipsis or isinstance(part, bool) else take(part))
    while len(picks) < len(shape):
        take(slice(None))
    return picks, tuple(within), each
