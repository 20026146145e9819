"""Files that the kinetic command wrote."""

import operator
import os
from collections.abc import Iterator

import numpy as np

from ._cells import Floats, as_indexed
from ._grid import Grid
from ._library import Handle, call, result_of

_SHAPE_ROOM = 17


class File:
    """A compressed snapshot, as a sequence of cells. Each is read and verified when it is asked for, from any thread.

    Attributes:
        grid: The grid of every cell.
        cell_shape: The dimensions of the original array that count cells.
        ids: The input's own id of each cell, as in a VLSV file, or None.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        name = os.fsencode(path)
        if b"\0" in name:
            raise ValueError("The path has a null byte in it.")
        self._handle = Handle("file_open", name)
        lengths = np.zeros(_SHAPE_ROOM, np.intc)
        letters = np.zeros(_SHAPE_ROOM, np.uint8)
        call("file_shape", self._handle, lengths, letters)
        dimensions = list(zip(map(chr, letters), lengths.tolist()))
        self.cell_shape = tuple(length for letter, length in dimensions if letter == "c")
        nodes = tuple(length for letter, length in sorted(dimensions) if letter in "xyz")
        self.grid = Grid._of(Handle("file_grid", self._handle), nodes)
        ids = np.empty(result_of("file_id_count", self._handle), np.int64)
        call("file_ids", self._handle, ids, ids.size)
        self.ids = ids if ids.size else None

    def __len__(self) -> int:
        return int(np.prod(self.cell_shape))

    def __getitem__(self, index: int | tuple[int, ...]) -> Floats:
        """A cell as ``[ix, iy, iz]``, by its number, or by an index along each of ``cell_shape``."""
        shape = self.cell_shape if isinstance(index, tuple) else (len(self),)
        places = index if isinstance(index, tuple) else (index,)
        if len(places) != len(shape) or not all(-n <= operator.index(i) < n for i, n in zip(places, shape)):
            raise IndexError(f"There is no cell {index} among {shape}.")
        cell = int(np.ravel_multi_index(places, shape, mode="wrap")) if shape else 0
        f = np.empty(self.grid.size)
        call("file_cell", self._handle, cell, f, f.size)
        return as_indexed(f, (), self.grid.shape)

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
    """Opens a file of ``kinetic compress``, of either format version, whole or in the parts of a cluster run.

    Raises:
        FileNotFoundError: There is no such file.
        ValueError: It is damaged, or is not such a file. A damaged cell or a missing part is raised when it is read.
    """
    return File(path)
