"""Distributions to bytes and back."""

import itertools
import math
import zlib
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._cells import Cells, Floats, as_indexed, name_of, naming, packed
from ._grid import Grid, handle_of, lending
from ._library import BOUNDS, ENCODED, REQUEST, Handle, call, result_of, whole
from ._threads import Worker, share_out

Lengths = tuple[int, ...]

# No record of one cell starts with either byte.
_CELLS = b"\xff"
_TILES = b"\xfe"

# A cell of so many nodes is encoded in well under a second, and so needs no watching.
_QUICK_NODES = 10**5


def compress(
    f: ArrayLike,
    grid: Grid,
    tolerance: float | None = None,
    *,
    order: int = 4,
    pointwise: float | None = None,
    floor: float = 0,
    moment_tolerance: float = 1e-12,
    tile: int | None = None,
    threads: int | None = None,
) -> bytes:
    """Compresses one cell or many, keeping the moments of each, and non-negative data so.

    Args:
        f: ``[cells..., ix, iy, iz]``.
        grid: The grid of the last dimensions. :func:`expand` needs it again.
        tolerance: The relative L2 error of each cell, from 1e-12 to 1. By default 1e-2.
        order: Moments up to this total order are kept, from 2 to 10.
        pointwise: In place of a tolerance, the relative error of every value above the floor.
        floor: In the units of f.
        moment_tolerance: The moment error of each cell, from 1e-12 to 1e-2.
        tile: The cells along the side of a tile, whose cells are coded together. With 1, each is coded alone.
        threads: By default one for each core. The bytes do not depend on it.

    Raises:
        ValueError: A shape is wrong, an option is out of range, or a value is not finite.
    """
    request = request_of(tolerance, pointwise, floor, moment_tolerance)
    owner = handle_of(grid)
    cells = Cells(f, grid.shape)
    sides = np.ones(3, np.intc)
    if cells.count > 1:
        call("tile_sides", owner, np.array(_lattice(cells.shape), np.intc), side_of(tile), sides)
    if sides.prod() > 1:
        records = _encode_tiles(cells, tuple(sides.tolist()), grid, order, request, threads)
        return _join(_TILES, [len(cells.shape), *cells.shape, *sides], records)
    records = _encode_cells(cells, grid, order, request, threads)
    return _join(_CELLS, [len(cells.shape), *cells.shape], records) if cells.shape else records[0]


def expand(data: bytes, grid: Grid, *, threads: int | None = None) -> Floats:
    """Gives back ``[cells..., ix, iy, iz]`` from the bytes of :func:`compress`, or of an encoder in C or C#.

    Raises:
        ValueError: The bytes are damaged, or are of a grid with other nodes.
    """
    leading, sides, records = _split(memoryview(data).tobytes())
    tiles = _tiles(leading, sides or (1, 1, 1))
    with lending(grid, "tile_decoder_create", math.prod(sides)) if sides else lending(grid, "decoder_create") as lend:
        f = np.empty((math.prod(leading), grid.size))

        def new_worker() -> Worker:
            decoder = lend()

            def work(run: range) -> None:
                for number in run:
                    record, members = records[number], tiles[number].ravel()
                    values = np.empty((members.size, grid.size)) if sides else f[number]
                    with naming(int(members[0]), leading):
                        call("tile_decode" if sides else "decode", decoder, record, len(record), values, values.size)
                    if sides:
                        f[members] = values

            return work

        share_out(len(records), threads, new_worker)
    return as_indexed(f, leading, grid.shape)


def request_of(tolerance: float | None, pointwise: float | None, floor: float, moment_tolerance: float) -> NDArray[Any]:
    """The options of :func:`compress` as C takes them."""
    if pointwise is not None and tolerance is not None:
        raise ValueError("Give a tolerance or a pointwise bound, not both.")
    limit = next(value for value in (pointwise, tolerance, 1e-2) if value is not None)
    # C reads 0 as the default.
    if limit == 0 or moment_tolerance == 0:
        raise ValueError("The tolerance and the moment tolerance must be at least 1e-12.")
    return np.array((BOUNDS.index("l2" if pointwise is None else "pointwise"), limit, floor, moment_tolerance), REQUEST)


def side_of(tile: int | None) -> int:
    """The side of a tile as C takes it."""
    if tile is not None and whole(tile) < 1:
        raise ValueError(f"tile is {tile}, but it must be at least 1.")
    return tile or 0


def _encode_cells(cells: Cells, grid: Grid, order: int, request: NDArray[Any], threads: int | None) -> list[bytes]:
    records = [b""] * cells.count
    encoders: list[Handle] = []
    with lending(grid, "encoder_create", order) as lend:

        def new_worker() -> Worker:
            encoder = lend()
            encoders.append(encoder)
            room = np.empty(result_of("encoder_max_length", encoder), np.uint8)
            encoded = np.empty((), ENCODED)

            def work(run: range) -> None:
                for cell in run:
                    with naming(cell, cells.shape):
                        call("encode_request", encoder, cells[cell], grid.size, request, room, room.size, encoded)
                    records[cell] = room[: int(encoded["length"])].tobytes()

            return work

        share_out(cells.count, threads, new_worker, encoders if grid.size > _QUICK_NODES else None)
    return records


def _encode_tiles(
    cells: Cells, sides: Lengths, grid: Grid, order: int, request: NDArray[Any], threads: int | None
) -> list[bytes]:
    tiles = _tiles(cells.shape, sides)
    records = [b""] * len(tiles)
    encoders: list[Handle] = []
    with lending(grid, "tile_encoder_create", order, math.prod(sides)) as lend:

        def new_worker() -> Worker:
            encoder = lend()
            encoders.append(encoder)
            room = np.empty(result_of("tile_encoder_max_length", encoder), np.uint8)
            encoded = np.empty((), ENCODED)

            def work(run: range) -> None:
                for number in run:
                    values = packed(np.array([_finite(cells, int(cell)) for cell in tiles[number].flat]))
                    shape = np.array(tiles[number].shape, np.intc)
                    call("tile_encode", encoder, values, values.size, shape, request, room, room.size, encoded)
                    records[number] = room[: int(encoded["length"])].tobytes()

            return work

        share_out(len(tiles), threads, new_worker, encoders)
    return records


def _finite(cells: Cells, cell: int) -> Floats:
    values = cells[cell]
    if not np.isfinite(values).all():
        node = tuple(np.argwhere(~np.isfinite(values.T))[0].tolist())
        raise ValueError(f"{name_of(cell, cells.shape)}: f is {values.T[node]} at node {node}, but it must be finite.")
    return values


def _lattice(leading: Lengths) -> Lengths:
    """Three lengths, with any before the last three merged."""
    *merged, rows, columns = (1, 1, *(length for length in leading if length != 1))
    return math.prod(merged), rows, columns


def _tiles(leading: Lengths, sides: Lengths) -> list[NDArray[np.int_]]:
    """The numbers of the cells in each tile, in its shape."""
    numbers = np.arange(math.prod(leading)).reshape(_lattice(leading))
    parts = [[slice(first, first + side) for first in range(0, n, side)] for n, side in zip(numbers.shape, sides)]
    return [numbers[part] for part in itertools.product(*parts)]


def _join(mark: bytes, head: list[int], records: list[bytes]) -> bytes:
    body = mark + np.array([*head, *map(len, records)], "<u4").tobytes() + b"".join(records)
    return body + zlib.crc32(body).to_bytes(4, "little")


def _split(data: bytes) -> tuple[Lengths, Lengths, list[bytes]]:
    """The cells' dimensions, the sides of a tile if there are tiles, and the records."""
    if not data.startswith((_CELLS, _TILES)):
        return (), (), [data]
    if zlib.crc32(data[:-4]).to_bytes(4, "little") != data[-4:]:
        raise ValueError("The bytes are damaged.")
    rank = int.from_bytes(data[1:5], "little")
    head = tuple(np.frombuffer(data, "<u4", rank + (3 if data.startswith(_TILES) else 0), offset=5).tolist())
    leading, sides = head[:rank], head[rank:]
    count = math.prod(-(-n // side) for n, side in zip(_lattice(leading), sides or (1, 1, 1)))
    lengths = np.frombuffer(data, "<u4", count, offset=5 + 4 * len(head))
    edges = np.cumsum([5 + 4 * (len(head) + count), *lengths.tolist()])
    return leading, sides, [data[start:end] for start, end in zip(edges, edges[1:])]
