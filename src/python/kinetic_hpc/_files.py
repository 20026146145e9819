"""The files of the kinetic command."""

import copy
import hashlib
import os
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._array import Array, Indices
from ._cells import SHAPE_LENGTH, Floats, as_indexed, real
from ._coding import choices_of, new_writer, order_to_keep, outcome_of, request_of, write
from ._grid import Grid
from ._labels import Labels
from ._layout import layout_of
from ._library import Handle, call, result_of

_END_BYTES = 1 << 16


class Saved(NamedTuple):
    """The outcome of :func:`save`. Both errors are those of the worst cell, measured on what the file decodes to.

    Attributes:
        size: The bytes of the file.
        error: The relative L2 error.
        moment_error: The largest miss of a moment, over the sum of the magnitudes of its terms.
    """

    size: int
    error: float
    moment_error: float


class File:
    """A compressed snapshot, as a sequence of cells. Each is read and verified when it is asked for, from any thread.

    Attributes:
        path: Where it is. A pickled file opens that path again.
        grid: The grid of every cell.
        cell_shape: The dimensions of the original array that count cells.
        ids: The input's own id of each cell, as in a VLSV file, or None.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = str(Path(os.fsdecode(_name_of(path))).absolute())
        self.__dict__["_handle"] = Handle("file_open", _name_of(self.path))
        self._identity = _identify(self.path)
        lengths = np.zeros(SHAPE_LENGTH, np.intc)
        letters = np.zeros(SHAPE_LENGTH, np.uint8)
        call("file_shape", self._handle, lengths, letters)
        dimensions = list(zip(map(chr, letters), lengths.tolist()))
        self.cell_shape = tuple(length for letter, length in dimensions if letter == "c")
        nodes = tuple(length for letter, length in sorted(dimensions) if letter in "xyz")
        # By value, so that a forked child can use the grid of a file that has been closed.
        self.grid = copy.copy(Grid._of(Handle("file_grid", self._handle), nodes))
        ids = np.empty(result_of("file_id_count", self._handle), np.int64)
        call("file_ids", self._handle, ids, ids.size)
        self.ids = ids if ids.size else None
        descending = np.zeros(3, np.intc)
        call("file_descending", self._handle, descending)
        self._descending = "".join(letter for letter, flag in zip("xyz", descending) if flag)
        self._dimensions = [(letter, length) for letter, length in dimensions if length > 0]

    @property
    def array(self) -> Array:
        """The array that the file expands to, with its own shape and NumPy's indexing."""
        letters, lengths = zip(*self._dimensions)
        return Array(lengths, "".join(letters), self._descending, self._read, self._identity)

    def __len__(self) -> int:
        return int(np.prod(self.cell_shape))

    def __repr__(self) -> str:
        return f"<File {self.path!r}: {len(self)} cells {self.cell_shape} on {self.grid}>"

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_handle"}

    def __getitem__(self, index: Any) -> Floats:
        """Cells as ``[cells..., ix, iy, iz]``.

        One integer, slice or array picks by the cells' numbers. A tuple or ``...`` picks along ``cell_shape``.
        """
        shape = self.cell_shape if isinstance(index, tuple) or index is Ellipsis else (len(self),)
        try:
            numbers = np.asarray(
                range(len(self))[index] if isinstance(index, int) else np.arange(len(self)).reshape(shape)[index]
            )
        except IndexError:
            raise IndexError(f"There is no cell {index} among {shape}.") from None
        f = np.empty((numbers.size, self.grid.size))
        for row, values in self._read(numbers.ravel()):
            f[row] = values
        return as_indexed(f, numbers.shape, self.grid.shape)

    def _read(self, numbers: Indices) -> Iterator[tuple[int, Floats]]:
        """The place of each cell in the list, and its values, which last until the next. It goes tile by tile."""
        cells = np.ascontiguousarray(numbers, np.int64)
        tiles = np.empty_like(cells)
        call("file_tiles", self._handle, cells, tiles, cells.size)
        f = np.empty(self.grid.size)
        for row in np.argsort(tiles, kind="stable").tolist():
            call("file_cell", self._handle, int(cells[row]), f, f.size)
            yield row, f

    @cached_property
    def _handle(self) -> Handle:
        # Opened at first use, since an error while a task is unpickled would hang a multiprocessing pool.
        again = File(self.path)
        if (again.grid, again.cell_shape) != (self.grid, self.cell_shape):
            raise ValueError(f"{self.path} has been replaced by a file of another grid or shape.")
        return again._handle

    def __iter__(self) -> Iterator[Floats]:
        return (self[cell] for cell in range(len(self)))

    def __enter__(self) -> "File":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Releases the file. The grid stays usable."""
        self._handle.release()


def open(path: str | os.PathLike[str]) -> File:
    """Opens a file of ``kinetic compress``, of any format version, whole or in the parts of a cluster run.

    Raises:
        FileNotFoundError: There is no such file.
        ValueError: It is damaged, or is not such a file. A damaged cell or a missing part is raised when it is read.
    """
    return File(path)


def save(
    path: str | os.PathLike[str],
    f: ArrayLike,
    grid: Grid | None = None,
    tolerance: float | None = None,
    *,
    order: int = 4,
    conserved: bool = False,
    pointwise: float | None = None,
    floor: float = 0,
    relative_to: str | None = None,
    non_negative: bool = False,
    fast: bool = False,
    moment_tolerance: float = 1e-12,
    tile: int | None = None,
    threads: int | None = None,
    dims: Sequence[str] = (),
    coords: Mapping[str, Any] | None = None,
    attrs: Mapping[str, Any] | None = None,
    file_attrs: Mapping[str, Any] | None = None,
) -> Saved:
    """Writes ``[cells..., ix, iy, iz]`` and its grid as ``kinetic compress`` would, to a file of HDF5 and netCDF-4.

    The options up to ``threads`` are :func:`compress`'s. Nothing appears at the path unless the file is finished.

    An xarray ``DataArray`` is saved with its names, coordinates and attributes, and a UserWarning names any that cannot
    be kept. Names such as vx, vy and vz say where the velocities are, in any order. They need no grid if they have
    coordinates.

    Args:
        dims: The names of all the dimensions, or of those that count cells. The velocities are vx, vy and vz.
        coords: As xarray takes them: values by name, or ``(dims, values, attrs)``. A single value, such as the time,
            needs no dimension. The velocities come from the grid, and need only be given for their attributes.
        attrs: The array's attributes, such as ``units``.
        file_attrs: The file's, such as ``title``.

    Raises:
        ValueError: A shape is wrong, an option is out of range, or a value is not finite.
        OSError: The file cannot be written.
    """
    request = request_of(tolerance, pointwise, floor, moment_tolerance, choices_of(relative_to, non_negative, fast))
    array = real(f, "f")
    labels = Labels(f, dims, coords or {}, attrs or {}, file_attrs or {})
    layout = layout_of(array.shape, grid, labels)
    writer = new_writer(layout.grid, order_to_keep(order, conserved), request, tile, threads)
    call("writer_descending", writer, np.array([letter in layout.descending for letter in "xyz"], np.intc))
    labels.give(writer, array.shape)
    write("writer_save", writer, array, layout.letters, array.shape, _name_of(path))
    labels.warn()
    return Saved(*outcome_of(writer, request))


def _identify(path: str) -> str:
    """Changes when a file is written again. Its head has a checksum of its index, and of the errors of its tiles."""
    with Path(path).open("rb") as file:
        status = os.fstat(file.fileno())
        head = file.read(_END_BYTES)
        file.seek(max(0, status.st_size - _END_BYTES))
        return f"{path} {status.st_size} {status.st_mtime_ns} {hashlib.sha256(head + file.read()).hexdigest()}"


def _name_of(path: str | os.PathLike[str]) -> bytes:
    name = os.fsencode(path)
    if b"\0" in name:
        raise ValueError("The path has a null byte in it.")
    return name
