"""Distributions to bytes and back."""

import ctypes
import itertools
import math
import warnings
import zlib
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._cells import Cells, Floats, as_indexed, name_of, naming, packed
from ._declarations import BOUNDS, CONSERVED, ENCODED, FAST, NON_NEGATIVE, RELATIVE_TO_MAXWELLIAN, REQUEST
from ._grid import Grid, handle_of, lending
from ._library import Handle, call, choice, result_of, whole
from ._threads import Worker, call_sized, call_watched, share_out, thread_count

Lengths = tuple[int, ...]

# No record of one cell starts with either byte.
_CELLS = b"\xff"
_TILES = b"\xfe"

# Encoding a node takes about as long as closing it for so many moments.
_WORK_FOR_A_NODE = 100


def compress(
    f: ArrayLike,
    grid: Grid,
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
) -> bytes:
    """Compresses one cell or many, keeping the moments of each, and non-negative data so.

    Args:
        f: ``[cells..., ix, iy, iz]``.
        grid: The grid of the last dimensions. :func:`expand` needs it again.
        tolerance: The relative L2 error of each cell, from 1e-12 to 1. By default 1e-2.
        order: Moments up to this total order are kept, from 2 to 10.
        conserved: In place of an order, keep only density, momentum and energy.
        pointwise: In place of a tolerance, the relative error of every value above the floor.
        floor: In the units of f. A node at or below it stays so, or within a pointwise bound of it.
        relative_to: With ``"maxwellian"``, the tolerance is a share of each cell's distance from its Maxwellian.
        non_negative: Leave no negative value wherever the moments allow that, even beyond the tolerance. A
            RuntimeWarning counts the cells where they do not.
        fast: Search less: faster, and a little larger.
        moment_tolerance: The moment error of each cell, from 1e-12 to 1e-2.
        tile: The cells along the side of a tile, whose cells are coded together. With 1, each is coded alone.
        threads: By default one for each core. The bytes do not depend on it.

    Raises:
        ValueError: A shape is wrong, an option is out of range, or a value is not finite.
    """
    request = request_of(tolerance, pointwise, floor, moment_tolerance, choices_of(relative_to, non_negative, fast))
    kept = order_to_keep(order, conserved)
    owner = handle_of(grid)
    cells = Cells(f, grid.shape)
    if not cells.shape:
        return _encode_one(cells, grid, kept, request)

    sides = np.ones(3, np.intc)
    records: list[bytes] = []
    if cells.count > 0:
        call("tile_sides", owner, np.array(_lattice(cells.shape), np.intc), side_of(tile), sides)
        records = _encode_many(cells, new_writer(grid, kept, request, tile, threads), request)
    head = [len(cells.shape), *cells.shape]
    return _join(_TILES, [*head, *sides], records) if sides.prod() > 1 else _join(_CELLS, head, records)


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


def choices_of(relative_to: str | None, non_negative: bool, fast: bool) -> int:
    """The sum of the kinetic_choice values that these options ask for."""
    if relative_to is not None:
        choice(relative_to, ["maxwellian"], "value of relative_to")
    asked = {RELATIVE_TO_MAXWELLIAN: relative_to is not None, NON_NEGATIVE: non_negative, FAST: fast}
    return sum(flag for flag, is_asked in asked.items() if is_asked)


def request_of(
    tolerance: float | None, pointwise: float | None, floor: float, moment_tolerance: float, choices: int
) -> NDArray[Any]:
    """The options of :func:`compress` as C takes them."""
    if pointwise is not None and tolerance is not None:
        raise ValueError("Give a tolerance or a pointwise bound, not both.")
    limit = next(value for value in (pointwise, tolerance, 1e-2) if value is not None)
    # C reads 0 as the default.
    if limit == 0 or moment_tolerance == 0:
        raise ValueError("The tolerance and the moment tolerance must be at least 1e-12.")
    bound = BOUNDS.index("l2" if pointwise is None else "pointwise")
    return np.array((bound + choices, limit, floor, moment_tolerance), REQUEST)


def side_of(tile: int | None) -> int:
    """The side of a tile as C takes it."""
    if tile is not None and whole(tile) < 1:
        raise ValueError(f"tile is {tile}, but it must be at least 1.")
    return tile or 0


def order_to_keep(order: int, conserved: bool) -> int:
    """The order as C takes it."""
    if conserved and order != 4:
        raise ValueError("Give an order or conserved=True, not both.")
    if whole(order) == CONSERVED:
        raise ValueError(f"The order is {order}, but it must be from 2 to 10.")
    return CONSERVED if conserved else order


def new_writer(grid: Grid, order: int, request: NDArray[Any], tile: int | None, threads: int | None) -> Handle:
    """The library's encoder of whole snapshots."""
    return Handle("writer_create", handle_of(grid), order, request, side_of(tile), thread_count(threads))


def write(
    name: str,
    writer: Handle,
    array: NDArray[Any],
    letters: str,
    lengths: Lengths,
    *path: bytes,
    after: Sequence[Any] = (),
) -> None:
    """Calls a function of a writer on an array, as if its dimensions had these letters and lengths."""
    values = packed(array)
    try:
        call_watched(name, writer, *path, values, values.size, np.array(lengths, np.intc), letters.encode(), *after)
    except ValueError:
        # This names a bad value by its index, where the library has only numbers.
        nodes = len(letters.replace("c", ""))
        order = sorted(range(values.ndim), key=letters.__getitem__) if len(letters) == values.ndim else None
        _require_finite(values.transpose(order) if order else values, nodes)
        raise


def outcome_of(writer: Handle, request: NDArray[Any]) -> tuple[int, float, float]:
    """The bytes, the error and the moment error of a writer's last call."""
    encoded = np.empty((), ENCODED)
    call("writer_result", writer, encoded)
    _warn_of_signs(encoded, request)
    return int(encoded["length"]), float(encoded["error"]), float(encoded["moment_error"])


def _warn_of_signs(encoded: NDArray[Any], request: NDArray[Any]) -> None:
    if encoded["signed_cells"] and request["bound"] & NON_NEGATIVE:
        cause = "since no non-negative f with their moments was found"
        warnings.warn(f"{encoded['signed_cells']} cells keep negative values, {cause}.", RuntimeWarning, stacklevel=4)


def _encode_one(cells: Cells, grid: Grid, order: int, request: NDArray[Any]) -> bytes:
    with lending(grid, "encoder_create", order) as lend:
        encoder = lend()
        room = np.empty(result_of("encoder_max_length", encoder), np.uint8)
        encoded = np.empty((), ENCODED)
        arguments = cells[0], grid.size, request, room, room.size, encoded
        call_sized(_WORK_FOR_A_NODE * grid.size, "encode_request", encoder, *arguments)
    _warn_of_signs(encoded, request)
    return room[: int(encoded["length"])].tobytes()


def _encode_many(cells: Cells, writer: Handle, request: NDArray[Any]) -> list[bytes]:
    count = ctypes.c_size_t()
    nodes = cells.array.shape[len(cells.shape) :]
    letters = "cccxyz"[: 3 + len(nodes)]
    write("writer_encode", writer, cells.array, letters, _lattice(cells.shape) + nodes, after=[ctypes.byref(count)])
    data = np.empty(outcome_of(writer, request)[0], np.uint8)
    sizes = np.empty(count.value, np.uintp)
    call("writer_tiles", writer, data, data.size, sizes, sizes.size)
    return [record.tobytes() for record in np.split(data, np.cumsum(sizes[:-1], dtype=np.intp))]


def _require_finite(values: Floats, nodes: int) -> None:
    leading = values.shape[: values.ndim - nodes]
    for cell, f in enumerate(values[index] for index in np.ndindex(leading)):
        if not np.isfinite(f).all():
            node = tuple(np.argwhere(~np.isfinite(f))[0].tolist())
            raise ValueError(
                f"{name_of(cell, leading)}: f is {f[node]} at node {node}, but it must be finite."
            ) from None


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
