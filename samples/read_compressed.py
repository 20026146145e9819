"""Expands a cell of a compressed file of format version 2 or 3, as docs/file-format.md describes it.

It needs only NumPy and h5py. It is a slow reference: the kinetic_hpc package reads the same files at full speed.
Usage: read_compressed.py FILE.h5 CELL OUT.npy
"""

import math
import sys
import zlib
from collections import defaultdict
from collections.abc import Hashable
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Odds = defaultdict[Hashable, list[int]]
STENCIL = [
    *[(1, 0, 0), (2, 0, 0), (-1, 1, 0), (0, 1, 0), (1, 1, 0), (0, 2, 0)],
    *[(-1, -1, 1), (0, -1, 1), (1, -1, 1), (-1, 0, 1), (0, 0, 1), (1, 0, 1), (-1, 1, 1), (0, 1, 1), (1, 1, 1)],
    *[(0, 0, 2), (-2, 1, 0), (2, 1, 0)],
]


def fresh_odds() -> Odds:
    return defaultdict(lambda: [0, 0])


def signed(value: int, bits: int = 64) -> int:
    return (value + (1 << bits - 1)) % (1 << bits) - (1 << bits - 1)


class Decoder:
    def __init__(self, code: bytes) -> None:
        self.bytes = iter(code[4:])
        self.code = int.from_bytes(code[:4].ljust(4, b"\0"), "big")
        self.range = 2**32 - 1

    def refill(self) -> None:
        while self.range < 1 << 24:
            self.range <<= 8
            self.code = self.code << 8 | next(self.bytes, 0)

    def decide(self, counts: list[int]) -> int:
        split = self.range // (sum(counts) + 2) * (counts[0] + 1)
        answer = int(self.code >= split)
        self.code -= split * answer
        self.range = self.range - split if answer else split
        counts[answer] += 2
        if sum(counts) > 1024:
            counts[:] = [count // 2 for count in counts]
        self.refill()
        return answer

    def bits(self, count: int) -> int:
        value = 0
        for left in range(count, 0, -8):
            self.range >>= min(left, 8)
            digit, self.code = divmod(self.code, self.range)
            value = value << min(left, 8) | digit
            self.refill()
        return value

    def below(self, limit: int) -> int:
        return self.bits((limit - 1).bit_length())

    def step(self) -> float:
        return float(np.array(self.bits(16) << 15, np.uint32).view(np.float32))

    def box(self, counts: tuple[int, ...]) -> tuple[slice, ...]:
        spans = [(self.below(n), 1 + self.below(n)) for n in counts]
        return tuple(slice(first, first + count) for first, count in spans)

    def integer(self, odds: Odds, size: int, signs: Hashable) -> int:
        octave = size.bit_length()
        kind = min(octave, 7), size >> octave - 2 & 1 if octave > 1 else 0
        length = guess = max(octave - 4, 0)
        while length > 0 and not self.decide(odds[kind, max(length - 1 - guess, -3)]):
            length -= 1
        while guess <= length < 64 and self.decide(odds[kind, min(length - guess, 4)]):
            length += 1
        value = min(length, 1)
        if length > 1:
            value = 2 + self.decide(odds["second", min(max(length - guess, 0), 2)])
            value = value << length - 2 | self.bits(length - 2)
        return signed(-value if value and self.decide(odds["sign", signs]) else value)

    def block(self, odds: Odds, nx: int, ny: int = 1, nz: int = 1) -> Array:
        has_stencil = nx * ny * nz >= 4096 and nx > 2 and ny > 2 and self.bits(1)
        stencil = [(x + nx * (y + ny * z), signed(self.bits(16), 16)) for x, y, z in STENCIL if has_stencil]
        orders = [self.bits(2) if n > 1 and not has_stencil else 0 for n in (nx, ny, nz)]
        q: list[int] = []
        for z, y, x in np.ndindex(nz, ny, nx):
            back = [
                (1, x > 0, 2),
                (nx, y > 0, 2),
                (nx * ny, z > 0, 2),
                (2, x > 1, 1),
                (nx - 1, y > 0 and x < nx - 1, 1),
            ]
            near = [(q[-distance], weight) if exists else (0, 0) for distance, exists, weight in back]
            total = sum(min(abs(value), 2**55) * weight for value, weight in near)
            size = total and 16 * total // sum(weight for _, weight in near)
            q.append(self.integer(odds, size, tuple((value > 0) - (value < 0) for value, _ in near[:3])))
        for i in range(1, len(q) if has_stencil else 0):
            if q[i - 1]:
                prediction = signed(
                    2048 + sum(weight * q[i - distance] for distance, weight in stencil if distance <= i)
                )
                q[i] = signed(q[i] + max(prediction >> 12, 0))
        values = np.array(q, np.int64).reshape((nx, ny, nz), order="F")
        for axis in np.repeat(range(3), orders):
            values = values.cumsum(axis)
        return values


def tucker(code: Decoder, counts: list[int], is_tile: bool = False) -> Array:
    ranks = [1 + code.below(n) for n in counts]
    lengths = [rank for rank in ranks if rank > 1 or not is_tile]
    nx, ny, *rest = *lengths, 1, 1
    block = code.block(fresh_odds(), nx, ny, math.prod(rest))
    tensor = core = block.reshape(ranks, order="F").astype(float)
    odds = fresh_odds()
    for mode, (count, rank) in enumerate(zip(counts, ranks)):
        factor = np.ones((1, 1))
        if count > 1 or not is_tile:
            columns = [code.block(odds, count).ravel() for _ in range(rank)]
            norms = np.sqrt(np.maximum(1, (np.moveaxis(core, mode, 0).reshape(rank, -1) ** 2).sum(1)))
            factor = np.array(columns) / norms[:, None]
        tensor = np.tensordot(tensor, factor, (0, 0))
    return tensor


def approximation(code: Decoder, form: int, box: list[int], exponent: int) -> Array:
    step = code.step()
    offset = signed(code.bits(64)) if form in (2, 5) else 0
    if form == 1:
        return np.array([code.bits(64) for _ in np.ndindex(*box)], np.uint64).view(float).reshape(box, order="F")
    if form >= 6:
        t = step * tucker(code, box)
        return t if form == 6 else np.maximum(t, 0) ** 2
    q = code.block(fresh_odds(), *box)
    level = np.maximum(abs(q), 1)
    if form == 2:
        magnitude = (level + offset << exponent).view(float)
    elif form == 5:
        magnitude = np.exp(step * (level - offset))
    else:
        magnitude = step * level if form == 3 else (step * (level - 0.5)) ** 2
    return np.asarray(np.sign(q) * magnitude)


def terms(order: int, nodes: list[Array]) -> list[tuple[int, int, int]]:
    powers = [(s - q, q - c, c) for s in range(order + 1) for q in range(s + 1) for c in range(q + 1)]
    return [p for p in powers if all(k < len(v) for k, v in zip(p, nodes))]


def polynomial(code: Decoder, nodes: list[Array]) -> Array:
    order = code.bits(4)
    if order == 0:
        return np.zeros(1)
    precision = code.bits(6)
    xi = []
    for v in nodes:
        centre = v[code.below(len(v))]
        xi.append((v - centre) * (2 ** code.bits(5) / (v[-1] - v[0])) if len(v) > 1 else v * 0)
    powers = terms(order, nodes)
    weights = code.block(fresh_odds(), len(powers)).ravel() / 2**precision
    x, y, z = np.ix_(*xi)
    return np.asarray(sum(w * x**a * y**b * z**c for w, (a, b, c) in zip(weights, powers)))


def unseal(record: bytes, nodes: list[Array]) -> bytes:
    counts = np.array([len(v) for v in nodes], "<i4")
    grid = zlib.crc32(counts.tobytes() + np.concatenate(nodes).astype("<f8").tobytes())
    if zlib.crc32(grid.to_bytes(4, "little") + record[:-4]).to_bytes(4, "little") != record[-4:]:
        raise ValueError("the record is damaged")
    return record[:-4]


def decode(record: bytes, nodes: list[Array]) -> Array:
    """Returns f[ix, iy, iz] from one cell's bytes."""
    f = np.zeros([len(v) for v in nodes])
    code = Decoder(unseal(record, nodes))
    form = code.bits(4)
    if form == 0:
        return f
    box = code.box(f.shape)
    exponent = code.bits(12) - 2048
    g = approximation(code, form, list(f[box].shape), exponent)
    p = polynomial(code, [v[part] for v, part in zip(nodes, box)]) * np.sign(g) * (abs(g) ** 0.25 if form == 5 else 1)
    f[box] = np.ldexp(g * np.exp(p.clip(-600, 600)), exponent if form > 2 else 0)
    return f


def orthonormal(g: Array, nodes: list[Array], weights: list[Array], order: int) -> Array:
    """The values at the nodes of the polynomials that are orthonormal under |g|, one to a column."""
    wx, wy, wz = np.ix_(*weights)
    mass = abs(g) * wx * wy * wz
    mass /= mass.sum()
    x, y, z = [v - (mass * v).sum() for v in np.ix_(*nodes)]
    powers = np.array([(x**a * y**b * z**c).ravel() for a, b, c in terms(order, nodes)]).T
    r = np.linalg.qr(np.sqrt(mass).reshape(-1, 1) * powers, "r")
    return np.asarray(powers @ np.linalg.inv(r) * np.sign(np.diag(r)))


def decode_member(code: Decoder, shape: list[int], member: int, nodes: list[Array], weights: list[Array]) -> Array:
    f = np.zeros([len(v) for v in nodes])
    box = code.box(f.shape)
    nodes, weights = ([axis[part] for axis, part in zip(axes, box)] for axes in (nodes, weights))
    is_signed, order, step, moment_step, places = code.bits(1), code.bits(4), code.step(), code.step(), code.bits(6)
    octave, grade = (int(code.block(fresh_odds(), *shape).ravel("F")[member]) for _ in range(2))
    q = code.block(fresh_odds(), math.prod(shape), 1, len(terms(order, nodes)))[member, 0]
    t = step * tucker(code, [*f[box].shape, *shape], is_tile=True).reshape((*f[box].shape, -1), order="F")[..., member]
    g = t if is_signed else np.maximum(t, 0) ** 2
    p = (orthonormal(g, nodes, weights, order) @ (q * moment_step * 2 ** (-grade / 2))).reshape(g.shape)
    f[box] = 2 ** (octave / 2**places) * g * np.exp((np.sign(g) * p).clip(-600, 600))
    return f


def decode_tile(record: bytes, cell: int, nodes: list[Array], weights: list[Array]) -> Array:
    """Returns f[ix, iy, iz] of one cell from its tile's bytes."""
    body = unseal(record, nodes)
    code_length = int.from_bytes(body[-4:], "little")
    code = Decoder(body[:code_length])
    if code.bits(4) != 8:
        raise ValueError("the record is not a tile")
    shape = [1 + code.bits(9) for _ in range(3)]
    lengths, is_member = np.divmod(code.block(fresh_odds(), *shape).ravel("F"), 2)
    if lengths[cell] > 0:
        start = code_length + lengths[:cell].sum()
        return decode(body[start : start + lengths[cell]], nodes)
    shape = shape if is_member.all() else [int(is_member.sum()), 1, 1]
    return decode_member(code, shape, int(is_member[:cell].sum()), nodes, weights)


def locate(cell: int, lattice: Array, sides: Array) -> tuple[int, int]:
    """A cell's tile, and its number there."""
    tile, within = np.divmod(np.unravel_index(cell, tuple(lattice), "F"), sides)
    shape = np.minimum(sides, lattice - tile * sides)
    tiles = -(-lattice // sides)
    return int(tile @ np.cumprod([1, *tiles[:2]])), int(within @ np.cumprod([1, *shape[:2]]))


def uniform(count: int, first: float, last: float) -> tuple[Array, Array]:
    gap = (last - first) / (count - 1)
    inner = (first + last) / 2 + (np.arange(1, count - 1) - (count - 1) / 2) * gap
    return np.array([first, *inner, last]), np.full(count, gap)


def read_index(file: h5py.File) -> list[Array]:
    packed = file["index"][:].tobytes()
    if zlib.crc32(packed) != file.attrs["checksum"]:
        raise ValueError("the index is damaged")
    rest = zlib.decompress(packed)
    lists = []
    for dtype in ["<i8", "u1", *["<f8"] * 6, "u1", "<i8", "<i4", "<f4", "<i8", "<i4"]:
        end = 4 + int.from_bytes(rest[:4], "little")
        lists.append(np.frombuffer(rest[4:end], dtype))
        rest = rest[end:]
    return lists


def expand(path: str, cell: int = 0) -> Array:
    """Returns f[ix, iy, iz], on rising axes. In a part of a cluster run of version 2, cells count from its first."""
    with h5py.File(path) as file:
        shape, letters, *axes, _, share, lengths, _, _, tiling = read_index(file)
        number = cell
        if len(tiling) > 0:
            tile, cell = locate(cell, tiling[:3], tiling[3:])
            number = tile - share[1]
        if not 0 <= number < len(lengths):
            raise IndexError("the cell is not in this file")
        start = lengths[:number].sum()
        record = file["records"][slice(start, start + lengths[number])].tobytes()
    counts = dict(zip(letters.tobytes().decode().lower()[::-1], shape[::-1]))
    pairs = [(v, w) if len(w) else uniform(counts[name], *v) for name, v, w in zip("xyz", axes[::2], axes[1::2])]
    nodes, weights = [v for v, _ in pairs], [w for _, w in pairs]
    return decode_tile(record, cell, nodes, weights) if len(tiling) > 0 else decode(record, nodes)


if __name__ == "__main__":
    np.save(sys.argv[3], expand(sys.argv[1], int(sys.argv[2])))
