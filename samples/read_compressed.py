"""Expands a cell of a compressed file of format version 2, as docs/file-format.md describes it.

It needs only NumPy and h5py. It is a slow reference: the kinetic_hpc package reads the same files at full speed.
Usage: read_compressed.py FILE.h5 CELL OUT.npy
"""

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


def tucker(code: Decoder, box: list[int]) -> Array:
    ranks = [1 + code.below(n) for n in box]
    tensor = core = code.block(fresh_odds(), *ranks).astype(float)
    odds = fresh_odds()
    for axis in range(3):
        columns = [code.block(odds, box[axis]).ravel() for _ in range(ranks[axis])]
        norms = np.sqrt(np.maximum(1, (core**2).sum(tuple({0, 1, 2} - {axis}))))
        tensor = np.tensordot(tensor, np.array(columns) / norms[:, None], (0, 0))
    return tensor


def approximation(code: Decoder, form: int, box: list[int], exponent: int) -> Array:
    step = float(np.array(code.bits(16) << 15, np.uint32).view(np.float32))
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


def polynomial(code: Decoder, nodes: list[Array]) -> Array:
    order = code.bits(4)
    if order == 0:
        return np.zeros(1)
    precision = code.bits(6)
    xi = []
    for v in nodes:
        centre = v[code.below(len(v))]
        xi.append((v - centre) * (2 ** code.bits(5) / (v[-1] - v[0])) if len(v) > 1 else v * 0)
    powers = [(s - q, q - c, c) for s in range(order + 1) for q in range(s + 1) for c in range(q + 1)]
    powers = [p for p in powers if all(k < len(v) for k, v in zip(p, nodes))]
    weights = code.block(fresh_odds(), len(powers)).ravel() / 2**precision
    x, y, z = np.ix_(*xi)
    return np.asarray(sum(w * x**a * y**b * z**c for w, (a, b, c) in zip(weights, powers)))


def decode(record: bytes, nodes: list[Array]) -> Array:
    """Returns f[ix, iy, iz] from one cell's bytes."""
    f = np.zeros([len(v) for v in nodes])
    grid = zlib.crc32(np.array(f.shape, "<i4").tobytes() + np.concatenate(nodes).astype("<f8").tobytes())
    if zlib.crc32(grid.to_bytes(4, "little") + record[:-4]).to_bytes(4, "little") != record[-4:]:
        raise ValueError("the record is damaged")
    code = Decoder(record[:-4])
    form = code.bits(4)
    if form == 0:
        return f
    spans = [(code.below(n), 1 + code.below(n)) for n in f.shape]
    box = tuple(slice(first, first + count) for first, count in spans)
    exponent = code.bits(12) - 2048
    g = approximation(code, form, [count for _, count in spans], exponent)
    p = polynomial(code, [v[part] for v, part in zip(nodes, box)]) * np.sign(g) * (abs(g) ** 0.25 if form == 5 else 1)
    f[box] = np.ldexp(g * np.exp(p.clip(-600, 600)), exponent if form > 2 else 0)
    return f


def uniform(count: int, first: float, last: float) -> Array:
    inner = (first + last) / 2 + (np.arange(1, count - 1) - (count - 1) / 2) * ((last - first) / (count - 1))
    return np.array([first, *inner, last])


def expand(path: str, cell: int = 0) -> Array:
    """Returns f[ix, iy, iz]. In a part of a cluster run, cells count from the part's first."""
    with h5py.File(path) as file:
        packed = file["index"][:].tobytes()
        if zlib.crc32(packed) != file.attrs["checksum"]:
            raise ValueError("the index is damaged")
        rest = zlib.decompress(packed)
        lists = []
        for dtype in ["<i8", "u1", *["<f8"] * 6, "u1", "<i8", "<i4"]:
            end = 4 + int.from_bytes(rest[:4], "little")
            lists.append(np.frombuffer(rest[4:end], dtype))
            rest = rest[end:]
        start = lists[10][:cell].sum()
        record = file["records"][slice(start, start + lists[10][cell])].tobytes()
    counts = dict(zip(lists[1].tobytes().decode()[::-1], lists[0][::-1]))
    axes = zip("xyz", lists[2:8:2], lists[3:8:2])
    return decode(record, [v if len(weights) else uniform(counts[name], *v) for name, v, weights in axes])


if __name__ == "__main__":
    np.save(sys.argv[3], expand(sys.argv[1], int(sys.argv[2])))
