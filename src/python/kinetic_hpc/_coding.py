"""Distributions to bytes and back."""

import zlib

import numpy as np
from numpy.typing import ArrayLike

from ._cells import Cells, Floats, Worker, as_indexed, share_out
from ._grid import Grid, lending
from ._library import BOUNDS, ENCODED, call, result_of

# No record of one cell starts with this byte.
_MANY = b"\xff"


def compress(
    f: ArrayLike,
    grid: Grid,
    tolerance: float | None = None,
    *,
    order: int = 4,
    pointwise: float | None = None,
    floor: float = 0,
    threads: int | None = None,
) -> bytes:
    """Compresses one cell or many, keeping the moments of each to 1e-12, and non-negative data so.

    Args:
        f: ``[cells..., ix, iy, iz]``.
        grid: The grid of the last dimensions. :func:`expand` needs it again.
        tolerance: The relative L2 error of each cell, from 1e-12 to 1. By default 1e-2.
        order: Moments up to this total order are kept, from 2 to 10.
        pointwise: In place of a tolerance, the relative error of every value above the floor.
        floor: In the units of f.
        threads: By default one for each core. The bytes do not depend on it.

    Raises:
        ValueError: A shape is wrong, an option is out of range, or a value is not finite.
    """
    if pointwise is not None and tolerance is not None:
        raise ValueError("Give a tolerance or a pointwise bound, not both.")
    bound = BOUNDS.index("l2" if pointwise is None else "pointwise")
    limit = next(value for value in (pointwise, tolerance, 1e-2) if value is not None)
    with lending(grid, "encoder_create", order) as lend:
        cells = Cells(f, grid.shape)
        records = [b""] * cells.count

        def new_worker() -> Worker:
            encoder = lend()
            room = np.empty(result_of("encoder_max_length", encoder), np.uint8)
            encoded = np.empty((), ENCODED)

            def work(run: range) -> None:
                for cell in run:
                    call("encode", encoder, cells[cell], grid.size, bound, limit, floor, room, room.size, encoded)
                    records[cell] = room[: int(encoded["length"])].tobytes()

            return work

        share_out(cells.count, threads, new_worker)
    return _join(cells.shape, records)


def expand(data: bytes, grid: Grid, *, threads: int | None = None) -> Floats:
    """Gives back ``[cells..., ix, iy, iz]`` from the bytes of :func:`compress`, or of an encoder in C or C#.

    Raises:
        ValueError: The bytes are damaged, or are of a grid with other nodes.
    """
    leading, records = _split(memoryview(data).tobytes())
    with lending(grid, "decoder_create") as lend:
        f = np.empty((len(records), grid.size))

        def new_worker() -> Worker:
            decoder = lend()

            def work(run: range) -> None:
                for cell in run:
                    call("decode", decoder, records[cell], len(records[cell]), f[cell], grid.size)

            return work

        share_out(len(records), threads, new_worker)
    return as_indexed(f, leading, grid.shape)


def _join(leading: tuple[int, ...], records: list[bytes]) -> bytes:
    if not leading:
        return records[0]
    body = _MANY + np.array([len(leading), *leading, *map(len, records)], "<u4").tobytes() + b"".join(records)
    return body + zlib.crc32(body).to_bytes(4, "little")


def _split(data: bytes) -> tuple[tuple[int, ...], list[bytes]]:
    if not data.startswith(_MANY):
        return (), [data]
    if zlib.crc32(data[:-4]).to_bytes(4, "little") != data[-4:]:
        raise ValueError("The bytes are damaged.")
    rank = int.from_bytes(data[1:5], "little")
    leading = tuple(np.frombuffer(data, "<u4", rank, offset=5).tolist())
    lengths = np.frombuffer(data, "<u4", int(np.prod(leading)), offset=5 + 4 * rank)
    edges = np.cumsum([5 + 4 * (rank + len(lengths)), *lengths.tolist()])
    return leading, [data[start:end] for start, end in zip(edges, edges[1:])]
