"""Arrays of cells."""

import ctypes
import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._declarations import STATUSES
from ._library import call

Floats = NDArray[np.float64]
Statuses = NDArray[np.intc]
Words = NDArray[np.str_]

SHAPE_LENGTH = 17
UNPHYSICAL = "a value is not finite, or one that cannot be negative is"

_CELLS_AT_ONCE = 256
_WORDS = np.array(STATUSES)
_ORDERS = {(order + 1) * (order + 2) * (order + 3) // 6: order for order in range(2, 11)}


def real(values: ArrayLike, name: str) -> NDArray[Any]:
    """An array of real numbers, with no copy if it is one already."""
    if isinstance(values, np.ma.MaskedArray) and np.any(values.mask):
        raise ValueError(f"{name} has masked values. Say what to put there with its filled() method.")
    array = np.asarray(values)
    if array.dtype.kind not in "fiub":
        raise TypeError(f"{name} must be real numbers, but its type is {array.dtype}.")
    return array


def packed(values: NDArray[Any]) -> Floats:
    """The values as C takes them: aligned doubles, with the last dimension fastest."""
    return np.require(values, np.float64, ["C", "A"])


def letters_of(names: Sequence[Any]) -> str:
    """For each name of a dimension: x, y or z if the command takes it for that velocity, and otherwise c."""
    if not 0 < len(names) < SHAPE_LENGTH:
        return ""
    letters = ctypes.create_string_buffer(SHAPE_LENGTH)
    call("letters_of", "/".join(str(name).replace("/", "|") or "|" for name in names).encode(), letters)
    return letters.value.decode()


class Cells:
    """The cells of an array whose last dimensions are a grid's, or whose dimensions have names that say which are."""

    def __init__(self, f: ArrayLike, nodes: tuple[int, ...]) -> None:
        self.array = real(f, "f")
        letters = letters_of(getattr(f, "dims", ()))
        if sorted(letters.replace("c", "")) == list("xyz"[: len(nodes)]):
            self.array = self.array.transpose(sorted(range(len(letters)), key=letters.__getitem__))
        first = self.array.ndim - len(nodes)
        if first < 0 or self.array.shape[first:] != nodes:
            raise ValueError(f"f has the shape {self.array.shape}, but its last dimensions must be the grid's {nodes}.")
        self.shape = self.array.shape[:first]
        self.count = int(np.prod(self.shape))

    def __getitem__(self, cell: int) -> Floats:
        """One cell, x-fastest."""
        return packed(self.array[np.unravel_index(cell, self.shape)].T)


def as_indexed(cells: Floats, leading: tuple[int, ...], nodes: tuple[int, ...]) -> Floats:
    """A view ``[cells..., ix, iy, iz]`` of cells that are each x-fastest."""
    axes = range(len(leading) + len(nodes))
    return cells.reshape(*leading, *reversed(nodes)).transpose(*axes[: len(leading)], *reversed(axes[len(leading) :]))


def order_of(moments: NDArray[Any], pieces: int = 1) -> int:
    """The order of ``[cells..., moments]``, which has those of each piece in turn."""
    orders = {pieces * count: order for count, order in _ORDERS.items()}
    if moments.ndim == 0 or moments.shape[-1] not in orders:
        raise ValueError(f"The moments have the shape {moments.shape}, but the last must be one of {list(orders)}.")
    return orders[moments.shape[-1]]


def moment_rows(moments: ArrayLike, pieces: int = 1) -> tuple[tuple[int, ...], Floats]:
    """The cells' dimensions, and a row for each cell."""
    given = packed(real(moments, "moments"))
    order_of(given, pieces)
    return given.shape[:-1], given.reshape(-1, given.shape[-1])


def each(values: ArrayLike, name: str, leading: tuple[int, ...], shape: tuple[int, ...]) -> Floats:
    """A row for each cell, from values of some shape that are given for each cell or for all."""
    given = real(values, name)
    if given.shape[-len(shape) :] != shape:
        raise ValueError(f"The {name} has the shape {given.shape}, but it must end in {shape}.")
    return packed(np.broadcast_to(given, (*leading, *shape)).reshape(math.prod(leading), math.prod(shape)))


def gas_rows(density: ArrayLike, velocity: ArrayLike, temperature: ArrayLike) -> tuple[tuple[int, ...], Floats]:
    """The dimensions that the three are broadcast to, and a kinetic_gas for each cell."""
    leading = np.broadcast_shapes(np.shape(density), np.shape(velocity)[:-1], np.shape(temperature))
    densities = each(real(density, "density")[..., None], "density", leading, (1,))
    temperatures = each(real(temperature, "temperature")[..., None], "temperature", leading, (1,))
    return leading, packed(np.hstack([densities, each(velocity, "velocity", leading, (3,)), temperatures]))


def runs(count: int) -> Iterator[slice]:
    """The cells, in runs so short that Ctrl-C is soon obeyed."""
    return (slice(first, first + _CELLS_AT_ONCE) for first in range(0, count, _CELLS_AT_ONCE))


def in_runs(count: int, arguments: Callable[[slice], tuple[Any, ...]]) -> Statuses:
    """Makes a call whose last parameters are the statuses and their number."""
    statuses = np.empty(count, np.intc)
    for part in runs(count):
        call(*arguments(part), statuses[part], statuses[part].size)
    return statuses


def state_rows(state: Floats, shape: tuple[int, ...], any_length: bool = False) -> Floats:
    """A view of a state with a row for each cell. The library checks the length of a row where it takes several."""
    is_array = isinstance(state, np.ndarray) and state.dtype == np.float64 and state.ndim == len(shape)
    if not (
        is_array and state.flags.carray and state.shape[:-1] == shape[:-1] and (any_length or state.shape == shape)
    ):
        raise ValueError(f"The state must be as new_state makes it: writeable float64 in C order, of shape {shape}.")
    return state.reshape(math.prod(shape[:-1]), state.shape[-1])


def name_of(cell: int, shape: tuple[int, ...]) -> str:
    """A cell as it is indexed, such as ``Cell (2, 0)``."""
    index = tuple(map(int, np.unravel_index(cell, shape))) if shape else ()
    return f"Cell {index if len(index) > 1 else cell}"


def refuse(is_bad: NDArray[np.bool_], leading: tuple[int, ...], cause: str) -> None:
    """Raises for the first bad cell, if there is one."""
    if is_bad.any():
        raise ValueError(f"{name_of(int(is_bad.argmax()), leading)}: {cause}.")


def words_of(statuses: Statuses) -> Words:
    """The name of each status."""
    return _WORDS.take(statuses)


def warn_of(statuses: Statuses, leading: tuple[int, ...], **causes: str) -> None:
    """A RuntimeWarning for each of some statuses that any cell has, from the caller of a public function."""
    for status, cause in causes.items():
        cells = np.flatnonzero(statuses == STATUSES.index(status))
        if cells.size:
            others = f" and {cells.size - 1} more" if cells.size > 1 else ""
            warnings.warn(f"{name_of(int(cells[0]), leading)}{others}: {cause}.", RuntimeWarning, stacklevel=3)


def with_lengths(*arrays: NDArray[Any]) -> list[Any]:
    """Each array and then its length, as C takes them."""
    return [item for array in arrays for item in (array, array.size)]


@contextmanager
def naming(cell: int, shape: tuple[int, ...]) -> Iterator[None]:
    """Adds the cell to an error, if there are several."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{name_of(cell, shape)}: {error}" if shape else str(error)) from None
