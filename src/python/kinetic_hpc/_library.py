"""The C library, as kinetic.h declares it."""

import ctypes
import operator
import os
import weakref
from ctypes import c_char_p, c_double, c_int, c_size_t, c_void_p
from pathlib import Path
from threading import RLock
from typing import Any, NoReturn

import numpy as np

# After each name, a letter for each parameter: a pointer or handle, an int, a size_t or a double.
SIGNATURES = {
    "vector_bits": "p",
    "free": "p",
    "grid_uniform": "pppp",
    "grid_create": "pppzp",
    "grid_counts": "pp",
    "grid_axis": "pippz",
    "moment_count": "ip",
    "moment_index": "iiip",
    "calculator_create": "pip",
    "calculator_moments": "ppzpz",
    "state_length": "ip",
    "solver_create": "pip",
    "solver_solve": "ppzppzp",
    "solver_next_moments": "ppz",
    "solver_flux": "pipz",
    "solver_half_fluxes": "pippz",
    "solver_distribution": "ppz",
    "batch_create": "piip",
    "batch_solve": "ppzppzpzpzpz",
    "encoder_create": "pip",
    "encoder_max_length": "pp",
    "encode": "ppziddpzp",
    "decoder_create": "pp",
    "decode": "ppzpz",
    "file_open": "pp",
    "file_grid": "pp",
    "file_shape": "ppp",
    "file_id_count": "pp",
    "file_ids": "ppz",
    "file_cell": "pzpz",
    "cancel": "p",
    "grid_covering": "pzidp",
    "flow_create": "piidp",
    "flow_state_length": "pp",
    "flow_solve": "ppzpzppzp",
    "flow_batch_create": "piidip",
    "flow_batch_solve": "ppzpzppzpz",
    "maxwellian_create": "pip",
    "maxwellian_moments": "pppzpz",
    "maxwellian_fluxes": "ppippzpz",
    "collisions_create": "piidp",
    "collisions_factor": "pp",
    "collisions_moments": "pppzpz",
    "collisions_distributions": "ppzpzpz",
    "wall_create": "piiidpp",
    "wall_reflect": "pppzpz",
    "transform": "ppzpzpzz",
    "quantities_of": "pzipz",
    "encode_request": "ppzppzp",
    "tile_sides": "ppip",
    "tile_encoder_create": "piip",
    "tile_encoder_max_length": "pp",
    "tile_encode": "ppzpppzp",
    "tile_decoder_create": "pip",
    "tile_decode": "ppzpz",
    "writer_create": "pipiip",
    "writer_save": "pppzpp",
    "writer_dimensions": "pp",
    "writer_coordinate": "pppipz",
    "writer_attribute": "pppipz",
    "writer_encode": "ppzppp",
    "writer_tiles": "ppzpz",
    "writer_result": "pp",
    "file_descending": "pp",
    "file_tiles": "pppz",
    "chunk_length": "pzp",
    "chunk_decode": "pzpzpz",
    "recovery_create": "piip",
    "recovery_solve": "ppzppzp",
    "collision_batch_create": "piidip",
    "collisions_relax": "ppzipzipz",
    "maxwell_wall_create": "piiidpdp",
    "pieces_create": "pppzp",
    "pieces_covering": "pziip",
    "pieces_counts": "pp",
    "pieces_cuts": "pipz",
    "pieces_flow_create": "piiddp",
    "pieces_flow_batch_create": "piiddip",
    "pieces_sum": "ppzpzz",
    "pieces_transform": "pppzpzpzz",
    "axis_hermite": "ddppz",
    "axis_half_range_hermite": "dppz",
    "axis_panels": "pzppz",
    "axis_stretched": "dddpzppz",
}
OPTIONS = np.dtype([("lambda", "f8"), ("threshold", "f8"), ("tolerance", "f8"), ("max_steps", "i4")], align=True)
RESULT = np.dtype(
    [(name, "i4") for name in ("status", "stage", "iterations")]
    + [(name, "f8") for name in ("moment_error", "lambda", "threshold", "blend", "resolution", "containment")],
    align=True,
)
RECOVERED = np.dtype(
    [*((name, "i4") for name in ("stop", "iterations", "numbers")), ("moment_error", "f8")], align=True
)
ENCODED = np.dtype([("length", "u8"), ("error", "f8"), ("moment_error", "f8"), ("is_lossless", "i4")], align=True)
REQUEST = np.dtype(
    [("bound", "i4"), ("tolerance", "f8"), ("floor_value", "f8"), ("moment_tolerance", "f8")], align=True
)
FLOW_RESULT = np.dtype([("status", "i4"), ("swept", "i4"), ("distance", "f8")], align=True)
GAS = np.dtype([(name, "f8") for name in ("density", "velocity_x", "velocity_y", "velocity_z", "temperature")])
QUANTITIES = np.dtype(
    [*GAS.descr, ("pressure", "f8")]
    + [(f"stress_{pair}", "f8") for pair in ("xx", "xy", "xz", "yy", "yz", "zz")]
    + [(f"heat_flux_{axis}", "f8") for axis in "xyz"]
)
STATUSES = ["converged", "empty", "invalid", "blended", "lambda-lowered", "threshold-lowered", "inexact", "step-limit"]
STAGES = ["none", "warm-start", "newton", "rescue", "equilibrium"]
STOPS = ["converged", "step-limit", "stalled", "invalid"]
BOUNDS = ["l2", "pointwise"]
MODELS = ["bgk", "es-bgk", "shakhov"]
STEPS = ["exact", "implicit"]
SIDES = ["lower", "upper"]
TYPES = ["doubles", "integers", "texts"]
CONSERVED = -1
ERRORS: dict[str, type[Exception]] = {
    "argument": ValueError,
    "damaged": ValueError,
    "memory": MemoryError,
    "busy": RuntimeError,
    "not-found": FileNotFoundError,
    "io": OSError,
    "unsupported": RuntimeError,
    "internal": RuntimeError,
    "cancelled": InterruptedError,
}

_TYPES = {"p": c_void_p, "i": c_int, "z": c_size_t, "d": c_double}
_library = ctypes.CDLL(str(Path(__file__).with_name("libkinetic.so")))
_library.kinetic_error_message.restype = c_char_p
_functions = {
    name: ctypes.CFUNCTYPE(c_int, *(_TYPES[letter] for letter in letters))((f"kinetic_{name}", _library))
    for name, letters in SIGNATURES.items()
}

# Another thread may hold the lock at a fork, so a child gets a new one.
_remaking = [RLock()]
os.register_at_fork(after_in_child=lambda: _remaking.insert(0, RLock()))


class Handle:
    """An object of the library, which is released with this one. In a forked child it is made again at first use."""

    def __init__(self, create: str, *arguments: Any) -> None:
        self._recipe = (create, *arguments)
        self._is_released = False
        self._make()

    def __reduce__(self) -> NoReturn:
        raise TypeError("A handle of the library means nothing in another process, so it cannot be pickled.")

    @property
    def value(self) -> int:
        if self._owner != os.getpid() and not self._is_released:
            with _remaking[0]:
                if self._owner != os.getpid():
                    self._make()
        return self._value

    def release(self) -> None:
        self._is_released = True
        self._finalizer()

    def _make(self) -> None:
        self._value = result_of(*self._recipe)
        self._finalizer = weakref.finalize(self, _free, self._value, os.getpid())
        self._owner = os.getpid()


def _free(handle: int, owner: int) -> None:
    if os.getpid() == owner:
        call("free", handle)


def call(name: str, *arguments: Any) -> None:
    """Calls a function with the GIL released, and raises its error. Arrays and handles pass as pointers."""
    code = _functions[name](*map(_convert, SIGNATURES[name], arguments))
    if code != 0:
        raise list(ERRORS.values())[code - 1](_library.kinetic_error_message().decode())


def result_of(name: str, *arguments: Any) -> int:
    """Calls a function whose last parameter receives a size or a handle."""
    result = c_size_t()
    call(name, *arguments, ctypes.byref(result))
    return result.value


def whole(value: int) -> int:
    """An integer that fits a C int. ctypes would wrap a larger one round."""
    if abs(operator.index(value)) >= 2**31:
        raise ValueError(f"{value} is out of range.")
    return operator.index(value)


def choice(word: str, words: list[str], name: str) -> int:
    """The number that C has for a word."""
    if word not in words:
        raise ValueError(f"The {name} is {word!r}, but it must be one of {words}.")
    return words.index(word)


def _convert(letter: str, value: Any) -> Any:
    if letter == "p":
        return (
            value.ctypes.data if isinstance(value, np.ndarray) else value.value if isinstance(value, Handle) else value
        )
    return whole(value) if letter == "i" else float(value) if letter == "d" else value
