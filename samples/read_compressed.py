"""Expands a cell of a compressed file of format version 2, 3 or 4, as docs/file-format.md describes it.

It needs only NumPy and h5py, and no filter plugin. It is a slow reference: the kinetic_hpc package reads the same
files at full speed.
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
LIFTS = [-1.586134342059924, -0.052980118572961, 0.882911075530934, 0.443506852043971]
CONSERVED = 1


def fresh_odds() -> Odds:
    return defaultdict(lambda: [0, 0])


def signed(value: int, bits: int = 64) -> int:
    return (value + (1 << bits - 1)) % (1 << bits) - (1 << bits - 1)


def log(value: int) -> int:
    """256 times the base-2 logarithm, taken as straight between the powers of two."""
    octave = min(value, 2**24).bit_length() - 1
    return 256 * (octave - 1) + (min(value, 2**24) << 8 >> octave)


def count_answer(counts: list[int], answer: int) -> None:
    counts[answer] += 2
    if sum(counts) > 1024:
        counts[:] = [count // 2 for count in counts]


class Decoder:
    def __init__(self, code: bytes) -> None:
        self.bytes = iter(code[4:])
        self.code = int.from_bytes(code[:4].ljust(4, b"\0"), "big")
        self.range = 2**32 - 1

    def refill(self) -> None:
        while self.range < 1 << 24:
            self.range <<= 8
            self.code = self.code << 8 | next(self.bytes, 0)

    def take(self, split: int) -> int:
        answer = int(self.code >= split)
        self.code -= split * answer
        self.range = self.range - split if answer else split
        self.refill()
        return answer

    def decide(self, counts: list[int]) -> int:
        answer = self.take(self.range // (sum(counts) + 2) * (counts[0] + 1))
        count_answer(counts, answer)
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

    def digits(self, odds: Odds, length: int, guess: int) -> int:
        """A magnitude whose bit length is known."""
        if length < 2:
            return length
        return (2 + self.decide(odds["second", min(max(length - guess, 0), 2)])) << length - 2 | self.bits(length - 2)

    def integer(self, odds: Odds, size: int, signs: Hashable) -> int:
        octave = size.bit_length()
        kind = min(octave, 7), size >> octave - 2 & 1 if octave > 1 else 0
        length = guess = max(octave - 4, 0)
        while length > 0 and not self.decide(odds[kind, max(length - 1 - guess, -3)]):
            length -= 1
        while guess <= length < 64 and self.decide(odds[kind, min(length - guess, 4)]):
            length += 1
        value = self.digits(odds, length, guess)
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


class CoreDecoder:
    """Reads the core of a tensor of form 9 or 10, row by row."""

    def __init__(self, code: Decoder) -> None:
        self.code = code
        self.odds = fresh_odds()
        self.weights: defaultdict[int, list[int]] = defaultdict(lambda: [2**14] * 5)

    def mixed(self, contexts: list[Hashable], question: int) -> int:
        counts = [self.odds[view, context, question] for view, context in enumerate(contexts)]
        logits = [log(no + 1) - log(yes + 1) for no, yes in counts]
        weights = self.weights[question]
        logit = sum(weight * each for weight, each in zip(weights, logits)) >> 16
        size = min(abs(logit), 3583)
        lesser = 2**24 // ((256 + size % 256 << size // 256) + 256)
        chance = lesser if logit < 0 else 2**16 - lesser
        answer = self.code.take(self.code.range * chance >> 16)
        for view in range(5):
            weights[view] += ((0 if answer else 2**16) - chance) * logits[view] + 2**14 >> 15
            count_answer(counts[view], answer)
        return answer

    def magnitude(self, contexts: list[Hashable], guess: int, least: int) -> int:
        length = guess
        while length > 0 and not self.mixed(contexts, max(length + 2 - guess, 0)):
            length -= 1
        if length == guess:
            length += least
            while length < 62 and self.mixed(contexts, min(length + 3 - guess, 7)):
                length += 1
        return self.code.digits(self.odds, length, guess)

    def read(self, ranks: list[int]) -> Array:
        length, *others = [rank for rank in ranks if rank > 1] or [1]
        rows: dict[tuple[int, ...], Array] = {}
        for backwards in np.ndindex(*others[::-1]):
            rows[backwards[::-1]] = self.row(length, backwards[::-1], rows)
        return np.concatenate(list(rows.values())).reshape(ranks, order="F").astype(float)

    def row(self, length: int, at: tuple[int, ...], rows: dict[tuple[int, ...], Array]) -> Array:
        row = np.zeros(length, np.int64)
        none = row.copy()

        def back(mode: int, steps: int) -> Array:
            exists = mode < len(at) and 0 < steps <= at[mode]
            return rows[(*at[:mode], at[mode] - steps, *at[mode + 1 :])].clip(-(2**40), 2**40) if exists else none

        near = sum((2 * abs(back(mode, 1)) + abs(back(mode, 2)) for mode in range(len(at))), none).tolist()
        parents = sum((abs(back(mode, (index + 1) // 2)) for mode, index in enumerate(at)), none).tolist()
        above, behind, two_above = back(0, 1).tolist(), back(1, 1).tolist(), back(0, 2).tolist()
        weight = sum(min(index + 1, 3) for index in at if index > 0)
        row_depth = min(sum(index.bit_length() for index in at), 31)
        if not any(near) and not self.code.decide(self.odds["row", row_depth]):
            return row

        for i in range(length):
            left, two_left, half = (min(abs(int(row[j])), 2**40) if 0 <= j < i else 0 for j in (i - 1, i - 2, i // 2))
            own = near[i] + 2 * left + two_left
            beside = sum(near[j] for j in (i - 1, i + 1) if 0 <= j < length)
            parent, depth = parents[i] + half, i.bit_length()
            is_quiet = own + beside == 0
            if is_quiet and not self.code.decide(self.odds["place", min(row_depth + depth, 31), parent > 0]):
                continue
            size = 64 * (4 * own + beside) // (6 * weight + 4 * min(i + 1, 3))
            octave = size.bit_length()
            guess = max(octave - 6, 0)

            def kind(value: int, most: int, finer: int = 1) -> int:
                return min(int(abs(value) >> max(guess - finer, 0)).bit_length(), most)

            contexts: list[Hashable] = [
                (min(octave, 9), size >> octave - 2 & 1 if octave > 1 else 0),
                (kind(left, 3), kind(above[i], 3), kind(behind[i], 3)),
                (min(octave, 8), kind(parent, 5)),
                (depth, row_depth),
                (kind(two_left + abs(two_above[i]), 3), kind(own, 5, 0), kind(beside, 5, 0)),
            ]
            value = self.magnitude(contexts, guess, least=int(is_quiet))
            signs = np.sign([depth - (at[0].bit_length() if at else 0), row[i - 1] if i else 0, above[i]])
            row[i] = -value if value and self.code.decide(self.odds["sign", tuple(signs)]) else value
        return row


def synthesise(coefficients: Array) -> Array:
    """The inverse 9/7 wavelet transform of each column."""
    n = len(coefficients)
    if n < 5:
        return coefficients
    values = np.empty_like(coefficients)
    values[::2], values[1::2] = synthesise(coefficients[: (n + 1) // 2]), coefficients[(n + 1) // 2 :]
    for step, lift in reversed(list(enumerate(LIFTS))):
        mirrored = np.pad(values, [(1, 1), (0, 0)], "reflect")
        values[1 - step % 2 :: 2] -= lift * (mirrored[:-2] + mirrored[2:])[1 - step % 2 :: 2]
    return values


def multiply_out(code: Decoder, core: Array, counts: list[int], kinds: list[str]) -> Array:
    """Multiplies each mode of a core by its factor, which is stored, a wavelet's, or none."""
    tensor, odds = core, fresh_odds()
    for mode, (count, rank, kind) in enumerate(zip(counts, core.shape, kinds)):
        factor = np.ones((1, 1))
        if kind == "wavelet":
            functions = synthesise(np.eye(count, rank))
            factor = (functions / np.linalg.norm(functions, axis=0)).T
        elif kind == "stored":
            columns = [code.block(odds, count).ravel() for _ in range(rank)]
            norms = np.sqrt(np.maximum(1, (np.moveaxis(core, mode, 0).reshape(rank, -1) ** 2).sum(1)))
            factor = np.array(columns) / norms[:, None]
        tensor = np.tensordot(tensor, factor, (0, 0))
    return tensor


def tucker(code: Decoder, counts: list[int], is_tile: bool = False) -> Array:
    """The tensor of forms 6 to 8."""
    ranks = [1 + code.below(n) for n in counts]
    nx, ny, *rest = *(rank for rank in ranks if rank > 1 or not is_tile), 1, 1
    core = code.block(fresh_odds(), nx, ny, math.prod(rest)).reshape(ranks, order="F").astype(float)
    return multiply_out(code, core, counts, ["stored" if n > 1 or not is_tile else "none" for n in counts])


def patch_nodes(code: Decoder, box: list[int], counts: list[int]) -> list[tuple[int, int, int]]:
    odds = fresh_odds()
    hits = [[0] * n for n in box]
    nodes: list[tuple[int, int, int]] = []

    def share(axis: int, index: int) -> int:
        return log(4 * hits[axis][index] + 1) - log(4 * len(nodes) + box[axis])

    def ask(kind: str, logarithm: int) -> int:
        return code.decide(odds[kind, min(max(logarithm >> 8, -32), 7)])

    for count in counts:
        end = len(nodes) + count
        for z, y in np.ndindex(box[2], box[1]):
            start = len(nodes)
            if start == end:
                break
            of_row = log(count) + share(1, y) + share(2, z)
            for x in range(box[0] if ask("row", of_row) else 0):
                is_first = len(nodes) == start
                level = (max(of_row, 0) if is_first else of_row) + share(0, x)
                if len(nodes) < end and ask("first" if is_first else "later", level):
                    nodes.append((x, y, z))
                    for axis, index in enumerate(nodes[-1]):
                        hits[axis][index] += 1
    return nodes


def patch(code: Decoder, g: Array, shape: list[int], is_signed: int) -> None:
    """Adds one list of patches to g[ix, iy, iz, member]."""
    if not code.bits(1):
        return
    counts = code.block(fresh_odds(), *shape).ravel("F")
    sizes = 2 ** (code.block(fresh_odds(), np.count_nonzero(counts)).ravel() / 4)
    amounts = code.block(fresh_odds(), int(counts.sum())).ravel() * np.repeat(sizes, counts[counts > 0])
    places = *np.transpose(patch_nodes(code, list(g.shape[:3]), counts.tolist())), np.repeat(range(len(counts)), counts)
    g[places] = np.maximum(g[places] + amounts, -np.inf if is_signed else 0)


def read_body(code: Decoder, nodes: list[Array], shape: list[int]) -> tuple[tuple[slice, ...], Array, Array]:
    """The box, g[ix, iy, iz, member] on it, and each member's scale."""
    box = code.box(tuple(len(v) for v in nodes))
    is_signed, step, places = code.bits(1), code.step(), code.bits(6)
    scales = 2 ** (code.block(fresh_odds(), *shape).ravel("F") / 2**places)
    counts = [part.stop - part.start for part in box] + shape
    modes = [("none" if n == 1 else "wavelet" if code.bits(1) else "stored", 1 + code.below(n)) for n in counts]
    core = CoreDecoder(code).read([rank for _, rank in modes])
    t = step * multiply_out(code, core, counts, [kind for kind, _ in modes]).reshape((*counts[:3], -1), order="F")
    g = t if is_signed else np.maximum(t, 0) ** 2
    for _ in ("errors", "tails"):
        patch(code, g, shape, is_signed)
    return box, g, scales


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


def within(box: tuple[slice, ...], axes: list[Array]) -> list[Array]:
    return [axis[part] for axis, part in zip(axes, box)]


def corrected(g: Array, p: Array) -> Array:
    return np.asarray(g * np.exp((np.sign(g) * p).clip(-600, 600)))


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
    if form == 9:
        box, g, scales = read_body(code, nodes, [1, 1, 1])
        f[box] = scales[0] * corrected(g[..., 0], polynomial(code, within(box, nodes)))
        return f
    box = code.box(f.shape)
    exponent = code.bits(12) - 2048
    g = approximation(code, form, list(f[box].shape), exponent)
    p = polynomial(code, within(box, nodes)) * (abs(g) ** 0.25 if form == 5 else 1)
    f[box] = np.ldexp(corrected(g, p), exponent if form > 2 else 0)
    return f


def orthonormal(g: Array, nodes: list[Array], weights: list[Array], order: int) -> Array:
    """The values at the nodes of the polynomials that are orthonormal under |g|, one to a column."""
    wx, wy, wz = np.ix_(*weights)
    mass = abs(g) * wx * wy * wz
    mass /= mass.sum()
    x, y, z = [v - (mass * v).sum() for v in np.ix_(*nodes)]
    columns = [x**a * y**b * z**c for a, b, c in terms(order, nodes)]
    if order == CONSERVED and max(g.shape) > 2:
        columns.append(sum((v**2 for v in (x, y, z) if v.size > 2), np.zeros(g.shape)))
    powers = np.array([column.ravel() for column in columns]).T
    r = np.linalg.qr(np.sqrt(mass).reshape(-1, 1) * powers, "r")
    return np.asarray(powers @ np.linalg.inv(r) * np.sign(np.diag(r)))


def decode_member(
    code: Decoder, form: int, shape: list[int], member: int, nodes: list[Array], weights: list[Array]
) -> Array:
    f = np.zeros([len(v) for v in nodes])
    if form == 10:
        box, g, scales = read_body(code, nodes, shape)
        order, moment_step = code.bits(4), code.step()
    else:
        box = code.box(f.shape)
        is_signed, order, step, moment_step, places = code.bits(1), code.bits(4), code.step(), code.step(), code.bits(6)
        scales = 2 ** (code.block(fresh_odds(), *shape).ravel("F") / 2**places)
    exponent = int(code.block(fresh_odds(), *shape).ravel("F")[member])
    count = len(terms(order, within(box, nodes))) + (order == CONSERVED and max(f[box].shape) > 2)
    q = code.block(fresh_odds(), math.prod(shape), 1, count)[member, 0]
    if form == 8:
        t = step * tucker(code, [*f[box].shape, *shape], is_tile=True).reshape((*f[box].shape, -1), order="F")
        g = t if is_signed else np.maximum(t, 0) ** 2
    basis = orthonormal(g[..., member], within(box, nodes), within(box, weights), order)
    p = basis @ (q * moment_step * 2 ** (-exponent / 2))
    f[box] = scales[member] * corrected(g[..., member], p.reshape(f[box].shape))
    return f


def decode_tile(record: bytes, cell: int, nodes: list[Array], weights: list[Array]) -> Array:
    """Returns f[ix, iy, iz] of one cell from its tile's bytes."""
    body = unseal(record, nodes)
    if Decoder(body).bits(4) not in (8, 10):
        return decode(record, nodes)
    code_length = int.from_bytes(body[-4:], "little")
    code = Decoder(body[:code_length])
    form = code.bits(4)
    shape = [1 + code.bits(9 if form == 8 else 10) for _ in range(3)]
    lengths, is_member = np.divmod(code.block(fresh_odds(), *shape).ravel("F"), 2)
    if lengths[cell] > 0:
        start = code_length + lengths[:cell].sum()
        return decode(body[start : start + lengths[cell]], nodes)
    shape = shape if is_member.all() else [int(is_member.sum()), 1, 1]
    return decode_member(code, form, shape, int(is_member[:cell].sum()), nodes, weights)


def locate(cell: int, lengths: Array, sides: Array) -> tuple[Array, int]:
    """The place of a cell's tile, counted in tiles, and its number there. The last dimension is fastest."""
    place, inside = np.divmod(np.unravel_index(cell, tuple(lengths)), sides)
    return place, int(np.ravel_multi_index(tuple(inside), tuple(np.minimum(sides, lengths - place * sides))))


def uniform(count: int, first: float, last: float) -> tuple[Array, Array]:
    gap = (last - first) / (count - 1)
    inner = (first + last) / 2 + (np.arange(1, count - 1) - (count - 1) / 2) * gap
    return np.array([first, *inner, last]), np.full(count, gap)


def read_index(group: h5py.Group, version: int) -> dict[str, Array]:
    packed = group["index"][:].tobytes()
    if zlib.crc32(packed) != group.attrs["checksum"]:
        raise ValueError("the index is damaged")
    rest = zlib.decompress(packed)
    types = {"shape": "<i8", "letters": "u1", **{kind + axis: "<f8" for axis in "xyz" for kind in "vw"}, "method": "u1"}
    types |= {
        "share": "<i8",
        **({"lengths": "<i4"} if version < 4 else {}),
        "errors": "<f4",
        "ids": "<i8",
        "tiles": "<i4",
    }
    lists = {}
    for name, dtype in types.items():
        end = 4 + int.from_bytes(rest[:4], "little")
        lists[name] = np.frombuffer(rest[4:end], dtype)
        rest = rest[end:]
    return lists


def read_record(file: h5py.File, index: dict[str, Array], cell: int) -> tuple[bytes, int]:
    """In version 2 or 3: the bytes of a cell's tile, and its number there."""
    number, inside, lengths = cell, 0, index["lengths"]
    if len(index["tiles"]) > 0:
        lattice, sides = index["tiles"][2::-1], index["tiles"][:2:-1]
        place, inside = locate(cell, lattice, sides)
        number = int(np.ravel_multi_index(tuple(place), tuple(-(-lattice // sides))) - index["share"][1])
    if not 0 <= number < len(lengths):
        raise IndexError("the cell is not in this file")
    start = lengths[:number].sum()
    return file["records"][start : start + lengths[number]].tobytes(), inside


def read_chunk(file: h5py.File, index: dict[str, Array], is_cell: Array, cell: int) -> tuple[bytes, int]:
    """The same in version 4."""
    parts, _, count, run, _ = index["share"].tolist()
    sides = np.append(index["tiles"], 1)
    place, inside = locate(cell, np.append(index["shape"][is_cell], 1), sides)
    corner = np.zeros(len(is_cell), int)
    corner[is_cell] = (place * sides)[:-1]
    array = file["f" if parts == 1 else f"run-{run % 2**64:016x}"] if count > 0 else None
    if array is None or array.id.get_chunk_info_by_coord(tuple(corner)).byte_offset is None:
        raise IndexError("the cell is not in this file")

    # The filter's first word says which axes are listed before the record.
    head = array.id.get_create_plist().get_filter(0)[2][0]
    listed = sum(16 * len(index["v" + name]) for axis, name in enumerate("xyz") if head >> 21 + 2 * axis & 3 == 1)
    return array.id.read_direct_chunk(tuple(corner))[1][listed and listed + 4 :], inside


def expand(path: str, cell: int = 0) -> Array:
    """Returns f[ix, iy, iz], on rising axes. For a cluster run, give the part that has the cell.

    In a part of version 2, cells count from its first.
    """
    with h5py.File(path) as file:
        version = int(file.attrs["kinetic_format"])
        index = read_index(file["kinetic"] if version == 4 else file, version)
        letters = index["letters"].tobytes().decode().lower().rjust(len(index["shape"]), "c")
        is_cell = np.array([letter == "c" for letter in letters])
        record, inside = read_chunk(file, index, is_cell, cell) if version == 4 else read_record(file, index, cell)
    counts = dict(zip(letters, index["shape"]))
    axes = [(index["v" + name], index["w" + name]) for name in "xyz"]
    pairs = [(v, w) if len(w) else uniform(counts[name], *v) for name, (v, w) in zip("xyz", axes)]
    return decode_tile(record, inside, [v for v, _ in pairs], [w for _, w in pairs])


if __name__ == "__main__":
    np.save(sys.argv[3], expand(sys.argv[1], int(sys.argv[2])))
